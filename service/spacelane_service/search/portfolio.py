"""The search of a program with nothing to size: a plain solver, beside what knows the network.

One thread leaves the program to a thorough back end, so that its result is the least that is
reached. The others construct a plan, cut, replan neighbourhoods and make short attempts at a proof.
Each hears the others' plans. A lone thread does the others' work for a while, and then the first's.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from spacelane_service.backends.interface import Backend, Controls, Ending, Listener, Solve, Stop
from spacelane_service.program.build import Program
from spacelane_service.program.cuts.strengthen import strengthened
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.search.aggregation import aggregated
from spacelane_service.search.construction import relax_and_fix
from spacelane_service.search.incumbent import Incumbent, SlowStart
from spacelane_service.search.lns import NeighbourhoodSearch
from spacelane_service.search.polish import evaluate
from spacelane_service.search.root_cuts import cut_root

_FIRST_NODES, _FIRST_STEPS, _GROWTH = 300, 4, 3
# A program with no more columns is most often proven by one run of quick branching.
_TINY_COLUMNS, _TINY_NODES, _TINY_STEPS = 1000, 30_000, 5
_SMALL_COLUMNS = 3000  # With no more, it is often proven in a few hundred nodes.
_LARGE_COLUMNS = 6000  # With more, a short attempt at a proof gets nowhere.
_COLUMNS_A_SECOND = 5000  # of a linear program, whose time grows about as their square
_LONGEST_LP_S = 10
_WINDOW_GAP, _WINDOW_NODES = 0.05, 20
_WORTH_A_RESTART = 0.1  # of the bound, gained by cuts
_SHARE_FOR_LP, _SHARE_FOR_CUTS, _SHARE_ALONE = 0.35, 0.15, 0.3  # of the time
_STEP_S = 1.5
_STEPS_FOR_RENS = _STEPS_TO_AGGREGATE = 3
_SPANS_GROWTH, _MOST_SPANS, _NODES_TO_AGGREGATE = 4, 16, 3000
_AIM = 0.9  # of the gap


def search_portfolio(
    program: Program, backend: Backend, incumbent: Incumbent, threads: int, start: SlowStart
) -> None:
    """Leaves the best plan and the bound in the incumbent."""
    _Portfolio(program, backend, incumbent, threads).run(start)


class _Portfolio:
    def __init__(
        self, program: Program, backend: Backend, incumbent: Incumbent, threads: int
    ) -> None:
        self._program, self._backend, self._incumbent = program, backend, incumbent
        self._threads = threads
        self._milp = program.milp  # with the root's cuts, once it has them
        self._over = Stop(incumbent.stop)
        self._restart = Stop(self._over)
        self._lns = NeighbourhoodSearch(program, program.milp, backend, incumbent, self._over)
        self._spans = int(program.milp.width <= _LARGE_COLUMNS)  # to aggregate next; 0 for no more
        self._known_cost = math.inf  # of the best plan that the thorough search has
        # One thread with no time limit never looks at the clock, and so always gives the same plan.
        is_repeatable = threads == 1 and math.isinf(incumbent.deadline.left_s)
        self._step_s = math.inf if is_repeatable else _STEP_S
        self._assisting = incumbent.deadline.share(_SHARE_ALONE if threads == 1 else 1)
        self._share_to_attempt = 1.0

    def run(self, start: SlowStart) -> None:
        if self._threads == 1:
            self._assist(start)
            self._search_thoroughly()
            return
        jobs: list[Callable[[], None]] = [self._search_thoroughly, lambda: self._assist(start)]
        with ThreadPoolExecutor(self._threads) as pool:
            futures = [pool.submit(job) for job in jobs + [self._replan] * (self._threads - 2)]
            for future in futures:
                future.add_done_callback(lambda _: self._over.request())
        for future in futures:
            future.result()

    @property
    def _is_open(self) -> bool:
        if self._incumbent.is_closed or self._incumbent.deadline.has_passed:
            self._over.request()
        return not self._over.is_requested

    @property
    def _may_assist(self) -> bool:
        return self._is_open and not self._assisting.has_passed

    def _search_thoroughly(self) -> None:
        """Again from the start, if cuts have made the program much tighter."""
        assert self._backend.thorough
        while self._is_open:
            self._restart, self._known_cost = Stop(self._over), math.inf
            controls = Controls(
                is_brief=False,
                stop=self._restart,
                start=self._hint(),
                deadline=self._incumbent.deadline,
            )
            milp = self._milp
            listener = Listener(self._hear_own, partial(self._hear_bound, milp), self._hint)
            self._prove(self._backend.thorough, milp, controls, listener)
            if not self._restart.is_requested:
                return

    def _assist(self, start: SlowStart) -> None:
        incumbent, columns = self._incumbent, self._milp.width
        start(incumbent, self._over, 1)
        if columns <= _TINY_COLUMNS:
            self._attempt_proof(_TINY_NODES, variant=0, steps=_TINY_STEPS)
        if self._is_open and not incumbent.best:
            self._construct()
        lp_s = (columns / _COLUMNS_A_SECOND) ** 2
        is_lp_slow = lp_s > min(_SHARE_FOR_LP * incumbent.deadline.left_s, _LONGEST_LP_S)
        if is_lp_slow and self._threads > 1:  # Alone, it has no bound until it cuts.
            self._replan_until_stalled(math.inf)
        if self._may_assist and not self._program.problem.relaxed:
            self._cut()
        if self._may_assist:
            self._lns.round_relaxation(_STEPS_FOR_RENS * self._step_s)
        if _TINY_COLUMNS < columns <= _SMALL_COLUMNS:
            self._attempt_proof(int(_FIRST_NODES * (_SMALL_COLUMNS / columns) ** 2), variant=0)
        for turn in count(1):
            gap = self._gap
            self._aggregate()
            self._replan_until_stalled(
                _FIRST_STEPS * _GROWTH ** min(turn - (columns <= _SMALL_COLUMNS), 9)
            )
            is_idle = not (incumbent.best and self._lns.is_local)
            if columns <= _SMALL_COLUMNS or (
                self._threads > 1 and (columns <= _LARGE_COLUMNS or is_idle)
            ):
                self._attempt_proof(_FIRST_NODES * _GROWTH ** min(turn, 12), variant=3 * turn)
            if not self._may_assist or (self._threads == 1 and not self._gap < gap / 2):
                return

    @property
    def _gap(self) -> float:
        return 1 - self._incumbent.bound.working / (self._incumbent.objective or 1)

    def _construct(self) -> None:
        def attempt(milp: Milp) -> Floats | None:
            assert self._backend.thorough
            if self._incumbent.best or not self._is_open:
                return None
            end = self._incumbent.deadline
            controls = Controls(gap=_WINDOW_GAP, nodes=_WINDOW_NODES, stop=self._over, deadline=end)
            return self._backend.thorough(milp, controls, None).values

        if (values := relax_and_fix(self._program, attempt)) is not None:
            self._hear_values(values)

    def _cut(self) -> None:
        end = self._incumbent.deadline
        ends = end.share(_SHARE_FOR_LP), end.share(_SHARE_FOR_CUTS)
        root = cut_root(
            self._program, self._milp, ends, self._over, partial(self._hear_bound, self._milp)
        )
        self._milp, self._lns.neighbourhoods.relaxed = root.milp, root.values
        if root.gain > _WORTH_A_RESTART:
            self._restart.request()

    def _aggregate(self) -> None:
        """Bounds by whole totals, and rounds that solution. Finer totals follow while it helps."""
        incumbent, solve = self._incumbent, self._backend.thorough
        if not (
            solve and 0 < self._spans <= _MOST_SPANS and self._may_assist and self._lns.is_local
        ):
            return
        best = incumbent.best
        time_s = _STEPS_TO_AGGREGATE * self._step_s + self._assisting.elapsed_s / 4
        controls = Controls(
            gap=_AIM * incumbent.gap,
            cutoff=incumbent.cutoff,
            nodes=_NODES_TO_AGGREGATE * self._spans,
            deadline=self._assisting.within(time_s),
            stop=self._over,
            is_brief=False,
        )
        outcome = solve(milp := aggregated(self._program, self._milp, self._spans), controls, None)
        self._hear_bound(milp, outcome.bound)
        is_ahead = outcome.bound >= incumbent.bound.working
        if outcome.values is not None and self._may_assist:
            self._lns.neighbourhoods.relaxed = outcome.values[: self._milp.width]
            self._lns.round_relaxation(_STEPS_FOR_RENS * self._step_s)
        self._spans *= _SPANS_GROWTH if is_ahead or incumbent.best is not best else 0

    def _replan_until_stalled(self, most_steps: float) -> None:
        """Until so many steps in a row, or a whole pass, have found nothing."""
        steps, incumbent, lns = 0, self._incumbent, self._lns
        while incumbent.best and lns.is_local and self._may_assist:
            if steps >= min(most_steps, lns.neighbourhoods.steps_a_pass):
                return
            before = incumbent.objective
            lns.step(self._step_s)
            steps = 0 if incumbent.objective < before else steps + 1

    def _replan(self) -> None:
        while self._is_open:
            self._replan_until_stalled(math.inf)
            time.sleep(0.02)  # There may be no plan to replan yet.

    def _attempt_proof(self, nodes: int, variant: int, steps: int = 1) -> None:
        """With the sums of counts to branch on. It takes no longer than all before it did, and
        much less after one whose bound was not the best."""
        if self._may_assist:
            time_s = steps * self._step_s + self._share_to_attempt * self._assisting.elapsed_s
            cutoff, end = self._incumbent.cutoff, self._assisting.within(time_s)
            controls = Controls(
                cutoff=cutoff, nodes=nodes, variant=variant, stop=self._over, deadline=end
            )
            milp = strengthened(replace(self._program, milp=self._milp))
            listener = Listener(self._hear_values, partial(self._hear_bound, milp))
            is_ahead = (
                self._prove(self._backend.solve, milp, controls, listener)
                >= self._incumbent.bound.working
            )
            self._share_to_attempt = 1.0 if is_ahead else 0.1

    def _prove(self, solve: Solve, milp: Milp, controls: Controls, listener: Listener) -> float:
        """Gives the bound that it reached."""
        incumbent = self._incumbent
        outcome = solve(milp, replace(controls, gap=_AIM * incumbent.gap), listener)
        if outcome.values is not None:
            self._hear_values(outcome.values)
        self._hear_bound(milp, outcome.bound)
        if outcome.ending is Ending.SOLVED:  # Any gap that is left comes from its tolerances.
            self._over.request()
        return outcome.bound

    def _hear_values(self, values: Floats) -> None:
        own = values[: self._program.milp.width]
        if self._program.milp.cost(own) < self._incumbent.objective * (1 - 1e-9):
            self._incumbent.offer(evaluate(self._program, {}, own))

    def _hear_own(self, values: Floats) -> None:
        self._known_cost = self._milp.cost(values)
        self._hear_values(values)

    def _hear_bound(self, solved: Milp, bound: float) -> None:
        self._incumbent.bound.raise_to(bound, solved)
        if self._incumbent.is_closed:
            self._over.request()

    def _hint(self) -> Floats | None:
        """The best plan, if the thorough search has none as good."""
        best = self._incumbent.best
        if not best or best.objective >= self._known_cost * (1 - 1e-6):
            return None
        self._known_cost, values = best.objective, best.values.copy()
        parked = self._program.vehicle_counts  # The cuts take each for a whole one.
        values[parked] = np.ceil(values[parked] - 1e-7)
        return values
