"""What each arc could usefully carry. Whatever is left out is zero in some optimal plan."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate

from spacelane_service.network.graph import Arc, Network, Vertex
from spacelane_service.network.transit import Transit, Transits


@dataclass(frozen=True, eq=False)
class Manifest:
    arc: Arc
    transit: Transit
    commodities: tuple[str, ...]
    most_vehicles: Mapping[str, float]  # infinite where the supply is unlimited


def manifests(network: Network) -> tuple[Manifest, ...]:
    campaign = network.campaign
    transits = Transits(campaign)
    available = _available(network, transits)
    useful = _useful(network, transits, available)
    most = {name: _vehicle_limit(network, name) for name in campaign.vehicles}
    return tuple(
        Manifest(
            arc,
            transits[arc],
            tuple(name for name in campaign.commodities if name in useful[arc]),
            {name: most[name](arc) for name in most if name in useful[arc] and most[name](arc)},
        )
        for arc in network.arcs
        if useful[arc]
    )


def _available(network: Network, transits: Transits) -> dict[Arc, set[str]]:
    """What can be aboard. It starts from everything, as things may circle for ever in a bound."""
    campaign = network.campaign
    aboard = {arc: {*campaign.commodities, *campaign.vehicles} for arc in network.arcs}
    delivered = dict(aboard)
    supplied = _by_vertex((vertex, item) for vertex, item in network.supplies)
    entering: dict[Vertex, list[Arc]] = defaultdict(list)
    leaving: dict[Vertex, list[Arc]] = defaultdict(list)
    for arc in network.arcs:
        entering[arc.head].append(arc)
        for departure in arc.departures:
            leaving[departure.vertex].append(arc)
    pending = dict.fromkeys(sorted(network.arcs, key=lambda arc: arc.tail[1:], reverse=True))
    while pending:
        arc, _ = pending.popitem()
        items = aboard[arc]
        for vertex, _ in arc.departures:
            items = items & supplied[vertex].union(*(delivered[a] for a in entering[vertex]))
        if arc.has_capacity_limit and items.isdisjoint(campaign.vehicles):
            items = {n for n in items if not arc.burns and not _takes_room(network, n)} | {
                n for n in items if campaign.commodities[n].unit_mass_kg == 0
            }
        aboard[arc] = items
        arriving = items | {
            name
            for name, sources in transits[arc].arriving.items()
            if any(amount > 0 and source in items for source, amount in sources.items())
        }
        if arriving != delivered[arc]:
            delivered[arc] = arriving
            pending.update(dict.fromkeys(leaving[arc.head]))
    return aboard


def _useful(
    network: Network, transits: Transits, available: Mapping[Arc, set[str]]
) -> dict[Arc, set[str]]:
    """What helps to meet a demand, found by working back from the demands."""
    useful: dict[Arc, set[str]] = {arc: set() for arc in network.arcs}
    wanted = _by_vertex((need.vertex, need.item) for need in network.needs)
    unlimited = _by_vertex(
        place for place, amount in network.supplies.items() if amount == math.inf
    )
    entering: dict[Vertex, list[Arc]] = defaultdict(list)
    for arc in network.arcs:
        entering[arc.head].append(arc)
    pending = dict.fromkeys(sorted(network.arcs, key=lambda arc: arc.head[1:]))
    while pending:
        arc, _ = pending.popitem()
        asked = wanted[arc.head] - unlimited[arc.head]
        items = _with_support(network, arc, transits[arc], asked, available[arc])
        if items != useful[arc]:
            useful[arc] = items
            for vertex, _ in arc.departures:
                if not items <= wanted[vertex]:
                    wanted[vertex] |= items
                    pending.update(dict.fromkeys(entering[vertex]))
    return useful


def _with_support(
    network: Network, arc: Arc, transit: Transit, asked: set[str], available: set[str]
) -> set[str]:
    """What must set out for the asked items to arrive, and all that this needs on the way."""
    campaign = network.campaign
    items: set[str] = set()
    while True:
        support = set(asked)
        for name, sources in transit.arriving.items():
            if name in asked or any(n in items and amount < 0 for n, amount in sources.items()):
                support.update(source for source, amount in sources.items() if amount > 0)
        if items and arc.burns:
            support |= campaign.propellants
        if arc.has_capacity_limit and any(_takes_room(network, name) for name in items):
            support.update(campaign.vehicles)
        if items and arc.route:
            support.update(s.commodity for s in (arc.route.aerocapture, arc.route.entry) if s)
            for name in items.intersection(campaign.vehicles):
                support.update(campaign.vehicles[name].upkeep)
        if support & available == items:
            return items
        items = support & available


def _takes_room(network: Network, item: str) -> bool:
    campaign = network.campaign
    return item in campaign.propellants or (campaign.limits_cargo and item in campaign.commodities)


def _by_vertex(places: Iterable[tuple[Vertex, str]]) -> dict[Vertex, set[str]]:
    items: dict[Vertex, set[str]] = defaultdict(set)
    for vertex, item in places:
        items[vertex].add(item)
    return items


def _vehicle_limit(network: Network, vehicle: str) -> Callable[[Arc], float]:
    """No arc has more vehicles than have been supplied by the day it leaves."""
    supplies = sorted(
        (vertex[1:], amount)
        for (vertex, item), amount in network.supplies.items()
        if item == vehicle
    )
    moments = [moment for moment, _ in supplies]
    at_first = network.boundary_fleet.get(vehicle, 0.0)
    totals = list(accumulate((amount for _, amount in supplies), initial=at_first))

    def limit(arc: Arc) -> float:
        earliest = min(departure.vertex[1:] for departure in arc.departures)
        return arc.merged * totals[bisect_right(moments, earliest)]

    return limit
