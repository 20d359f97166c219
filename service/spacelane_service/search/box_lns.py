"""Improves plans by large-neighbourhood search (LNS), letting vehicle sizes move too.

It runs beside the branch and bound over boxes of vehicle sizes.
"""

import math
import threading
from collections.abc import Mapping

import numpy as np

from spacelane_service.backends.interface import Backend, Controls, Ending, Stop
from spacelane_service.campaign.items import Design
from spacelane_service.physics.cells import on_curve
from spacelane_service.physics.sizing import Size
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Milp
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.repair import repairer
from spacelane_service.search.spans import Spans

# A polished design fits its own schedule alone, so the sizes need some room.
_REACH = 1.1
_ENLARGED = (1.1, 1.5)
_NODES, _GAP = 200, 0.001
_BETTER = 1 - 1e-4
_MUCH_BETTER, _STEPS_FOR_MUCH_BETTER = 0.997, 6
_STEPS_A_NODE = 0.005  # More steps than this leave the boxes too little time to raise the bound.


class NeighbourhoodSearch:
    """Improves the best plan by replanning a few days at a time, with nearby vehicle sizes.

    The program of a step gives no bound on the whole program. Threads may share one instance.
    """

    def __init__(
        self, program: Program, base: Milp, backend: Backend, incumbent: Incumbent, stop: Stop
    ) -> None:
        """Prepares the search, where `base` is the program's MILP with its cuts added."""
        self._program, self._base = program, base
        self._backend, self._incumbent, self._stop = backend, incumbent, stop
        self._spans = Spans(program)
        self._last_cost, self._steps_due = math.inf, 0.0
        self._lock = threading.Lock()

    @property
    def is_local(self) -> bool:
        """Returns whether the program is too large for one step to replan all its days.

        If it is, there are always more neighbourhoods to try.
        """
        return not self._spans.is_all

    def allow_for(self, nodes: int) -> None:
        """Schedules more improvement steps, in proportion to the nodes of an unfinished solve.

        `nodes` counts branch-and-bound nodes. A range of vehicle sizes that is still unresolved
        after so many shows that the proof is far off.
        """
        with self._lock:
            self._steps_due += nodes * _STEPS_A_NODE if self.is_local else 0

    def step_if_due(self) -> bool:
        """Takes an improvement step if one is due, and returns whether it did.

        A better plan earns one step, and a much better plan earns several.
        """
        with self._lock:
            if not (best := self._incumbent.best):
                return False
            if best.objective < _BETTER * self._last_cost:
                is_much_better = best.objective < _MUCH_BETTER * self._last_cost
                self._last_cost = best.objective
                self._steps_due = max(
                    self._steps_due, _STEPS_FOR_MUCH_BETTER if is_much_better else 1
                )
            # All days at once, with no sizes to move, is the search's own program.
            if self._steps_due < 1 or not (self.is_local or best.designs):
                return False
            self._steps_due = self._steps_due - 1 if self.is_local else 0
        self.step()
        return True

    def step(self) -> None:
        """Replans some days of the best plan, letting each vehicle size move by about 10%."""
        best = self._incumbent.best
        assert best
        with self._lock:
            kept = self._spans.draw()
        base = self._base.fixing(kept, best.values[kept].round())
        cutoff = best.objective * _BETTER if len(kept) else self._incumbent.cutoff
        ending = self._solve(base, self._between(best.designs, 1 / _REACH, _REACH), cutoff)
        with self._lock:
            if self.is_local:
                self._spans.adapt(ending is Ending.SOLVED)

    def start_from(self, near: Mapping[str, Design]) -> None:
        """Seeks a first plan with vehicles somewhat larger than the designs in `near`.

        This is for when no designs on the sizing curves could fly a relaxation's schedule.
        """
        for factor in _ENLARGED:
            if not self._incumbent.best:
                self._solve(self._base, self._between(near, factor), math.inf)

    def _solve(self, base: Milp, blends: Mapping[str, Blend], cutoff: float) -> Ending:
        formulation, incumbent = blended(self._program, blends, base), self._incumbent
        controls = Controls(
            gap=_GAP, cutoff=cutoff, nodes=_NODES, stop=self._stop, deadline=incumbent.deadline
        )
        outcome = self._backend.solve(formulation.milp, controls, None)
        if outcome.values is not None:
            repairer(formulation, incumbent)(outcome.values)
        return outcome.ending

    def _between(self, designs: Mapping[str, Design], *factors: float) -> dict[str, Blend]:
        blends = {}
        for name, (system, size) in designs.items():
            sizing = self._program.vehicles[name].sizings[system]
            ends = (on_curve(sizing, Size(*np.multiply(size, f).tolist())) for f in factors)
            blends[name] = Blend(system, tuple(dict.fromkeys(ends)))
        return blends
