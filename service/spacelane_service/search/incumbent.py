"""Holds the incumbent, or best plan so far, and the best bound, for a search's threads."""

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
    """The shared state of a search: its best plan so far, lower bound, gap and deadline."""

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
        self.earlier: list[Solution] = []  # earlier bests, in case the best fails the audit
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
        """Returns the objective of the best plan, or infinity if there is no plan yet."""
        return self.best.objective if self.best else math.inf

    @property
    def cutoff(self) -> float:
        """Returns the cost that a plan must beat to be worth searching for, given the gap."""
        return self.objective * (1 - _AIM * self.gap)

    @property
    def known(self) -> Bound:
        """Returns the search's lower bound on the cost, as a confirmed and an unconfirmed figure.

        A doubtful bound stays unconfirmed until a second solver agrees with it.
        """
        return self.bound.beside(self.objective)

    @property
    def is_closed(self) -> bool:
        """Returns whether the current solver's lower bound has closed the optimality gap.

        A proof that there is no plan also counts. No second solver need have confirmed the bound.
        """
        return self.proves(self.bound.working)

    @property
    def is_open(self) -> bool:
        """Returns whether the search should go on, as the gap is not closed and time is left."""
        return not (self.is_closed or self.deadline.has_passed)

    def proves(self, bound: float) -> bool:
        """Returns whether a lower bound shows that the best plan is within the requested gap.

        If no plan has been found, it returns whether the bound is infinite, so that none exists.
        """
        return bound >= self.objective * (1 - self.gap) if self.best else bound == math.inf

    def offer(self, solution: Solution | None) -> bool:
        """Keeps a solution if it beats the best so far, and returns whether it did."""
        with self._lock:
            if solution is None or solution.objective >= self.objective * (1 - 1e-9):
                return False
            self.earlier = [*filter(None, [self.best]), *self.earlier][:_KEPT]
            self.best, self.lead = solution, solution.designs
            if self._on_solution:
                self._on_solution(solution)
            return True


SlowStart = Callable[[Incumbent, Stop, int], None]
"""A function that runs a search of its own for starting plans, and offers them.

It takes the incumbent to offer them to, the stop that ends it, and a number of threads.
"""


def no_start(incumbent: Incumbent, stop: Stop, threads: int) -> None:
    """Does nothing, and is the default where a search takes a function to find starting plans."""
