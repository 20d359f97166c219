"""Defines the constraints that conserve each item and keep it at a node where a demand asks."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from spacelane_service.campaign.model import Campaign, Delivery, Start
from spacelane_service.network.graph import Network, Occurrence, Vertex
from spacelane_service.network.transit import item_of
from spacelane_service.program.builder import Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.lots import Lot, Use, lot_of_need, new_lots, uses_of
from spacelane_service.program.parameters import ALWAYS, Parameter
from spacelane_service.program.part import Part
from spacelane_service.program.rule import Load, Needs, rule
from spacelane_service.program.stack import Stack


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
    for lot, use in (each for stack in part.stacks for each in uses_of(network, stack)):
        uses[lot].append(use)
    bought = (t for t in part.purchases if not part.campaign.supplies[t.number].only_pays)
    traded = [(t, lot) for t in bought for lot in new_lots(network, t.item)]
    for need in () if part.problem.elastic else network.needs:
        if short := part.unmet_stays.get(need.number):  # The stay outlasts its node's last day.
            traded.append((short._replace(occurrences=[need]), lot_of_need(part.campaign, need)))
    traded += ((t, lot_of_need(part.campaign, t.occurrences[0])) for t in part.shortfalls)
    for trade, lot in traded:
        at = np.array([number[each.vertex] for each in trade.occurrences])
        uses[lot].append(Use(at, Linear.of(trade.columns), np.arange(len(at)), -1))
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


def _given(network: Network) -> Iterator[tuple[Lot, Vertex, float, Start | None]]:
    """Yields the stock, vertex, amount and mission start of each free supply and each demand.

    The amounts of demands are negative. The start is None for those that belong to no mission.
    """
    campaign = network.campaign
    for number, vertex, item, amount in network.grants:
        start = campaign.supplies[number].start
        yield from ((lot, vertex, amount, start) for lot in new_lots(network, item))
    for need in network.needs:
        start = campaign.demands[need.number].start
        yield lot_of_need(campaign, need), need.vertex, -need.amount, start


@rule(Needs(at=lambda network: ((stay.arc, stay.item) for stay in network.stays)))
def stay(builder: Builder, part: Part) -> None:
    """Requires an item to be present throughout each wait at a node that `stay_days` covers."""
    network, stacks, short = part.network, part.stacks, part.unmet_stays
    if not network.stays:
        return
    holds = {arc: (s, n) for s in stacks if not s.sample.route for n, arc in enumerate(s.arcs)}
    demands = network.campaign.demands
    for arc, item, times, owner in network.stays:
        stack, position = holds.get(arc, (None, 0))
        leaving, arriving = _kept(stack, item, owner) if stack else (Linear(), Linear())
        ends = {owner: leaving}
        if arriving != leaving:
            ends[f"{owner} arriving".strip()] = arriving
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


def _kept(hold: Stack, item: str, owner: str) -> tuple[Linear, Linear]:
    """Returns what a hold has of an item at its start and its end, in `owner`'s tanks if any."""
    if owner:
        own = [
            t for batch, t in hold.own_tanks.items() if batch.vehicle == owner and item in t.load
        ]
        return total(t.load[item] for t in own), total(t.arriving[item] for t in own)
    leaving = {**hold.amounts, **hold.common.load}.get(item, Linear())
    return leaving, hold.common.arriving.get(item, leaving)
