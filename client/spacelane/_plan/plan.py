"""The result of a solve."""

from __future__ import annotations

import json
import warnings
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from google.protobuf import json_format

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath, name_of, write_text
from spacelane._base.messages import restore_lists, to_data
from spacelane._common.formats import NEWEST_FORMAT, as_saved
from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_word
from spacelane._history.itineraries import ONE_OF_MANY, itineraries
from spacelane._history.measures import measures_of, uses_of
from spacelane._history.money import cost_of
from spacelane._input.json_text import parse_json, read_json
from spacelane._show import history, tables
from spacelane._show.history import abandoned_table, costs_by_year, itinerary_table
from spacelane._show.phrases import minimised
from spacelane._show.plan_tables import TABLES, plan_tables
from spacelane._show.saving import save_tables
from spacelane._show.summary import summary, summary_html
from spacelane._show.table import printable
from spacelane.v1 import options_pb2, scenario_pb2
from spacelane.v1 import plan_pb2 as pb

if TYPE_CHECKING:
    import pandas as pd

_MAX_FILE_MIB = 512


class Status(StrEnum):
    """What a solve found and proved."""

    OPTIMAL = "OPTIMAL"
    FEASIBLE = "FEASIBLE"
    INFEASIBLE = "INFEASIBLE"
    NO_PLAN_FOUND = "NO_PLAN_FOUND"


