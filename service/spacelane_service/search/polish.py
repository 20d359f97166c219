"""Finds the best vehicle sizes and loads for a fixed schedule, which makes it a feasible plan.

A schedule is the values of a program's integer columns, such as the vehicles on each flight.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import structlog

from spacelane_service.backends.glop import relax, solve_lp
from spacelane_service.campaign.items import Design
from spacelane_service.physics.cells import cells_near, on_curve
from spacelane_service.physics.sizing import Cell, Size
from spacelane_service.program.blend_fleet import Blend, blended, with_designs
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.search.size_classes import HUGE_COLUMNS

_log = structlog.get_logger()

_MOST_STEPS = 12
_SETTLED = 1e-6
_LEEWAYS = (1, 1 + 1e-8, 1 + 1e-6)  # for capacities that a solver's tolerance left a hair short


@dataclass(frozen=True, eq=False)
class Solution:
    """A feasible solution of a program: its objective, vehicle designs and column values.

    The designs lie on their true sizing curves, and the values keep every rule.
    """

    objective: float
    designs: Mapping[str, Design]  # of the types that are sized
    values: Floats


def on_schedule(program: Program, values: Floats) -> Milp:
    """Returns a program's MILP with its integer columns, the schedule, fixed at `values`."""
    return program.milp.fixing(program.milp.integer, values[program.milp.integer].round())


def narrowed(milp: Milp, values: Floats) -> Milp:
    """Returns a huge MILP restricted to the columns used in `values`, and any other unchanged."""
    return milp.using_only(values) if milp.width > HUGE_COLUMNS else milp


def polish(
    program: Program,
    near: Mapping[str, Design],
    values: Floats,
    worth: float = math.inf,
    settled: float = _SETTLED,
) -> Solution | None:
    """Returns the best vehicle sizes and loads for the schedule in `values`, or None.

    Starting from the designs in `near`, it solves LPs on the sizing curves' tangents or table cells
    until the cost stops falling. It gives up early on a schedule that is not going to cost less
    than `worth`.
    """
    base = on_schedule(program, values)
    sizings = {name: program.vehicles[name].sizings[d.propulsion] for name, d in near.items()}
    tried: dict[str, set[Cell]] = {name: set() for name in near}
    cost = math.inf
    if not near:
        return evaluate(program, near, values)
    for _ in range(_MOST_STEPS):
        blends, more_cells = {}, False
        for name, design in near.items():
            cells = cells_near(sizings[name], design.size)
            fresh = [cell for cell in cells if cell not in tried[name]]
            more_cells |= len(fresh) > 1
            blends[name] = Blend(design.propulsion, (fresh or cells)[0])
            tried[name].add(blends[name].corners)
        formulation = blended(program, blends, base)
        outcome = relax(formulation.milp)
        if outcome.values is None:
            if more_cells:
                continue
            if math.isinf(cost) and not program.mass_can_help:
                return None
            break
        gain, cost = cost - outcome.bound, outcome.bound
        near = formulation.designs(outcome.values)
        if cost - 2 * gain > worth and not more_cells:
            return None
        if gain <= settled * cost and not more_cells:
            break
    for leeway in _LEEWAYS:
        designs = {
            name: Design(system, on_curve(sizings[name], Size(*(kg * leeway for kg in size))))
            for name, (system, size) in near.items()
        }
        if solution := evaluate(program, designs, values):
            return solution
    return None


def checked(program: Program, values: Floats) -> Solution | None:
    """Fixes the integer columns of a solver's answer, and returns the best solution with them.

    The loads are solved again accurately. If none are feasible, it logs a warning and returns None.
    """
    if not (solution := evaluate(program, {}, values)):
        _log.warning("no exact loads fly a solver's schedule", objective=program.milp.cost(values))
    return solution


def evaluate(program: Program, designs: Mapping[str, Design], values: Floats) -> Solution | None:
    """Returns the cheapest solution with given designs and the schedule in `values`, or None."""
    whole = on_schedule(program, values)
    for base in dict.fromkeys((narrowed(whole, values), whole)):
        formulation = with_designs(program, designs, base)
        if (solved := solve_lp(formulation.milp)) is not None:
            cost = formulation.milp.cost(solved)
            return Solution(cost, designs, formulation.program_values(solved))
    return None
