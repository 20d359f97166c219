"""Defines the constraints that conserve each item and keep it at a node where a demand asks."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from spacelane_service.campaign.model import Campaign, Delivery, Start
from spacelane_service.network.graph import Network, Occurrence, Vertex
from spacelane_service.network.transit import item_of
from spacelane_service.program.builder import Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Numbers
from spacelane_service.program.parameters import ALWAYS, Parameter
from spacelane_service.program.part import Part
from spacelane_service.program.rule import Load, Needs, rule
from spacelane_service.program.stack import Stack

Lot = tuple[str, str | int]
"""An item and the stock in which it balances: "" (common), a type's own tanks, or an age."""

Use = tuple[Numbers, Linear, Numbers, int]
"""A term of the balance rows: vertices, an amount, its arcs' positions, and a sign.

The sign is 1 if the amount leaves the vertices, and -1 if it arrives.
"""


def _sources_of_what_is_asked(load: Load) -> Iterator[str]:
    for name in load.asked.intersection(load.transit.arriving):
        yield from (item_of(s) for s, factor in load.transit.arriving[name].items() if factor > 0)


@rule(Needs(_sources_of_what_is_asked, lambda network: ((n.vertex, n.item) for n in network.needs)))
def balance(builder: Builder, part: Part) -> None:
    """Requires that no more of an item leaves a vertex or meets demands than is available.

    What is available is what arrives, is supplied or is bought.
    """
    network, number = part.network, part.network.vertices
    uses: dict[Lot, list[Use]] = defaultdict(list)
    for stack in part.stacks:
        group, every = stack.group, stack.positions
        for lot, amount in _leaving(part, stack):
            uses[lot].append((group.tails, amount, every, 1))
            if len(group.twins[0]):
                uses[lot].append((group.twins[1], amount, group.twins[0], 1))
        for lot, amount in _entering(part, stack):
            uses[lot].append((group.heads, amount, every, -1))
    for trades, lots_of in ((part.purchases, _new_lots), (part.shortfalls, _whole_lot)):
        for trade in trades:
            at = np.array([number[each.vertex] for each in trade.occurrences])
            for lot in lots_of(network, trade.item):
                uses[lot].append((at, Linear.of(trade.columns), np.arange(len(at)), -1))
    given: dict[Lot, list[tuple[int, float, int]]] = defaultdict(list)
    for lot, vertex, figure, start in _given(network):
        column = part.schedule.starts[start] if start else ALWAYS
        given[lot].append((number[vertex], figure, column))
    vertices, limited = list(number), defaultdict[Lot, list[Occurrence]](list)
    for grant in (grant for grant in network.grants if grant.amount < np.inf):
        limited[grant.item, ""].append(grant)

    for lot in sorted({*uses, *given}, key=str):
        places, amounts, starts = np.array(given[lot]).reshape(-1, 3).T
        touched = np.unique(np.concatenate([places, *(use[0] for use in uses[lot])])).astype(int)
        at, is_sure = touched.searchsorted(np.asarray(places, int)), starts == ALWAYS
        rhs = np.bincount(at[is_sure], amounts[is_sure], len(touched))
        rows = builder.rows(Label("balance", *lot), [vertices[n] for n in touched], (), rhs)
        builder.put(rows[at[~is_sure]], starts[~is_sure], -amounts[~is_sure])
        for at, expression, positions, sign in uses[lot]:
            builder.add(rows[np.searchsorted(touched, at)], expression, positions, sign)
        for grant in limited[lot]:
            supply = part.campaign.supplies[grant.number]
            per = part.schedule.starts[supply.start] if supply.start else ALWAYS
            row = rows[touched.searchsorted([number[grant.vertex]])]
            builder.depend(row, supply_parameter(part.campaign, supply), per=per)


def supply_parameter(campaign: Campaign, supply: Delivery) -> Parameter:
    """Returns a description of a supply's amount as an input that could be raised."""
    is_whole, words = (
        campaign.is_counted(supply.item),
        f"{supply.item} supplied at {supply.node.name}",
    )
    field, unit = f"{supply.path}.amount", "" if is_whole else "kg"
    return Parameter("supply", supply.item, field, supply.amount, unit, words, is_whole=is_whole)


