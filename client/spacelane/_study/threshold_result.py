"""Holds the result of a search for a threshold, read from the sweep's folder."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from google.protobuf import json_format

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
from spacelane._common.dates import day_in_words
from spacelane._input.dates import DAY_FIELDS
from spacelane._input.overrides import targets_of
from spacelane._input.patterns import SCALES, split_operator
from spacelane._input.prices import is_price
from spacelane._input.units import unit_of
from spacelane._show.notebook import as_html
from spacelane._show.table import Table, printable
from spacelane._study.bisection import Bisection
from spacelane._study.conditions import FEASIBLE, NO_PLAN, Condition, Verdict
from spacelane._study.folder import Folder
from spacelane.v1.scenario_pb2 import Scenario

if TYPE_CHECKING:
    import pandas as pd

SETTINGS = "threshold"
"""The key in a folder's sweep.json under which a search for a threshold keeps its settings."""

_UNITS = ("kg", "days", "s", "km/s", "N")


@dataclass(frozen=True, kw_only=True, eq=False)
class Threshold:
    """The result of `sweep` with `find`: a bracket round the value at which a condition changes.

    Print it for a sentence that says what was found.
    """

    path: str
    """The path of the input that was varied."""
    status: str
    """`found`; `same`, if both ends of the range gave the same answer; or `undecided`."""
    low: float | None
    """The lower end of the bracket, or None if the status is `same`.

    It is in the field's own unit, unless the range was written as a rate such as `4/yr`.
    """
    high: float | None
    """The upper end of the bracket. An `undecided` bracket is wider than was asked for."""
    holds_at_low: bool | None
    """Whether the condition holds at the lower end, or None if that is undecided."""
    holds_at_high: bool | None
    """Whether the condition holds at the upper end, or None if that is undecided."""
    description: str
    """What was found, in words, with the reason if the search was left undecided."""
    _cases: Table = field(repr=False)

    @classmethod
    def load(cls, folder: FilePath) -> Threshold:
        """Returns the threshold, as far as it is known, of a sweep that had `out=folder`."""
        manifest = (saved := Folder(folder)).manifest()
        try:
            settings = manifest[SETTINGS]
            path, search = settings["path"], Bisection(**settings["search"])
            condition = Condition(**settings["condition"])
            scenario = json_format.ParseDict(manifest["scenario"], Scenario())
            verdicts = verdicts_in(saved, condition, settings["tried"])
        except (KeyError, TypeError, ValueError, json_format.ParseError):
            text = "This holds no search for a threshold. Give the --out of `sweep --find`."
            raise invalid("", text, folder) from None
        answers = {value: verdict.holds for value, verdict in verdicts.items()}
        low, high = (bracket := search.bracket(answers)) or (search.low, search.high)
        status = "found" if bracket and search.is_narrow(low, high) else "undecided"
        if not bracket and None not in (answers.get(low), answers.get(high)):
            status = "same"
        words = _Words(path, settings.get("unit", ""), condition, scenario, verdicts)
        cases = saved.table()
        cases = cases._replace(rows=list(cases.rows))
        is_bound = any(row.get("model") in ("static", "fully-periodic") for row in cases.records())
        caveat = " This model gives only a bound, so a plan to fly may differ." * is_bound
        tried = {str(label): value for label, value in enumerate(settings["tried"], 1)}
        in_order = sorted(cases.rows, key=lambda row: tried[str(row[0])])
        rows = [[*row, answers.get(tried[str(row[0])])] for row in in_order]
        return cls(
            path=path,
            status=status,
            low=None if status == "same" else low,
            high=None if status == "same" else high,
            holds_at_low=answers.get(low),
            holds_at_high=answers.get(high),
            description=words.of(status, low, high) + caveat,
            _cases=Table([*cases.columns, "holds"], rows),
        )

    @property
    def table(self) -> pd.DataFrame:
        """Returns a table of the cases that were solved, with a sweep's columns and `holds`."""
        return self._cases.frame()

    def to_json(self) -> str:
        """Returns the threshold as the JSON that `spacelane sweep --find --json` prints."""
        data = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return json.dumps(data, indent=2, ensure_ascii=False)

    def __str__(self) -> str:
        return printable(self.description)

    def _repr_html_(self) -> str:
        return as_html("Threshold", [self.description], [])


def verdicts_in(
    folder: Folder, condition: Condition, values: Iterable[float]
) -> dict[float, Verdict]:
    """Returns the verdict on a condition at each of some values whose solve has ended."""
    manifest, wanted, found = folder.manifest(), set(values), {}
    for value, case in zip(manifest[SETTINGS]["tried"], manifest["cases"], strict=True):
        if value in wanted and (row := folder.row(case["id"])):
            plan = folder.plan(case["id"])
            failure = Verdict(None, f"the solve failed ({row.get('reason')})")
            found[value] = condition.judge(plan.message) if plan else failure
    return found


@dataclass(frozen=True)
class _Words:
    """Puts the outcome of a search for a threshold into words."""

    path: str
    rate_unit: str
    condition: Condition
    scenario: Scenario
    verdicts: Mapping[float, Verdict]

    def of(self, status: str, low: float, high: float) -> str:
        claim = self.condition.in_words(self.scenario)
        at_low, at_high = (self.verdicts.get(x, Verdict(None)).holds for x in (low, high))
        ends = f"{self._value(low)} and {self._value(high)}"
        empty = [self._value(x) for x in (low, high) if self.verdicts.get(x) == NO_PLAN]
        lack = f" There is no plan at all at {' or '.join(empty)}." if empty else ""
        if self.condition.test == FEASIBLE:
            lack = ""
        if status == "same":
            return (
                f"Both ends agree: with {self.path} at {ends}, it is "
                f"{'true' if at_low else 'false'} that {claim}.{lack} No threshold was found. "
                f"Try a {'range that has plans at both ends' if lack else 'wider range'}."
            )
        text = f"It is undecided whether the answer changes for {self.path} between {ends}."
        if None not in (at_low, at_high):
            yes, no = map(self._value, (low, high) if at_low else (high, low))
            text = (
                f"The threshold of {self.path} is between {ends}. "
                f"{claim[0].upper()}{claim[1:]} at {yes}, but not at {no}.{lack}"
            )
        if status == "found":
            return text
        inside = (x for x, each in self.verdicts.items() if low <= x <= high and each.holds is None)
        if (value := next(inside, None)) is None:
            return f"{text} The search has not ended. Run it again to go on."
        return (
            f"{text} The bracket stays wide, because at {self._value(value)} "
            f"{self.verdicts[value].reason}. Allow a smaller --gap or a longer --time-limit."
        )

    def _value(self, value: float) -> str:
        operator, number = split_operator(self.path, self.scenario)[1], f"{value:,.10g}"
        held = targets_of(self.scenario, self.path)[0].field
        if self.rate_unit:
            return f"{number} {self.rate_unit}".replace(" /", "/")
        if operator in SCALES:
            return number
        if held.name in DAY_FIELDS and not operator and self.path.count(".") < 4:
            return day_in_words(self.scenario.calendar, int(value))
        unit = self.scenario.economics.currency if is_price(held) else unit_of(held.name)
        return f"{number} {unit}" if unit and (is_price(held) or unit in _UNITS) else number
