"""Sums of vehicle counts, added as integer variables for the solver to branch on.

Forbidding half a flight only moves it to the next day or to another type. Forbidding half a
flight in the sum does not.
"""

from collections import defaultdict

from spacelane_service.program.build import Program
from spacelane_service.program.fleet import Fleet
from spacelane_service.program.milp import Linear, total

_MANY_CHANCES = 5


def add_totals(program: Program[Fleet]) -> None:
    campaign = program.problem.campaign
    calendar = campaign.calendar
    over_time: dict[tuple[object, ...], list[Linear]] = defaultdict(list)
    over_types: dict[tuple[object, ...], list[Linear]] = defaultdict(list)
    for (arc, _, item), count in program.decisions().items():
        if arc.route and item in campaign.vehicles:
            since_setup = arc.tail.day - calendar.setup_days
            cycle = since_setup // calendar.period_days if calendar.period_days else 0
            over_time[arc.tail.node, arc.head.node, item, max(cycle, -1)].append(count)
            if program.problem.network.has_later_cycles:
                over_time[arc.tail.node, arc.head.node, item].append(count)
            if not campaign.vehicles[item].is_fixed:
                over_types[arc.tail, arc.head].append(count)
    for groups, fewest in ((over_time, _MANY_CHANCES), (over_types, 2)):
        for key, counts in groups.items():
            if len(counts) >= fewest:
                name = ("total", *key)
                program.milp.equal(name, program.milp.count(name), total(counts))
