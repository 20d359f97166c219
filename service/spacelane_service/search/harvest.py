"""Turns the solutions of a relaxed or linearised program into true plans."""

import math
from collections.abc import Callable, Sequence

from spacelane_service.program.build import Program
from spacelane_service.program.fleet import Fleet
from spacelane_service.search.polish import polish
from spacelane_service.search.tracker import Tracker


def harvester(program: Program[Fleet], tracker: Tracker) -> Callable[[Sequence[float]], None]:
    """A function that polishes each promising solution that it is given, and offers it."""
    best_cost = math.inf

    def harvest(values: Sequence[float]) -> None:
        nonlocal best_cost
        cost = program.milp.objective.at(values)
        if cost < min(best_cost, tracker.objective):
            best_cost = cost
            near, schedule = program.fleet.designs(values), program.schedule(values)
            tracker.offer(polish(program.problem, near, schedule, tracker.objective))

    return harvest
