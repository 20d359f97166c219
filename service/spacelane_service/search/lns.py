"""Large-neighbourhood search: replans a few flights of the best plan, and keeps the rest."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from spacelane_service.backends.interface import Backend, Controls, Ending, Solve, Stop
from spacelane_service.campaign.items import Design
from spacelane_service.physics.cells import on_curve
from spacelane_service.physics.sizing import Size
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.build import NO_DAY, NO_FLIGHT, Program
from spacelane_service.program.fleet import joined
from spacelane_service.program.milp import Floats, Milp, Numbers
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.neighbourhoods import USED, Neighbourhoods
from spacelane_service.search.repair import repairer

# A polished design fits its own schedule alone, so the sizes need some room.
_REACH = 1.1
_ENLARGED = (1.1, 1.5)
_NODES, _GAP = 200, 0.001
_BETTER = 1 - 1e-4
_MUCH_BETTER, _STEPS_FOR_MUCH_BETTER = 0.997, 6
_LEAST_NEAR_DAYS = 3
_MOST_USED = 0.4  # With a larger share of the flights, RENS is about as hard as the whole.
_STEPS_A_NODE = 0.02  # about as long as a box took, as a step is at a far smaller program


class NeighbourhoodSearch:
    """A step's program bounds nothing. Threads may share it."""

    def __init__(
        self, program: Program, base: Milp, backend: Backend, incumbent: Incumbent, stop: Stop
    ) -> None:
        """base is the program's milp with its cuts."""
        self._program, self._base = program, base
        self._backend, self._incumbent, self._stop = backend, incumbent, stop
        self.neighbourhoods = Neighbourhoods(program)
        self._last_cost, self._steps_due = math.inf, 0.0
        self._lock = threading.Lock()

    @property
    def is_local(self) -> bool:
        """Whether the program is too large to replan at once, so there is always more to try."""
        return not self.neighbourhoods.is_all

    def allow_for(self, nodes: int) -> None:
        """A box that is still open after its nodes shows that the proof is far off."""
        with self._lock:
            self._steps_due += nodes * _STEPS_A_NODE if self.is_local else 0

    def step_if_due(self) -> bool:
        """A better plan earns one step, and a much better plan several."""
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

    def step(self, time_s: float = math.inf) -> None:
        best = self._incumbent.best
        assert best
        with self._lock:
            kind, kept = self.neighbourhoods.draw(best.values)
        if best.designs:
            base = self._base.fixing(kept, best.values[kept].round())
        else:
            base = _around(self._program, kept, best.values, kind.is_wide)
        blends = self._between(best.designs, 1 / _REACH, _REACH)
        cutoff = best.objective * _BETTER if len(kept) else self._incumbent.cutoff
        solve = (kind.is_thorough and self._backend.thorough) or self._backend.solve
        deadline = self._incumbent.deadline.within(time_s)
        ending = self._solve(solve, base, blends, Controls(cutoff=cutoff, deadline=deadline))
        with self._lock:
            if self.is_local:
                kind.adapt(ending is Ending.SOLVED, deadline.elapsed_s > time_s / 2)

    def round_relaxation(self, time_s: float) -> None:
        """RENS: plans afresh on the linear program's flights, or failing that, the best plan's too.

        It changes the whole horizon at once, and so can take up many skipped missions in a step.
        """
        relaxed, best = self.neighbourhoods.relaxed, self._incumbent.best
        if relaxed is None or not (self._backend.thorough and self.is_local):
            return
        deadline = self._incumbent.deadline.within(time_s)
        is_flight = self._program.flight_days != NO_FLIGHT
        for used in (relaxed, relaxed + best.values) if best else (relaxed,):
            if (used[is_flight] >= USED).mean() > _MOST_USED:
                return
            part = self._base.fixing(is_flight & (used < USED), 0)
            self._solve(self._backend.thorough, part, {}, Controls(deadline=deadline))
            if self._incumbent.best is not best or deadline.has_passed:
                return

    def start_from(self, near: Mapping[str, Design]) -> None:
        """Seeks a first plan, where a box's schedule could not be flown by any true designs."""
        for factor in _ENLARGED:
            if not self._incumbent.best:
                self._solve(
                    self._backend.solve,
                    self._base,
                    self._between(near, factor),
                    Controls(deadline=self._incumbent.deadline),
                )

    def _solve(
        self, solve: Solve, base: Milp, blends: Mapping[str, Blend], controls: Controls
    ) -> Ending:
        formulation, incumbent = blended(self._program, blends, base), self._incumbent
        controls = replace(controls, gap=_GAP, nodes=_NODES, stop=self._stop)
        outcome = solve(formulation.milp, controls, None)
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


def _around(program: Program, kept: Numbers, values: Floats, is_wide: bool) -> Milp:
    """Far from the freed flights not even the loads change, so a step is as quick however long the
    horizon. If it is wide, the kept flights near them may be dropped, or carry other things."""
    milp, flights = program.milp, np.flatnonzero(program.flight_days != NO_FLIGHT)
    days = np.unique(program.flight_days[flights])
    is_freed = np.isin(days, program.flight_days[np.setdiff1d(flights, kept)])
    reach = max(int(is_freed.sum()) // 2, _LEAST_NEAR_DAYS)
    is_near_day = np.convolve(is_freed, np.ones(2 * reach + 1))[reach:-reach] > 0
    is_near = is_near_day[(np.searchsorted(days, program.days, "right") - 1).clip(0)]
    is_fixed = ~is_near & (program.days != NO_DAY) & ~program.is_on_ground
    is_fixed &= not program.problem.network.is_periodic  # There the cycle's days reach the setup.
    is_fixed[kept[~is_near[kept]] if is_wide else kept] = True
    exact = np.where(milp.integer, values.round(), values)
    carriers = np.intersect1d(kept, joined(list(program.carrier_counts.values())))
    # What the plan's own rounding breaks a row by must not make it infeasible.
    rhs = np.where(milp.equal, milp.rhs, np.maximum(milp.rhs, milp.matrix @ exact))
    return (
        replace(milp, rhs=rhs).capped(carriers, exact[carriers]).fixing(is_fixed, exact[is_fixed])
    )
