"""Chooses which elements to bar from each solve, to find the best distinct architectures.

An element is a vehicle, a launcher or a process. A new alternative must lack at least one element
of each earlier plan. So each answer is followed by solves that bar each of its elements in turn,
the cheapest branch first (Lawler, 1972).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spacelane._common.measures import elements_of
from spacelane._trades.answers import Answer, Asking, Question

_FIRST_ROUNDS = 4


class _Branch(NamedTuple):
    """A node of the search for alternatives: all the plans that use nothing in `barred`.

    `barred` names vehicles, launchers and processes. `floor` is a lower bound on the objective of
    those plans.
    """

    barred: frozenset[str]
    floor: float  # No plan of the branch is better than this, by the first objective.
    answer: Answer | None


@dataclass(frozen=True)
class Architectures:
    """Chooses the solves to find the best plans that differ in vehicles, launchers or processes."""

    objectives: Sequence[str]
    within: float  # of the best, as a fraction
    count: int
    without: frozenset[str]  # what the study itself may not use

    def ranked(self, answers: Sequence[Answer]) -> list[Answer]:
        """Returns the alternatives found so far, best first, even if more than `count`.

        A plan is left out if it is outside the range `within`, or uses every element of an earlier
        alternative.
        """
        kept: list[Answer] = []
        most = self._most(answers) * (1 + 1e-9)
        plans = [each for each in answers if each.has_plan and self._first(each) <= most]
        for each in sorted(plans, key=self._order):
            if not any({*earlier.uses} <= {*each.uses} for earlier in kept):
                kept.append(each)
        return kept

    def next(self, answers: Sequence[Answer], jobs: int) -> Asking:
        """Returns the solves still needed in the search for alternatives, lowest bound first.

        Each solve bans a different set of vehicles, launchers and processes.
        """
        found, branches = len(self.ranked(answers)), list(self._branches(answers))
        unasked = sorted((each.floor, sorted(each.barred)) for each in branches if not each.answer)
        limits = {self.objectives[0]: self._most(answers)} if found else {}
        questions = [Question(self.objectives, limits, frozenset(barred)) for _, barred in unasked]
        to_come = min(max(self.count - found, 1), 2) * math.ceil(len(unasked) / jobs)
        relied_on = [each.answer for each in branches if each.answer]
        return Asking(questions, max(to_come, 1) if found else _FIRST_ROUNDS, relied_on)

    def rival(self, answers: Sequence[Answer]) -> float:
        """Returns a lower bound on the first objective of any alternative not yet found.

        It is infinity if every branch of the search has been solved to a proof.
        """
        unproven = (b for b in self._branches(answers) if not (b.answer and b.answer.is_proven))
        return min((branch.floor for branch in unproven), default=math.inf)

    def _branches(self, answers: Sequence[Answer]) -> Iterator[_Branch]:
        """Yields branches of the search that together cover every possible alternative."""
        ranked, most = self.ranked(answers), self._most(answers)
        # Once one more than the count is known, only what could come before the last matters.
        enough = self._rank(ranked[self.count - 1]) if ranked[self.count :] else [math.inf]
        pending, seen = [(self.without, 0.0)], {self.without}
        while pending:
            barred, floor = pending.pop()
            if answer := self._answer(barred, answers, most):
                floor = max(floor, answer.plan.bound or 0.0)
            yield _Branch(barred, floor, answer)
            if answer and answer.has_plan and self._rank(answer) <= enough:
                # No later alternative uses all of one that ranks with this answer, or before it.
                earlier = (each for each in ranked if self._order(each) <= self._order(answer))
                within = [each.uses for each in earlier if {*each.uses} <= {*answer.uses}]
                more = {barred | {name} for name in min(within, key=len, default=[])} - seen
                pending += [(each, floor) for each in sorted(more, key=sorted)]
                seen |= more

    def _first(self, answer: Answer) -> float:
        return answer.measures[self.objectives[0]]

    def _rank(self, answer: Answer) -> list[float]:
        return [float(f"{answer.measures[name]:.9g}") for name in self.objectives]

    def _order(self, answer: Answer) -> tuple[list[float], int, list[int], bool]:
        """Returns the key that sorts answers from the best objectives to the worst.

        Of two plans that tie, the plan with fewer elements comes first, and then the plan whose
        elements the scenario lists first.
        """
        listed = list(elements_of(answer.plan.scenario))
        places = [listed.index(name) for name in answer.uses]
        return self._rank(answer), len(places), places, not answer.is_proven

    def _most(self, answers: Sequence[Answer]) -> float:
        best = min((self._first(each) for each in answers if each.has_plan), default=math.inf)
        return float(f"{best * (1 + self.within):.12g}")

    def _answer(
        self, barred: frozenset[str], answers: Sequence[Answer], most: float
    ) -> Answer | None:
        """Returns an earlier result that makes a solve with `barred` banned needless, or None.

        `barred` names vehicles, launchers and processes. A proven solve that banned only some of
        them may be enough. `most` is the highest first objective that an alternative may have.
        """
        for each in sorted(answers, key=lambda each: not each.is_proven):
            own = each.question.without
            if not (own == barred or (own < barred and each.is_proven)):
                continue
            if each.has_plan:
                is_told = barred.isdisjoint(each.uses) or self._first(each) > most * (1 + 1e-9)
            else:
                is_told = each.most(self.objectives[0]) >= most
            if is_told:
                return each
        return None
