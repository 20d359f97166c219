"""Sorts a network's arcs into groups, each with the items that it could usefully carry."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spacelane_service.network.graph import Arc, Network
from spacelane_service.network.transit import Transits
from spacelane_service.program.arc_group import ArcGroup, Launches
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.problem import Pin, Problem
from spacelane_service.program.pruning import Links, prune
from spacelane_service.program.rule import Items
from spacelane_service.program.rules import RULES


class Grouping(NamedTuple):
    """A network's groups of like arcs, and the items that could be of use at each vertex."""

    groups: Sequence[ArcGroup]
    wanted: Sequence[Items]  # at each vertex, by its number


def group_arcs(problem: Problem) -> Grouping:
    """Sorts a problem's arcs into groups that have the same rules and useful items.

    Arcs that can carry nothing useful are left out.
    """
    network, campaign, arcs = problem.network, problem.campaign, problem.network.arcs
    transits, links, pins = Transits(campaign), Links.of(network), problem.pins or {}
    aboard, wanted = prune(problem, links, transits, RULES)
    tails, heads = np.array(links.tails, np.int64), np.array(links.heads, np.int64)
    days = np.array([arc.tail.day for arc in arcs], np.int64)
    most = _most_aboard(network, days)
    alive = {name: [network.batches_aboard(arc, name) for arc in arcs] for name in network.batches}
    groups: dict[tuple[Items, tuple[Launches, ...], object], list[int]] = defaultdict(list)
    for index, (arc, kind, items) in enumerate(zip(arcs, links.kinds, aboard, strict=True)):
        launches: tuple[Launches, ...] = ()
        if items and arc.route and arc.route.launchers:
            limits = {name: most[name][index] for name in most if name in items}
            launches = _launches(
                problem, arc, items, limits, [pins[k] for k in arc.keys if k in pins]
            )
        if items:
            batches = tuple(len(own[index]) for name, own in alive.items() if name in items)
            groups[items, launches, (kind, arc.crossings, batches)].append(index)

    def group(items: Items, launches: tuple[Launches, ...], indexes: list[int]) -> ArcGroup:
        own, at = [arcs[index] for index in indexes], np.array(indexes)
        twins = [(n, network.vertices[t], t.day) for n, a in enumerate(own) for t in a.twins]
        positions, vertices, twin_days = np.array(twins, np.int64).reshape(-1, 3).T
        return ArcGroup(
            own,
            transits[own[0]],
            tuple(name for name in campaign.items if name in items),
            {name: limits[at] for name, limits in most.items() if name in items},
            launches,
            tails[at],
            heads[at],
            days[at],
            (positions, vertices, twin_days),
            {n: np.array([each[i] for i in indexes]) for n, each in alive.items() if n in items},
        )

    return Grouping([group(key[0], key[1], indexes) for key, indexes in groups.items()], wanted)


def _most_aboard(network: Network, days: Numbers) -> dict[str, Floats]:
    """Returns, for each counted item, an upper bound on its number aboard each arc.

    No arc has more of an item than has been supplied by the day that the arc leaves.
    """
    campaign, earliest = network.campaign, days.copy()
    if network.is_periodic:
        firsts = (min(arc.departures) for arc in network.arcs)
        earliest[:] = [first.day - (first.slot < 0) for first in firsts]
    supplies = {name: [(-2, 0.0)] for name in campaign.items if campaign.is_counted(name)}
    for vertex, item, amount in network.all_supplies(alternatives_too=False):
        if item in supplies:
            supplies[item].append((vertex.day, amount))
    merged = np.array([arc.merged for arc in network.arcs]) if network.is_static else 1
    most = {}
    for name, listed in supplies.items():
        supplied_on, amounts = np.array(sorted(listed)).T
        totals = np.cumsum(amounts)[np.searchsorted(supplied_on, earliest, "right") - 1]
        most[name] = merged * (totals + network.boundary_fleet.get(name, 0.0))
        if name in campaign.commodities and (not network.is_flyable):
            # In a bounding model, an item may go round a loop without being supplied.
            most[name] = np.full(len(days), np.inf)
    return most


def _launches(
    problem: Problem, arc: Arc, items: Items, most: Mapping[str, float], pins: Sequence[Pin]
) -> tuple[Launches, ...]:
    assert arc.route
    network, campaign, found = problem.network, problem.campaign, []
    for launcher, lift in arc.route.launchers.items():
        allowed, is_open = launcher.most_a_day, (launcher.is_open_on(x.day) for x in arc.departures)
        allowed = allowed if arc.route.destination.rendezvous else min(allowed, 1)
        if network.is_static:
            found.append(
                Launches(launcher, 0, launcher.most_within(campaign.calendar.horizon_days))
            )
        elif all(is_open) and items & launcher.carries:
            counted = sum(
                limit
                for name, limit in most.items()
                if name in launcher.carries
                if problem.relaxed or campaign.unit_mass_kg(name) <= lift.kg
            )
            pinned = [pin.singles.get(launcher.name, 0) for pin in pins]
            singles = int(min(max([counted, *pinned]), allowed))
            has_bulk = not (items & launcher.carries) <= most.keys()
            found.append(Launches(launcher, singles, allowed - singles if has_bulk else 0))
    return tuple(found)