class Plan:
    """A plan, or the news that there is none. `message` holds all of it, as in plan.proto."""

    def __init__(self, message: pb.Plan) -> None:
        self.message = message

    @classmethod
    def load(cls, path: FilePath) -> Plan:
        try:
            data = read_json(path, _MAX_FILE_MIB)
        except InvalidInputError:
            if not name_of(path).lower().endswith((".yaml", ".yml")):
                raise
            advice = "This is not a plan. If it is a scenario, solve it first, with -o plan.json."
            raise invalid("", advice, name_of(path)) from None
        return cls._from_data(data, name_of(path))

    @classmethod
    def from_json(cls, text: str) -> Plan:
        return cls._from_data(parse_json(text, None), None)

    def save(self, path: FilePath) -> None:
        write_text(path, self._saved_text())

    def _saved_text(self) -> str:
        return Plan(as_saved(self.message)).to_json() + "\n"

    def save_tables(self, path: FilePath) -> None:
        """As one workbook if the path ends in .xlsx, and otherwise as CSV files in that folder."""
        save_tables(plan_tables(self.message), path)

    def table(self, name: str) -> pd.DataFrame:
        """The table of that name, with its dates as pandas' dates where the property has text."""
        from spacelane._show.frames import with_dates

        if name not in TABLES:
            raise invalid("name", f"There is no table {quoted(name)}. {suggestion(name, TABLES)}")
        has_notes = name == "itineraries"
        return with_dates(self.itineraries if has_notes else TABLES[name](self.message).frame())

    def to_json(self) -> str:
        return json.dumps(to_data(self.message), indent=2, ensure_ascii=False)

    @property
    def status(self) -> Status:
        name = enum_word(pb.Status, self.message.status).upper().replace("-", "_")
        return Status.__members__.get(name, Status.NO_PLAN_FOUND)

    @property
    def termination(self) -> str:
        """proven, time-limit, interrupted or precision-limit; unspecified while the solve runs."""
        return enum_word(pb.Termination, self.message.termination)

    @property
    def model(self) -> str:
        return enum_word(options_pb2.Model, self.message.options.model)

    @property
    def objective(self) -> float | None:
        return self.message.objective if self.message.HasField("objective") else None

    @property
    def bound(self) -> float | None:
        return self.message.bound if self.message.HasField("bound") else None

    @property
    def gap(self) -> float | None:
        return self.message.gap if self.message.HasField("gap") else None

    @property
    def imleo_kg(self) -> float | None:
        return self.message.imleo_kg if self.message.HasField("imleo_kg") else None

    @property
    def cost(self) -> float | None:
        """Of the whole campaign, discounted, whatever was minimised."""
        return None if self.objective is None else cost_of(self.message).total

    @property
    def net_present_value(self) -> float | None:
        """The missions' income less all spending, discounted. None without missions and money."""
        has_value = self.message.HasField("net_present_value")
        return self.message.net_present_value if has_value else None

    @property
    def measures(self) -> dict[str, float]:
        """Each measure that applies to it, by the name that `objective` and `limits` take."""
        return measures_of(self.message)

    @property
    def uses(self) -> list[str]:
        """Its architecture: the vehicle types and launchers that fly, and the plants that run."""
        return uses_of(self.message)

    @property
    def currency(self) -> str:
        return self.scenario.economics.currency

    @property
    def launch_count(self) -> int | None:
        """In the whole campaign. None if the scenario has no launchers."""
        return self.message.launch_count if self.message.HasField("launch_count") else None

    @property
    def elapsed_s(self) -> float:
        return self.message.elapsed_s

    @property
    def scenario(self) -> scenario_pb2.Scenario:
        return self.message.scenario

    @property
    def diagnosis(self) -> pb.Diagnosis | None:
        return self.message.diagnosis if self.message.HasField("diagnosis") else None

    @property
    def warnings(self) -> list[Fault]:
        return [Fault(warning.field, warning.description) for warning in self.message.warnings]

    @property
    def missions(self) -> pd.DataFrame:
        """A row for each repeat of each mission: whether it is flown, and when it starts."""
        return history.missions(self.message).frame()

    @property
    def budgets(self) -> pd.DataFrame:
        """A row for each budget period, with its `amount` and its `spending`."""
        return history.budgets(self.message).frame()

    @property
    def cash_flow(self) -> pd.DataFrame:
        """A row for each year, with its `income` and `spending`, not discounted."""
        return history.cash_flow(self.message).frame()

    @property
    def designs(self) -> pd.DataFrame:
        """A row for each vehicle type."""
        return tables.designs(self.message).frame()

    @property
    def flights(self) -> pd.DataFrame:
        """A row for each stack that flies, in order."""
        return tables.flights(self.message).frame()

    @property
    def launches(self) -> pd.DataFrame:
        """A row for each item on each launch. `campaign_kg` sums to `imleo_kg`."""
        return tables.launches(self.message).frame()

    @property
    def manifest(self) -> pd.DataFrame:
        """A row for each launch: its launcher, date, spare capacity and what it carries."""
        return tables.manifest(self.message).frame()

    @property
    def costs(self) -> pd.DataFrame:
        """A row for each kind of cost. They sum to `cost`."""
        return tables.costs(self.message).frame()

    @property
    def costs_by_year(self) -> pd.DataFrame:
        """A row for each year, discounted, with a column for each kind. `cost` sums to `cost`."""
        return costs_by_year(self.message).frame()

    @property
    def charges(self) -> pd.DataFrame:
        """A row for each thing that is paid for on each day. Discounted, they sum to `cost`."""
        return history.charges(self.message).frame()

    @property
    def deliveries(self) -> pd.DataFrame:
        """A row for each time that a demand is met, in whole or in part."""
        return history.deliveries(self.message).frame()

    @property
    def purchases(self) -> pd.DataFrame:
        """A row for each time that something is taken from a supply with a price."""
        return tables.purchases(self.message).frame()

    @property
    def shortfalls(self) -> pd.DataFrame:
        """A row for each time that a demand is left unmet, at its shortfall_cost."""
        return tables.shortfalls(self.message).frame()

    @property
    def stocks(self) -> pd.DataFrame:
        """A row for each item that waits at a node."""
        return tables.stocks(self.message).frame()

    @property
    def itineraries(self) -> pd.DataFrame:
        """A row for each step of each vehicle, crew member or other counted unit, in every cycle.

        It is one of the possible splits of the flows. A result that cannot be flown has no rows.
        """
        found = itineraries(self.message)
        for cut in found.cuts:
            warnings.warn(cut, stacklevel=2)
        frame = itinerary_table(self.message, found).frame()
        frame.attrs["notes"] = [ONE_OF_MANY, *found.cuts]
        return frame

    @property
    def abandoned(self) -> pd.DataFrame:
        """A row for each item that is left behind at each node, over the whole campaign."""
        return abandoned_table(self.message).frame()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and as_saved(self.message) == as_saved(other.message)

    def __str__(self) -> str:
        return summary(self.message)

    def __repr__(self) -> str:
        names = minimised(self.message) if self.objective is not None else ()
        measures = self.measures if names else {}
        figures = "".join(
            f", {measure_in_words(n)} {amount_in_words(n, measures.get(n, 0), self.scenario)}"
            for n in names
        )
        return printable(f"<Plan {self.scenario.name!r}: {self.status}{figures}>")

    def _repr_html_(self) -> str:
        return summary_html(self.message)

    @classmethod
    def _from_data(cls, data: dict[str, Any], file: str | None) -> Plan:
        version = data.get("format_version", data.get("formatVersion"))
        if not isinstance(version, int):
            raise invalid("", "This is not a plan. Give one that `spacelane solve -o` saved.", file)
        if version > NEWEST_FORMAT:
            raise invalid("format_version", "A later release saved this. Upgrade Spacelane.", file)
        restore_lists(data, pb.Plan.DESCRIPTOR)
        try:
            return cls(json_format.ParseDict(data, pb.Plan()))
        except (json_format.ParseError, TypeError, OverflowError) as error:
            problem = str(error).splitlines()[0][:300].rstrip(".")
            raise invalid("", f"{problem}. See plan.proto for the fields.", file) from None


PlanSource = Plan | pb.Plan | FilePath


def as_plan(source: PlanSource) -> Plan:
    if isinstance(source, Plan):
        return source
    return Plan(source) if isinstance(source, pb.Plan) else Plan.load(source)
