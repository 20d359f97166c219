"""Adds sums of counts as integer variables for the solver to branch on.

Forbidding half a flight only moves it to another day or type. Forbidding it in the sum does not.
"""

from collections import defaultdict

import numpy as np

from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.part import Part

_MANY_CHANCES = 5


def add_totals(builder: Builder, part: Part) -> None:
    """Adds integer variables that total the flights over time and over vehicle types."""
    _over_time(builder, part)
    _over_types(builder, part)


def _over_time(builder: Builder, part: Part) -> None:
    network, calendar = part.problem.network, part.problem.campaign.calendar
    over_time: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for stack in part.stacks:
        if not (route := stack.sample.route):
            continue
        since_setup = stack.group.days - calendar.setup_days
        cycles = np.maximum(since_setup // (calendar.period_days or np.inf), -1).tolist()
        counts = {name: aboard.count for name, aboard in stack.vehicles.items()}
        if stack.launcher:
            counts[f"{stack.launcher.name} launches"] = stack.launches
        for item, count in counts.items():
            way = route.origin.name, route.destination.name, item
            for column, cycle in enumerate(cycles, count.block):
                over_time[*way, cycle].append(column)
                if network.has_later_cycles:
                    over_time[way].append(column)
    for key, columns in over_time.items():
        if len(columns) >= _MANY_CHANCES:
            total = builder.columns(Kind.COUNT, Label("total", key), ONCE)
            builder.rows(Label("total", key), ONCE, [(total, -1), (columns, 1)], equal=True)


def _over_types(builder: Builder, part: Part) -> None:
    """Adds an integer variable for the total of all the designed vehicle types on a flight.

    It does so only where one arc stands for many flights. For single flights, such totals slow the
    search.
    """
    vehicles = part.problem.campaign.vehicles
    for stack in part.stacks:
        sized = [a.count for name, a in stack.vehicles.items() if not vehicles[name].is_fixed]
        if stack.sample.route and stack.sample.merged >= _MANY_CHANCES and len(sized) > 1:
            counts = [count.block + stack.positions for count in sized]
            totals = builder.columns(Kind.COUNT, Label("total"), counts[0])
            terms = [(totals, -1), *((columns, 1) for columns in counts)]
            builder.rows(Label("total"), counts[0], terms, equal=True)
