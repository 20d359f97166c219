"""Chooses at random the days to replan in each step of a search that also sizes vehicles."""

import random

import numpy as np

from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.program.milp import Numbers

_FIRST_COUNTS = 60  # A first step frees this many counts of vehicles, launches and counted loads.
_MOST_AT_ONCE = 100  # A program with no more counts than this is replanned whole.
_FEWEST_DAYS = 2
_GROWTH = 1.15


class Spans:
    """Draws random spans of days for improvement steps to replan, and adapts their length.

    The draws are the same on every run.
    """

    def __init__(self, program: Program) -> None:
        self._random, self._draws = random.Random(0), 0
        self._columns = np.flatnonzero(program.flight_days != NO_FLIGHT)
        self._days, self._day_of = np.unique(
            program.flight_days[self._columns], return_inverse=True
        )
        counts, self._starts = len(self._columns), list[int]()
        share = _FIRST_COUNTS / counts if counts > _MOST_AT_ONCE else 1
        self._free_days = max(share * len(self._days), _FEWEST_DAYS)

    @property
    def is_all(self) -> bool:
        """Returns whether each improvement step replans the flights of every day at once."""
        return self._free_days >= len(self._days)

    def adapt(self, was_easy: bool) -> None:
        """Raises the number of days replanned per step after an easy step, or else lowers it."""
        self._free_days = max(
            self._free_days * (_GROWTH if was_easy else 1 / _GROWTH), _FEWEST_DAYS
        )

    def draw(self) -> Numbers:
        """Picks random days to replan, and returns the integer columns to keep fixed meanwhile.

        Those columns belong to the flights of all the other days. Successive calls pick one run of
        days, two runs, one run, and many single days. A run wraps from the last day to the first.
        """
        self._draws += 1
        if self.is_all:
            return self._columns[:0]
        days = min(int(self._free_days + self._random.random()), len(self._days))
        spans, is_freed = (1, 2, 1, days)[(self._draws - 1) % 4], np.zeros(len(self._days), bool)
        for span in range(spans):
            is_freed[(self._start() + np.arange((days + span) // spans)) % len(self._days)] = True
        return self._columns[~is_freed[self._day_of]]

    def _start(self) -> int:
        self._starts = self._starts or self._random.sample(range(len(self._days)), len(self._days))
        return self._starts.pop()
