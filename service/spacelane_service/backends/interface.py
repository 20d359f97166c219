"""What the search asks of a back end, and what it gets back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter

from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.program.milp import Floats, Milp


class Stop:
    """Asks a running solve to end. None listens during its first LP."""

    def __init__(self, parent: "Stop | None" = None) -> None:
        """It is requested whenever its parent is."""
        self.interrupter = PySolveInterrupter()
        self._children: list[Stop] = []
        if parent:
            parent._children.append(self)
            if parent.is_requested:
                self.request()

    def request(self) -> None:
        self.interrupter.interrupt()
        for child in self._children:
            child.request()

    @property
    def is_requested(self) -> bool:
        return bool(self.interrupter.interrupted)


@dataclass(frozen=True, kw_only=True)
class Controls:
    """When a solve ends, and how hard it tries."""

    gap: float = 0.0
    cutoff: float = math.inf  # solutions that cost this much or more are of no interest
    deadline: Deadline = NEVER
    nodes: int | None = None
    stop: Stop | None = None
    careful: bool = False  # trade speed for tighter tolerances
    unit_factor: float = 1.0  # on the unit of mass
    variant: int = 0  # which of the back end's strategies to use, in a race or a retry
    threads: int = 1
    is_brief: bool = True  # one of many, so with little effort on heuristics and restarts
    seeks_plans: bool = True  # If not, it is large and is solved for its bound.
    start: Floats | None = None  # a solution to begin from, which only HiGHS takes


class Ending(Enum):
    SOLVED = auto()  # to the gap; or, with no values, nothing costs less than the cutoff
    STOPPED = auto()
    FAILED = auto()  # in numerical trouble, so that nothing is known


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    bound: float  # holds for the real program; infinite if it has no solution
    values: Floats | None = None


@dataclass(frozen=True)
class Listener:
    """Told of progress during a solve, as far as the back end reports it."""

    on_values: Callable[[Floats], None]
    on_bound: Callable[[float], None]
    hint: Callable[[], Floats | None] = lambda: None  # a better solution from elsewhere, if any


Solve = Callable[[Milp, Controls, Listener | None], Outcome]


@dataclass(frozen=True)
class Backend:
    solve: Solve
    races: bool  # spare cores can try other variants, and the losers be stopped
    # For a program with nothing to size, what searches it from end to end beside short solves.
    thorough: Solve | None = None
    is_second: bool = False  # It is to check another's result, so it takes nothing on trust.
