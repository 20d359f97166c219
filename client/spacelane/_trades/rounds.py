"""Chooses each round of solves for a front or for alternatives, and shares out the time."""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from typing import NamedTuple

from spacelane._trades.answers import Answer, Asking, Question, Strategy
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.options_pb2 import SolveOptions

USUAL_GAP = 1e-6
"""The default gap. A large fixed cost would hide the differences between plans in a wider one."""

_LEAST_S = 0.3  # A solve with less time could do nothing.
_CUT_SHORT = (pb.TERMINATION_TIME_LIMIT, pb.TERMINATION_INTERRUPTED)


class Round(NamedTuple):
    """Some solves that can run side by side, and the seconds that each may take."""

    questions: Sequence[Question]
    time_s: float


class Rounds:
    """Hands out a strategy's solves a round at a time, and last retries those that were cut short.

    `key_of` gives equal keys to questions that are the same solve.
    """

    def __init__(
        self, strategy: Strategy, jobs: int, key_of: Callable[[Question], Hashable]
    ) -> None:
        self._strategy, self._jobs, self._key_of = strategy, jobs, key_of
        self._asked, self._retried = set[Hashable](), set[Hashable]()

    def next(self, answers: Sequence[Answer], left_s: float) -> Round | None:
        """Returns the next round, or None if no solve is left to do or there is no time for one."""
        if left_s <= (_LEAST_S if self._asked else 0):
            return None
        asking = self._strategy.next(answers, self._jobs)
        fresh = (each for each in asking.questions if self._key_of(each) not in self._asked)
        if not (batch := {self._key_of(each): each for each in islice(fresh, self._jobs)}):
            asking = self._unproven(asking.relied_on)
            batch = {self._key_of(each): each for each in asking.questions[: self._jobs]}
            self._retried.update(batch)
        if not batch:
            return None
        self._asked.update(batch)
        return Round(list(batch.values()), max(left_s / asking.rounds, min(left_s, 1.0)))

    def _unproven(self, relied_on: Sequence[Answer]) -> Asking:
        """Returns the questions that were cut short and not yet retried, the widest gap first."""
        cut = [
            each
            for each in dict.fromkeys(relied_on)
            if each.plan.termination in _CUT_SHORT
            and self._key_of(each.question) not in self._retried
        ]
        cut.sort(key=lambda each: -each.gap)
        return Asking([each.question for each in cut], math.ceil(len(cut) / self._jobs), relied_on)


def aims_of(question: Question, own: SolveOptions) -> Question:
    """Returns a question with the limits and barred elements of the whole study added to it."""
    limits = {limit.measure: limit.at_most for limit in own.limits}
    limits |= {name: min(x, limits.get(name, x)) for name, x in question.limits.items()}
    return Question(question.objectives, limits, question.without.union(own.without))


def nearest(question: Question, answers: Sequence[Answer]) -> pb.Plan | None:
    """Returns the plan among the answers from which to start a question's solve, or None.

    This is the best of the plans that break the fewest of the question's limits and barred
    elements.
    """

    def distance(each: Answer) -> tuple[float, ...]:
        over = (each.measures.get(n, math.inf) > x * (1 + 1e-9) for n, x in question.limits.items())
        broken = sum(over) + len(question.without.intersection(each.uses))
        return broken, *(each.measures.get(name, math.inf) for name in question.objectives)

    found = min((each for each in answers if each.has_plan), key=distance, default=None)
    return found.plan if found else None


def supersedes(new: pb.Plan, old: pb.Plan) -> bool:
    """Returns whether a second solve replaces the first, by being proven or no worse."""
    was, now = (p.objective if p.HasField("objective") else math.inf for p in (old, new))
    return new.termination == pb.TERMINATION_PROVEN or now <= was * (1 + 1e-6)
