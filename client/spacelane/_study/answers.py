"""Defines the questions, answers and strategy of a study that chooses which cases to solve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from spacelane._common.claims import relative_gap
from spacelane._common.measures import objectives_of
from spacelane._history.contents import shortfall_kg
from spacelane._history.measures import measures_of, uses_of
from spacelane._plan import Plan
from spacelane._show import phrases
from spacelane._study.folder import Folder, plan_file
from spacelane.v1.plan_pb2 import STATUS_FEASIBLE, STATUS_OPTIMAL
from spacelane.v1.trades_pb2 import TradePoint

_SAME = 1 - 1e-14  # A limit is passed on as text, which may round it.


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

    A plan holds the options that it was solved with, so the study's folder needs no other record of
    what was asked.
    """

    case_id: str
    plan: Plan
    own_limits: Mapping[str, float]  # of the study, which every solve has

    @cached_property
    def question(self) -> Question:
        """Returns the objectives, limits and bans with which this result was solved.

        Limits that apply to the whole study are left out.
        """
        options = self.plan.message.options
        given = ((limit.measure, limit.at_most) for limit in options.limits)
        limits = {name: x for name, x in given if x < self.own_limits.get(name, math.inf) * _SAME}
        return Question(objectives_of(options), limits, frozenset(options.without))

    @cached_property
    def measures(self) -> dict[str, float]:
        """Returns the plan's value of each measure, such as cost, by the measure's name."""
        return measures_of(self.plan.message)

    @cached_property
    def uses(self) -> list[str]:
        """Returns the names of the vehicles, launchers and processes that the plan uses."""
        return uses_of(self.plan.message)

    @cached_property
    def has_plan(self) -> bool:
        """Returns whether the solve found a plan."""
        return self.plan.objective is not None

    @cached_property
    def is_proven(self) -> bool:
        """Returns whether the solve proved that its plan is optimal, or that there is no plan."""
        return self.plan.termination == "proven"

    @property
    def reason(self) -> str:
        """Returns, in words, why the solve found no plan."""
        return self.plan.message.diagnosis.summary or phrases.proof(self.plan.message)

    @property
    def gap(self) -> float:
        """Returns the optimality gap of the solve, or 1 if the solve found no plan.

        With several objectives, this is the gap of the first objective that is not proven, or of
        the first objective if all are proven.
        """
        message = self.plan.message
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
        message, doubt = self.plan.message, relative_gap(self.measures[measure], rival)
        return TradePoint(
            objective=self.measures[measure],
            measures=self.measures,
            uses=self.uses,
            status=message.status if doubt <= message.options.gap else STATUS_FEASIBLE,
            gap=max(self.gap, doubt),
            plan=plan_file(self.case_id),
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


def answers_in(
    folder: Folder, case_ids: Sequence[str], options: Mapping[str, Any]
) -> dict[str, Answer]:
    """Returns the answers that a study's folder holds for some cases, by case id.

    `options` are the study's options, as the folder's manifest gives them.
    """
    own = {each["measure"]: each.get("at_most", 0) for each in options.get("limits", ())}
    plans = ((i, folder.plan(i)) for i in case_ids if folder.is_done(i))
    return {case_id: Answer(case_id, plan, own) for case_id, plan in plans if plan}
