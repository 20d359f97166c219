"""Looks for a better plan near the best one. The better the plan, the sooner boxes close."""

import math
import threading
from collections.abc import Mapping

import numpy as np

from spacelane_service.backends.interface import Backend, Ending, Limits, Stop
from spacelane_service.campaign.model import Design
from spacelane_service.physics.cells import on_curve
from spacelane_service.physics.sizing import Size
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.milp import Milp
from spacelane_service.search.boxes import DesignSpace
from spacelane_service.search.freed_days import FreedDays
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.repair import repairer

# A polished design fits its own schedule alone, so the sizes need some room.
_REACH = 1.1
_ENLARGED = (1.1, 1.5)
_NODES, _GAP = 200, 0.001
_WORTH_A_LOOK = 1 - 1e-4
_LEAP, _LOOKS_A_LEAP = 0.997, 6
_LOOKS_A_NODE = 0.02  # about as long as a box took, as a look is at a far smaller program


class NeighbourhoodSearch:
    """A look replans a few days' flights and keeps the rest. Its program bounds nothing."""

    def __init__(
        self, space: DesignSpace, backend: Backend, incumbent: Incumbent, stop: Stop
    ) -> None:
        self._space, self._backend, self._incumbent, self._stop = space, backend, incumbent, stop
        self._freed = FreedDays(space.program.flight_days)
        self._climbed_cost, self._looks_left = math.inf, 0.0
        self._lock = threading.Lock()

    @property
    def is_local(self) -> bool:
        """Whether the program is too large to replan at once, so there is always more to try."""
        return not self._freed.is_all

    def allow_for(self, nodes: int) -> None:
        """A box that is still open after its nodes shows that the proof is far off."""
        with self._lock:
            self._looks_left += nodes * _LOOKS_A_NODE * self.is_local

    def look(self) -> bool:
        """False if no look is due. A better plan earns one, and a much better plan several."""
        with self._lock:
            if not (best := self._incumbent.best):
                return False
            if best.objective < _WORTH_A_LOOK * self._climbed_cost:
                is_leap = best.objective < _LEAP * self._climbed_cost
                self._climbed_cost = best.objective
                self._looks_left = max(self._looks_left, _LOOKS_A_LEAP if is_leap else 1)
            # All days at once, with no sizes to move, is the search's own program.
            if self._looks_left < 1 or not (self.is_local or best.designs):
                return False
            self._looks_left = self._looks_left - 1 if self.is_local else 0
            kept = self._freed.draw_kept()
        base = self._space.base.fixing(kept, best.values[kept].round())
        blends = self._between(best.designs, 1 / _REACH, _REACH)
        cutoff = best.objective * _WORTH_A_LOOK if len(kept) else self._incumbent.cutoff
        ending = self._solve(base, blends, cutoff)
        with self._lock:
            self._freed.adapt(was_easy=ending is Ending.SOLVED)
        return True

    def start_from(self, near: Mapping[str, Design]) -> None:
        """Seeks a first plan, where a box's schedule could not be flown by any true designs."""
        for factor in _ENLARGED:
            if not self._incumbent.best:
                self._solve(self._space.base, self._between(near, factor), math.inf)

    def _solve(self, base: Milp, blends: Mapping[str, Blend], cutoff: float) -> Ending:
        formulation, incumbent = blended(self._space.program, blends, base), self._incumbent
        limits = Limits(
            gap=_GAP, cutoff=cutoff, time_s=incumbent.time_left_s, nodes=_NODES, stop=self._stop
        )
        outcome = self._backend.solve(formulation.milp, limits, None)
        if outcome.values is not None:
            repairer(formulation, incumbent)(outcome.values)
        return outcome.ending

    def _between(self, designs: Mapping[str, Design], *factors: float) -> dict[str, Blend]:
        blends = {}
        for name, (system, size) in designs.items():
            sizing = self._space.program.vehicles[name].sizings[system]
            ends = (on_curve(sizing, Size(*np.multiply(size, f).tolist())) for f in factors)
            blends[name] = Blend(system, tuple(dict.fromkeys(ends)))
        return blends
