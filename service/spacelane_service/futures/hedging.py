"""One program for several futures, which must do the same until it is known which is true."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spacelane_service.network.graph import FlightKey
from spacelane_service.program.build import Program, build
from spacelane_service.program.builder import Builder
from spacelane_service.program.grouping import group_arcs
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear
from spacelane_service.program.part import Part
from spacelane_service.program.problem import Pin, Problem
from spacelane_service.program.stack import Stack

Decision = tuple[object, ...]


def hedged_program(
    problems: Sequence[Problem], chances: Sequence[float], known_day: int
) -> Program:
    # What one future needs on an early flight, all must carry, and that may need yet more.
    pins: dict[FlightKey, Pin] = {}
    while True:
        problems = [replace(problem, pins=pins) for problem in problems]
        if (wider := _early_loads(problems, known_day)) == pins:
            break
        pins = wider
    return build(problems, chances, lambda builder, parts: agreement(builder, parts, known_day))


def agreement(builder: Builder, parts: Sequence[Part], known_day: int) -> None:
    """Non-anticipativity: each early decision is the same in all futures, or 0 if one lacks it."""
    columns: dict[Decision, list[int]] = defaultdict(list)
    for part in parts:
        for decision, column in _early_decisions(part, known_day):
            columns[decision].append(column)
    barred = [column for alike in columns.values() if len(alike) < len(parts) for column in alike]
    builder.rows(Label("agreement"), barred, [(barred, 1)])
    shared = [alike for alike in columns.values() if len(alike) == len(parts)]
    firsts = [alike[0] for alike in shared]
    for other in range(1, len(parts)):
        terms = [(firsts, 1), ([alike[other] for alike in shared], -1)]
        builder.rows(Label("agreement", other), firsts, terms, equal=True)


def _early_decisions(part: Part, known_day: int) -> Iterator[tuple[Decision, int]]:
    for stack in part.stacks:
        amounts = dict(_amounts(stack))
        for position, arc in enumerate(stack.arcs):
            for key in (key for key in arc.keys if key[1] < known_day):
                for item, amount in amounts.items():
                    yield (key, stack.role, item), amount.block + position
    for kind, trades, listed in (
        ("bought", part.purchases, part.campaign.supplies),
        ("short", part.shortfalls, part.campaign.demands),
    ):
        for trade in trades:
            entry = listed[trade.number]
            which = (entry.start, entry.entry) if entry.start else trade.number
            for (_, vertex, item, _), column in zip(trade.occurrences, trade.columns, strict=True):
                if vertex.day < known_day:
                    yield (kind, which, vertex.node, vertex.day, item), int(column)
    yield from ((start, c) for start, c in part.schedule.starts.items() if start.day < known_day)


def _amounts(stack: Stack) -> Iterator[tuple[object, Linear]]:
    """All that says what a flight sets out with."""
    yield from stack.amounts.items()
    if stack.launcher:
        yield "", stack.launches
    for vehicle, tanks in stack.own_tanks.items():
        yield from (((vehicle, name), amount) for name, amount in tanks.load.items())
    for vehicle, counts in stack.ages.items():
        yield from (((vehicle, age), count) for age, count in enumerate(counts[:-1]))


def _early_loads(problems: Sequence[Problem], known_day: int) -> dict[FlightKey, Pin]:
    pins: dict[FlightKey, Pin] = {}
    for group in (group for problem in problems for group in group_arcs(problem).groups):
        for key in (key for arc in group.arcs for key in arc.keys if key[1] < known_day):
            items, singles = pins.get(key, Pin(frozenset(), {}))
            own = {each.launcher.name: each.singles for each in group.launches}
            most = {name: max(singles.get(name, 0), own.get(name, 0)) for name in {*singles, *own}}
            pins[key] = Pin(items.union(group.items), most)
    return pins
