"""Says in which lots a stack's contents leave and arrive. Each lot balances by itself.

Most items are one lot. Propellant in a type's own tanks is a lot apart from the common stock, and a
vehicle with a life is also counted in a lot for "at most n flights made". A type with a life in
days has such lots for each batch, besides those of all its batches together.
"""

from collections.abc import Iterator
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Network, Occurrence
from spacelane_service.program.labels import Batch
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Numbers
from spacelane_service.program.stack import Stack

Stock = str | int
"""Which part of an item is meant: "" for all of it, the type whose tanks hold it, or an age."""

Lot = tuple[str, Stock | tuple[Stock, int]]
"""An item and a stock of it. A batch's stock is paired with the number of newer batches."""


class Use(NamedTuple):
    """An amount that leaves some vertices (with the sign 1) or arrives at them (with -1)."""

    vertices: Numbers
    amount: Linear
    positions: Numbers  # of the arcs in their group
    sign: int


def uses_of(network: Network, stack: Stack) -> Iterator[tuple[Lot, Use]]:
    """Yields what a stack takes from each lot where it leaves, and adds where it arrives."""
    group, (twin_positions, twins, twin_days) = stack.group, stack.group.twins
    wrapped_days = stack.sample.crossings * network.campaign.calendar.period_days
    arrives = np.isin(stack.positions, stack.lost, invert=True) if stack.lost else slice(None)
    for vertices, at, sign, earlier_days in (
        (group.tails, stack.positions, 1, 0),
        (twins, twin_positions, 1, group.days[twin_positions] - twin_days),
        (group.heads[arrives], stack.positions[arrives], -1, wrapped_days),
    ):
        for item, stock, batch, amount in _contents(network, stack, sign > 0) if len(at) else ():
            if batch.ordinal is None:
                yield (item, stock), Use(vertices, amount, at, sign)
                continue
            batch_days = group.batch_days[batch.vehicle][at, batch.ordinal] - earlier_days
            ranks = network.batches[batch.vehicle].ranks(batch_days, network.vertex_days[vertices])
            for rank in np.unique(ranks).tolist():
                own = ranks == rank
                yield (item, (stock, rank)), Use(vertices[own], amount, at[own], sign)


def new_lots(network: Network, item: str) -> list[Lot]:
    """Returns the lots that a new supply of an item adds to."""
    stocks = _stocks(network, item)
    if item in network.batches:
        return [*((item, (stock, 0)) for stock in stocks), (item, "")]
    return [(item, stock) for stock in stocks]


def lot_of_need(campaign: Campaign, need: Occurrence) -> Lot:
    """Returns the lot from which a demand is met."""
    owner = campaign.demands[need.number].in_tanks_of
    return need.item, owner and _tanks_at(campaign, owner, need.vertex.node)


def _contents(
    network: Network, stack: Stack, is_leaving: bool
) -> Iterator[tuple[str, Stock, Batch, Linear]]:
    """Yields the item, stock, batch and amount of all that a stack leaves or arrives with."""
    node, whole = (stack.sample.tail if is_leaving else stack.sample.head).node, Batch("")
    common = stack.common.load if is_leaving else stack.common.arriving
    yield from ((name, "", whole, amount) for name, amount in common.items())
    yield from ((name, "", whole, aboard.count) for name, aboard in stack.vehicles.items())
    for batch, tanks in stack.own_tanks.items():
        stock = _tanks_at(network.campaign, batch.vehicle, node)
        for name, amount in (tanks.load if is_leaving else tanks.arriving).items():
            yield name, stock, whole, amount
            if stock and batch.ordinal is not None:
                yield name, stock, batch, amount
    for batch, counts in stack.ages.items():
        stocks = _stocks(network, batch.vehicle)
        # A flight that counts towards the life has one age fewer, so each age arrives as the next.
        own = stocks if is_leaving else stocks[-len(counts) :]
        for age, count in zip(own, chain(counts, repeat(counts[-1])), strict=False):
            if age != "" or batch.ordinal is not None:
                yield batch.vehicle, age, batch, count


def _stocks(network: Network, item: str) -> list[Stock]:
    life = network.lives.get(item)
    return [*range(life.flights if life else 0), ""]


def _tanks_at(campaign: Campaign, vehicle: str, node: str) -> str:
    """Returns the stock of a type's own propellant at a node: the common one if it may refuel."""
    return "" if node in campaign.vehicles[vehicle].refuels_at else vehicle
