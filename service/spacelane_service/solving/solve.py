"""Solves an instance or a program: tries earlier plans, searches, and reports the bound."""

import math
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeVar

from spacelane._common.claims import Bound, conclude
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import Hedge
from spacelane.v1.options_pb2 import SolveOptions
from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import Deadline
from spacelane_service.plan.start import fit_plans, nearest_designs
from spacelane_service.program.build import Program
from spacelane_service.search.incumbent import Incumbent, SlowStart, no_start
from spacelane_service.search.polish import Solution
from spacelane_service.search.run import search
from spacelane_service.solving.instance import Instance

ANY_PLAN = 1.0
"""The gap at which a solve ends with its first plan."""

Answer = TypeVar("Answer", pb.Plan, Hedge)
Heuristic = Callable[[Incumbent], object]
"""A function that offers starting solutions to the incumbent before the search begins."""


class Verdict(Enum):
    """Says whether a search found a plan, proved that there is none, or could not tell."""

    FEASIBLE = auto()
    INFEASIBLE = auto()  # by a confirmed proof
    UNKNOWN = auto()


class Result(NamedTuple):
    """Holds the solutions that the search of a program found, and the bound on its optimum."""

    program: Program
    solutions: Sequence[Solution]  # the best first, and then a few to fall back on
    bound: Bound
    timed_out: bool = False
    later_bounds: Sequence[Bound] = ()  # of the ranked objectives after the first

    @property
    def best(self) -> Solution | None:
        """Returns the best solution that was found, or None if there is none."""
        return self.solutions[0] if self.solutions else None

    @property
    def verdict(self) -> Verdict:
        """Returns the search's finding: FEASIBLE, INFEASIBLE (by a confirmed proof) or UNKNOWN."""
        if self.solutions:
            return Verdict.FEASIBLE
        return Verdict.INFEASIBLE if self.bound.confirmed == math.inf else Verdict.UNKNOWN

    def conclude(self, plan: Answer) -> Answer:
        """Sets the status, bound and gap of a plan or hedge from this result, and returns it."""
        cause = pb.TERMINATION_TIME_LIMIT if self.timed_out else pb.TERMINATION_PRECISION_LIMIT
        conclude(plan, cause, self.bound, self.later_bounds)
        return plan


def solve(
    instance: Instance,
    deadline: Deadline,
    starts: Iterable[pb.Plan] = (),
    *,
    gap: float | None = None,
    confirms: bool = True,
) -> Result:
    """Solves an instance for its first objective, beginning from any plans in `starts`.

    Questions about a plan are answered by solving a changed instance in this way.
    """
    own, program = instance.options, instance.program
    options = SolveOptions(gap=own.gap if gap is None else gap, threads=own.threads)
    heuristics = [warm_start(program, start) for start in starts]
    return solve_program(program, options, deadline, heuristics, confirms=confirms)


def solve_program(
    program: Program,
    options: SolveOptions,
    deadline: Deadline,
    heuristics: Iterable[Heuristic] = (),
    *,
    slow_start: SlowStart = no_start,
    stop: Stop | None = None,
    confirms: bool = True,
    on_solution: Callable[[Solution], None] | None = None,
    on_bound: Callable[[Bound], None] | None = None,
) -> Result:
    """Runs the heuristics and then the search on a program, and returns its solutions and bound.

    Of the options it reads only the gap, solver, formulation and threads. Unless it `confirms`
    them, doubtful bounds and proofs stay unconfirmed.
    """
    incumbent = Incumbent(program, options.gap, deadline, on_solution, on_bound, stop)
    for heuristic in heuristics:
        heuristic(incumbent)
    if incumbent.known.confirmed < math.inf:
        search(program, options, incumbent, slow_start, confirms)
    solutions = [incumbent.best, *incumbent.earlier] if incumbent.best else []
    bound, timed_out = incumbent.known, incumbent.deadline.has_passed
    # What the second opinions had time for, and did not confirm, is withdrawn.
    return Result(program, solutions, bound if timed_out else Bound(bound.confirmed), timed_out)


def warm_start(program: Program, *plans: pb.Plan) -> Heuristic:
    """Returns a heuristic that offers earlier plans as a starting solution, if they fit.

    It takes one plan for each campaign or future that the program covers.
    """

    def offer(incumbent: Incumbent) -> None:
        if plans and all(plan.designs or plan.flights or plan.missions for plan in plans):
            incumbent.lead = incumbent.lead or nearest_designs(program, plans[0])
            incumbent.offer(fit_plans(program, plans, incumbent.deadline))

    return offer
