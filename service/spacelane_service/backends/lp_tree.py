"""A plain branch and bound on GLOP's linear programs, for the bound that CP-SAT cannot give."""

import heapq
import math
import time
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from spacelane_service.backends.glop import Resolver
from spacelane_service.backends.interface import Ending, Limits, Listener, Outcome
from spacelane_service.program.milp import Milp

_WHOLE = 1e-7
_TRIALS = 8  # counts to try out at a node, of those never yet branched on


class _Node(NamedTuple):
    bound: float
    order: int
    ranges: dict[int, tuple[float, float]]
    values: Sequence[float] | None  # None if its program failed, so that its bound is its parent's


class LpTree:
    def __init__(self, milp: Milp, limits: Limits, listener: Listener | None) -> None:
        self.best: Sequence[float] | None = None
        self.cost = limits.cutoff
        self._milp, self._limits, self._listener = milp, limits, listener
        self._end_s = time.monotonic() + limits.time_s
        self._lp, self._order = Resolver(milp), count()
        self._counts = [j for j, column in enumerate(milp.columns) if column.integer]
        self._gains: dict[int, tuple[float, float]] = {}  # for each unit down, and up
        self._closed_bound = math.inf
        self._open = [self._solve({}, 0.0)]

    @property
    def time_left_s(self) -> float:
        return self._end_s - time.monotonic()

    def offer(self, values: Sequence[float]) -> None:
        """Takes a solution's counts, and solves its masses exactly."""
        ranges = {j: (float(round(values[j])),) * 2 for j in self._counts}
        exact = self._lp.solve(ranges, self.time_left_s)
        if exact.values is not None and exact.bound < self.cost:
            self.best, self.cost = exact.values, exact.bound
            if self._listener:
                self._listener.on_values(exact.values)

    def search(self, *, until_first: bool = False) -> Outcome:
        """Plunges from the node with the least bound, rounding up, again and again."""
        nodes, stop = self._limits.nodes or math.inf, self._limits.stop
        node = None
        while (node or self._open) and nodes > 0 and self.time_left_s > 0:
            if (stop and stop.is_requested) or (until_first and self.cost < math.inf):
                break
            if node is None:
                if self._listener:
                    self._listener.on_bound(self._bound())
                node = heapq.heappop(self._open)
            if node.values is None or node.bound >= self.cost * (1 - self._gap()):
                self._closed_bound, node = min(self._closed_bound, node.bound), None
            else:
                node, nodes = self._branch(node, node.values), nodes - 1
        if node:
            heapq.heappush(self._open, node)
        return Outcome(Ending.STOPPED if self._open else Ending.SOLVED, self._bound(), self.best)

    def _gap(self) -> float:
        return 0.0 if self.best is None else self._limits.gap

    def _bound(self) -> float:
        return min(self.cost, self._closed_bound, self._open[0].bound if self._open else math.inf)

    def _branch(self, node: _Node, values: Sequence[float]) -> _Node | None:
        """Keeps the lower child for later, and gives the upper."""
        broken = [j for j in self._counts if _WHOLE < values[j] % 1 < 1 - _WHOLE]
        if not broken:
            self.offer(values)
            self._closed_bound = min(self._closed_bound, node.bound)
            return None
        untried = [j for j in broken if j not in self._gains][:_TRIALS]
        tried = {j: self._children(node, j, values[j]) for j in untried}

        def promise(j: int) -> float:
            (down, up), part = self._gains.get(j, (0, 0)), values[j] % 1
            least = 1e-5 * node.bound + 1e-12
            return max(down * part, least) * max(up * (1 - part), least)

        column = max(broken, key=promise)
        lower, upper = tried.get(column) or self._children(node, column, values[column])
        heapq.heappush(self._open, lower)
        return upper

    def _children(self, node: _Node, j: int, value: float) -> tuple[_Node, _Node]:
        column = self._milp.columns[j]
        low, high = node.ranges.get(j, (column.lower, column.upper))
        lower = self._solve({**node.ranges, j: (low, math.floor(value))}, node.bound)
        upper = self._solve({**node.ranges, j: (math.ceil(value), high)}, node.bound)
        ceiling = min(self.cost, 2 * node.bound + 1)
        down = (min(lower.bound, ceiling) - node.bound) / max(value % 1, 0.05)
        up = (min(upper.bound, ceiling) - node.bound) / max(1 - value % 1, 0.05)
        old_down, old_up = self._gains.get(j, (down, up))
        self._gains[j] = 0.8 * old_down + 0.2 * down, 0.8 * old_up + 0.2 * up
        return lower, upper

    def _solve(self, ranges: dict[int, tuple[float, float]], parent_bound: float) -> _Node:
        outcome = self._lp.solve(ranges, self.time_left_s)
        return _Node(max(outcome.bound, parent_bound), next(self._order), ranges, outcome.values)
