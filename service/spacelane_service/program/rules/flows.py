"""The rules that say what must be where."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from spacelane_service.network.transit import item_of
from spacelane_service.program.builder import Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Numbers
from spacelane_service.program.part import Part
from spacelane_service.program.rule import Load, Needs, rule


def _sources_of_what_is_asked(load: Load) -> Iterator[str]:
    for name in load.asked.intersection(load.transit.arriving):
        yield from (item_of(s) for s, factor in load.transit.arriving[name].items() if factor > 0)


@rule(Needs(_sources_of_what_is_asked, lambda network: ((n.vertex, n.item) for n in network.needs)))
def balance(builder: Builder, part: Part) -> None:
    """No more leaves a vertex, or meets its demands, than arrives, is supplied or is bought."""
    network, number = part.network, part.network.vertices
    uses: dict[str, list[tuple[Numbers, Linear, Numbers, int]]] = defaultdict(list)
    for stack in part.stacks:
        group, every = stack.group, stack.positions
        for name, amount in stack.amounts.items():
            uses[name].append((group.tails, amount, every, 1))
            if len(group.twins[0]):
                uses[name].append((group.twins[1], amount, group.twins[0], 1))
        counts = {name: aboard.count for name, aboard in stack.vehicles.items()}
        for name, amount in (*stack.arriving.items(), *counts.items()):
            uses[name].append((group.heads, amount, every, -1))
    for trade in (*part.purchases, *part.shortfalls):
        at = np.array([number[each.vertex] for each in trade.occurrences])
        uses[trade.item].append((at, Linear.of(trade.columns), np.arange(len(at)), -1))
    given: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for (vertex, item), supplied in network.supplies.items():
        given[item].append((number[vertex], supplied))
    for need in network.needs:
        given[need.item].append((number[need.vertex], -need.amount))

    vertices = list(number)
    for item in network.campaign.items:
        places, amounts = np.array(given[item]).reshape(-1, 2).T
        places = places.astype(np.int64)
        touched = np.unique(np.concatenate([places, *(at for at, _, _, _ in uses[item])]))
        limits = np.bincount(np.searchsorted(touched, places), amounts, len(touched))
        rows = builder.rows(
            Label("balance", item), [vertices[n] for n in touched.tolist()], (), limits
        )
        for at, expression, positions, sign in uses[item]:
            builder.add(rows[np.searchsorted(touched, at)], expression, positions, sign)


@rule(Needs(at=lambda network: ((stay.arc, stay.item) for stay in network.stays)))
def stay(builder: Builder, part: Part) -> None:
    """A hold carries what is staying, both as it leaves and as it arrives."""
    network, stacks, short = part.network, part.stacks, part.unmet_stays
    if not network.stays:
        return
    holds = {arc: (s, n) for s in stacks if not s.sample.route for n, arc in enumerate(s.arcs)}
    demands = network.campaign.demands
    for arc, item, times in network.stays:
        stack, position = holds.get(arc, (None, 0))
        ends = {"": stack.amounts.get(item, Linear()) if stack else Linear()}
        if stack and stack.arriving.get(item, ends[""]) != ends[""]:
            ends["arriving"] = stack.arriving[item]
        asked = sum(demands[number].amount * count for number, count in times.items())
        unmet = [(short[n].columns, -count) for n, count in times.items() if n in short]
        for end, amount in ends.items():
            row = builder.rows(Label("stay", item, end), [arc], unmet, -asked)
            builder.add(row, amount, np.array([position]), -1)
