"""Lays out the time axis of the campaign chart, which is not to scale."""

from bisect import bisect_right
from collections import defaultdict
from typing import NamedTuple

from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb

_GAP = 0.7  # columns between one day and the next
_NARROWEST = 1.0  # so that a day's number fits


class Band(NamedTuple):
    """The range of x that one day's departures and arrivals take up on the chart of flights."""

    day: int
    left: float
    right: float


class TimeAxis:
    """Maps a plan's days and flights to x positions on the campaign chart.

    Each day on which flights leave or land is a band, with a column of width 1 for each flight that
    leaves. A fixed gap lies between one band and the next.
    """

    def __init__(self, plan: pb.Plan) -> None:
        calendar = plan.scenario.calendar
        is_whole = plan.options.model == options_pb2.MODEL_TIME_EXPANDED
        cycles = (calendar.cycles or 1) if is_whole else 1
        self.end_day = calendar.setup_days + cycles * calendar.period_days
        self._by_day: dict[int, list[int]] = defaultdict(list)
        for index, flight in enumerate(plan.flights):
            self._by_day[flight.day].append(index)
        landings = {f.arrival_day for f in plan.flights if f.arrival_day < self.end_day}
        self.bands: list[Band] = []
        self.columns: dict[int, float] = {}  # the left side of each flight's column
        left = 0.0
        for day in sorted({*self._by_day, *landings}):
            flights = self._by_day[day]
            width = max(len(flights), _NARROWEST)
            first = left + (width - len(flights)) / 2
            self.columns.update((index, first + at) for at, index in enumerate(flights))
            self.bands.append(Band(day, left, left + width))
            left += width + _GAP
        self.width = left
        self._flights = plan.flights
        self._clusters = {n: c.nodes[0] for c in plan.scenario.clusters for n in c.nodes}

    def span(self, index: int) -> tuple[float, float]:
        """Returns the x positions at which the plan's flight with this index leaves and lands."""
        flight, start = self._flights[index], self.columns[index]
        return start, self.at(flight.arrival_day) if flight.arrival_day > flight.day else start + 1

    def at(self, day: int) -> float:
        """Returns the x position at which a day begins.

        Days on which no flight leaves or lands are spread over the gap that they fall in.
        """
        index = bisect_right(self.bands, day, key=lambda band: band.day)
        before = self.bands[index - 1] if index else Band(-1, -_GAP, -_GAP)
        if before.day == day:
            return before.left
        last = Band(max(self.end_day, day), self.width, self.width)
        after = self.bands[index] if index < len(self.bands) else last
        return before.right + _GAP * (day - before.day) / (after.day - before.day)

    def share_slots(self, first: str, second: str) -> bool:
        """Returns whether two nodes are the same node or are in the same cluster.

        A cluster is a group of nodes between which flights take no calendar time.
        """
        return self._clusters.get(first, first) == self._clusters.get(second, second)

    def after(self, node: str, day: int, slot: int) -> float:
        """Returns the x position just after a day's flights near a node, up to the end of `slot`.

        Only flights within the node's cluster count: that is, the group of nodes between which
        flights take no calendar time. Slots number the order of such flights within a day. If there
        is no such flight, this is where the day begins.
        """
        flown = [
            index
            for index in self._by_day.get(day, ())
            if self._flights[index].slot <= slot
            and self.share_slots(node, self._flights[index].origin)
            and self.share_slots(node, self._flights[index].destination)
        ]
        return self.columns[flown[-1]] + 1 if flown else self.at(day)

    def boundary(self, day: int) -> float:
        """Returns the x position of the line that marks a phase starting on a day.

        The line lies in the gap before the band of that day, or of the next day that has one.
        """
        band = next((band for band in self.bands if band.day >= day), None)
        return band.left - _GAP / 2 if band else self.width

    def panels(self, most_columns: float) -> list[tuple[float, float]]:
        """Splits the time axis into (left, right) ranges of x, each at most `most_columns` wide.

        The cuts fall between days, unless a single day is wider than that.
        """
        spans, start = [], -_GAP / 2
        breaks = [band.right + _GAP / 2 for band in self.bands[:-1]] + [self.width]
        while start < self.width - 1e-9:
            fitting = (end for end in breaks if start + 1e-9 < end <= start + most_columns)
            spans.append((start, end := max(fitting, default=start + int(most_columns) - 1)))
            start = end
        return spans
