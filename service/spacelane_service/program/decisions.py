"""Lists the decisions of a program: what a plan chooses, and on which day it must choose."""

from collections.abc import Hashable, Iterator
from enum import Flag, auto
from typing import NamedTuple

from spacelane_service.network.graph import TIMELESS, Arc
from spacelane_service.program.labels import Batch
from spacelane_service.program.linear import Linear
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack

Key = tuple[Hashable, ...]
"""A tuple that identifies a decision in the same way in every scenario that has the decision."""


class Choice(Flag):
    """The kinds of decision in a plan, as flags that can be combined."""

    CARRIER = auto()  # the launches of a flight, or its vehicles of one type
    COUNTED_LOAD = auto()
    BULK_LOAD = auto()  # and the part of it that is in own tanks
    AGE = auto()
    BATCH = auto()  # the vehicles of one batch, or the load of their own tanks
    PURCHASE = auto()
    SHORTFALL = auto()
    START = auto()
    SKIP = auto()
    DEVELOPMENT = auto()


class Decision(NamedTuple):
    """One choice in a plan, with its column in the program and the day on which it is made."""

    choice: Choice
    key: Key
    column: int  # A periodic flight and its twins are several decisions with one column.
    day: int
    entry: Hashable = None  # tells apart the supplies, or the demands, that share a key


def decisions_of(part: Part) -> Iterator[Decision]:
    """Yields one scenario's decisions: flights, purchases, shortfalls, missions and development."""
    for stack in (stack for stack in part.stacks if stack.sample.route):
        subjects = [(choice, what, amount.block) for choice, what, amount in _subjects(part, stack)]
        of_batches = list(_of_batches(stack))
        for position, arc in enumerate(stack.arcs):
            for flight, day in flight_keys(stack, arc):
                yield from (Decision(c, (flight, s), at + position, day) for c, s, at in subjects)
                for choice, batch, what, block in of_batches:
                    subject = batch.vehicle, stack.group.batch_day(batch, position, day), what
                    yield Decision(choice, (flight, subject), block + position, day)
    yield from trade_decisions(part)
    for start, column in part.schedule.starts.items():
        yield Decision(Choice.START, (Choice.START, *start[:3]), column, start.day)
    for repeat, column in part.schedule.skips.items():
        last_day = part.network.ways[repeat].usual[-1].day
        yield Decision(Choice.SKIP, (Choice.SKIP, *repeat), column, last_day)
    for name, column in part.developed.items():
        yield Decision(Choice.DEVELOPMENT, (Choice.DEVELOPMENT, name), column, 0)


def trade_decisions(part: Part) -> Iterator[Decision]:
    """Yields one scenario's purchases, and its shortfalls that have a price."""
    for choice, trades, listed in (
        (Choice.PURCHASE, part.purchases, part.campaign.supplies),
        (Choice.SHORTFALL, part.shortfalls, part.campaign.demands),
    ):
        for trade in (trade for trade in trades if trade.price is not None):
            own = listed[trade.number]
            entry = (own.start, own.entry) if own.start else trade.number
            source = source_of(part, own.mission, own.entry) if choice is Choice.PURCHASE else ()
            for (_, at, item, _), column in zip(
                trade.occurrences, trade.columns.tolist(), strict=True
            ):
                order = own.order_for(at.day)
                key = (choice, at.node, item, *order, *source)
                yield Decision(choice, key, column, order.day, entry)


def source_of(part: Part, mission: str, entry: int) -> Key:
    """Returns the end of a purchase's key, which in a recovery tells a mission's orders apart.

    What a mission has ordered comes with that mission, so no other supply can stand in for it.
    """
    return (mission, entry) if mission and part.campaign.recovery else ()


def flight_keys(stack: Stack, arc: Arc) -> list[tuple[Key, int]]:
    """Returns an identifying key and a day for each departure of a stack along an arc.

    The static model has no days, so its keys tell flights apart by the route's leg.
    """
    leg = arc.route if arc.tail.day == TIMELESS else None
    return [((*departure, leg, stack.role), departure[1]) for departure in arc.keys]


def _subjects(part: Part, stack: Stack) -> Iterator[tuple[Choice, Hashable, Linear]]:
    if stack.launcher:
        yield Choice.CARRIER, "", stack.launches
    yield from ((Choice.CARRIER, name, aboard.count) for name, aboard in stack.vehicles.items())
    for name, amount in stack.load.items():
        yield (
            Choice.COUNTED_LOAD if part.campaign.is_counted(name) else Choice.BULK_LOAD,
            name,
            amount,
        )


def _of_batches(stack: Stack) -> Iterator[tuple[Choice, Batch, str | int, int]]:
    """Yields the decisions about a stack's own tanks and lives, each with its first column.

    Each is about a batch and a propellant, an age, or "" for the batch's number of vehicles.
    """
    for batch, tanks in stack.own_tanks.items():
        choice = Choice.BULK_LOAD if batch.ordinal is None else Choice.BATCH
        yield from ((choice, batch, name, kg.block) for name, kg in tanks.load.items())
    for batch, (*ages, everyone) in stack.ages.items():
        yield from ((Choice.AGE, batch, age, count.block) for age, count in enumerate(ages))
        if batch.ordinal is not None:
            yield Choice.BATCH, batch, "", everyone.block
