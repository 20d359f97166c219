"""Which holds the stays bind."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from spacelane_service.campaign.model import Campaign, Delivery
from spacelane_service.network.graph import PHASE_END, Arc, Stay, Vertex


def times_covering(demand: Delivery, start: Vertex) -> int:
    """How many of a demand's stays cover the hold from a vertex, on an endless horizon."""
    if not (demand.days and demand.stay_days):
        return 0
    has_begun_today = start.slot == demand.node.cluster.sweeps - 1
    has_ended_today = start.slot != PHASE_END
    earliest = start.day - demand.stay_days + has_ended_today
    return demand.days.count_between(earliest, start.day + has_begun_today)


def stays_on(campaign: Campaign, arcs: Iterable[Arc], periodic: bool) -> Iterator[Stay]:
    staying: dict[str, dict[str, dict[int, Delivery]]] = defaultdict(lambda: defaultdict(dict))
    for index, demand in enumerate(campaign.demands):
        if demand.stay_days and demand.amount:
            staying[demand.node.name][demand.item][index] = demand
    calendar = campaign.calendar
    longest = max((demand.stay_days for demand in campaign.demands), default=0)
    for arc in arcs:
        if arc.route or arc.origin.name not in staying:
            continue
        late = arc.tail
        if periodic and (arc.tail.day, arc.tail.slot) >= (calendar.setup_days, 0):
            # Each cycle asks at least what the one before did, until the longest stay has ended.
            # A mission's stay lies within its cycle, and so asks the same in each.
            cycles = longest // calendar.period_days + 2
            late = late._replace(day=late.day + cycles * calendar.period_days)
        for item, demands in staying[arc.origin.name].items():
            for own, settled in ((arc.tail, late), *zip(arc.twins, arc.twins, strict=True)):
                counts = (
                    (i, times_covering(d, own if d.start else settled)) for i, d in demands.items()
                )
                if times := {index: count for index, count in counts if count}:
                    yield Stay(arc, item, times)
