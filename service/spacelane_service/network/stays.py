"""Finds the holds (waits at a node) during which a demand requires an item to be present."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from spacelane._common.recurrence import Recurrence
from spacelane_service.campaign.model import Campaign, Delivery
from spacelane_service.network.graph import PHASE_END, Arc, Stay, Vertex

_ENDLESS = 2**40


class Staying:
    """Counts the demands that require an item to remain at one node during a given wait.

    Such a demand has `stay_days`, and is called a stay. The demands are given by their indexes, and
    those that are not stays are ignored.
    """

    def __init__(self, demands: Mapping[int, Delivery], end_day: int) -> None:
        # Each row is a run of evenly spaced times: its demand, first day, spacing and number.
        runs = [
            (index, *run, d.stay_days, d.start is not None)
            for index, d in demands.items()
            if d.days and d.stay_days
            for run in _runs(d.days, end_day)
        ]
        self._table = np.array(runs, np.int64).reshape(-1, 6).T
        self._last_slot = next(iter(demands.values())).node.cluster.sweeps - 1

    def times_covering(self, start: Vertex, settled_day: int) -> dict[int, int]:
        """Returns, by demand index, how many stays span the wait that begins at `start`.

        A stay is one occurrence of a demand that an item remain at a node for some days. Demands
        with no such stay are left out. The horizon is taken to be endless. A demand that belongs to
        no mission is counted as if the wait began on `settled_day`.
        """
        indexes, first_days, every_days, times, stay_days, is_of_mission = self._table
        day = np.where(is_of_mission, start.day, settled_day)
        earliest = day - stay_days + (start.slot != PHASE_END)
        end = day + (start.slot == self._last_slot)
        begun, ended = (
            (-((first_days - each) // every_days)).clip(0, times) for each in (end, earliest)
        )
        covering = Counter[int]()
        for at in np.flatnonzero(begun - ended).tolist():
            covering[int(indexes[at])] += int(begun[at] - ended[at])
        return covering


def _runs(days: Recurrence, end_day: int) -> list[tuple[int, int, int]]:
    if days.every_days:
        return [(days.first_day, days.every_days, days.times or _ENDLESS)]
    return [(day, 1, 1) for day in days.before(end_day)]


def stays_on(campaign: Campaign, arcs: Iterable[Arc], periodic: bool) -> Iterator[Stay]:
    """Yields a Stay for each wait at a node during which a demand needs an item to remain."""
    listed: dict[str, dict[tuple[str, str], dict[int, Delivery]]] = defaultdict(dict)
    for index, demand in enumerate(campaign.demands):
        if demand.stay_days and demand.amount:
            listed[demand.node.name].setdefault((demand.item, demand.in_tanks_of), {})[index] = (
                demand
            )
    calendar = campaign.calendar
    staying = {
        node: {what: Staying(demands, calendar.horizon_days) for what, demands in own.items()}
        for node, own in listed.items()
    }
    longest = max((demand.stay_days for demand in campaign.demands), default=0)
    for arc in arcs:
        if arc.route or arc.origin.name not in staying:
            continue
        settled_day = arc.tail.day
        if periodic and (arc.tail.day, arc.tail.slot) >= (calendar.setup_days, 0):
            # Each cycle asks at least what the one before did, until the longest stay has ended.
            # A mission's stay lies within its cycle, and so asks the same in each.
            cycles = longest // calendar.period_days + 2
            settled_day += cycles * calendar.period_days
        for (item, tanks), demands in staying[arc.origin.name].items():
            for tail, day in ((arc.tail, settled_day), *((twin, twin.day) for twin in arc.twins)):
                times = {
                    number: count
                    for number, count in demands.times_covering(tail, day).items()
                    if campaign.demands[number].stretch.covers(arc.tail.day, arc.head.day)
                }
                if times:
                    yield Stay(arc, item, times, tanks)
