"""Adds up a plan's launch mass, and what its processes made and used."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.network.graph import TIMELESS, Network, Vertex
from spacelane_service.program.linear import weighted
from spacelane_service.program.milp import Floats
from spacelane_service.program.problem import Problem
from spacelane_service.program.stack import Stack


def day_of(vertex: Vertex) -> int | None:
    """Returns the day of a network vertex, or None in the static model, which has no days."""
    return None if vertex.day == TIMELESS else vertex.day


def phase_of(vertex: Vertex, calendar: Calendar) -> pb.Phase.ValueType:
    """Returns the phase of a network vertex: setup, cycle, or unspecified if it has no day."""
    if vertex.day == TIMELESS:
        return pb.PHASE_UNSPECIFIED
    return pb.PHASE_SETUP if vertex.day < calendar.setup_days else pb.PHASE_CYCLE


def add_launch_totals(plan: pb.Plan, problem: Problem) -> None:
    """Sets a plan's launch count and launch mass, in all and by phase and item."""
    campaign, calendar = problem.campaign, problem.campaign.calendar
    launches = [flight for flight in plan.flights if campaign.routes[flight.route].launch]
    unit_mass_kg = {name: c.unit_mass_kg for name, c in campaign.commodities.items()}
    unit_mass_kg.update({design.vehicle: design.dry_mass_kg for design in plan.designs})
    plan.imleo_kg = math.fsum(flight.mass_kg * flight.repeats for flight in launches)
    plan.imleo.per_mission_kg = plan.imleo_kg / calendar.cycles
    for flight in launches:
        for name, amount in (*flight.load.items(), *flight.vehicles.items()):
            if unit_mass_kg[name]:
                plan.imleo.by_item_kg[name] += amount * unit_mass_kg[name] * flight.repeats
    if campaign.launchers:
        plan.launch_count = min(sum(f.launches * f.repeats for f in launches), 2**31 - 1)
    if problem.network.is_static:
        return
    plan.imleo.setup_kg = math.fsum(f.mass_kg for f in launches if f.phase == pb.PHASE_SETUP)
    if calendar.period_days:
        cycles_kg = math.fsum(f.mass_kg * f.repeats for f in launches if f.phase == pb.PHASE_CYCLE)
        plan.imleo.per_cycle_kg = cycles_kg / calendar.cycles


def add_process_totals(
    plan: pb.Plan, network: Network, stacks: Sequence[Stack], values: Floats
) -> None:
    """Adds to a plan the mass that each process made and used, by node and phase."""
    campaign = network.campaign
    driver_days: dict[tuple[str, str, pb.Phase.ValueType], float] = defaultdict(float)
    for stack in stacks:
        for process, sources in stack.group.transit.driver_days.items():
            aboard = (
                (stack.common.under_way[s], days)
                for s, days in sources.items()
                if s in stack.common.under_way
            )
            once = weighted(aboard).at(values, stack.positions)
            for at in np.flatnonzero(once > 0).tolist():
                for vertex in stack.arcs[at].departures:
                    node = "" if stack.sample.route else vertex.node
                    key = process.name, node, phase_of(vertex, campaign.calendar)
                    driver_days[key] += once[at] * network.repeats(vertex.day)
    processes = {process.name: process for process in campaign.processes}
    for (name, node, phase), days in sorted(driver_days.items()):
        made, used = processes[name].made_kg_per_day, processes[name].used_kg_per_day
        if made or used:
            plan.processes.add(
                process=name,
                node=node,
                phase=phase,
                made_kg={commodity: rate * days for commodity, rate in made.items()},
                used_kg={commodity: rate * days for commodity, rate in used.items()},
            )
