"""Flies a plan's schedule again with one parameter changed, letting only the loads adapt."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.deadline import Deadline
from spacelane_service.network.graph import Arc
from spacelane_service.program.builder import ONCE, Builder, Entries, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.program.parameters import ALWAYS
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.relaxation import least_shortfalls, place_in_words, relax
from spacelane_service.solving.solve import ANY_PLAN, Verdict, solve

_NODES, _ROUNDING, _EXACT_GAP = 2000, 1e-13, 1e-8


class Trial(NamedTuple):
    """The result of testing whether a plan's schedule is feasible at one value of a parameter.

    It has the value, the verdict, the MILP and any solution (`loads`).
    """

    value: float
    verdict: Verdict
    milp: Milp
    loads: Floats | None


def fly(instance: Instance, field: str, value: float, deadline: Deadline) -> Trial:
    """Solves an instance with one field set to a value, and returns the outcome as a Trial.

    The solve stops at the first feasible plan. The Trial's verdict is feasible, infeasible or
    unknown.
    """
    result = solve(instance.changed([(field, value)]), deadline, gap=ANY_PLAN)
    return Trial(
        value, result.verdict, result.program.milp, result.best.values if result.best else None
    )


def predict(
    last: Trial, other: Trial, loads: Floats, span: tuple[float, float], deadline: Deadline
) -> tuple[float, Floats] | None:
    """Estimates the worst value of a parameter at which a schedule can still be flown.

    It returns that value with its MILP solution, or None if there is no estimate. `span` is the
    (nearest, furthest) value to consider. Each constraint is taken to be linear in the parameter,
    with its slope measured between the two trials at the solution `loads`. That is exact for a mass
    or a capacity.
    """
    milp, before, (near, far) = last.milp, other.milp, span
    if milp.matrix.shape != before.matrix.shape or len(loads) != milp.width:
        return None
    moved = (milp.matrix - before.matrix) @ loads - (milp.rhs - before.rhs)
    moved[np.abs(moved) <= _ROUNDING * (abs(milp.matrix) @ loads)] = 0
    slope, builder = moved / (last.value - other.value), Builder(milp.mass_unit_kg, milp)
    back = builder.columns(Kind.SHARE, Label("back"), ONCE, 1)  # from far, towards near
    whole, gains = builder.finish(np.append(np.zeros(milp.width), 1)), Entries()
    gains.put(np.arange(len(slope)), back, slope * (near - far))
    matrix = whole.matrix + gains.matrix(*whole.matrix.shape)
    sloped = replace(whole, matrix=matrix, rhs=whole.rhs - slope * (far - last.value))
    controls = Controls(gap=_EXACT_GAP, nodes=_NODES, deadline=deadline, careful=True)
    values = solve_highs(sloped, controls).values
    return None if values is None else (far + (near - far) * float(values[-1]), values[:-1])


def what_breaks(instance: Instance, field: str, deadline: Deadline) -> str:
    """Returns a phrase that says what runs short in an infeasible instance, or "" if unknown.

    The phrase names the limit that must rise most to allow a plan, or else an unmet demand. `field`
    is the parameter whose change made the instance infeasible.
    """
    upper = instance.program.milp.upper
    terms = [
        term for term in instance.program.terms() if term.column == ALWAYS or upper[term.column]
    ]
    # Of the parameters that bind together, the one that was moved names its own place.
    if not ((found := relax(instance, terms, deadline, suspect=field)) and found.breaks):
        unmet = least_shortfalls(instance, deadline)
        short = max(unmet, key=lambda each: each.short_by / each.amount, default=None)
        return f"too little {short.item} can be brought to {short.node}" if short else ""
    worst = max(found.breaks, key=lambda each: found.fractions[each.term.parameter]).term
    if not isinstance(worst.place, Arc):
        return f"too little {worst.parameter.words}"
    where = place_in_words(found.plan, worst.place, worst.parameter)
    return f"too little {worst.parameter.words.removesuffix(' ' + where.partition(',')[0])} {where}"