def _leaving(part: Part, stack: Stack) -> Iterator[tuple[Lot, Linear]]:
    yield from (((name, ""), amount) for name, amount in stack.common.load.items())
    for vehicle, tanks in stack.own_tanks.items():
        tank = _tank_at(part, vehicle, stack.sample.tail)
        yield from (((name, tank), amount) for name, amount in tanks.load.items())
    for name, aboard in stack.vehicles.items():
        lots = _new_lots(part.network, name)
        yield from zip(lots, chain(stack.ages.get(name, ()), repeat(aboard.count)), strict=False)


def _entering(part: Part, stack: Stack) -> Iterator[tuple[Lot, Linear]]:
    yield from (((name, ""), amount) for name, amount in stack.common.arriving.items())
    for vehicle, tanks in stack.own_tanks.items():
        tank = _tank_at(part, vehicle, stack.sample.head)
        yield from (((name, tank), amount) for name, amount in tanks.arriving.items())
    for name, aboard in stack.vehicles.items():
        # A flight that counts towards the life has one age fewer, so each age arrives as the next.
        lots, counts = _new_lots(part.network, name), stack.ages.get(name, [aboard.count])
        yield from zip(lots[-len(counts) :], counts, strict=True)


def _tank_at(part: Part, vehicle: str, vertex: Vertex) -> str:
    """Returns the name of the stock in which a vehicle type's propellant counts at a vertex.

    It is "", the stock that all vehicles share, at a node where the type may refuel. Elsewhere it
    is the type's name.
    """
    return "" if vertex.node in part.campaign.vehicles[vehicle].refuels_at else vehicle


def _new_lots(network: Network, item: str) -> list[Lot]:
    """Returns the keys of the stocks that a new supply of an item adds to.

    Each stock has its own balance rows. Most items have one stock. A vehicle type with a limit on
    its flights also has a stock for "at most n flights made", for each n below the limit.
    """
    life = network.lives.get(item)
    return [*((item, age) for age in range(life.flights if life else 0)), (item, "")]


def _whole_lot(network: Network, item: str) -> list[Lot]:
    return [(item, "")]


def _given(network: Network) -> Iterator[tuple[Lot, Vertex, float, Start | None]]:
    """Yields the stock, vertex, amount and mission start of each free supply and each demand.

    The amounts of demands are negative. The start is None for those that belong to no mission.
    """
    campaign = network.campaign
    for number, vertex, item, amount in network.grants:
        start = campaign.supplies[number].start
        yield from ((lot, vertex, amount, start) for lot in _new_lots(network, item))
    for number, vertex, item, amount in network.needs:
        yield (item, ""), vertex, -amount, campaign.demands[number].start


@rule(Needs(at=lambda network: ((stay.arc, stay.item) for stay in network.stays)))
def stay(builder: Builder, part: Part) -> None:
    """Requires an item to be present throughout each wait at a node that `stay_days` covers."""
    network, stacks, short = part.network, part.stacks, part.unmet_stays
    if not network.stays:
        return
    holds = {arc: (s, n) for s in stacks if not s.sample.route for n, arc in enumerate(s.arcs)}
    demands = network.campaign.demands
    for arc, item, times in network.stays:
        stack, position = holds.get(arc, (None, 0))
        common = {**stack.amounts, **stack.common.load} if stack else {}
        ends = {"": common.get(item, Linear())}
        if stack and stack.common.arriving.get(item, ends[""]) != ends[""]:
            ends["arriving"] = stack.common.arriving[item]
        asked, terms = 0.0, []
        for number, count in times.items():
            if start := demands[number].start:
                terms.append((part.schedule.starts[start], count * demands[number].amount))
            else:
                asked += count * demands[number].amount
            if number in short:
                terms.append((int(short[number].columns[0]), -count))
        for end, amount in ends.items():
            row = builder.rows(Label("stay", item, end), [arc], rhs=-asked)
            builder.put(row, *np.reshape(terms, (-1, 2)).T)
            builder.add(row, amount, np.array([position]), -1)
