"""The result of a solve: a plan, with its status, its figures and its tables."""

from __future__ import annotations

import json
import warnings
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from google.protobuf import json_format

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath, name_of, write_text
from spacelane._base.messages import restore_lists, to_data
from spacelane._common.claims import absolute_gap
from spacelane._common.formats import NEWEST_FORMAT, as_saved
from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_word
from spacelane._history.itineraries import ONE_OF_MANY, itineraries
from spacelane._history.measures import measures_of, uses_of
from spacelane._history.money import cost_of
from spacelane._history.returns import returns_of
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
    """What a solve found and proved. Each member is also equal to its name as a string."""

    OPTIMAL = "OPTIMAL"
    """A plan was found, and is proven to be within the requested gap of the best possible."""
    FEASIBLE = "FEASIBLE"
    """A plan was found, but is not proven to be within the requested gap of the best."""
    INFEASIBLE = "INFEASIBLE"
    """It is proven that the scenario has no plan in the model that was solved."""
    NO_PLAN_FOUND = "NO_PLAN_FOUND"
    """The solve ended with neither a plan nor a proof that there is none."""


class Plan:
    """The result of a solve: a campaign's plan, or the finding that there is none.

    Check `status` first, as the figures are None when there is no plan. Print the plan for a
    summary. Its tables are pandas DataFrames. `message` is the protobuf message that holds all of
    it, as plan.proto describes.
    """

    def __init__(self, message: pb.Plan) -> None:
        self.message = message

    @classmethod
    def load(cls, path: FilePath) -> Plan:
        """Reads a plan from a JSON file that `save` or `spacelane solve -o` wrote."""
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
        """Reads a plan from JSON text, such as `to_json` returns."""
        return cls._from_data(parse_json(text, None), None)

    def save(self, path: FilePath) -> None:
        """Writes the plan, with its scenario and options, to a JSON file that `load` reads."""
        write_text(path, self._saved_text())

    def _saved_text(self) -> str:
        return Plan(as_saved(self.message)).to_json() + "\n"

    def save_tables(self, path: FilePath) -> None:
        """Writes the plan's tables to a workbook or to CSV files.

        A path that ends in .xlsx gets one workbook. Any other path is a folder for the CSV files.
        """
        save_tables(plan_tables(self.message), path)

    def table(self, name: str) -> pd.DataFrame:
        """Returns one of the plan's tables by name, with its dates as pandas dates.

        `name` is that of a table property, such as `flights`. The property itself has its dates as
        text.
        """
        from spacelane._show.frames import with_dates

        if name not in TABLES:
            raise invalid("name", f"There is no table {quoted(name)}. {suggestion(name, TABLES)}")
        has_notes = name == "itineraries"
        return with_dates(self.itineraries if has_notes else TABLES[name](self.message).frame())

    def to_json(self) -> str:
        """Returns the plan as JSON text, with the fields of plan.proto."""
        return json.dumps(to_data(self.message), indent=2, ensure_ascii=False)

    @property
    def status(self) -> Status:
        """Returns the outcome of the solve as a `Status`, such as OPTIMAL or INFEASIBLE."""
        name = enum_word(pb.Status, self.message.status).upper().replace("-", "_")
        return Status.__members__.get(name, Status.NO_PLAN_FOUND)

    @property
    def termination(self) -> str:
        """Returns why the solve ended: proven, time-limit, interrupted or precision-limit.

        It is `unspecified` while the solve is still running.
        """
        return enum_word(pb.Termination, self.message.termination)

    @property
    def model(self) -> str:
        """Returns the name of the model that was solved, such as `partially-periodic`."""
        return enum_word(options_pb2.Model, self.message.options.model)

    @property
    def objective(self) -> float | None:
        """Returns the value that was minimised, for the whole campaign, or None with no plan.

        If several objectives were ranked, this is the value of the first.
        """
        return self.message.objective if self.message.HasField("objective") else None

    @property
    def bound(self) -> float | None:
        """Returns the proven lower bound on any plan's objective, or None if infeasible."""
        return self.message.bound if self.message.HasField("bound") else None

    @property
    def gap(self) -> float | None:
        """Returns the fraction by which a better plan might still beat this plan's objective.

        It is (objective - bound) / objective, or None if there is no plan.
        """
        return self.message.gap if self.message.HasField("gap") else None

    @property
    def absolute_gap(self) -> float | None:
        """Returns the objective minus the bound, in money or kg, or None if there is no plan."""
        return None if self.objective is None else absolute_gap(self.message)

    @property
    def imleo_kg(self) -> float | None:
        """Returns the launch mass of the whole campaign in kg, or None if there is no plan.

        The name stands for initial mass in low Earth orbit.
        """
        return self.message.imleo_kg if self.message.HasField("imleo_kg") else None

    @property
    def cost(self) -> float | None:
        """Returns the discounted cost of the whole campaign, or None if there is no plan.

        It is the cost even if another measure was minimised.
        """
        return None if self.objective is None else cost_of(self.message).total

    @property
    def net_present_value(self) -> float | None:
        """Returns the missions' income less all spending, both discounted.

        It is None unless there is a plan, and its scenario has both missions and economics.
        """
        has_value = self.message.HasField("net_present_value")
        return self.message.net_present_value if has_value else None

    @property
    def internal_rate_of_return(self) -> float | None:
        """Returns the yearly discount rate at which the net present value would be 0.

        It is None if the plan has no income, or if there is no such rate or more than one.
        """
        returns = returns_of(self.message)
        return returns.rates[0] if returns and len(returns.rates) == 1 else None

    @property
    def payback_day(self) -> int | None:
        """Returns the day from which the income so far always covers the spending so far.

        It is None if the plan has no income, or never pays back. Nothing is discounted.
        """
        returns = returns_of(self.message)
        return returns.payback_day if returns else None

    @property
    def peak_cash_needed(self) -> float | None:
        """Returns the most by which spending ever runs ahead of income, or None with no income."""
        returns = returns_of(self.message)
        return returns.peak_cash if returns else None

    @property
    def measures(self) -> dict[str, float]:
        """Returns the plan's value of each measure that applies, such as cost and launch mass.

        The keys are the names that the options `objective` and `limits` take.
        """
        return measures_of(self.message)

    @property
    def uses(self) -> list[str]:
        """Returns the names of the vehicle types and launchers that fly, and the plants that run.

        Together these are the plan's architecture.
        """
        return uses_of(self.message)

    @property
    def currency(self) -> str:
        """Returns the scenario's unit of money, or an empty string if it names none."""
        return self.scenario.economics.currency

    @property
    def launch_count(self) -> int | None:
        """Returns the number of launches in the whole campaign, or None with no launchers."""
        return self.message.launch_count if self.message.HasField("launch_count") else None

    @property
    def elapsed_s(self) -> float:
        """Returns the time that the solve took, in seconds."""
        return self.message.elapsed_s

    @property
    def scenario(self) -> scenario_pb2.Scenario:
        """Returns the scenario that was solved, with its includes and overrides applied."""
        return self.message.scenario

    @property
    def diagnosis(self) -> pb.Diagnosis | None:
        """Returns why an infeasible scenario has no plan, or None for any other result.

        Its `summary` gives the reason in words, its `shortfalls` are the demands that cannot be
        met, and its `cures` are changes of which any one gives the scenario a plan.
        """
        return self.message.diagnosis if self.message.HasField("diagnosis") else None

    @property
    def recovery(self) -> pb.Recovery | None:
        """Returns the upsets that a recovery follows and their harm, or None for any other plan.

        Its `overdue` is the person-days for which crew are away too long, `lost` counts what is
        given up, and `overrun` is the days by which missions are late or reserves are drawn on.
        """
        return self.message.recovery if self.message.HasField("recovery") else None

    @property
    def warnings(self) -> list[Fault]:
        """Returns a Fault for each legal but suspicious thing in the scenario or the plan."""
        return [Fault(warning.field, warning.description) for warning in self.message.warnings]

    @property
    def missions(self) -> pd.DataFrame:
        """Returns a table of each repeat of each mission: whether it flies, and when it starts."""
        return history.missions(self.message).frame()

    @property
    def budgets(self) -> pd.DataFrame:
        """Returns a table of the budget periods, each with its `amount` and its `spending`."""
        return history.budgets(self.message).frame()

    @property
    def cash_flow(self) -> pd.DataFrame:
        """Returns a table of each year's `income` and `spending`, not discounted."""
        return history.cash_flow(self.message).frame()

    @property
    def designs(self) -> pd.DataFrame:
        """Returns a table of the vehicle designs, with a row for each vehicle type."""
        return tables.designs(self.message).frame()

    @property
    def flights(self) -> pd.DataFrame:
        """Returns a table of the flights in order, a row for each stack of vehicles and loads."""
        return tables.flights(self.message).frame()

    @property
    def launches(self) -> pd.DataFrame:
        """Returns a table of what is launched, with a row for each item on each launch.

        Its column `campaign_kg` sums to the plan's `imleo_kg`.
        """
        return tables.launches(self.message).frame()

    @property
    def manifest(self) -> pd.DataFrame:
        """Returns a table of each launch, with its launcher, date, spare capacity and load."""
        return tables.manifest(self.message).frame()

    @property
    def costs(self) -> pd.DataFrame:
        """Returns a table with a row for each kind of cost. The rows sum to the plan's `cost`."""
        return tables.costs(self.message).frame()

    @property
    def costs_by_year(self) -> pd.DataFrame:
        """Returns a table of each year's discounted costs, with a column for each kind.

        Its column `cost` sums to the plan's `cost`.
        """
        return costs_by_year(self.message).frame()

    @property
    def charges(self) -> pd.DataFrame:
        """Returns a table with a row for each thing that is paid for on each day.

        The amounts are not discounted. Once discounted, they sum to the plan's `cost`.
        """
        return history.charges(self.message).frame()

    @property
    def deliveries(self) -> pd.DataFrame:
        """Returns a table with a row for each time that a demand is met, in whole or in part."""
        return history.deliveries(self.message).frame()

    @property
    def purchases(self) -> pd.DataFrame:
        """Returns a table with a row for each purchase from a supply that has a price."""
        return tables.purchases(self.message).frame()

    @property
    def shortfalls(self) -> pd.DataFrame:
        """Returns a table with a row for each time a demand goes unmet at its `shortfall_cost`."""
        return tables.shortfalls(self.message).frame()

    @property
    def stocks(self) -> pd.DataFrame:
        """Returns a table of the stocks, with a row for each item that waits at a node."""
        return tables.stocks(self.message).frame()

    @property
    def itineraries(self) -> pd.DataFrame:
        """Returns a table of each step of each vehicle, crew member or other counted unit.

        It covers every cycle. A plan counts alike units and does not name them, so this is one of
        the possible ways to share its flights among them. A result that cannot be flown has no
        rows.
        """
        found = itineraries(self.message)
        for cut in found.cuts:
            warnings.warn(cut, stacklevel=2)
        frame = itinerary_table(self.message, found).frame()
        frame.attrs["notes"] = [ONE_OF_MANY, *found.cuts]
        return frame

    @property
    def abandoned(self) -> pd.DataFrame:
        """Returns a table of the items left behind at each node, over the whole campaign."""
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
    """Returns a Plan, given a Plan, its protobuf message or the path of its file."""
    if isinstance(source, Plan):
        return source
    return Plan(source) if isinstance(source, pb.Plan) else Plan.load(source)
