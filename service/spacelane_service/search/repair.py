"""Turns the solutions of a relaxed or linearised program into feasible plans."""

import math
from collections.abc import Callable

from spacelane_service.program.formulation import Formulation
from spacelane_service.program.milp import Floats
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.polish import polish


def repairer(formulation: Formulation, incumbent: Incumbent) -> Callable[[Floats], None]:
    """Returns a callback that turns each promising relaxed solution into a feasible plan.

    The callback offers each such plan to the incumbent.
    """
    best_cost = math.inf

    def repair(values: Floats) -> None:
        nonlocal best_cost
        cost = formulation.milp.cost(values)
        if cost < min(best_cost, incumbent.objective):
            near, schedule = formulation.designs(values), formulation.program_values(values)
            solution = polish(formulation.program, near, schedule, incumbent.objective)
            incumbent.offer(solution)
            best_cost = cost if solution or incumbent.best else best_cost

    return repair
