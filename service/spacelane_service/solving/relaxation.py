"""Finds how far an infeasible scenario's limits must rise, or its demands fall, to allow a plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from spacelane._common.dates import day_in_words
from spacelane._history.roles import launch_sites
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.plan_pb2 import Flight, Plan, Shortfall
from spacelane_service.campaign.model import Campaign
from spacelane_service.deadline import Deadline
from spacelane_service.network.graph import Arc
from spacelane_service.plan.trades import shortfalls
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Builder, Entries, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats
from spacelane_service.program.parameters import ALWAYS, Parameter, Term
from spacelane_service.search.polish import polish
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import solve, solve_program

_GAP, _TRACE = 0.01, 1e-7
_SHORTFALL_GAP, _NOTICEABLE = 1e-3, 1e-9
_MOST_TIMES = 30  # A parameter rises by at most this factor, unless the largest load needs more.
_SUSPECT_WEIGHT = 0.01


class Break(NamedTuple):
    """A constraint that a plan violates, with the parameter at fault and the rise that it needs."""

    term: Term
    lacking: float  # in the parameter's unit


class Relaxed(NamedTuple):
    """The parameter increases that make a scenario feasible, and the plan that they allow.

    It also lists the constraints that need the increases.
    """

    fractions: dict[Parameter, float]  # each parameter's rise, as a fraction of its scale
    breaks: list[Break]  # the rows that need the raises, the earliest first
    plan: Plan  # the plan that the raises allow


def relax(
    instance: Instance, terms: Sequence[Term], deadline: Deadline, suspect: str | None = None
) -> Relaxed | None:
    """Returns the smallest parameter increases that make an instance feasible, or None.

    `terms` says where the parameters that may rise appear in the constraints. It minimises the sum
    of their relative increases, and raising the field named `suspect` counts for little. It returns
    None if it finds no plan, or if no increase is needed.
    """
    program, width = instance.program, instance.program.milp.width
    options = SolveOptions(gap=_GAP, threads=instance.options.threads)
    weights = {t.parameter: _SUSPECT_WEIGHT if t.parameter.field == suspect else 1.0 for t in terms}
    found = (
        terms
        and solve_program(_relaxed(program, terms, weights), options, deadline, confirms=False).best
    )
    if not found:
        return None
    # With its counts known, a raise for each of several vehicles is linear too.
    counted = _relaxed(program, terms, weights, found.values)
    values = np.append(found.values[:width], np.zeros(len(weights)))
    if not (exact := polish(counted, found.designs, values)):
        return None
    shares = zip(weights, exact.values[width:].tolist(), strict=True)
    fractions = {parameter: share for parameter, share in shares if share > _TRACE}
    breaks = _breaks(program, [t for t in terms if t.parameter in fractions], exact.values[:width])
    plan = write_plan(instance.blank_plan(), program.parts[0], exact.designs, exact.values)
    return Relaxed(fractions, sorted(breaks, key=_when), plan) if fractions else None


def least_shortfalls(instance: Instance, deadline: Deadline) -> list[Shortfall]:
    """Returns the shortfalls of required demands when as much as possible is delivered.

    The list is empty if no such plan is found in time.
    """
    result = solve(replace(instance, elastic=True), deadline, gap=_SHORTFALL_GAP, confirms=False)
    part, calendar = result.program.parts[0], instance.scenario.calendar
    required = [trade for trade in part.unmet if trade.price is None]
    found = shortfalls(part, calendar, result.best.values, required) if result.best else []
    return [short for short in found if short.short_by > _NOTICEABLE * short.amount]


def scale_of(campaign: Campaign, parameter: Parameter) -> float:
    """Returns the reference value by which a parameter's increase is divided to make it relative.

    That is the parameter's own value, unless the value is zero or belongs to one period's budget.
    """
    if parameter.kind == "budget":
        return max(campaign.budgets.values()) or 1.0
    return (
        parameter.value
        or (0.01 * campaign.largest_load_kg if parameter.unit == "kg" else 0.1)
        or 1.0
    )


def place_in_words(plan: Plan, arc: Arc, parameter: Parameter) -> str:
    """Returns a phrase that names where and when a plan exceeds a limit, such as a tank's size.

    The phrase has the route or node, and the day. A tank that is too small is reported at the later
    leg on which it runs dry.
    """
    route, day = arc.route.name if arc.route else "", min(arc.departures).day
    if parameter.kind == "tank" and (last := _last_burn(plan, arc, parameter.name)):
        route, day = last.route, last.day
    where = f"on {route}" if route else f"at {arc.origin.name}"
    return f"{where}, {day_in_words(plan.scenario.calendar, day)}" if arc.tail.day >= 0 else where


def _relaxed(
    program: Program,
    terms: Sequence[Term],
    weights: dict[Parameter, float],
    counts: Floats | None = None,
) -> Program:
    """Returns a copy of a program that may raise some limits, and minimises the weighted raises.

    `terms` says which constraints each limit appears in. A larger tank helps a flight once for each
    vehicle aboard, which is not linear. So the numbers of vehicles are taken from the earlier
    solution `counts`. Without `counts`, a flight that has any such vehicle is helped once.
    """
    milp, campaign = program.milp, program.problem.campaign
    builder, gains = Builder(milp.mass_unit_kg, milp), Entries()
    columns = builder.columns(Kind.SHARE, Label("raised"), [each.field for each in weights])
    shares = dict(zip(weights, columns.tolist(), strict=True))
    for row, _, parameter, factor, column in terms:
        gain = shares[parameter]
        if column != ALWAYS and counts is not None:
            factor *= counts[column] if milp.is_mass[column] else math.ceil(counts[column] - _TRACE)
        elif column != ALWAYS:
            (gain,) = builder.columns(Kind.SHARE, Label("gain"), ONCE)
            builder.rows(Label("gain"), ONCE, [(gain, 1), (shares[parameter], -1)])
            builder.rows(Label("gain"), ONCE, [(gain, 1), (column, -_most(campaign, parameter))])
        gains.put(row, gain, -factor * scale_of(campaign, parameter))
    whole = builder.finish(
        np.bincount(columns, list(weights.values()), builder.width).astype(float)
    )
    whole.integer[program.vehicle_counts] = True  # A sliver of one would gain too much.
    matrix = whole.matrix + gains.matrix(*whole.matrix.shape)
    return replace(program, milp=replace(whole, matrix=matrix))


def _most(campaign: Campaign, parameter: Parameter) -> float:
    """Returns the largest relative increase to try in a parameter.

    It can be large, because a mass in tonnes that was typed as kg is a thousand times too small.
    """
    if parameter.is_whole:
        return _MOST_TIMES * max(1 / scale_of(campaign, parameter), 1)
    loads = 0 if parameter.unit == "N" else campaign.largest_load_kg / scale_of(campaign, parameter)
    return max(_MOST_TIMES, 3 * loads)


def _breaks(program: Program, terms: Sequence[Term], values: Floats) -> Iterator[Break]:
    milp = program.milp
    over = milp.matrix @ values - milp.rhs
    is_broken = over > _TRACE * (abs(milp.matrix) @ values)
    for term in terms:
        count = 1 if term.column == ALWAYS else values[term.column]
        if is_broken[term.row] and count > _TRACE:
            yield Break(term, float(over[term.row] / term.factor / count))


def _when(broken: Break) -> tuple[int, int]:
    place = broken.term.place
    return min(place.departures)[1:] if isinstance(place, Arc) else (broken.term.parameter.day, 0)


def _last_burn(plan: Plan, arc: Arc, vehicle: str) -> Flight | None:
    """Returns a vehicle type's last flight with a burn, from `arc` until its next refill, or None.

    The type is refilled when it is next launched or refuelled.
    """
    fills_at = next(each.refuels_at for each in plan.scenario.vehicles if each.name == vehicle)
    if not (arc.route and (arc.route.launch or fills_at)):
        return None
    system = next(each.propulsion for each in plan.designs if each.vehicle == vehicle)
    sites, first = launch_sites(plan.scenario), (arc.route.name, min(arc.departures).day)
    flights = [flight for flight in plan.flights if vehicle in flight.vehicles]
    last = None
    for flight in dropwhile(lambda each: (each.route, each.day) != first, flights):
        if (flight.route, flight.day) != first and flight.origin in (*sites, *fills_at):
            break
        last = flight if flight.propulsion == system else last
    return last
