"""Chooses the limits to try for a Pareto front, and picks the answers that are on the front.

The method is the augmented epsilon-constraint method: minimise the first measure under a limit on
the second, and then minimise the second. An answer also settles every limit between the limit that
it was given and the value that it reached.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from spacelane._common.measures import is_whole
from spacelane._trades.answers import Answer, Asking, Question

MOST_POINTS = 1000
_SAME = 1e-6
_ROUNDING = 1 + 1e-9
_FINEST = 0.01  # of the range: points that are closer are not looked for
USUAL_POINTS = 10

_Walk = tuple[list[float], list[Answer]]
"""Pairs the limits still to be tried for a Pareto front with the answers that led to them."""


@dataclass(frozen=True)
class Pareto:
    """Chooses the solves that trace the Pareto front of the measures `first` and `second`."""

    first: str
    second: str
    points: int
    step: float | None  # if given, it decides in place of the number of points

    def front(self, answers: Sequence[Answer]) -> list[Answer]:
        """Returns the answers on the front, from the best by the first measure to the worst.

        The answers are thinned to at most `points`, or to be at least `step` apart in the second
        measure.
        """
        kept = self._undominated(answers)
        if self.step:
            spaced = kept[:1]
            for each in kept[1:]:
                if self._y(each) <= self._y(spaced[-1]) * (1 + 1e-9) - self.step:
                    spaced.append(each)
            return spaced
        while len(kept) > self.points:
            inner = range(1, len(kept) - 1)
            del kept[min(inner, key=lambda at: self._y(kept[at - 1]) - self._y(kept[at + 1]))]
        return kept

    def next(self, answers: Sequence[Answer], jobs: int) -> Asking:
        """Returns the solves to do next: the two ends of the front, then limits between them."""
        ranks = [[self.first, self.second], [self.second, self.first]]
        free = {tuple(a.question.objectives): a for a in answers if not a.question.limits}
        ends = [free[key] for key in map(tuple, ranks) if key in free]
        kept = self._undominated(answers)
        wanted = max((USUAL_POINTS if self.step else self.points) - len(kept), 0)
        if no_plan := [each for each in ends if each.is_proven and not each.has_plan]:
            return Asking([], 1, no_plan)
        if missing := [Question(rank) for rank in ranks if tuple(rank) not in free]:
            return Asking(missing, math.ceil(max(wanted, 1) / jobs) + 0.5, ends)
        if self.step:
            limits, inner = self._stepped(kept, answers, jobs)
        else:
            limits, inner = self._spread(ends, answers) if wanted else ([], kept)
        questions = [Question(ranks[0], {self.second: most}) for most in dict.fromkeys(limits)]
        rounds = math.ceil(max(wanted, 2 * jobs if self.step else 1) / jobs)
        return Asking(questions, rounds, [*ends, *inner])

    def _y(self, answer: Answer) -> float:
        return answer.measures[self.second]

    def _undominated(self, answers: Sequence[Answer]) -> list[Answer]:
        kept: list[Answer] = []
        plans = (each for each in answers if each.has_plan)
        for each in sorted(plans, key=lambda each: (each.measures[self.first], self._y(each))):
            last = kept[-1] if kept else each
            is_lower = self._y(each) < self._y(last) * (1 - _SAME)
            is_level = each.measures[self.first] <= last.measures[self.first] * (1 + _SAME)
            is_surer = each.is_proven > last.is_proven and self._y(each) <= self._y(last) * (
                1 + _SAME
            )
            if kept and is_level and (is_lower or is_surer):
                kept[-1] = each
            elif not kept or is_lower:
                kept.append(each)
        return kept

    def _settling(self, answers: Sequence[Answer]) -> Callable[[float], Answer | None]:
        """Returns a function that looks up an earlier result for a limit on the second measure.

        The function returns a result that shows which plan is the best under the limit, or None if
        the limit needs a new solve. It prefers a proven result, and otherwise takes the first.
        """
        own = [each for each in answers if each.question.objectives[0] == self.first]
        spans = sorted((self._reached(a), a.most(self.second), at) for at, a in enumerate(own))
        highest = list(accumulate((most for _, most, _ in spans), max))

        def settling(limit: float) -> Answer | None:
            first = bisect_left(highest, limit / _ROUNDING)
            end = bisect_right(spans, (limit * _ROUNDING, math.inf))
            told = sorted(at for _, most, at in spans[first:end] if limit <= most * _ROUNDING)
            return max((own[at] for at in told), key=lambda each: each.is_proven, default=None)

        return settling

    def _reached(self, answer: Answer) -> float:
        limit = answer.most(self.second)
        return min(self._y(answer), limit) if answer.has_plan else limit

    def _rounded(self, most: float) -> float:
        return math.floor(most + 1e-9) if is_whole(self.second) else float(f"{most:.12g}")

    def _spread(self, ends: list[Answer], answers: Sequence[Answer]) -> _Walk:
        """Returns the next limits on the second measure to try, for a front of `points` points.

        It also returns the earlier results from which those limits follow. An even grid of limits
        comes first, and then, round by round, the intervals that may still contain a point. A
        round's limits follow from the whole of the rounds before it, so that neither the number of
        jobs nor the order in which solves end changes the front.
        """
        used, tried, settling = list(ends), list[float](), self._settling(answers)
        limits = self._grid(self._undominated(ends))
        while True:
            told = {most: settling(most) for most in limits}
            used += filter(None, told.values())
            if missing := [most for most, answer in told.items() if not answer]:
                return missing, used
            tried += limits
            kept = self._undominated(used)
            if not (limits := self._between(kept, tried)[: max(self.points - len(kept), 0)]):
                return [], used

    def _grid(self, ends: Sequence[Answer]) -> list[float]:
        """Returns evenly spaced limits on the second measure, between the two ends of the front.

        The lowest limit comes first, so that each solve can start from the plan of the solve
        before.
        """
        if len(ends) < 2:
            return []
        low, spacing = self._y(ends[-1]), (self._y(ends[0]) - self._y(ends[-1])) / (self.points - 1)
        limits = (self._rounded(low + spacing * n) for n in range(1, self.points - 1))
        return [most for most in limits if most > low]

    def _between(self, kept: Sequence[Answer], tried: Sequence[float]) -> list[float]:
        """Returns a limit on the second measure to try between each two neighbouring points.

        `kept` is the Pareto front so far. An interval is skipped if the limits in `tried` show that
        it hides no other point. The widest interval comes first.
        """
        found: list[tuple[float, float]] = []
        for upper, lower in pairwise(map(self._y, kept)):
            least_step = max(_FINEST * (self._y(kept[0]) - self._y(kept[-1])), 10 * _SAME * upper)
            highest = self._rounded(upper - (1 if is_whole(self.second) else least_step))
            inside = [most for most in tried if lower <= most < upper]
            if (known := max([lower, *inside])) < highest * (1 - 1e-9):
                middle = self._rounded((known + upper) / 2)
                is_worth_halving = len(inside) < 2 and known < middle < highest
                found.append((upper - known, middle if is_worth_halving else highest))
        return [most for _, most in sorted(found, reverse=True)]

    def _stepped(self, kept: Sequence[Answer], answers: Sequence[Answer], jobs: int) -> _Walk:
        """Returns the next limits on the second measure to try, for points that are `step` apart.

        It also returns the earlier results from which those limits follow. Each limit follows from
        the point before, so the solves form a chain. Spare jobs begin other chains further down the
        front. Only the first chain decides the front: the others just find some of its results
        early.
        """
        if not (self.step and 2 <= len(kept) < MOST_POINTS):
            return [], list(kept)
        top, low = self._y(kept[0]), self._y(kept[-1])
        steps, limits, used = math.floor((top - low) / self.step + 1e-9), [], list[Answer]()
        settling = self._settling(answers)
        for chain in range(jobs):
            most = self._rounded(top - self.step * (1 + chain * steps // jobs))
            while most >= low * (1 - 1e-9) and (answer := settling(most)):
                used += [] if chain else [answer]
                most = self._rounded(min(self._reached(answer), most) - max(self.step, 1e-8 * top))
            if most >= low * (1 - 1e-9):
                limits.append(max(most, low))
            elif not chain:
                break
        return limits, used
