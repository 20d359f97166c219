"""Defines the constraints that span several loads or flights, such as a launcher's launch rate."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.launchers import Launcher
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.fleet import joined
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.milp import Numbers
from spacelane_service.program.parameters import Parameter
from spacelane_service.program.part import Part
from spacelane_service.program.rule import NOTHING, rule
from spacelane_service.program.stack import Stack


@rule(NOTHING)
def route_limit(builder: Builder, part: Part) -> None:
    """Requires all the stacks of a departure to weigh at most the route's `max_mass_kg`."""
    for departure in part.departures:
        arcs, merged = departure[0].arcs, departure[0].sample.merged
        if (route := arcs[0].route) and math.isfinite(kg := route.max_mass_kg):
            mass_kg = total(stack.mass_kg for stack in departure)
            rows = builder.at_most(Label("route_limit"), arcs, mass_kg, Linear(), merged * kg)
            field, words = f"{route.path}.max_mass_kg", f"mass allowed on {route.name}"
            cure = pb.CURE_KIND_ROUTE_LIMIT
            builder.depend(
                rows, Parameter("route-limit", route.name, field, kg, "kg", words, cure), merged
            )


@rule(NOTHING)
def fleet_limit(builder: Builder, part: Part) -> None:
    """Limits the vehicles on each arc of the static model, which merges all days into one.

    The limit is the number supplied times the number of dated arcs that were merged. Only the
    static model needs this rule, as vehicles there can go round a loop without a supply.
    """
    if not part.network.is_static:
        return
    for departure, name in product(part.departures, part.campaign.vehicles):
        if aboard := _count(departure, name):
            group = departure[0].group
            label = Label("fleet_limit", name)
            builder.at_most(label, group.arcs, aboard, Linear(), group.most[name])


@rule(NOTHING)
def boundary_fleet(builder: Builder, part: Part) -> None:
    """Limits the vehicles that pass from one cycle to the next to those supplied in the setup.

    The rule applies only in the fully periodic model.
    """
    for name, most in part.network.boundary_fleet.items():
        row = builder.rows(Label("boundary_fleet", name), ONCE, rhs=most)
        for stack in part.stacks:
            builder.add(row, _count([stack], name), stack.positions, stack.sample.crossings)


@rule(NOTHING)
def development(builder: Builder, part: Part) -> None:
    """Requires a vehicle type's development to be paid for if the type is on any flight."""
    for departure, (name, column) in product(part.departures, part.developed.items()):
        group = departure[0].group
        if group.sample.route and (aboard := _count(departure, name)):
            terms = [(column, -group.most[name])]
            rows = builder.rows(Label("development", name), group.arcs, terms)
            builder.add(rows, aboard, departure[0].positions)


@rule(NOTHING)
def launch_rate(builder: Builder, part: Part) -> None:
    """Limits each launcher to `max_launches` in any span of `per_days` days.

    In a periodic model, the limit holds however many cycles there are.
    """
    network = part.network
    for launcher in network.campaign.launchers:
        allowed = launcher.max_launches
        if network.is_static:
            allowed = launcher.most_within(network.campaign.calendar.horizon_days)
        span = f"{launcher.per_days} days" if launcher.per_days > 1 else "one day"
        name, field = launcher.name, f"{launcher.path}.max_launches"
        words = f"launch of {name} in any {span}"
        rate = Parameter("launcher", name, field, launcher.max_launches, "", words, is_whole=True)
        for first_day, launches in _spans(part, launcher, launcher.per_days):
            label = Label("launch_rate", name, "" if network.is_static else f"d{first_day}")
            builder.depend(builder.rows(label, ONCE, [launches], allowed), rate)


@rule(NOTHING)
def turnaround(builder: Builder, part: Part) -> None:
    """Requires any two launches of a launcher to be at least `turnaround_days` apart."""
    for launcher in part.campaign.launchers:
        if launcher.turnaround_days and not part.network.is_static:
            for first_day, launches in _spans(part, launcher, launcher.turnaround_days):
                label = Label("turnaround", launcher.name, f"d{first_day}")
                builder.rows(label, ONCE, [launches], 1)


@rule(NOTHING)
def rendezvous(builder: Builder, part: Part) -> None:
    """Lets at most one stack arrive on each day at a node where stacks cannot meet.

    Each launch is a stack, and so is each flight that has a vehicle of the system that burns.
    """
    arrivals: dict[tuple[str, int], list[int]] = defaultdict(list)
    for stack in () if part.network.is_static else part.stacks:
        route = stack.sample.route
        if route and not route.destination.rendezvous and (flies := _flies(builder, stack)):
            for column, arc in enumerate(stack.arcs, flies.block):
                arrivals[arc.head[:2]].append(column)
    for (node, day), columns in arrivals.items():
        builder.rows(Label("rendezvous", node, f"d{day}"), ONCE, [(columns, 1)], 1)


def _flies(builder: Builder, stack: Stack) -> Linear:
    """Returns a variable that counts a stack's launches, or is 1 if it has an engine's vehicle."""
    system = stack.role.system
    own = {n: x.with_system[system] for n, x in stack.vehicles.items() if system in x.with_system}
    if not own:
        return stack.launches
    flies = builder.variable(Kind.COUNT, stack.label("flies"), stack.arcs, 1)
    for name, count in own.items():
        rows = builder.rows(stack.label("rendezvous", name), stack.arcs)
        builder.add(rows, count, stack.positions)
        builder.add(rows, flies, stack.positions, -stack.group.most[name])
    return flies


def _count(stacks: Sequence[Stack], vehicle: str) -> Linear:
    return total(stack.vehicles[vehicle].count for stack in stacks if vehicle in stack.vehicles)


def _spans(
    part: Part, launcher: Launcher, span_days: int
) -> Iterator[tuple[int, tuple[Numbers, Numbers | int]]]:
    """Yields each span of some days in which a limit on a launcher's launches could bind.

    A span is given as its first day, with the columns of the launches and how many times each of
    those launches falls in the span.
    """
    blocks, their_days = [], []
    for stack in (stack for stack in part.stacks if stack.launcher is launcher):
        positions, _, twin_days = stack.group.twins
        blocks += [stack.launches.block + stack.positions, stack.launches.block + positions]
        their_days += [stack.group.days, twin_days]
    order = np.argsort(joined(their_days), kind="stable")
    columns, days = joined(blocks)[order], joined(their_days)[order]
    calendar, reached = part.campaign.calendar, 0
    for first in np.unique(days).tolist():
        end = first + span_days
        if part.network.is_periodic:
            period = calendar.period_days
            # How many of day, day + period, ... fall before the span's end, less before its start.
            repeats = (-((days - end) // period)).clip(0) - (-((days - first) // period)).clip(0)
            once = (first <= days) & (days < end)
            yield first, (columns, np.where(days >= calendar.setup_days, repeats, once))
        elif (stop := int(np.searchsorted(days, end))) > reached:
            yield first, (columns[int(np.searchsorted(days, first)) : (reached := stop)], 1)
