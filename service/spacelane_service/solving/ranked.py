"""Ranked objectives: each is minimised among the plans that are as good by those before it."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import Deadline
from spacelane_service.program.build import Program
from spacelane_service.search.polish import Solution, evaluate

_SHARE = 0.75  # of the time that is left, for a stage that others follow
# Sizes are found by successive linear programs, which need some room to end on their curves.
_SLACK, _SLACK_TO_SIZE = 1e-13, 5e-7


def next_stage(program: Program, best: Solution, measure: str) -> tuple[Program, Solution]:
    """The program that minimises a measure, no worse than a solution; and that, as one of its."""
    most = best.objective * (1 + (_SLACK_TO_SIZE if program.sized else _SLACK))
    milp = replace(program.milp.capping_cost(most), objective=program.measure(measure))
    staged = replace(program, milp=milp)
    same = Solution(milp.cost(best.values), best.designs, best.values)
    return staged, evaluate(staged, best.designs, best.values) or same


@contextmanager
def share_of_time(deadline: Deadline, is_last: bool) -> Iterator[tuple[Stop, Callable[[], None]]]:
    """A stop for a stage's search, which waits for the function to say that there is a plan."""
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
