"""The solves of a study that chooses its own cases, and the choosing."""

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

_SAME = 1 - 1e-14  # A limit is passed on as text.


class Question(NamedTuple):
    """What one solve asks, besides the study's own options."""

    objectives: Sequence[str]
    limits: Mapping[str, float] = {}
    without: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Answer:
    """A plan holds its options, so the folder needs no other record of what was asked."""

    case_id: str
    plan: Plan
    own_limits: Mapping[str, float]  # of the study, which every solve has

    @cached_property
    def question(self) -> Question:
        options = self.plan.message.options
        given = ((limit.measure, limit.at_most) for limit in options.limits)
        limits = {name: x for name, x in given if x < self.own_limits.get(name, math.inf) * _SAME}
        return Question(objectives_of(options), limits, frozenset(options.without))

    @cached_property
    def measures(self) -> dict[str, float]:
        return measures_of(self.plan.message)

    @cached_property
    def uses(self) -> list[str]:
        return uses_of(self.plan.message)

    @cached_property
    def has_plan(self) -> bool:
        return self.plan.objective is not None

    @cached_property
    def is_proven(self) -> bool:
        return self.plan.termination == "proven"

    @property
    def reason(self) -> str:
        """Why it has no plan."""
        return self.plan.message.diagnosis.summary or phrases.proof(self.plan.message)

    @property
    def gap(self) -> float:
        """Of its first stage that is not proven, or else of its first. It is 1 with no plan."""
        message = self.plan.message
        unproven = (stage.gap for stage in message.stages if stage.status != STATUS_OPTIMAL)
        return next(unproven, message.gap) if self.has_plan else 1.0

    def most(self, measure: str) -> float:
        return self.question.limits.get(measure, math.inf)

    def point(self, measure: str, rival: float = math.inf) -> TradePoint:
        """Returns it as a point. A plan not yet found may be as good as `rival`, by the measure."""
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
    questions: Sequence[Question]  # that can be solved side by side, the most useful first
    rounds: float  # of those, that are likely still to come, this one included
    relied_on: Sequence[Answer]  # the answers that the result rests on

    @property
    def is_complete(self) -> bool:
        return not self.questions and all(each.is_proven for each in self.relied_on)


class Strategy(Protocol):
    """It keeps nothing, so a study that was stopped goes on from whatever its folder holds."""

    def next(self, answers: Sequence[Answer], jobs: int) -> Asking: ...


def answers_in(
    folder: Folder, case_ids: Sequence[str], options: Mapping[str, Any]
) -> dict[str, Answer]:
    """Returns the answers that a folder holds. `options` are those in its manifest."""
    own = {each["measure"]: each.get("at_most", 0) for each in options.get("limits", ())}
    plans = ((i, folder.plan(i)) for i in case_ids if folder.is_done(i))
    return {case_id: Answer(case_id, plan, own) for case_id, plan in plans if plan}
