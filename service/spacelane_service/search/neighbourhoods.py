"""Draws the flights that one step of the large-neighbourhood search replans."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.program.milp import Flags, Floats, Numbers

_FIRST_COUNTS = 60  # of vehicles, launches and counted loads on the freed flights
_MOST_AT_ONCE = 100  # A program with no more counts than this is replanned whole.
_FEWEST_DAYS = 2
_GROWTH = 1.15
USED = 1e-6  # A count of less is a solver's rounding.


@dataclass(eq=False)
class Neighbourhood:
    """One way of choosing, and the number of days that a short solve has coped with."""

    choose: Callable[[int, Floats], Flags]
    days: float
    is_wide: bool = False  # The flights near those that it frees may be dropped or reloaded.
    is_thorough: bool = False  # It goes to the thorough back end.

    def adapt(self, was_easy: bool, was_slow: bool) -> None:
        factor = 1 / _GROWTH**3 if was_slow else _GROWTH if was_easy else 1 / _GROWTH
        self.days = max(self.days * factor, _FEWEST_DAYS)


class Neighbourhoods:
    """Its draws are the same on every run."""

    def __init__(self, program: Program) -> None:
        self._program, self._random, self._draws = program, random.Random(0), 0
        self._columns = np.flatnonzero(program.flight_days != NO_FLIGHT)
        self._days, self._day_of = np.unique(
            program.flight_days[self._columns], return_inverse=True
        )
        counts, self._starts = len(self._columns), list[int]()
        share = _FIRST_COUNTS / counts if counts > _MOST_AT_ONCE else 1
        days = max(share * len(self._days), _FEWEST_DAYS)
        self._kinds = [Neighbourhood(self._spans, days)]
        self.relaxed: Floats | None = None  # the linear program's solution, once it is known
        if not program.sized:
            ways = [(self._spans, 1), (self._support, 4), (self._types, 2)]
            if any(part.schedule.starts for part in program.parts):
                ways.append((self._missions, 2))
            self._kinds = [
                Neighbourhood(choose, factor * days, is_wide, is_wide != (at % 2 == turn))
                for turn in (0, 1)
                for is_wide in (False, True)
                for at, (choose, factor) in enumerate(ways)
            ]

    @property
    def is_all(self) -> bool:
        return self._kinds[0].days >= len(self._days)

    @property
    def steps_a_pass(self) -> int:
        """About as many as give every day a turn."""
        return len(self._kinds) + int(2 * len(self._days) / self._kinds[0].days)

    def draw(self, values: Floats) -> tuple[Neighbourhood, Numbers]:
        """The kind whose turn it is, and the columns of all the flights that it does not free."""
        kind = self._kinds[self._draws % len(self._kinds)]
        self._draws += 1
        if self.is_all:
            return kind, self._columns[:0]
        kind.days = min(kind.days, len(self._days))
        days = min(int(kind.days + self._random.random()), len(self._days))
        return kind, self._columns[~kind.choose(days, values)]

    def _spans(self, days: int, values: Floats) -> Flags:
        """One span, two, one, and scattered days, by turns."""
        turn = self._random.randrange(4) if self._kinds[1:] else (self._draws - 1) % 4
        spans = (1, 2, 1, 1 if self._kinds[1:] else days)[turn]
        return self._on([(self._start(), (days + span) // spans) for span in range(spans)])

    def _support(self, days: int, values: Floats) -> Flags:
        """The flights that the linear program uses: a RINS within a span."""
        if self.relaxed is None:
            return self._spans(max(days // 4, 1), values)
        is_used: Flags = self.relaxed[self._columns] > USED
        return self._on([(self._start(), days)]) & is_used

    def _types(self, days: int, values: Floats) -> Flags:
        """One or two vehicle types, with every launcher."""
        counts = self._program.carrier_counts
        vehicles = [key for key in counts if key[0] == "vehicle"]
        kept = self._random.sample(vehicles, max(len(vehicles) - self._random.randint(1, 2), 0))
        is_free = np.ones(len(values), bool)
        for key in kept:
            is_free[counts[key]] = False
        return self._on([(self._start(), days)]) & is_free[self._columns]

    def _missions(self, days: int, values: Floats) -> Flags:
        """The days up to the deliveries of one repeat, as it is and at another start."""
        part = self._random.choice(self._program.parts)
        starts = self._random.choice(list(part.network.mission_repeats.values()))
        chosen = [start for start in starts if values[part.schedule.starts[start]] > 0.5]
        reach_days = part.campaign.missions[starts[0].mission].reach_days
        ends = {start.day + reach_days for start in (*chosen, self._random.choice(starts))}
        each = -(-days // len(ends))
        return self._on(
            [(int(np.searchsorted(self._days, end, "right")) - each, each) for end in sorted(ends)]
        )

    def _on(self, spans: list[tuple[int, int]]) -> Flags:
        """A span wraps round, as a cycle does."""
        is_freed = np.zeros(len(self._days), bool)
        for first, length in spans:
            is_freed[(first + np.arange(length)) % len(self._days)] = True
        freed: Flags = is_freed[self._day_of]
        return freed

    def _start(self) -> int:
        self._starts = self._starts or self._random.sample(range(len(self._days)), len(self._days))
        return self._starts.pop()
