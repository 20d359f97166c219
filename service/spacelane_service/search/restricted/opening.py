"""Works out which columns to unfix when some flights and mission starts are to be replanned."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spacelane_service.program.build import Program
from spacelane_service.program.fleet import joined
from spacelane_service.program.milp import Flags, Floats, Numbers
from spacelane_service.search.layout import NOWHERE, Layout
from spacelane_service.search.restricted.elastic import UNDATED, Elastic
from spacelane_service.search.restricted.timetable import Flights, Starts, Timetable

# Purchases, and what waits on the ground, may change so many flights further away than loads may.
_STOCK_FLIGHTS = 100


class Move(NamedTuple):
    """A set of flights and mission starts that an improvement step may change.

    All other choices stay as they are, except for the loads near these.
    """

    flights: Flights = Flights()
    starts: Starts = Starts()
    carriers: frozenset[int] | None = None  # If it is given, no others may join those flights.


class Scope(NamedTuple):
    """The settings for what an improvement step may change besides its flights and starts."""

    live_flights: float = math.inf  # Loads may change this many flights to each side of the moves.
    until_day: float = math.inf  # The standing demands after it stay unmet.
    follows_lp: bool = False  # It fixes the counts on which the LP agrees with the plan, as RINS.


class Opener:
    """Works out which of a program's columns an improvement step may change."""

    def __init__(self, layout: Layout, timetable: Timetable, elastic: Elastic) -> None:
        self._timetable, self._elastic, milp = timetable, elastic, elastic.milp
        self._flight_of = elastic.padded(timetable.flight_of, NOWHERE)
        self._carrier_of = elastic.padded(timetable.carrier_of, NOWHERE)
        self.is_count: Flags = (self._flight_of != NOWHERE) & milp.integer
        # The LP flies fractions of vehicles, and so asks for too few launches. A launcher with a
        # turnaround cannot make that up on the days that the LP uses, so its other days stay free.
        self.follows_lp: Flags = self.is_count.copy()
        for stack in (stack for part in layout.program.parts for stack in part.stacks):
            if stack.launcher and stack.launcher.turnaround_days:
                self.follows_lp[stack.launches.block + stack.positions] = False
        counts = np.flatnonzero(self.is_count & (milp.lower < milp.upper))
        counts = counts[np.argsort(self._flight_of[counts], kind="stable")]
        ends = np.searchsorted(self._flight_of[counts], np.arange(len(timetable.days)), "right")
        self._counts = np.split(counts, ends)  # the count columns of each flight
        tails = elastic.padded(layout.column_vertices, NOWHERE)
        self._days = np.append(layout.days, UNDATED)[tails]
        self._is_hold = (tails != NOWHERE) & (self._flight_of == NOWHERE)
        sites = {leg.origin.name for leg in layout.program.problem.campaign.legs if leg.launch}
        is_on_ground = np.array([*(vertex.node in sites for vertex in layout.vertices), False])
        self._is_stock = self._is_hold & is_on_ground[tails]
        for trade in (trade for part in layout.program.parts for trade in part.purchases):
            self._is_stock[trade.columns], self._days[trade.columns] = True, trade.days
        self._is_always_open = (tails == NOWHERE) & ~self._is_stock
        self._is_always_open[elastic.first_slack :] = False
        for repeat in timetable.repeats:
            self._is_always_open[
                [*repeat.skips, *(c for o in repeat.options for c in o.columns)]
            ] = False
        # A mission that only supplies things, such as a development, may be what another needs.
        enablers = (r for r in timetable.repeats if r.mission.supplies and not r.mission.demands)
        self._enabling = Starts((r, at) for r in enablers for at in range(len(r.options)))
        self._is_periodic = layout.program.problem.network.is_periodic
        self._trades = _Trades(layout.program, sites)

    def free_counts(self, move: Move) -> Numbers:
        """Returns the integer columns, such as vehicle counts, to unfix to replan some flights."""
        columns = joined([self._counts[flight] for flight in move.flights])
        if move.carriers is None:
            return columns
        return columns[np.isin(self._carrier_of[columns], [NOWHERE, *move.carriers])]

    def move_between(self, before: Floats, after: Floats) -> Move:
        """Returns, as a `Move`, the flights and mission starts in which two plans differ."""
        timetable, differs = self._timetable, self.is_count & (np.abs(after - before) > 0.5)
        added = np.setdiff1d(timetable.flown(after), timetable.flown(before))
        moved = (each for each in timetable.repeats if each.chosen(before) != each.chosen(after))
        return Move(
            Flights(np.append(self._flight_of[differs], added).tolist()),
            Starts((r, at) for r in moved for at in (*r.chosen(before), *r.chosen(after))),
            frozenset(self._carrier_of[differs].tolist()),
        )

    def opened(self, values: Floats, moves: Sequence[Move], scope: Scope) -> Flags:
        """Returns a flag for each column, set if it may change when `moves` are replanned.

        `moves` lists the flights and mission starts to replan, and `values` is the present plan.
        """
        timetable, elastic = self._timetable, self._elastic
        freed = np.array(sorted(Flights().union(*(move.flights for move in moves))), np.int64)
        starts, flown = Starts().union(*(move.starts for move in moves)), timetable.flown(values)
        unmet = elastic.unmet(values)
        due = unmet[elastic.days[unmet] <= scope.until_day]
        focus = [*timetable.days[freed], *(repeat.options[at].day for repeat, at in starts)]

        def is_within(flights: float, end_day: float = math.inf) -> Flags:
            first, last = _window(timetable.days[flown], focus, flights)
            return np.asarray((first <= self._days) & (self._days <= min(last, end_day)))

        is_flying = np.zeros(len(timetable.days) + 1, bool)  # The last is for NOWHERE.
        is_flying[freed] = is_flying[flown] = True
        is_load = self._is_hold | (is_flying[self._flight_of] & (self._carrier_of == NOWHERE))
        is_open: Flags = is_load & ~self._is_stock & is_within(scope.live_flights)
        last_use = self._last_use_day(np.append(flown, freed), starts, scope)
        is_open |= self._is_stock & is_within(scope.live_flights + _STOCK_FLIGHTS, last_use)
        is_open |= self._is_always_open
        is_open[elastic.first_slack + due[~elastic.milp.integer[elastic.first_slack + due]]] = True
        is_open[joined([self.free_counts(move) for move in moves])] = True
        is_open[self._start_columns(values, starts | self._enabling)] = True
        flying = (timetable.arcs[flight] for flight in np.flatnonzero(is_flying[:-1]))
        days = {tail[:2] for arc in flying for tail in arc.departures}
        is_open[self._trades.idle(values, is_open, days)] = False
        return is_open

    def _last_use_day(self, flights: Numbers, starts: Starts, scope: Scope) -> float:
        """Returns the day after which a plan under construction needs no purchases or stock."""
        if self._is_periodic or scope.until_day == math.inf:
            return math.inf
        arrivals = (self._timetable.arcs[flight].head.day for flight in flights)
        calls = (call for repeat, at in starts for call in repeat.options[at].calls)
        return max(0, scope.until_day, *arrivals, *(c.vertex.day for c in calls if c.is_delivery))

    def _start_columns(self, values: Floats, starts: Starts) -> list[int]:
        """Returns the columns to unfix so that missions may switch to the start days in `starts`.

        Each mission may also keep its present start, or be skipped if it is optional.
        """
        columns = [column for repeat, at in starts for column in repeat.options[at].columns]
        for repeat in {repeat for repeat, _ in starts}:
            columns += (c for at in repeat.chosen(values) for c in repeat.options[at].columns)
            columns += (c for c in repeat.skips if c < self._elastic.first_slack or values[c] > 0.5)
        return columns


