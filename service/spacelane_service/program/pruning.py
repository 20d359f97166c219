"""Finds the items that each arc could usefully carry, so that the rest need no variables.

Whatever is left out is zero in some optimal plan.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Arc, Network, Vertex
from spacelane_service.network.transit import Transits
from spacelane_service.program.carriage import can_carry
from spacelane_service.program.problem import Problem
from spacelane_service.program.rule import Items, Load, Needs, Rule

_NOTHING: Items = frozenset()


class Relevance(NamedTuple):
    aboard: list[Items]  # for each arc
    wanted: list[Items]  # at each vertex, by its number


class Links(NamedTuple):
    """A network's arcs as lists of integer indexes, which are many times quicker to traverse."""

    tails: list[int]
    heads: list[int]
    kinds: list[int]  # arcs of one kind have the same rules
    samples: list[Arc]  # one of each kind

    @classmethod
    def of(cls, network: Network) -> "Links":
        """Returns the tail, head and kind of each of a network's arcs, as integer indexes."""
        number = network.vertices
        keys = [(arc.route or arc.origin, arc.days) for arc in network.arcs]
        samples = dict(zip(keys, network.arcs, strict=True))
        kind_of = {key: kind for kind, key in enumerate(samples)}
        return cls(
            [number[arc.tail] for arc in network.arcs],
            [number[arc.head] for arc in network.arcs],
            [kind_of[key] for key in keys],
            list(samples.values()),
        )


def mass_can_help(problem: Problem, rules: Iterable[Rule]) -> bool:
    """Returns whether a heavier stack can ever be better than a lighter one.

    A lighter stack burns less and needs less upkeep. It can set out with that much less, or else
    has that much more left. That does harm only if it must set out with the same amount, as with a
    heat shield or the provider of a capacity, and if what is left drives a process. The answer is
    also true if any rule does not state its needs.
    """
    campaign = problem.campaign
    used_up = campaign.propellants.union(*(v.upkeep for v in campaign.vehicles.values()))
    needed = {leg.aerocapture.commodity for leg in campaign.legs if leg.aerocapture}
    needed.update(n for c in campaign.capacities for n, use in c.net_use.items() if use < 0)
    drivers = {process.driver for process in campaign.processes if not process.can_idle}
    is_harmful = used_up & drivers & (needed if problem.pins is None else drivers)
    return bool(is_harmful) or any(rule.needs is None for rule in rules)


def prune(problem: Problem, links: Links, transits: Transits, rules: Sequence[Rule]) -> Relevance:
    """Returns the items that could be of use on each arc and at each vertex of a problem."""
    network = problem.network
    order = sorted(range(len(network.arcs)), key=lambda a: network.arcs[a].tail[1:])
    entering: dict[int, list[int]] = defaultdict(list)
    for index, head in enumerate(links.heads):
        entering[head].append(index)
    starts: list[tuple[int, ...]] = [(tail,) for tail in links.tails]
    for index, arc in enumerate(network.arcs):
        if arc.twins:
            starts[index] = tuple(network.vertices[vertex] for vertex in arc.departures)
    walk = _Walk(problem, links, transits, starts, entering)
    available, stated = walk.available(order), [rule.needs for rule in rules if rule.needs]
    if len(stated) < len(rules):
        return Relevance(available, [frozenset(problem.campaign.items)] * len(network.vertices))
    return walk.useful(available, order, stated, mass_can_help(problem, rules))


def _can_be_taken(campaign: Campaign, node: str, item: str) -> bool:
    """Returns whether every vehicle type with unshared tanks for an item may refuel at a node.

    If so, a supply of the item there is as good as any that is brought in those tanks.
    """
    sealed = (v for v in campaign.vehicles.values() if v.refuels_at and node not in v.refuels_at)
    return not any(item in campaign.in_own_tanks(vehicle.name) for vehicle in sealed)


