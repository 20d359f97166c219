"""Finds the stretches of the campaign chart in which an item waits at a node."""

from collections import defaultdict
from collections.abc import Iterator

from spacelane._figures.time_axis import TimeAxis
from spacelane._history.contents import contents
from spacelane.v1 import plan_pb2 as pb

Stay = tuple[str, float, float]
"""A wait at a node: the node's name, and the x positions at which the wait starts and ends."""

_Moves = dict[tuple[str, int, int], list[tuple[float, float]]]


def stays(plan: pb.Plan, axis: TimeAxis, item: str) -> list[Stay]:
    """Returns a (node, start x, end x) tuple for each unbroken wait of an item at a node."""
    joined: list[Stay] = []
    for node, start, end in sorted(_pieces(plan, axis, item)):
        if joined and joined[-1][0] == node and start <= joined[-1][2] + 1e-9:
            joined[-1] = (node, joined[-1][1], max(end, joined[-1][2]))
        elif end > start:
            joined.append((node, start, end))
    return joined


def _pieces(plan: pb.Plan, axis: TimeAxis, item: str) -> Iterator[Stay]:
    """Yields a (node, start x, end x) tuple for each wait of an item, without joining overlaps.

    Between flights of the same day, whatever leaves a node is taken to have waited there since the
    latest arrivals that add up to its amount.
    """
    comes: _Moves = defaultdict(list)
    goes: _Moves = defaultdict(list)
    for index, flight in enumerate(plan.flights):
        if amount := dict(contents(flight)).get(item):
            start, end = axis.span(index)
            is_local = axis.share_slots(flight.origin, flight.destination)
            goes[flight.origin, flight.day, flight.slot].append((start, amount))
            landing = (flight.destination, flight.arrival_day, flight.slot if is_local else 0)
            comes[landing].append((end, amount))
    for stock in plan.stocks:
        if not (amount := dict(contents(stock)).get(item)):
            continue
        start = axis.after(stock.node, stock.day, stock.slot)
        if not stock.opens_cycle:
            goes[stock.node, stock.day, stock.slot].append((start, amount))
        if stock.days or stock.opens_cycle:
            end = axis.at(stock.day + stock.days)
            comes[stock.node, stock.day + stock.days, 0].append((end, amount))
            yield stock.node, min(start, end), end
        else:
            comes[stock.node, stock.day, stock.slot + 1].append((start, amount))
    for place, departures in goes.items():
        waiting = sorted(comes[place])
        for leaves_at, amount in sorted(departures):
            while amount > 1e-6 and (earlier := [w for w in waiting if w[0] <= leaves_at]):
                waiting.remove(latest := max(earlier))
                yield place[0], latest[0], leaves_at
                waiting += [(latest[0], latest[1] - amount)] if latest[1] > amount else []
                amount -= latest[1]
