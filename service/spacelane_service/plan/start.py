"""Turns an earlier plan, perhaps of another scenario, into a warm start for the MILP."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.campaign.items import Design
from spacelane_service.deadline import Deadline
from spacelane_service.physics.cells import cells_near, on_curve
from spacelane_service.physics.sizing import Size
from spacelane_service.plan.decisions import holding, taken_in
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.build import Program
from spacelane_service.program.decisions import Choice
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.search.polish import Solution, polish

_COUNTS, _SCHEDULE = Choice.CARRIER | Choice.COUNTED_LOAD, Choice.START | Choice.SKIP
_NODES = 500
_LEAST_S = 0.5  # A plan that is in hand is worth a moment past the deadline.


def fit_plans(
    program: Program,
    plans: Sequence[pb.Plan],
    deadline: Deadline,
    *,
    starts_may_move: bool = True,
    settled: float = 1e-6,
) -> Solution | None:
    """Returns the best MILP solution that flies the same schedule as earlier plans, or None.

    The schedule is the numbers of vehicles, launches and whole-unit cargo on each flight. `plans`
    has one plan for each scenario in the program. None means that no such solution was found.
    """
    near, flown, started = nearest_designs(program, plans[0]), program.milp, list[int]()
    for part, decisions, plan in zip(program.parts, program.decisions, plans, strict=True):
        taken = taken_in(plan, part).amounts
        flown = holding(flown, (each for each in decisions if each.choice in _COUNTS), taken)
        started += (d.column for d in decisions if d.choice in _SCHEDULE and d.key in taken)
    if (flown.lower > flown.upper).any():
        return None
    values = _complete(program, near, flown.at_least(np.array(started, int), 1), deadline)
    if values is None and started and starts_may_move:
        values = _complete(program, near, flown, deadline)
    return None if values is None else polish(program, near, values, settled=settled)


def nearest_designs(program: Program, plan: pb.Plan) -> dict[str, Design]:
    """Returns a valid design close to a plan's, for each vehicle type that the solver sizes."""
    given, designs = {design.vehicle: design for design in plan.designs}, {}
    for name in program.sized:
        old, sizings = given.get(name, pb.Design()), program.vehicles[name].sizings
        system = old.propulsion if old.propulsion in sizings else next(iter(sizings))
        size = Size(old.propellant_kg, old.payload_kg, old.dry_mass_kg)
        designs[name] = Design(system, on_curve(sizings[system], size))
    return designs


def _complete(
    program: Program, near: Mapping[str, Design], milp: Milp, deadline: Deadline
) -> Floats | None:
    """Returns values that settle a MILP's unfixed integer variables, or None if none are found.

    Those variables say which vehicles and crew wait where, and what is bought.
    """
    if not (milp.integer & (milp.lower != milp.upper)).any():
        return milp.lower
    blends = {
        name: Blend(system, cells_near(program.vehicles[name].sizings[system], size)[0])
        for name, (system, size) in near.items()
    }
    formulation = blended(program, blends, milp)
    found = solve_highs(
        formulation.milp,
        Controls(gap=1e-9, nodes=_NODES, deadline=deadline.within(math.inf, _LEAST_S)),
    ).values
    return None if found is None else formulation.program_values(found)