class _Walk(NamedTuple):
    problem: Problem
    links: Links
    transits: Transits
    starts: list[tuple[int, ...]]
    entering: Mapping[int, list[int]]

    def available(self, order: list[int]) -> list[Items]:
        """Returns, for each arc, the items that can reach the arc and be carried on it.

        The search starts from all items and removes some, because in the static and fully periodic
        models an item may go round a loop without being supplied.
        """
        network, links, entering = self.problem.network, self.links, self.entering
        everything, union = frozenset(network.campaign.items), cache(frozenset.union)
        aboard, delivered = [everything] * len(order), [everything] * len(order)
        for name in network.batches:
            for index, arc in enumerate(network.arcs):
                if not network.batches_aboard(arc, name):
                    aboard[index] -= {name}
        supplied = self._by_vertex((v, item) for v, item, _ in network.all_supplies())
        leaving: dict[int, list[int]] = defaultdict(list)
        for index, vertices in enumerate(self.starts):
            for vertex in vertices:
                leaving[vertex].append(index)

        @cache
        def carry(kind: int, before: Items, there: Items) -> tuple[Items, Items]:
            arc = links.samples[kind]
            return can_carry(network.campaign, arc, self.transits[arc], before & there)

        pending = dict.fromkeys(reversed(order))
        while pending:
            index, _ = pending.popitem()
            arriving = delivered[index]
            for vertex in self.starts[index]:
                there = supplied[vertex]
                for feeder in entering[vertex]:
                    there = union(there, delivered[feeder])
                aboard[index], arriving = carry(links.kinds[index], aboard[index], there)
            if arriving != delivered[index]:
                delivered[index] = arriving
                for follower in leaving[links.heads[index]]:
                    pending.setdefault(follower)
        return aboard

    def useful(
        self, available: list[Items], order: list[int], stated: Sequence[Needs], keeps_ballast: bool
    ) -> Relevance:
        """Returns the items that some rule needs on each arc and at each vertex.

        They are found by working back from the demands.
        """
        network, links, pins = self.problem.network, self.links, self.problem.pins
        useful, union = [_NOTHING] * len(order), cache(frozenset.union)
        roots = [root for each in stated for root in each.at(network)]
        wanted = self._by_vertex((at, item) for at, item in roots if isinstance(at, Vertex))
        unlimited = self._by_vertex(
            (vertex, item)
            for _, vertex, item, amount in network.grants
            if amount == math.inf and _can_be_taken(network.campaign, vertex.node, item)
            if item not in network.batches  # A new batch cannot always stand in for an old one.
        )
        pinned: dict[Arc, Items] = {}
        if pins:
            for arc in network.arcs:
                pinned[arc] = _NOTHING.union(*(pins[key].items for key in arc.keys if key in pins))
        for at, item in roots:
            if isinstance(at, Arc):
                pinned[at] = pinned.get(at, _NOTHING) | {item}

        @cache
        def needs(kind: int, onward: Items, free: Items, own: Items, possible: Items) -> Items:
            arc, asked = links.samples[kind], (onward - free) | own
            load = Load(network.campaign, arc, self.transits[arc], _NOTHING, asked)
            while True:
                more = possible & asked.union(load.aboard, *(each.aboard(load) for each in stated))
                if more == load.aboard:
                    return possible if more and arc.route and keeps_ballast else more
                load = load._replace(aboard=more)

        pending = dict.fromkeys(order)
        while pending:
            index, _ = pending.popitem()
            head, own = links.heads[index], pinned.get(network.arcs[index], _NOTHING)
            items = needs(links.kinds[index], wanted[head], unlimited[head], own, available[index])
            if items != useful[index]:
                useful[index] = items
                for vertex in self.starts[index]:
                    if not items <= wanted[vertex]:
                        wanted[vertex] = union(wanted[vertex], items)
                        for feeder in self.entering[vertex]:
                            pending.setdefault(feeder)
        return Relevance(useful, wanted)

    def _by_vertex(self, places: Iterable[tuple[Vertex, str]]) -> list[Items]:
        number = self.problem.network.vertices
        items, adding = [_NOTHING] * len(number), cache(lambda old, item: old | {item})
        for vertex, item in places:
            items[number[vertex]] = adding(items[number[vertex]], item)
        return items
