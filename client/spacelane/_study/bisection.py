"""Narrows down by bisection the value of an input at which a condition changes."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

Answers = Mapping[float, bool | None]
"""Whether the condition holds at each value that was tried, or None where that is undecided."""


class Bisection(NamedTuple):
    """A search for the value at which an answer changes, between the ends `low` and `high`."""

    low: float
    high: float
    tolerance: float  # the widest bracket that is good enough
    is_whole: bool  # whether the input takes only whole numbers

    def bracket(self, answers: Answers) -> tuple[float, float] | None:
        """Returns the lowest two neighbouring decided values whose answers differ, if any do."""
        decided = sorted(value for value, holds in answers.items() if holds is not None)
        return next(((a, b) for a, b in pairwise(decided) if answers[a] != answers[b]), None)

    def is_narrow(self, low: float, high: float) -> bool:
        """Returns whether a bracket is as narrow as was asked for, or cannot be narrowed."""
        return high - low <= max(self.tolerance, self.is_whole)

    def next(self, answers: Answers) -> list[float]:
        """Returns the values to try next, which are none once the search has ended.

        If some values inside the bracket are undecided, it closes in on them from both sides.
        """
        if missing := [end for end in (self.low, self.high) if end not in answers]:
            return missing
        if not (ends := self.bracket(answers)) or self.is_narrow(*ends):
            return []
        low, high = ends
        if not (open_values := sorted(value for value in answers if low < value < high)):
            return [self._middle(low, high)]
        first, last = open_values[0], open_values[-1]
        least = max(self.tolerance / 2, (last - first) / 4, self.is_whole)
        return [self._middle(a, b) for a, b in ((low, first), (last, high)) if b - a > least]

    def _middle(self, low: float, high: float) -> float:
        """Returns the value midway between two others, rounded so that it is easy to read."""
        places = 3 - math.floor(math.log10(high - low))
        return round(low + (high - low) / 2, min(places, 0) if self.is_whole else places)
