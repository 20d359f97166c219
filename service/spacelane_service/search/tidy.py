"""Finds, among the schedules that cost the same, one that a planner would choose."""

from dataclasses import replace

import numpy as np

from spacelane.v1.plan_pb2 import WAY_STARTED_ANEW
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.deadline import Deadline
from spacelane_service.program.blend_fleet import with_designs
from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.program.builder import ONCE, Builder, Entries
from spacelane_service.program.fleet import joined
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.milp import Floats, Milp, Numbers
from spacelane_service.program.stack import Stack
from spacelane_service.search.polish import Solution, evaluate, narrowed

_NODES = 200
_LEAST_S, _MOST_S = 0.2, 3.0  # The first node alone of a large program may take minutes.
_SAME = 1e-9
# What each untidiness counts for, where a vehicle or a launch on a flight counts 1.
_WAITING = 1e-2  # a counted thing on a hold
_DELAY = 100  # a mission's day of delay, where a crew member's needless day counts 1
_SECOND_WORTH = 200  # all of the second objective


def tidy_schedule(program: Program, solution: Solution, deadline: Deadline) -> Solution:
    """Returns a solution that costs no more, with less delay and no needless flights.

    It first moves flights in time if any are ill timed, and then drops those that are not needed.
    """
    if (lateness := _ill_timing(program, solution)).any():
        solution = _least(
            program, solution, _with_no_more_flights(program, solution), lateness, deadline
        )
    untidiness = np.where(program.flight_days != NO_FLIGHT, 1.0, _WAITING * program.milp.integer)
    for start, column in (each for part in program.parts for each in part.schedule.starts.items()):
        untidiness[column] += start.way == WAY_STARTED_ANEW  # To put it off disturbs less.
    if not solution.values[program.flight_days != NO_FLIGHT].any():
        return solution  # It is a schedule with no flights to drop.
    caps = [lateness] if lateness.any() else []
    if (now := program.second_objective @ solution.values) > 0:
        measure = untidiness + _SECOND_WORTH * program.second_objective / now
        milp = _no_worse(_with_no_new_flight(program, solution, may_swap=True), caps, solution)
        solution = _least(program, solution, milp, measure, deadline)
        caps.append(program.second_objective)
    # With vehicles free to swap, a short search may not even drop a flight that serves nothing.
    milp = _no_worse(_with_no_new_flight(program, solution, may_swap=False), caps, solution)
    return _least(program, solution, milp, untidiness, deadline)


def _no_worse(milp: Milp, measures: list[Floats], solution: Solution) -> Milp:
    for measure in measures:
        most = float(measure @ solution.values) * (1 + _SAME) + 1e-6
        milp = milp.capping(measure, most)
    return milp


def _least(
    program: Program, solution: Solution, milp: Milp, measure: Floats, deadline: Deadline
) -> Solution:
    """Returns a solution of `milp` that minimises `measure` and costs no more than `solution`.

    The search is short, and `solution` itself is returned if it finds nothing better.
    """
    most = solution.objective * (1 + _SAME)
    capped = narrowed(milp, solution.values).capping(program.milp.objective, most)
    formulation = with_designs(program, solution.designs, replace(capped, objective=measure))
    start, end = formulation.of_columns(solution.values, 0.0), deadline.within(_MOST_S, _LEAST_S)
    found = solve_highs(
        formulation.milp, Controls(gap=1e-5, nodes=_NODES, deadline=end, start=start)
    )
    if found.values is None:
        return solution
    values = formulation.program_values(found.values)
    if measure @ values >= measure @ solution.values * (1 - _SAME):
        return solution
    # The integer program's tolerances may hide a small cost, which the linear one shows.
    tidier = evaluate(program, solution.designs, values)
    return tidier if tidier and tidier.objective <= most else solution


def _ill_timing(program: Program, solution: Solution) -> Floats:
    """Returns an objective vector that counts missions' days of delay and crew's days on site.

    Crew count only at nodes where a demand requires them to stay. The vector is zero if, in
    `solution`, no mission starts late and no crew stay for longer than is required.
    """
    days, needed = Entries(), 0.0
    for part in program.parts:
        campaign, starts = part.campaign, part.schedule.starts
        chosen = {None, *(start for start in starts if solution.values[starts[start]] > 0.5)}
        for start, column in starts.items():
            if not campaign.missions[start.mission].delay_cost:  # A priced delay is in the cost.
                days.put(0, column, _DELAY * start.delay_days)
        stays = [stay for stay in part.network.stays if stay.item in campaign.crew]
        places = {(stay.arc.origin, stay.item) for stay in stays}
        for arc, _, times, _ in stays:
            due = ((campaign.demands[number], count) for number, count in times.items())
            needed += arc.days * sum(
                each.amount * count for each, count in due if each.start in chosen
            )
        for stack in (stack for stack in part.stacks if not stack.sample.route):
            for name in (name for name in stack.load if (stack.sample.origin, name) in places):
                days.add(0, stack.load[name], stack.positions, stack.sample.days)
    measure = days.vector(program.milp.width)
    return measure if measure @ solution.values > needed + 0.5 else np.zeros_like(measure)


def _with_no_more_flights(program: Program, solution: Solution) -> Milp:
    """Returns the MILP with each route's launches and vehicles capped at a solution's totals.

    Vehicles are capped type by type. The missions that are skipped stay the same.
    """
    builder, counts = (
        Builder(program.milp.mass_unit_kg, program.milp),
        dict[object, list[Numbers]](),
    )
    for stack in program.stacks:
        for name, count in _counts(stack).items():
            key = (stack.sample.route and stack.sample.route.name), stack.role.launcher, name
            counts.setdefault(key, []).append(count.block + stack.positions)
    for kind, blocks in counts.items():
        columns = joined(blocks)
        builder.rows(
            Label("flights", kind), ONCE, [(columns, 1)], solution.values[columns].sum().round()
        )
    skips = np.array([c for part in program.parts for c in part.schedule.skips.values()], int)
    return builder.finish().fixing(skips, solution.values[skips].round())


def _with_no_new_flight(program: Program, solution: Solution, *, may_swap: bool) -> Milp:
    upper = program.milp.upper.copy()
    for stack in program.stacks:
        is_used = total(stack.amounts.values()).at(solution.values, stack.positions) > 0
        for vehicle, count in _counts(stack).items():
            # Where mass is not what was minimised, a lighter vehicle may cost the same.
            is_free, columns = is_used & may_swap & bool(vehicle), count.block + stack.positions
            upper[columns] = np.where(is_free, upper[columns], solution.values[columns].round())
    return replace(program.milp, upper=upper)


def _counts(stack: Stack) -> dict[str, Linear]:
    """Returns a flight's count of vehicles by type, with its count of launches under the key ""."""
    counts = {name: aboard.count for name, aboard in stack.vehicles.items()} | {"": stack.launches}
    return {name: count for name, count in counts.items() if count and stack.sample.route}
