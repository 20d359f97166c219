"""Minimises several objectives in order of rank, without worsening the earlier ones."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from spacelane._common.claims import NO_BOUND, Bound
from spacelane.v1.plan_pb2 import Plan
from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import Deadline
from spacelane_service.program.build import Program
from spacelane_service.search.incumbent import Incumbent, no_start
from spacelane_service.search.polish import Solution, evaluate
from spacelane_service.solving.coarse_start import coarse_start
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import Result, solve_program, warm_start

_SHARE = 0.75  # A stage that others follow gets this share of the time that is left.
# Sizes are found by successive linear programs, which need some room to end on their curves.
_SLACK, _SLACK_TO_SIZE = 1e-13, 5e-7


def solve_ranked(
    instance: Instance,
    deadline: Deadline,
    start: Plan,
    on_solution: Callable[[Result], None],
    on_bound: Callable[[Bound], None],
) -> Result:
    """Minimises each of an instance's objectives in order of rank, and returns the result.

    The result's `bound` is that of the first objective, and `later_bounds` has the others.
    """
    program, slow_start = instance.program, coarse_start(instance)
    heuristics = [warm_start(program, start)]
    objectives, bounds, timed_out = program.problem.criteria.objectives, list[Bound](), False

    def hear_bound(bound: Bound) -> None:
        bounds[-1] = bound
        if len(bounds) == 1:
            on_bound(bound)

    def hear_solution(solution: Solution) -> None:
        has_plan()
        on_solution(Result(program, [solution], bounds[0], later_bounds=bounds[1:]))

    for following in (*objectives[1:], None):
        bounds.append(NO_BOUND)
        with _share_of_time(deadline, is_last=not following) as (stop, has_plan):
            result = solve_program(
                program,
                instance.options,
                deadline,
                heuristics,
                slow_start=slow_start,
                stop=stop,
                on_solution=hear_solution,
                on_bound=hear_bound,
            )
        bounds[-1] = result.bound
        timed_out |= result.timed_out
        if not (following and result.best) or (timed_out and deadline.has_passed):
            break
        program, best = _next_stage(program, result.best, following)
        # The earlier objectives may have led away from a start that is better by this one.
        heuristics = [warm_start(program, start), partial(Incumbent.offer, solution=best)]
        slow_start = no_start
    return Result(program, result.solutions, bounds[0], timed_out, bounds[1:])


def _next_stage(program: Program, best: Solution, measure: str) -> tuple[Program, Solution]:
    """Returns the program for the next ranked objective, `measure`, and a starting solution.

    The program allows only plans as good as `best` by the earlier objectives. The starting solution
    has the schedule of `best`.
    """
    most = best.objective * (1 + (_SLACK_TO_SIZE if program.sized else _SLACK))
    milp = replace(program.milp.capping_cost(most), objective=program.measure(measure))
    staged = replace(program, milp=milp)
    same = Solution(milp.cost(best.values), best.designs, best.values)
    return staged, evaluate(staged, best.designs, best.values) or same


@contextmanager
def _share_of_time(deadline: Deadline, is_last: bool) -> Iterator[tuple[Stop, Callable[[], None]]]:
    """Limits the time spent on one ranked objective, as a context manager.

    It yields a stop signal, and a function to call whenever a plan is found. The signal fires once
    the objective has had its share of the time, but never before there is a plan. The last
    objective's search is never stopped.
    """
    stop, timers = Stop(), list[threading.Timer]()
    share = deadline.share(_SHARE)

    def has_plan() -> None:
        if not (timers or is_last or math.isinf(share.left_s)):
            timers.append(threading.Timer(share.left_s, stop.request))
            timers[0].start()

    try:
        yield stop, has_plan
    finally:
        for timer in timers:
            timer.cancel()
