"""A first plan by construction: relax-and-fix along the horizon."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spacelane_service.program.build import NO_DAY, NO_FLIGHT, Program
from spacelane_service.program.milp import Flags, Floats, Milp, Numbers

_WINDOW_COUNTS = 100  # on the flights that are whole at once
_WINDOWS_AHEAD = 2  # that are looked at, as fractions
_MOST_WINDOWS_BACK = 20
_WINDOWS_BEHIND = 3  # whose loads may still change

Attempt = Callable[[Milp], Floats | None]
"""A short search for any good solution."""


def relax_and_fix(program: Program, attempt: Attempt) -> Floats | None:
    """Makes one window of days whole at a time, and keeps it. The days far ahead are left out.

    Where a window has no solution, it takes in twice as many of those before it.
    """
    milp = program.milp
    days, is_flight = program.days, program.flight_days != NO_FLIGHT
    ends = _window_ends(program.flight_days[is_flight])
    values, window, back = np.zeros(milp.width), 0, 0

    def end_of(number: int) -> float:
        return -np.inf if number < 0 else ends[number] if number < len(ends) else np.inf

    while window <= len(ends):
        is_kept = is_flight & (days < end_of(window - 1 - back))
        if not program.problem.network.is_periodic:
            is_kept |= (days != NO_DAY) & (days < end_of(window - 1 - back - _WINDOWS_BEHIND))
        part = milp.fixing(is_kept, np.where(milp.integer, values.round(), values)[is_kept])
        part = replace(part, integer=milp.integer & (days < end_of(window)))
        if not program.problem.network.is_periodic:
            part = _leaving_out(part, days >= end_of(window + _WINDOWS_AHEAD + back))
        if (found := attempt(part)) is not None:
            values, window, back = found, window + 1, 0
        elif back >= window or back > _MOST_WINDOWS_BACK:
            return None
        else:
            back = 2 * back + 1
    return values


def _window_ends(flight_days: Numbers) -> list[int]:
    ends = np.unique(np.sort(flight_days)[_WINDOW_COUNTS::_WINDOW_COUNTS])
    return [int(day) for day in ends if day > flight_days.min()]


def _leaving_out(milp: Milp, is_late: Flags) -> Milp:
    """Without the late columns, and the rows that they could have helped to keep."""
    helps = (milp.matrix < 0) @ is_late | (milp.equal & ((milp.matrix != 0) @ is_late))
    # A row of kept columns alone held to a solver's tolerance, and need not be judged again.
    part = milp.fixing(is_late, 0)
    helps |= ~((milp.matrix != 0) @ (part.lower < part.upper))
    return replace(part, matrix=milp.matrix[~helps], rhs=milp.rhs[~helps], equal=milp.equal[~helps])