class _Trades:
    """Finds the purchase and shortfall columns that matter only with a mission start or launch."""

    def __init__(self, program: Program, sites: set[str]) -> None:
        tied: list[tuple[int, int]] = []
        self._on_demand: dict[tuple[str, int], list[int]] = defaultdict(list)
        for part in program.parts:
            supplies, demands = part.campaign.supplies, part.campaign.demands
            for trades, listed in ((part.purchases, supplies), (part.unmet, demands)):
                for trade in trades:
                    own, columns = listed[trade.number], trade.columns.tolist()
                    if own.start:
                        tied += ((column, part.schedule.starts[own.start]) for column in columns)
                    elif not own.days and own.node.name in sites:
                        for each, column in zip(trade.occurrences, columns, strict=True):
                            self._on_demand[each.vertex[:2]].append(column)
        self._tied, self._starts = np.array(tied, np.int64).reshape(-1, 2).T
        self._any_day = np.array([c for own in self._on_demand.values() for c in own], np.int64)

    def idle(self, values: Floats, is_open: Flags, days: Iterable[tuple[str, int]]) -> Numbers:
        """Returns the purchase and shortfall columns that can stay fixed in an improvement step.

        Their mission cannot start, or no flight leaves their launch site on their day. `days` lists
        the (node, day) pairs from which flights leave.
        """
        tied = self._tied[~is_open[self._starts] & (values[self._starts] < 0.5)]
        used = [column for day in days for column in self._on_demand.get(day, ())]
        spare = np.setdiff1d(self._any_day, used, assume_unique=True)
        return np.append(tied, spare[values[spare] == 0])


def _window(flown_days: Numbers, focus: Sequence[int], flights: float) -> tuple[float, float]:
    """Returns the first and last day of a window around the days in `focus`.

    The window extends over `flights` of the plan's flights on each side, whose days are in
    `flown_days`. An end with no limit is infinite.
    """
    if not focus:
        return -math.inf, math.inf
    first = np.searchsorted(flown_days, min(focus)) - flights
    last = np.searchsorted(flown_days, max(focus), "right") + flights
    return (
        flown_days[int(first)] if first > 0 else -math.inf,
        flown_days[int(last)] if last < len(flown_days) else math.inf,
    )
