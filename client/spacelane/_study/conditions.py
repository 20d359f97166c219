"""Reads the condition of a threshold search, and judges whether a solved case meets it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from spacelane._base.errors import invalid
from spacelane._common import measures
from spacelane._common.claims import absolute_gap
from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.measures import COST, NET_PRESENT_VALUE
from spacelane._common.paths import quoted, suggestion
from spacelane._common.recurrence import days_of
from spacelane._common.unrolling import horizon_days
from spacelane._history.measures import measure_of, uses_of
from spacelane._input.measures import read_amount, read_measure
from spacelane._input.scalars import read_name
from spacelane._show.phrases import minimised, percent
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario

FEASIBLE, USES, FLIES = "feasible", "uses", "flies"
EXACT_GAP = 1e-6
"""The smallest gap that a solve can be given. A plan that is proven so near counts as the best."""

_SIGNS = {"<=": "<=", "\u2264": "<=", "<": "<", ">=": ">=", "\u2265": ">=", ">": ">"}
_SIGN_WORDS = {"<=": "at most", "<": "below", ">=": "at least", ">": "above"}
_ROUNDING = 1e-9


class Verdict(NamedTuple):
    """Whether a case meets a condition, or None with the reason if its solve leaves that open."""

    holds: bool | None
    reason: str = ""


NO_PLAN = Verdict(False, "there is no plan")


@dataclass(frozen=True)
class Condition:
    """A statement about a scenario's best plan, which is false if the scenario has no plan."""

    test: str  # feasible, uses, flies, or one of the signs <=, <, >= and >
    name: str = ""  # of what is used or flown, or of the measure that is compared
    amount: float = 0.0

    def in_words(self, scenario: Scenario) -> str:
        """Returns the condition as a clause, such as "the best plan flies sale"."""
        if self.test == FEASIBLE:
            return "there is a plan"
        if self.test in (USES, FLIES):
            return f"the best plan {self.test} {self.name}"
        amount = amount_in_words(self.name, self.amount, scenario)
        return f"the best plan's {measure_in_words(self.name)} is {_SIGN_WORDS[self.test]} {amount}"

    @property
    def tie_breaker(self) -> str | None:
        """Returns the measure to minimise last, without which equally good plans might disagree."""
        name = COST if self.name == NET_PRESENT_VALUE else self.name
        return name if self.test in _SIGN_WORDS and name in measures.OF_THE_WHOLE else None

    def judge(self, plan: pb.Plan) -> Verdict:
        """Returns whether the best plan of a case meets the condition, as far as a solve shows."""
        if plan.status == pb.STATUS_INFEASIBLE:
            return NO_PLAN
        if not plan.HasField("objective"):
            return Verdict(None, "the solve found no plan, and did not prove that there is none")
        if self.test == FEASIBLE:
            return Verdict(True)
        gap = max([plan.gap, *(stage.gap if stage.status else 1 for stage in plan.stages)])
        if gap <= EXACT_GAP:
            return Verdict(self._is_met_by(plan))
        if len(ends := {self._compare(each) for each in self._range(plan)}) == 1:
            return Verdict(ends.pop())
        return Verdict(
            None, f"the solve's gap of {percent(gap)} leaves room for a plan that differs"
        )

    def _is_met_by(self, plan: pb.Plan) -> bool:
        if self.test == USES:
            return self.name in uses_of(plan)
        if self.test == FLIES:
            return any(each.flown for each in plan.missions if each.mission == self.name)
        is_value = self.name == NET_PRESENT_VALUE
        value = plan.net_present_value if is_value else measure_of(plan, self.name)
        return value is not None and self._compare(value)

    def _range(self, plan: pb.Plan) -> tuple[float, ...]:
        """Returns the ends between which the best plan's value must lie, if a solve gives any."""
        first = measures.objectives_of(plan.options)[0]
        if self.test in _SIGN_WORDS and self.name in (first, minimised(plan)[0]):
            return plan.bound, plan.objective
        if self.name == NET_PRESENT_VALUE and first == COST:
            # Penalties are in the cost and not in the value, so the best plan may trade the two.
            cost = plan.cost
            value = plan.net_present_value - cost.delays - cost.skips - cost.shortfalls
            return value, value + absolute_gap(plan) + _most_penalties(plan)
        return ()

    def _compare(self, value: float) -> bool:
        if abs(value - self.amount) <= _ROUNDING * max(abs(self.amount), 1):
            return self.test.endswith("=")
        return (value < self.amount) == self.test.startswith("<")


def _most_penalties(plan: pb.Plan) -> float:
    """Returns the most that any plan of a scenario could pay for delays, skips and shortfalls."""
    calendar, missions = plan.scenario.calendar, {m.name: m for m in plan.scenario.missions}
    most = sum(
        each.shortfall_cost * each.amount * len(days_of(each, calendar, horizon_days(calendar)))
        for each in plan.scenario.demands
    )
    for each in plan.missions:
        mission, span_days = missions[each.mission], each.latest_day - each.earliest_day
        most += each.repeats * max(mission.skip_cost, mission.delay_cost * span_days)
    return most


def read_condition(text: str, scenario: Scenario) -> Condition:
    """Returns the condition in a text such as `uses:tug` or `net-present-value>=0`.

    Raises InvalidInputError if it cannot be read, or names something that the scenario lacks.
    """
    kind, _, name = (read_name(part) for part in text.partition(":"))
    try:
        if read_name(text).casefold() == FEASIBLE:
            return Condition(FEASIBLE)
        if kind.casefold() == USES:
            return Condition(USES, _element(name, scenario))
        if kind.casefold() == FLIES:
            if name not in (known := [each.name for each in scenario.missions]):
                raise ValueError(f"There is no mission {quoted(name)}. {suggestion(name, known)}")
            return Condition(FLIES, name)
        if parts := re.fullmatch(r"(.+?)(<=|>=|[<>\u2264\u2265])(.+)", text, re.DOTALL):
            measure = _measure(read_name(parts[1]), scenario)
            return Condition(_SIGNS[parts[2]], measure, read_amount(measure, parts[3], scenario))
    except ValueError as error:
        raise invalid("where", str(error)) from None
    raise invalid(
        "where",
        f"{quoted(text)} is not a condition. Write feasible, uses:NAME, flies:MISSION, or a "
        "bound in quotes, like 'net-present-value>=0' or 'launches<=20'.",
    )


def _element(name: str, scenario: Scenario) -> str:
    known, named = measures.elements_of(scenario), measures.elements_named(name, scenario)
    if len(named) != 1:
        what = "more than one" if named else "no"
        raise ValueError(
            f"There is {what} vehicle type, launcher or plant named {quoted(name)}. "
            + suggestion(name, known)
        )
    return next(key for key, each in known.items() if each == named[0])


def _measure(name: str, scenario: Scenario) -> str:
    if not measures.is_net_present_value(name):
        if fault := measures.measure_fault(measure := read_measure(name), scenario):
            raise ValueError(fault)
        return measure
    if not any(each.income for each in scenario.missions):
        raise ValueError("No mission has income, so there is no net present value. Use cost.")
    return NET_PRESENT_VALUE
