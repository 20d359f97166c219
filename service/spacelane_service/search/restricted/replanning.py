"""Takes one step of construction or improvement, by solving for a few choices of a plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import structlog

from spacelane_service.backends.glop import solve_lp
from spacelane_service.backends.growing_lp import GrowingLp
from spacelane_service.backends.interface import Controls, Ending, Solve
from spacelane_service.program.milp import Floats
from spacelane_service.search.layout import Layout
from spacelane_service.search.polish import Solution, checked
from spacelane_service.search.restricted.elastic import Elastic
from spacelane_service.search.restricted.opening import Move, Opener, Scope
from spacelane_service.search.restricted.restriction import Restriction, Restrictor
from spacelane_service.search.restricted.timetable import Timetable

_log = structlog.get_logger()

_SAME = 1e-7
_EXACT = 1e-8  # A row holds if it is broken by at most this fraction of its terms.


class Step(NamedTuple):
    """The result of replanning part of a plan: any better plan, and whether the solve finished."""

    values: Floats | None  # of a better plan, if one was found
    was_solved: bool


class Replanner:
    """Solves a program again for a few choices of a plan, while the rest stay fixed.

    A plan here is the values of the program's columns, followed by slack columns for unmet
    requirements. Threads may share one instance.
    """

    def __init__(self, layout: Layout, solve: Solve) -> None:
        self.program, self.layout, self.solve = layout.program, layout, solve
        self.timetable = Timetable(layout)
        self.elastic = Elastic(layout, self.timetable)
        self.opener = Opener(layout, self.timetable, self.elastic)
        self._restrictor = Restrictor(layout, self.elastic.milp)

    def cost(self, values: Floats) -> float:
        """Returns a plan's objective, including the penalties for what it leaves unmet."""
        return self.elastic.milp.cost(values)

    def is_whole(self, values: Floats) -> bool:
        """Returns whether a plan meets every requirement, and so uses no slack."""
        return not len(self.elastic.unmet(values))

    def as_solution(self, values: Floats) -> Solution | None:
        """Converts a plan that uses no slack to a `Solution`, or returns None if it is infeasible.

        If the plan violates a row, its loads are first solved again.
        """
        milp, own = self.program.milp, values[: self.elastic.first_slack]
        excess = milp.matrix @ own - milp.rhs
        allowed = _EXACT * (abs(milp.matrix) @ own + np.abs(milp.rhs))
        is_within = (milp.lower * (1 - _EXACT) <= own) & (own <= milp.upper * (1 + _EXACT))
        if is_within.all() and (np.where(milp.equal, np.abs(excess), excess) <= allowed).all():
            return Solution(milp.cost(own), {}, own)
        return checked(self.program, own)

    def restriction(self, values: Floats, moves: Sequence[Move], scope: Scope) -> Restriction:
        """Returns a small MILP that replans some flights and mission starts, with the rest fixed.

        `moves` lists what to replan in the plan `values`. `scope` sets how far away loads may
        change.
        """
        milp, is_open = self.elastic.milp, self.opener.opened(values, moves, scope)
        exact = np.where(milp.integer, values.round(), values)
        lower, upper = (np.where(is_open, bounds, exact) for bounds in (milp.lower, milp.upper))
        return self._restrictor.restrict(lower, upper, exact)

    def step(self, values: Floats, moves: Sequence[Move], scope: Scope, controls: Controls) -> Step:
        """Replans the flights and mission starts in `moves`, and returns any better plan found.

        The result also says whether the solve finished.
        """
        restriction = self.restriction(values, moves, scope)
        milp, start = restriction.milp, values[restriction.columns]
        start[milp.integer] = start[milp.integer].round()
        if (
            scope.follows_lp
            and (relaxed := GrowingLp(milp).solve(controls.deadline).values) is not None
        ):
            agrees = self.opener.follows_lp[restriction.columns] & (np.abs(relaxed - start) < 1e-6)
            milp = milp.fixing(agrees, start[agrees])
        outcome = self.solve(milp, replace(controls, start=start), None)
        found, was_solved = outcome.values, outcome.ending is Ending.SOLVED
        if found is None or milp.cost(found) >= milp.cost(start) * (1 - _SAME):
            return Step(None, was_solved)
        if (found := solve_lp(milp.fixing(milp.integer, found[milp.integer].round()))) is None:
            _log.debug("a step's schedule flies only within the solver's tolerances")
            return Step(None, was_solved)
        return Step(restriction.expanded(found), was_solved)
