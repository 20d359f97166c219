"""Defines the questions, answers and strategy of a study that chooses which cases to solve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from spacelane._common.claims import relative_gap
from spacelane._common.measures import objectives_of
from spacelane._history.contents import shortfall_kg
from spacelane._history.measures import measures_of, uses_of
from spacelane._history.money import has_income
from spacelane.v1.plan_pb2 import STATUS_FEASIBLE, STATUS_OPTIMAL, TERMINATION_PROVEN, Plan
from spacelane.v1.trades_pb2 import TradePoint

_SAME = 1 - 1e-14  # A limit is passed on as text, which may round it.
_NONE_FOUND = "The search ended before it had found a plan. One may exist: allow more time."


class Question(NamedTuple):
    """One solve that a study wants: its objectives, its upper limits, and what it may not use.

    These are added to the study's own options. `without` names vehicles, launchers and processes.
    """

    objectives: Sequence[str]
    limits: Mapping[str, float] = {}
    without: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Answer:
    """Holds the result of one solve of a front, or of a search for alternatives.

    A plan holds the options that it was solved with, so no other record is needed of what was
    asked.
    """

    location: str | int  # its file in a study's folder, or its index among the plans of a call
    plan: Plan
    own_limits: Mapping[str, float]  # of the study, which every solve has

    @cached_property
    def question(self) -> Question:
        """Returns the objectives, limits and bans with which this result was solved.

        Limits that apply to the whole study are left out.
        """
        options = self.plan.options
        given = ((limit.measure, limit.at_most) for limit in options.limits)
        limits = {name: x for name, x in given if x < self.own_limits.get(name, math.inf) * _SAME}
        return Question(objectives_of(options), limits, frozenset(options.without))

    @cached_property
    def measures(self) -> dict[str, float]:
        """Returns the plan's value of each measure, such as cost, by the measure's name."""
        return measures_of(self.plan)

    @cached_property
    def uses(self) -> list[str]:
        """Returns the names of the vehicles, launchers and processes that the plan uses."""
        return uses_of(self.plan)

    @cached_property
    def has_plan(self) -> bool:
        """Returns whether the solve found a plan."""
        return self.plan.HasField("objective")

    @cached_property
    def is_proven(self) -> bool:
        """Returns whether the solve proved that its plan is optimal, or that there is no plan."""
        return self.plan.termination == TERMINATION_PROVEN

    @property
    def reason(self) -> str:
        """Returns, in words, why the solve found no plan."""
        return self.plan.diagnosis.summary or _NONE_FOUND

    @property
    def gap(self) -> float:
        """Returns the optimality gap of the solve, or 1 if the solve found no plan.

        With several objectives, this is the gap of the first objective that is not proven, or of
        the first objective if all are proven.
        """
        message = self.plan
        unproven = (stage.gap for stage in message.stages if stage.status != STATUS_OPTIMAL)
        return next(unproven, message.gap) if self.has_plan else 1.0

    def most(self, measure: str) -> float:
        """Returns the upper limit that the question put on a measure, or infinity if none."""
        return self.question.limits.get(measure, math.inf)

    def point(self, measure: str, rival: float = math.inf) -> TradePoint:
        """Returns a `TradePoint` message that sums up this solve's plan: its figures and status.

        `measure` names the figure to report as the objective. `rival` is the best value of that
        measure that a plan not yet found could have. It widens the point's gap, and the point is
        only feasible, not optimal, if the rival could beat it by more than the gap that was asked
        for.
        """
        message, doubt = self.plan, relative_gap(self.measures[measure], rival)
        value = self.measures[measure]
        bound = next(
            (each.bound for each in message.stages if each.measure == measure), message.bound
        )
        return TradePoint(
            objective=value,
            measures=self.measures,
            uses=self.uses,
            status=message.status if doubt <= message.options.gap else STATUS_FEASIBLE,
            gap=max(self.gap, doubt),
            plan=self.location if isinstance(self.location, str) else "",
            plan_index=self.location if isinstance(self.location, int) else None,
            net_present_value=message.net_present_value if has_income(message) else None,
            absolute_gap=max(value - min(bound, rival), 0.0),
            shortfall_kg=shortfall_kg(message),
        )


class Asking(NamedTuple):
    """The solves that a study wants next, with the earlier results on which its outcome depends."""

    questions: Sequence[Question]  # that can be solved side by side, the most useful first
    rounds: float  # how many rounds of solves are likely still to come, this one included
    relied_on: Sequence[Answer]  # the answers that the result rests on

    @property
    def is_complete(self) -> bool:
        """Returns whether no solve is left to do and every answer relied on is proven."""
        return not self.questions and all(each.is_proven for each in self.relied_on)


class Strategy(Protocol):
    """Chooses the next solves of a study from the answers so far.

    A strategy keeps no state, so a study that was stopped goes on from whatever its folder holds.
    """

    def next(self, answers: Sequence[Answer], jobs: int) -> Asking:
        """Returns the solves to do next, given the answers so far and how many can run at once."""
        ...
