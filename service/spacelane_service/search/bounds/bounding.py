"""Holds the search tasks that raise the lower bound of a program with no vehicles to size.

Any of these tasks may also find plans.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import structlog

from spacelane_service.backends.interface import (
    Backend,
    Controls,
    Ending,
    Listener,
    Outcome,
    Solve,
    Stop,
)
from spacelane_service.backends.whole import exact_solver
from spacelane_service.program.build import Program
from spacelane_service.program.cuts.strengthen import strengthened
from spacelane_service.program.fleet import joined
from spacelane_service.program.milp import Floats, Milp, Numbers
from spacelane_service.search.assets import asset_columns
from spacelane_service.search.bounds.merged_days import merged_days
from spacelane_service.search.bounds.root_cuts import Root, cut_root
from spacelane_service.search.cores import Pause
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.layout import Layout
from spacelane_service.search.polish import checked

_log = structlog.get_logger()

_AIM = 0.9  # Solvers aim for this fraction of the requested gap.
_WORTH_OF_BOUND = 0.25  # A better plan is worth more to a designer than a better bound.
_CALLBACK_S = 0.002  # about the time between a solver's callbacks
_WORTH_CUTTING = 0.1  # Cuts that gain a smaller fraction of the bound only slow branch and bound.
_NODES_A_SPAN = 200  # A relaxation with merged days may search this many nodes for each span.
_WORTH_REFINING = 1.002  # Twice as many spans must promise to raise the bound by this factor.
_SHARE_WITHOUT_PAUSE = 0.6  # the share of the time left that a solver which cannot pause may take
_FEW_ASSETS, _SPANS_FOR_ASSETS = 10, 16
_BRIEF_NODES = 200
_FIRST_NODES, _GROWTH, _PATIENT_NODES = 1000, 3, 10_000


class Bounding:
    """Offers the search tasks that raise the lower bound of a program with fixed vehicles."""

    def __init__(
        self, program: Program, backend: Backend, incumbent: Incumbent, over: Stop
    ) -> None:
        """Prepares tasks that report their bounds and plans to the incumbent.

        A task signals `over` to end the search when the gap is closed, or is as small as a solver
        can make it.
        """
        self._program, self._backend, self._incumbent = program, backend, incumbent
        self._over = over
        self._root = Root(program.milp, 0.0)
        self._attempts = count()

    @cached_property
    def exact_solver(self) -> Solve | None:
        """Returns a CP-SAT solve function if CP-SAT is exact on this program, or else None."""
        choices = [
            np.array([part.schedule.starts[start] for start in starts])
            for part in self._program.parts
            if "start" not in part.problem.waived
            for starts in part.network.mission_repeats.values()
        ]
        return exact_solver(self._program.milp, choices)

    def merge_days_for_assets(self, layout: Layout, pause: Pause) -> None:
        """Raises the lower bound with a relaxation that has coarse time and few integer columns.

        Consecutive days are merged into periods, and only purchases and developments stay integer.
        That is so much easier that the periods can be short. It is solved only if the program has
        just a few such columns.
        """
        if 0 < len(assets := joined(asset_columns(self._program))) <= _FEW_ASSETS:
            self.merge_days(layout, pause, assets)

    def merge_days(self, layout: Layout, pause: Pause, only_whole: Numbers | None = None) -> None:
        """Raises the lower bound by solving relaxations that merge consecutive days into periods.

        The number of periods doubles for as long as the next relaxation could raise the bound. If
        `only_whole` lists some columns, all the others may be fractions.
        """
        spans, last = 2 if only_whole is None else _SPANS_FOR_ASSETS, 0.0
        while self._is_open and 2 * spans <= len(np.unique(layout.days)):
            merged = merged_days(layout, spans, only_whole)
            most = self._solve_merged(merged, _NODES_A_SPAN * spans, pause)
            _log.debug("merged days", spans=spans, bound=self._incumbent.bound.working, most=most)
            # Twice as many spans are taken to gain as much again as these did.
            if 2 * most - last < _WORTH_REFINING * self._incumbent.bound.working:
                return
            spans, last = 2 * spans, most if most < math.inf else last

    def _solve_merged(self, milp: Milp, nodes: int, pause: Pause) -> float:
        """Solves a relaxation whose days are merged into periods, and returns its best cost.

        The solve stops early once that cost shows that the relaxation cannot raise the bound.
        """
        assert self._backend.thorough
        stop, most, hear_bound = Stop(self._over), math.inf, self._bound_hearer(milp, pause)

        def hear_values(values: Floats) -> None:
            nonlocal most
            most = milp.cost(values)

        def hear(bound: float) -> None:
            hear_bound(bound)
            if most <= self._incumbent.bound.working:
                stop.request()

        controls = replace(self._controls(is_brief=False, nodes=nodes), stop=stop)
        outcome = self._backend.thorough(milp, controls, Listener(hear_values, hear))
        hear_bound(outcome.bound)
        return most if outcome.values is None else milp.cost(outcome.values)

    def cut(self, pause: Pause) -> None:
        """Tightens the program with cuts at its root node, for tasks that begin later."""
        program, end = self._program, self._incumbent.deadline
        if self._is_open and not program.problem.relaxed:
            self._root = cut_root(program, end, self._over, self._bound_hearer(program.milp, pause))
            _log.debug("cut the root", gain=self._root.gain)

    def branch(self, pause: Pause, seeks_plans: bool) -> None:
        """Runs branch and bound on the whole program, and then ends the search.

        The solver is told of the better plans that other tasks find. If it fails and there is a
        time limit, the other tasks go on.
        """
        assert self._backend.thorough
        milp = self._root.milp if self._root.gain > _WORTH_CUTTING else self._program.milp
        known_cost = math.inf

        def hint() -> Floats | None:
            """Returns the best plan's values, or None if the solver has a plan as good."""
            nonlocal known_cost
            best = self._incumbent.best
            if not best or best.objective >= known_cost * (1 - 1e-6):
                return None
            known_cost, values = best.objective, best.values.copy()
            parked = self._program.vehicle_counts  # The cuts take each for a whole one.
            values[parked] = np.ceil(values[parked] - 1e-7)
            return values

        def hear_own(values: Floats) -> None:
            nonlocal known_cost
            known_cost = milp.cost(values)
            pause(self._hear_values(values), _CALLBACK_S)

        if self._is_open:
            listener = Listener(hear_own, self._bound_hearer(milp, pause), hint)
            controls = self._controls(is_brief=False, seeks_plans=seeks_plans, start=hint())
            self._conclude(outcome := self._backend.thorough(milp, controls, listener), listener)
            if outcome.ending is Ending.FAILED and self._incumbent.deadline.left_s < math.inf:
                return  # The other tasks may still use the time.
        self._over.request()

    def branch_briefly(self, time_s: float) -> None:
        """Runs branch and bound for a few nodes, which is enough where most columns are fixed."""
        assert self._backend.thorough
        best, milp = self._incumbent.best, self._program.milp
        controls = self._controls(is_brief=False, nodes=_BRIEF_NODES, start=best and best.values)
        controls = replace(controls, deadline=controls.deadline.share(0.5).within(time_s))
        if self._is_open:
            outcome = self._backend.thorough(milp, controls, None)
            if outcome.values is not None:
                self._hear_values(outcome.values)
            self._incumbent.bound.raise_to(outcome.bound, milp)

    def attempt_proofs(self, pause: Pause) -> None:
        """Makes ever longer attempts to close the gap, until the search ends or one fails."""
        while self.attempt_proof(pause) is not Ending.FAILED and self._is_open:
            pass

    def attempt_proof(self, pause: Pause, is_patient: bool = False) -> Ending:
        """Tries to close the gap with a node-limited solve, and returns how the solve ended.

        Each attempt may search more nodes than the last. One that `is_patient` has a fixed, large
        limit instead.
        """
        if not self._is_open:
            return Ending.STOPPED
        turn = next(self._attempts)
        solve, milp = self.exact_solver, self._program.milp
        if not solve:
            solve, milp = (
                self._backend.solve,
                strengthened(replace(self._program, milp=self._root.milp)),
            )
        nodes = _PATIENT_NODES if is_patient else _FIRST_NODES * _GROWTH ** min(turn, 12)
        controls = self._controls(cutoff=self._incumbent.cutoff, nodes=nodes, variant=3 * turn)
        if self.exact_solver:  # It can pause only when it finds a plan.
            controls = replace(controls, deadline=controls.deadline.share(_SHARE_WITHOUT_PAUSE))
        listener = Listener(
            lambda values: pause(self._hear_values(values), _CALLBACK_S),
            self._bound_hearer(milp, pause),
        )
        outcome = solve(milp, controls, listener)
        _log.debug(
            "attempted a proof", nodes=nodes, bound=outcome.bound, ending=outcome.ending.name
        )
        self._conclude(outcome, listener)
        pause(0, nodes * _CALLBACK_S)
        return outcome.ending

    @property
    def _is_open(self) -> bool:
        return self._incumbent.is_open and not self._over.is_requested

    def _controls(self, **more: Any) -> Controls:
        incumbent = self._incumbent
        return Controls(
            gap=_AIM * incumbent.gap, stop=self._over, deadline=incumbent.deadline, **more
        )

    def _conclude(self, outcome: Outcome, listener: Listener) -> None:
        if outcome.values is not None:
            self._hear_values(outcome.values)
        if outcome.ending is Ending.SOLVED:  # Any gap that is left comes from its tolerances.
            self._over.request()
        listener.on_bound(outcome.bound)

    def _hear_values(self, values: Floats) -> float:
        """Offers a solver's plan to the incumbent, and returns the fraction of cost saved."""
        program, before = self._program, self._incumbent.objective
        own = values[: program.milp.width]
        if (cost := program.milp.cost(own)) >= before * (1 - 1e-9):
            return 0.0
        return (
            1 - cost / before
            if self._incumbent.offer(checked(program, own)) and before < math.inf
            else 0.0
        )

    def _bound_hearer(self, solved: Milp, pause: Pause) -> Callable[[float], None]:
        """Returns a callback that records a solver's bound, and then lets other threads run."""
        incumbent = self._incumbent

        def hear(bound: float) -> None:
            before = incumbent.bound.working
            incumbent.bound.raise_to(bound, solved)
            if incumbent.is_closed:
                self._over.request()
            is_gain = 0 < before < bound < math.inf
            pause(_WORTH_OF_BOUND * (1 - before / bound) if is_gain else 0, _CALLBACK_S)

        return hear
