"""Defines what the search asks of a solver back end, and what it gets back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from ortools.util.python.pybind_solve_interrupter import PySolveInterrupter

from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.program.milp import Floats, Milp


class Stop:
    """A signal that asks running solves to end.

    No solver heeds it during its first LP.
    """

    def __init__(self, parent: "Stop | None" = None) -> None:
        """Creates a stop signal, which is also requested whenever its `parent` is."""
        self.interrupter = PySolveInterrupter()
        self._children: list[Stop] = []
        if parent:
            parent._children.append(self)
            if parent.is_requested:
                self.request()

    def request(self) -> None:
        """Asks every solve that watches this signal, or a child of it, to end."""
        self.interrupter.interrupt()
        for child in self._children:
            child.request()

    @property
    def is_requested(self) -> bool:
        """Returns whether a stop has been requested."""
        return bool(self.interrupter.interrupted)


@dataclass(frozen=True, kw_only=True)
class Controls:
    """The settings that say when a solve ends, and how hard the solver tries."""

    gap: float = 0.0
    cutoff: float = math.inf  # solutions that cost this much or more are of no interest
    deadline: Deadline = NEVER
    nodes: int | None = None
    stop: Stop | None = None
    careful: bool = False  # trade speed for tighter tolerances
    unit_factor: float = 1.0  # multiplies the unit of mass
    variant: int = 0  # which of the back end's strategies to use, in a race or a retry
    threads: int = 1
    is_brief: bool = True  # one of many, so with little effort on heuristics and restarts
    seeks_plans: bool = True  # If not, it is large and is solved for its bound.
    start: Floats | None = None  # a solution to begin from, which only HiGHS takes


class Ending(Enum):
    """The way in which a solve ended: solved, stopped at a limit or on request, or failed."""

    SOLVED = auto()  # to the gap; or, with no values, nothing costs less than the cutoff
    STOPPED = auto()
    FAILED = auto()  # in numerical trouble, so that nothing is known


@dataclass(frozen=True)
class Outcome:
    """The result of one solve: how it ended, its lower bound, and its best values if any."""

    ending: Ending
    bound: float  # holds for the real program; infinite if it has no solution
    values: Floats | None = None


@dataclass(frozen=True)
class Listener:
    """The callbacks by which a running solve reports solutions and bounds, and asks for hints.

    Not every back end calls all of them.
    """

    on_values: Callable[[Floats], None]
    on_bound: Callable[[float], None]
    hint: Callable[[], Floats | None] = lambda: None  # a better solution from elsewhere, if any


Solve = Callable[[Milp, Controls, Listener | None], Outcome]


@dataclass(frozen=True)
class Backend:
    """A function that solves MILPs, with the facts that the search needs about how to use it."""

    solve: Solve
    races: bool  # spare cores can try other variants, and the losers be stopped
    # For a program with nothing to size, what searches it from end to end beside short solves.
    thorough: Solve | None = None
    is_second: bool = False  # It is to check another's result, so it takes nothing on trust.
