"""Chooses, among a schedule's equally cheap loads, those that carry and transfer the least."""

from collections import defaultdict

import numpy as np

from spacelane_service.backends.glop import solve_lp
from spacelane_service.program.blend_fleet import with_designs
from spacelane_service.program.build import Program
from spacelane_service.program.builder import Entries
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.milp import Flags, Floats, Milp
from spacelane_service.program.stack import Stack
from spacelane_service.search.polish import Solution, narrowed, on_schedule

_TRACE = 1e-8
_WAITING = 1e-2  # A kg that is held counts this much of one that is flown,
_PUMPING = 10.0  # and one that is pumped between vehicles this much.


def tidy_loads(program: Program, solution: Solution) -> Floats:
    """Returns a solution's values with needless mass removed, at the same cost and schedule.

    It minimises the mass that is launched, pumped between vehicles, carried, stored and processed.
    """
    moved = Entries()
    for stack in program.stacks:
        parked = total(aboard.count for aboard in stack.vehicles.values())
        busy = Linear(stack.mass_kg).add(parked).add(total(stack.common.running.values()))
        moved.add(0, busy, stack.positions, 1.0 if stack.sample.route else _WAITING)
    for part in program.parts:
        for trade in (*part.purchases, *part.unmet):
            moved.put(0, trade.columns, _WAITING)
    _add_pumping(moved, program, solution)
    tie_breaks = (program.second_objective, moved.vector(program.milp.width))

    def least(base: Milp, otherwise: Floats) -> Floats:
        formulation = with_designs(program, solution.designs, base)
        solved = solve_lp(formulation.milp, [formulation.in_own_terms(x) for x in tie_breaks])
        return otherwise if solved is None else formulation.program_values(solved)

    base = narrowed(on_schedule(program, solution.values), solution.values)
    values = least(base, solution.values)
    # A trace of a parked vehicle is rounded up to one, so it had better be needed.
    counts = program.vehicle_counts
    if ((values[counts] > 0) & (values[counts] < _TRACE)).any():
        return least(base.fixing(counts, np.ceil(values[counts] - _TRACE)), values)
    return values


def _add_pumping(moved: Entries, program: Program, solution: Solution) -> None:
    """Adds to `moved` a penalty on propellant that must be pumped between vehicles.

    That is propellant which reaches a node without any vehicle type that burns it from there.
    """
    campaign, flights = program.problem.campaign, [s for s in program.stacks if s.sample.route]

    def has(stack: Stack, name: str) -> Flags:
        return stack.vehicles[name].count.at(solution.values, stack.positions) > 0.5

    burners: dict[tuple[str, str], set[str]] = defaultdict(set)
    for stack in (stack for stack in flights if stack.role.system):
        for name in stack.vehicles:
            design = solution.designs.get(name) or program.vehicles[name].only_design
            if design.propulsion == stack.role.system and has(stack, name).any():
                for item in campaign.propulsion[design.propulsion].shares:
                    burners[stack.sample.tail.node, item].add(name)
    for stack in flights:
        for item, arriving in stack.arriving.items():
            if names := burners.get((stack.sample.head.node, item)):
                is_pumped = np.ones(len(stack.arcs), bool)
                for name in names.intersection(stack.vehicles):
                    is_pumped &= ~has(stack, name)
                moved.add(0, arriving, stack.positions[is_pumped], _PUMPING)
