"""Builds one program for several futures, which must act alike until the true one is known."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from spacelane_service.network.graph import FlightKey
from spacelane_service.program.build import Program, build
from spacelane_service.program.builder import Builder
from spacelane_service.program.decisions import Choice
from spacelane_service.program.grouping import group_arcs
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Milp
from spacelane_service.program.problem import Pin, Problem
from spacelane_service.solving.instance import Instance


def hedged_program(
    futures: Sequence[Instance], chances: Sequence[float], known_day: int
) -> Program:
    """Returns one program for all the futures, whose decisions agree before `known_day`.

    Its objective weights each future by its chance.
    """
    # What one future needs on an early flight, all must carry, and that may need yet more.
    pins: dict[FlightKey, Pin] = {}
    while True:
        problems = [replace(future.problem, pins=pins) for future in futures]
        if (wider := _early_loads(problems, known_day)) == pins:
            break
        pins = wider
    program = build(problems, chances)
    return replace(program, milp=_agreeing(program, known_day))


def _agreeing(program: Program, known_day: int) -> Milp:
    """Returns the MILP with rows that make all futures decide alike before `known_day`.

    These are the non-anticipativity rows. An early decision that some future lacks must be 0.
    """
    builder, count = Builder(program.milp.mass_unit_kg, program.milp), len(program.parts)
    columns = defaultdict(list)
    for each in chain.from_iterable(program.decisions):
        if each.day < known_day and each.choice not in Choice.SKIP | Choice.DEVELOPMENT:
            columns[each.key, each.entry].append(each.column)
    barred = [column for alike in columns.values() if len(alike) < count for column in alike]
    builder.rows(Label("agreement"), barred, [(barred, 1)])
    shared = [alike for alike in columns.values() if len(alike) == count]
    firsts = [alike[0] for alike in shared]
    for other in range(1, count):
        terms = [(firsts, 1), ([alike[other] for alike in shared], -1)]
        builder.rows(Label("agreement", other), firsts, terms, equal=True)
    return builder.finish()


def _early_loads(problems: Sequence[Problem], known_day: int) -> dict[FlightKey, Pin]:
    pins: dict[FlightKey, Pin] = {}
    for group in (group for problem in problems for group in group_arcs(problem).groups):
        for key in (key for arc in group.arcs for key in arc.keys if key[1] < known_day):
            items, singles, _ = pins.get(key, Pin(frozenset(), {}))
            own = {each.launcher.name: each.singles for each in group.launches}
            most = {name: max(singles.get(name, 0), own.get(name, 0)) for name in {*singles, *own}}
            pins[key] = Pin(items.union(group.items), most)
    return pins
