"""Finds investments that pay for a whole campaign, although they never do for one mission.

A search that changes a few missions at a time would not make them. So an LP of the whole campaign,
with one start day for each mission, says what to buy and where to put the plants. A plan is then
constructed under those commitments.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from spacelane_service.backends.growing_lp import GrowingLp
from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import Deadline
from spacelane_service.network.graph import Arc
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.search.assets import asset_columns
from spacelane_service.search.restricted.opening import Move, Scope
from spacelane_service.search.restricted.outlook import allowed_options, starting
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.search.restricted.timetable import Call, Flights, Repeat
from spacelane_service.search.size_classes import LARGE_COLUMNS

_WORTHWHILE = 0.9  # The timetable's LP must come below this fraction of the plan's cost.
_MOST_DIVES = 8
_STAGES = (0.45, 0.9)  # A plant must reach these fractions of its final size by set dates.
_WHOLE = 1e-6


def with_commitments(
    replanner: Replanner, values: Floats, deadline: Deadline, stop: Stop
) -> Program | None:
    """Returns the program with promising investments made compulsory, or None if none are new.

    An investment, such as a propellant plant, is new if the plan in `values` lacks it.
    """
    program, assets = replanner.program, asset_columns(replanner.program)
    plants = list(_plant_holds(program))
    skips = any(not repeat.chosen(values) for repeat in replanner.timetable.repeats)
    if not (plants or (skips and any(values[each].sum() < 0.5 for each in assets))):
        return None
    relaxed = _dive(replanner, values, assets, deadline, stop)
    if relaxed is None or replanner.cost(relaxed) > _WORTHWHILE * replanner.cost(values):
        return None
    builder, is_new = Builder(program.milp.mass_unit_kg, program.milp), False
    for columns in assets:
        if (bought := math.floor(relaxed[columns].sum() + _WHOLE)) > 0:
            builder.rows(Label("commitment"), ONCE, [(columns, -1)], -bought)
            is_new |= values[columns].sum() < 0.5
    for item, arcs, columns in plants:
        levels = relaxed[columns]
        for at in {int(np.argmax(levels >= share * levels.max())) for share in _STAGES}:
            level = round(levels[at]) if program.milp.integer[columns[at]] else levels[at]
            if level > _WHOLE:
                builder.rows(Label("stay", item), [arcs[at]], [(columns[at], -1)], -level)
                is_new |= values[columns].max() < level / 2
    return replace(program, milp=builder.finish()) if is_new else None


def _dive(
    replanner: Replanner, values: Floats, assets: list[Numbers], deadline: Deadline, stop: Stop
) -> Floats | None:
    """Returns an LP solution for the whole campaign, with purchases rounded up one at a time.

    Each mission is offered one start day. It returns None if the LP was not solved.
    """
    restriction = replanner.restriction(values, _timetable(replanner, values), Scope())
    lp, relaxed = GrowingLp(restriction.milp), None
    for _ in range(_MOST_DIVES):
        if stop.is_requested or (solved := lp.solve(deadline).values) is None:
            break
        relaxed = restriction.expanded(solved)
        totals = np.array([relaxed[columns].sum() for columns in assets])
        if not ((fractions := (totals + _WHOLE) % 1) > 2 * _WHOLE).any():
            break
        at = int(fractions.argmax())
        own = np.isin(restriction.columns, assets[at])
        more = solved[own].sum() + math.ceil(totals[at]) - totals[at]
        lp.add_rows(sparse.csr_array(-1.0 * own[None]), np.array([-more]))
    return relaxed


def _timetable(replanner: Replanner, values: Floats) -> list[Move]:
    """Returns the choices to unfix for an LP of the whole campaign, with one start per mission.

    They include all the flights of the days that those missions, and the other demands, need.
    """
    timetable, days = replanner.timetable, dict[Repeat, int]()
    moves = [Move(_standing_flights(replanner, values))]
    for repeat in timetable.repeats:
        allowed = repeat.chosen(values) or allowed_options(repeat, values, days)
        days[repeat] = repeat.options[at := allowed[len(allowed) // 2]].day
        moves.append(starting(timetable, repeat, at))
    return [move._replace(flights=timetable.whole_days(move.flights)) for move in moves]


def _standing_flights(replanner: Replanner, values: Floats) -> Flights:
    """Returns the flights that may be used to meet the demands that belong to no mission.

    In a large program these are the plan's own flights, and the latest flights that reach those
    demands in time. In any other they are all the flights.
    """
    timetable, network = replanner.timetable, replanner.program.problem.network
    if replanner.program.milp.width <= LARGE_COLUMNS:
        return Flights(range(len(timetable.arcs)))
    standing = (n.vertex for n in network.needs if not network.campaign.demands[n.number].start)
    calls = (Call(vertex, True) for vertex in standing)
    return timetable.just_in_time(calls).union(timetable.flown(values).tolist())


def _plant_holds(program: Program) -> Iterator[tuple[str, list[Arc], Numbers]]:
    """Yields (plant name, waiting arcs, columns) for each plant and node where it can produce.

    The arcs are in order of time, and each column is the amount of the plant on one arc.
    """
    for part in program.parts:
        holds: dict[tuple[str, str], list[tuple[Arc, int]]] = {}
        for stack in (stack for stack in part.stacks if not stack.sample.route):
            for process in stack.group.transit.processes:
                if process.nodes and process.made_kg_per_day and process.driver in stack.load:
                    own = holds.setdefault((process.driver, stack.sample.tail.node), [])
                    own += zip(
                        stack.arcs,
                        (stack.load[process.driver].block + stack.positions).tolist(),
                        strict=True,
                    )
        for (item, _), own in holds.items():
            own.sort(key=lambda hold: hold[0].tail)
            yield item, [arc for arc, _ in own], np.array([column for _, column in own])
