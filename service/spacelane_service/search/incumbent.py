"""The incumbent, or best plan so far, and the best bound, shared by a search's threads."""

import math
import threading
from collections.abc import Callable, Mapping

from spacelane._common.claims import Bound
from spacelane_service.backends.interface import Stop
from spacelane_service.campaign.items import Design
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.program.build import Program
from spacelane_service.search.dual_bound import DualBound
from spacelane_service.search.polish import Solution

# Aiming a hair inside the gap keeps rounding from landing just outside it.
_AIM = 0.999
_KEPT = 4


class Incumbent:
    def __init__(
        self,
        program: Program,
        gap: float,
        deadline: Deadline = NEVER,
        on_solution: Callable[[Solution], object] | None = None,
        on_bound: Callable[[Bound], None] | None = None,
        stop: Stop | None = None,
    ) -> None:
        self.stop = Stop(stop)
        self.gap = gap
        self._deadline = deadline
        self.best: Solution | None = None
        self.earlier: list[Solution] = []  # the last few before it, in case it fails the audit
        self.bound = DualBound(program, lambda: on_bound and on_bound(self.known))
        self.lead: Mapping[str, Design] | None = None  # where good designs are likely to be
        self._on_solution = on_solution
        self._lock = threading.RLock()

    @property
    def deadline(self) -> Deadline:
        """Returns the search's deadline, which has passed once a stop is requested."""
        return Deadline(0) if self.stop.is_requested else self._deadline

    @property
    def objective(self) -> float:
        return self.best.objective if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """Whatever cannot cost less than this need not be searched."""
        return self.objective * (1 - _AIM * self.gap)

    @property
    def known(self) -> Bound:
        """Returns what may be claimed of the program's optimum."""
        return self.bound.beside(self.objective)

    @property
    def is_closed(self) -> bool:
        """Returns whether the present opinion leaves nothing to search, confirmed or not."""
        return self.proves(self.bound.working)

    @property
    def is_open(self) -> bool:
        """Returns whether there is still something to search for, and time to do so."""
        return not (self.is_closed or self.deadline.has_passed)

    def proves(self, bound: float) -> bool:
        """Whether a bound puts the best plan within the gap, or shows that there is none."""
        return bound >= self.objective * (1 - self.gap) if self.best else bound == math.inf

    def offer(self, solution: Solution | None) -> bool:
        with self._lock:
            if solution is None or solution.objective >= self.objective * (1 - 1e-9):
                return False
            self.earlier = [*filter(None, [self.best]), *self.earlier][:_KEPT]
            self.best, self.lead = solution, solution.designs
            if self._on_solution:
                self._on_solution(solution)
            return True


SlowStart = Callable[[Incumbent, Stop, int], None]
"""Offers solutions that take a search to find, until it is stopped, on so many threads."""


def no_start(incumbent: Incumbent, stop: Stop, threads: int) -> None:
    return None
