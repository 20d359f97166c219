"""Works out the chances of spending and of finishing, from the examined event sequences."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spacelane._study.event_tree import EventSequence
from spacelane.v1.scenario_pb2 import PriceRange

Floats = NDArray[np.float64]

_SAMPLES, _DRAWS_A_SAMPLE = 1000, 200


class Confidence:
    """The joint distribution of spending and finish day, over the sequences with an outcome.

    The prices are sampled, always with the same seed. The mean is exact.
    """

    def __init__(self, sequences: Sequence[EventSequence], ranges: Sequence[PriceRange]) -> None:
        own = [each for each in sequences if each.has_outcome and each.chance > 0]
        corners = [(x.low, x.likely if x.HasField("likely") else 1.0, x.high) for x in ranges]
        factors, count = _factors(corners), _SAMPLES if ranges else 1
        self._chances = np.array([each.chance for each in own])
        self._days = np.array([each.finish_day if each.succeeds else math.inf for each in own])
        self._sums, means = np.zeros((len(own), count)), np.zeros(len(own))
        for at, each in enumerate(own):
            for indexes, amount in each.spending.items():
                applied = [n for n in indexes if n < len(corners)]
                self._sums[at] += amount * math.prod(
                    (factors[n] for n in applied), start=np.ones(count)
                )
                means[at] += amount * math.prod(sum(corners[n]) / 3 for n in applied)
        self.mean = float(np.average(means, weights=self._chances)) if own else None

    def percentile(self, percent: float) -> float | None:
        """Returns the least sum that covers the spending with a chance, among these sequences."""
        sums, chances = self.spending_curve()
        return _first_at(sums, chances, percent / 100 * chances[-1]) if len(sums) else None

    def joint(self, day: float, spending: float) -> float:
        """Returns the chance that all is delivered by a day and within a sum, with no crew lost."""
        within = (self._sums <= spending * (1 + 1e-9)).mean(axis=1)
        return float(self._chances @ (within * (self._days <= day) * np.isfinite(self._days)))

    def spending_curve(self, by_day: float | None = None) -> tuple[Floats, Floats]:
        """Returns sums in rising order, and the chance of spending at most each of them.

        With `by_day`, only the sequences that succeed by that day count.
        """
        rows = np.ones(len(self._days), bool) if by_day is None else self._days <= by_day
        sums, count = self._sums[rows].ravel(), self._sums.shape[1]
        order = np.argsort(sums, kind="stable")
        return sums[order], np.cumsum(np.repeat(self._chances[rows] / count, count)[order])

    def finish_curve(self) -> tuple[Floats, Floats]:
        """Returns days in rising order, and the chance of having succeeded by each of them."""
        days = np.unique(self._days[np.isfinite(self._days)])
        return days, np.array([self._chances[self._days <= day].sum() for day in days])

    def line(self, confidence: float) -> list[tuple[int, float]]:
        """Returns the corners of a line of joint confidence, each as a day and the least sum."""
        corners: list[tuple[int, float]] = []
        for day in self.finish_curve()[0].tolist():
            least = _first_at(*self.spending_curve(day), confidence)
            if least is not None and (not corners or least < corners[-1][1] * (1 - 1e-9)):
                corners.append((int(day), least))
        return corners

    def points(self) -> list[tuple[float, float, float]]:
        """Returns the finish day, mean spending and chance of each sequence that succeeds."""
        listed = zip(self._days.tolist(), self._sums.mean(axis=1), self._chances, strict=True)
        return [(day, float(x), float(chance)) for day, x, chance in listed if day < math.inf]


def _first_at(sums: Floats, chances: Floats, chance: float) -> float | None:
    at = int(np.searchsorted(chances, chance - 1e-9))
    return float(sums[at]) if at < len(sums) else None


def _factors(corners: Sequence[tuple[float, float, float]]) -> list[Floats]:
    """Returns a Latin hypercube sample of some triangular factors."""
    draw, middles = np.random.default_rng(0), (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    return [
        draw.permutation(np.quantile(draw.triangular(*each, _SAMPLES * _DRAWS_A_SAMPLE), middles))
        if each[0] < each[2]
        else np.full(_SAMPLES, each[0])
        for each in corners
    ]
