"""Fits an earlier plan, perhaps of another scenario or model, to the program in hand."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from spacelane._common.unrolling import unrolled_missions
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.campaign.items import Design
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.options import is_periodic
from spacelane_service.deadline import Deadline
from spacelane_service.network.graph import TIMELESS, Arc, FlightKey, flight_key
from spacelane_service.physics.cells import cells_near, on_curve
from spacelane_service.physics.sizing import Size
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.program.cuts.launch_order import rank_weights
from spacelane_service.program.labels import POOLED
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack
from spacelane_service.search.polish import Solution, polish

_NODES = 500
_LEAST_S = 0.5  # A plan that is in hand is worth a moment past the deadline.


def fit_plan(
    program: Program, plan: pb.Plan, deadline: Deadline, settled: float = 1e-6
) -> Solution | None:
    """The best solution with the plan's vehicles, launches and counted loads on every flight."""
    return fit_plans(program, [plan], deadline, settled)


def fit_plans(
    program: Program, plans: Sequence[pb.Plan], deadline: Deadline, settled: float = 1e-6
) -> Solution | None:
    """One plan for each of the program's parts."""
    near, values = nearest_designs(program, plans[0]), np.zeros(program.milp.width)
    for part, plan in zip(program.parts, plans, strict=True):
        period = plan.scenario.calendar.period_days if is_periodic(plan.options.model) else 0
        add_flown(values, matches(part, plan.flights, plan.scenario.calendar.setup_days, period))
    is_flown = program.flight_days != NO_FLIGHT
    counts, milp = values[is_flown].round(), program.milp
    if ((counts < milp.lower[is_flown]) | (counts > milp.upper[is_flown])).any():
        return None
    if (program.milp.integer & ~is_flown).any():
        milp = milp.fixing(is_flown, counts)
        starts = [
            c for p, plan in zip(program.parts, plans, strict=True) for c in _choices(p, plan)
        ]
        completed = _complete(program, near, milp.at_least(np.array(starts, int), 1), deadline)
        if completed is None and starts:
            completed = _complete(program, near, milp, deadline)
        if completed is None:
            return None
        values = completed
    return polish(program, near, values, settled=settled)


def nearest_designs(program: Program, plan: pb.Plan) -> dict[str, Design]:
    """The true designs nearest to the plan's."""
    given, designs = {design.vehicle: design for design in plan.designs}, {}
    for name in program.sized:
        old, sizings = given.get(name, pb.Design()), program.vehicles[name].sizings
        system = old.propulsion if old.propulsion in sizings else next(iter(sizings))
        size = Size(old.propellant_kg, old.payload_kg, old.dry_mass_kg)
        designs[name] = Design(system, on_curve(sizings[system], size))
    return designs


def matches(
    part: Part, flights: Sequence[pb.Flight], setup_days: int = 0, period_days: int = 0
) -> Iterator[tuple[Stack, int, pb.Flight]]:
    """Each flight with the stack, and the arc's position in it, that it would be flown in.

    With a period, the flights from setup_days on repeat. Those that match no stack are left out.
    """
    campaign = part.problem.campaign
    departures = by_departure(campaign, flights)
    places: dict[tuple[Arc, str], list[tuple[Stack, int]]] = defaultdict(list)
    for stack in (stack for stack in part.stacks if stack.sample.route):
        for position, arc in enumerate(stack.arcs):
            places[arc, stack.role.launcher].append((stack, position))
    for (arc, launcher), own in places.items():
        route, day, slot = arc.keys[0]
        if period_days > 0 and day >= setup_days:
            day = setup_days + (day - setup_days) % period_days
        alike = [f for f in departures.get((route, day, slot), ()) if _is_on(f, arc, launcher)]
        for ordinal, flight in enumerate(alike):
            fitting = (
                (stack, position)
                for stack, position in own
                if stack.role.system == flight.propulsion
                and stack.role.ordinal in (ordinal, POOLED)
            )
            if place := next(fitting, None):
                yield *place, flight


def add_flown(values: Floats, matched: Iterable[tuple[Stack, int, pb.Flight]]) -> None:
    for stack, position, flight in matched:
        amounts = stack.amounts
        for name, amount in (*flight.load.items(), *flight.vehicles.items()):
            if name in amounts:
                values[amounts[name].block + position] += amount
        if stack.launcher:
            values[stack.launches.block + position] += flight.launches


def by_departure(
    campaign: Campaign, flights: Sequence[pb.Flight]
) -> Mapping[FlightKey, Sequence[pb.Flight]]:
    """Launches come in the order that the search keeps them in."""
    weights, grouped = rank_weights(campaign), defaultdict(list)

    def rank(flight: pb.Flight) -> float:
        amounts = (*flight.load.items(), *flight.vehicles.items())
        return sum(amount * weights.get(name, 0) for name, amount in amounts)

    for flight in sorted(flights, key=rank, reverse=True):
        if route := campaign.routes.get(flight.route):
            day = flight.day if flight.HasField("day") else TIMELESS
            grouped[flight_key(route, day, flight.slot)].append(flight)
    return grouped


def _is_on(flight: pb.Flight, arc: Arc, launcher: str) -> bool:
    """In the static model, only their figures tell a route's legs apart."""
    assert arc.route
    figures = (flight.delta_v_km_s, flight.flight_days)
    is_other_leg = (
        arc.tail.day == TIMELESS
        and flight.HasField("flight_days")
        and not np.allclose(figures, (arc.route.listed_delta_v_km_s or 0, arc.days), rtol=1e-3)
    )
    return flight.launcher == launcher and not is_other_leg


def _choices(part: Part, plan: pb.Plan) -> Iterator[int]:
    """The columns of the plan's starts and skips, where the part has them."""
    columns = {start[:3]: column for start, column in part.schedule.starts.items()}
    for each in unrolled_missions(plan, part.network.span.stop):
        key = each.mission, each.repeat
        column = columns.get((*key, each.day)) if each.flown else part.schedule.skips.get(key)
        if column is not None:
            yield column


def _complete(
    program: Program, near: Mapping[str, Design], milp: Milp, deadline: Deadline
) -> Floats | None:
    """Finds the whole numbers that are not fixed: who waits where, and what is bought."""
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
