"""Finds the best transfer of each launch window between two planets, in whole days.

The angle from the origin at departure to the destination at arrival gains or loses a revolution in
each synodic period. A window is all the transfers with the same count of revolutions: one pair of
lobes on a porkchop plot. So no window is missed or found twice, whatever the span.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spacelane._transfers.lambert import Floats
from spacelane._transfers.leg import Leg, Measure
from spacelane._transfers.planets import J2000_DAY, Days

RIDGE_DEG = 1.0
"""The search skips transfers whose angle is within this many degrees of 180.

So near 180 degrees, an arc is cheap only if it meets a node of the orbits to within hours.
"""

WAYS = ("short", "long")

_REACH = 0.6  # of a synodic period, to each side of a window's middle
_DEPARTURES, _FLIGHTS = 72, 40  # of the coarse grid
_STARTS = 4  # for each window and way
_STENCIL = np.mgrid[-3:4, -3:4].reshape(2, -1)
_BATCH = 32  # windows at a time, to bound the memory


@dataclass(frozen=True)
class Search:
    """A search for the transfer that minimises a measure in each launch window of a leg."""

    leg: Leg
    measure: Measure
    max_flight_days: int
    ways: tuple[str, ...] = WAYS

    def around(self, first_day: int, last_day: int) -> list[tuple[int, int]]:
        """Returns the departure day and flight days of the best transfer of each window.

        The list covers the windows from `first_day` to `last_day` and some on either side, in order
        of departure.
        """
        turns = [
            float(self._mean_turns(day, flight_days))
            for day in (first_day, last_day)
            for flight_days in (0, self.max_flight_days)
        ]
        windows = np.arange(math.floor(min(turns)) - 1, math.floor(max(turns)) + 2)
        batches = np.array_split(windows, math.ceil(len(windows) / _BATCH))
        return sorted(best for batch in batches for best in self._best(batch))

    def _mean_turns(self, depart: Days | int, flight_days: Days | int) -> Floats:
        """Returns the unwrapped transfer angle in revolutions, from the mean longitudes."""
        leg = self.leg
        return leg.destination.mean_turns(depart + flight_days) - leg.origin.mean_turns(depart)

    def _depart(self, window: Days, lag_days: Days, flight_days: Days) -> Days:
        """Returns the departure day that is `lag_days` after the middle of a launch window.

        The middle is the day on which a flight of `flight_days` turns through 180 degrees. The
        cheap valleys of the porkchop plot run along that line, so in these terms they follow an
        axis.
        """
        epoch = int(J2000_DAY)
        turns_a_day = 1 / self.leg.destination.year_days - 1 / self.leg.origin.year_days
        middle = epoch + (window + 0.5 - self._mean_turns(epoch, flight_days)) / turns_a_day
        return np.asarray(np.rint(middle).astype(np.int64) + lag_days)

    def _costs(self, window: Days, lag_days: Days, flight_days: Days) -> Floats:
        """Returns the measure to be minimised for each transfer, for each way round the Sun.

        The ways lie along a new first axis. A transfer costs infinity if it belongs to another
        window, goes the other way, is too near 180 degrees or has no solution.
        """
        depart = self._depart(window, lag_days, flight_days)
        arcs = self.leg.arcs(depart, flight_days)
        cost, angle_deg = self.measure.of(arcs), arcs.transfer_angle_deg
        counts = np.rint(self._mean_turns(depart, flight_days) - angle_deg / 360) == window
        counts &= np.isfinite(cost)
        sides = {"short": angle_deg < 180 - RIDGE_DEG, "long": angle_deg > 180 + RIDGE_DEG}
        return np.stack([np.where(counts & sides[way], cost, np.inf) for way in self.ways])

    def _best(self, windows: Days) -> list[tuple[int, int]]:
        """Returns the departure day and flight days of the best transfer of each given window."""
        reach_days = _REACH * self.leg.synodic_days
        lags = _whole(np.linspace(-reach_days, reach_days, _DEPARTURES))
        flights = self._coarse_flights()
        coarse = self._costs(windows[:, None, None], lags[:, None], flights)
        way, at, lag, flight = _lowest_hollows(coarse)
        steps = np.stack([np.gradient(lags)[lag], np.diff(flights, prepend=0)[flight]]) / 3
        points = np.stack([lags[lag], flights[flight]])
        costs = self._descend(windows[at], way, points, np.ceil(steps).astype(np.int64))
        by_cost = np.argsort(costs, kind="stable")
        best = by_cost[np.unique(at[by_cost], return_index=True)[1]]
        departs = self._depart(windows[at], *points)
        return [(int(departs[n]), int(points[1, n])) for n in best]

    def _coarse_flights(self) -> Days:
        """Returns the flight times, in days, that the first, coarse grid of the search tries.

        They are evenly spaced where the best transfer usually lies, and ever wider apart beyond.
        """
        usual_days = min(self.max_flight_days, usual_max_flight_days(self.leg))
        near = np.linspace(usual_days / _FLIGHTS, usual_days, _FLIGHTS)
        return _whole(np.append(near, np.geomspace(usual_days, self.max_flight_days, _FLIGHTS)))

    def _descend(self, window: Days, way: Days, points: Days, steps: Days) -> Floats:
        """Moves each trial transfer to a local minimum of cost, and returns the final costs.

        `points` holds the lag and the flight days of each trial. It is changed in place, until no
        day nearby is better.
        """
        costs, moving = np.full(len(window), np.inf), np.arange(len(window))
        while moving.size:
            tried = points[:, moving, None] + steps[:, moving, None] * _STENCIL[:, None]
            tried[1] = tried[1].clip(1, self.max_flight_days)
            rows = np.arange(moving.size)
            found = self._costs(window[moving, None], *tried)[way[moving], rows]
            best = found.argmin(axis=1)
            improved = found[rows, best] < costs[moving]
            points[:, moving], costs[moving] = tried[:, rows, best], found[rows, best]
            is_finest = (steps[:, moving] == 1).all(axis=0)
            steps[:, moving[~improved]] = (steps[:, moving[~improved]] + 1) // 2
            moving = moving[improved | ~is_finest]
        return costs


def usual_max_flight_days(leg: Leg) -> int:
    """Returns the default limit on a leg's flight time: twice that of a Hohmann transfer."""
    return round(2 * leg.hohmann_days)


def _whole(days: Floats) -> Days:
    """Returns the distinct values of `days`, each rounded up to a whole day, in order."""
    return np.unique(np.ceil(days.round(6)).astype(np.int64))


def _lowest_hollows(costs: Floats) -> tuple[Days, ...]:
    """Returns the indices of the few lowest local minima in each grid of transfer costs.

    The last two axes of `costs` hold the grids, one for each way round the Sun and each window.
    """
    padded = np.pad(costs, [(0, 0), (0, 0), (1, 1), (1, 1)], constant_values=np.inf)
    lowest_near = sliding_window_view(padded, (3, 3), axis=(2, 3)).min(axis=(4, 5))
    hollows = np.where(costs == lowest_near, costs, np.inf).reshape(*costs.shape[:2], -1)
    cells = np.argsort(hollows)[..., :_STARTS]
    way, window, rank = np.nonzero(np.isfinite(np.take_along_axis(hollows, cells, axis=-1)))
    return way, window, *np.unravel_index(cells[way, window, rank], costs.shape[2:])
