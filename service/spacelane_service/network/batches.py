"""Follows the batches of a vehicle type that has a life in days.

A batch is the vehicles that are supplied on one day, and is known by that day. In a periodic model,
a batch that crosses into the next cycle takes the place of the batch of one period earlier.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray


class Batches:
    """The days on which a vehicle type is supplied, and how many days each vehicle lasts."""

    def __init__(self, days: Iterable[int], life_days: int) -> None:
        self._known = frozenset(days)
        self._days, self._life_days = sorted(self._known), life_days

    def alive(self, first_day: int, last_day: int, earlier_days: Iterable[int] = ()) -> list[int]:
        """Returns the batches that exist from `first_day` through `last_day`, the newest first.

        If the same trip is also made some `earlier_days` before, it needs a batch of the same age.
        """
        first = bisect_left(self._days, last_day - self._life_days)
        found = self._days[first : bisect_right(self._days, first_day)][::-1]
        for shift in earlier_days:
            found = [day for day in found if day - shift in self._known]
        return found

    def ranks(self, batches: NDArray[np.int64], days: NDArray[np.int64]) -> NDArray[np.int64]:
        """Returns, for each of some batches, how many newer ones there are on a day."""
        return np.searchsorted(self._days, days, "right") - 1 - np.searchsorted(self._days, batches)
