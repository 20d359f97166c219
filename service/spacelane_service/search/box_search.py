"""Runs branch and bound on vehicle sizes, with a MILP for each box (a set of size ranges)."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from spacelane_service.backends.glop import relax, solve_lp
from spacelane_service.backends.interface import Backend, Controls, Ending, Listener, Outcome
from spacelane_service.program.build import Program
from spacelane_service.program.cuts.strengthen import strengthened
from spacelane_service.program.formulation import Formulation
from spacelane_service.program.milp import Floats
from spacelane_service.search.box_lns import NeighbourhoodSearch
from spacelane_service.search.boxes import Box, DesignSpace
from spacelane_service.search.frontier import Frontier, Task
from spacelane_service.search.incumbent import Incumbent, SlowStart
from spacelane_service.search.repair import repairer

_FIRST_WIDTH = 2.2
_MOST_FIRST_BOXES = 48
_FIRST_NODES = 300
_LOOSE_GAP = 0.02
_VARIANTS_A_RETRY = 3


def search_boxes(
    program: Program, backend: Backend, incumbent: Incumbent, threads: int, start: SlowStart
) -> None:
    """Searches by branching on vehicle sizes, leaving the best plan and bound in the incumbent."""
    boxes = _BoxSearch(program, backend, incumbent, threads)  # This gives the first bound.
    start(incumbent, incumbent.stop, threads)
    boxes.run()


class _BoxSearch:
    def __init__(
        self, program: Program, backend: Backend, incumbent: Incumbent, threads: int
    ) -> None:
        self._backend, self._incumbent = backend, incumbent
        self._space = DesignSpace(program, strengthened(program))
        tasks = self._first_tasks()
        self._frontier = Frontier(self._space, incumbent, tasks, backend)
        self._lns = NeighbourhoodSearch(
            program, self._space.base, backend, incumbent, self._frontier.over
        )
        # A second opinion on fixed vehicles has one box, and no strategies to race on it.
        self._workers = threads if backend.races or program.sized else 1

    def run(self) -> None:
        with ThreadPoolExecutor(self._workers) as pool:
            for worker in [pool.submit(self._work) for _ in range(self._workers)]:
                worker.result()

    def _first_tasks(self) -> list[Task]:
        """Returns the first search tasks, one for each cell of a coarse grid of vehicle sizes.

        Wider ranges of sizes have relaxations too loose to be worth solving as a MILP.
        """
        space, tasks = self._space, []
        for box in space.roots():
            relaxation = space.relaxation(box)
            relaxed = relax(relaxation.milp, self._incumbent.deadline)
            if relaxed.values is not None:
                space.set_floor(relaxation.program_values(relaxed.values))
            if math.isfinite(bound := 0.0 if self._backend.is_second else relaxed.bound):
                tasks.append(Task(box, bound))
        while 0 < len(tasks) < _MOST_FIRST_BOXES:
            widest = max(tasks, key=lambda task: space.width(task.box))
            if space.width(widest.box) <= _FIRST_WIDTH:
                break
            tasks.remove(widest)
            tasks += [
                Task(half, widest.bound, has_own_bound=False) for half in space.split(widest.box)
            ]
        return tasks

    def _work(self) -> None:
        try:
            while self._frontier.is_open():
                if not self._lns.step_if_due() and (taken := self._frontier.take()):
                    self._frontier.finish(taken[0], self._examine(*taken))
        finally:
            self._frontier.abandon()

    def _examine(self, task: Task, rivals: int) -> list[Task]:
        """Solves the relaxation for a task's range of vehicle sizes, and returns follow-up tasks.

        These cover the halves of the range, or the same range again. There are none if the range
        needs no more search. `rivals` is the number of other threads on the same task.
        """
        relaxation, incumbent = self._space.relaxation(task.box), self._incumbent
        if task.is_for_lp_bound:
            self._frontier.raise_bound(task, relax(relaxation.milp, incumbent.deadline).bound)
            return [task]
        controls = self._controls(task, rivals)
        offer = repairer(relaxation, incumbent)
        is_long = self._space.is_point(task.box) or task.retries > 1
        listener = Listener(offer, lambda bound: self._frontier.raise_bound(task, bound))
        outcome = self._backend.solve(relaxation.milp, controls, listener if is_long else None)
        self._frontier.raise_bound(task, outcome.bound)
        if outcome.values is not None:
            offer(outcome.values)
            if not incumbent.best and relaxation.program.sized:
                self._lns.start_from(relaxation.designs(outcome.values))
        if outcome.ending is Ending.STOPPED and controls.nodes:
            self._lns.allow_for(controls.nodes)
            if self._space.is_point(task.box) or rivals:
                task.pauses += 1
                return [task]
        return self._successors(task, relaxation, outcome)

    def _controls(self, task: Task, rivals: int) -> Controls:
        incumbent, is_point = self._incumbent, self._space.is_point(task.box)
        final_gap = incumbent.gap * (0.9 if is_point else 0.3)
        is_final = is_point or task.retries or self._space.is_narrow(task.box)
        nodes: int | None = _FIRST_NODES * 2 ** min(task.round, 6) * 2 ** min(task.retries, 12)
        if is_point:
            # One thread sees the proof through. The others, or a lone one, pause for LNS.
            pauses = self._lns.is_local and (rivals or self._workers == 1)
            nodes = _FIRST_NODES * 4 ** min(task.pauses, 9) if pauses else None
        return Controls(
            gap=final_gap if is_final else max(final_gap, _LOOSE_GAP),
            cutoff=incumbent.cutoff,
            deadline=incumbent.deadline,
            nodes=nodes,
            stop=task.stop,
            careful=task.careful,
            # The same strategy would only grow the same tree again.
            variant=rivals + self._workers * task.pauses + _VARIANTS_A_RETRY * task.retries,
        )

    def _successors(self, task: Task, relaxation: Formulation, outcome: Outcome) -> list[Task]:
        space, box, cutoff = self._space, task.box, self._incumbent.cutoff
        again = Task(box, task.bound, task.round + 1, task.retries + 1, task.careful)

        def halves(boxes: list[Box]) -> list[Task]:
            return [Task(half, task.bound, task.round + 1) for half in boxes]

        if task.bound >= cutoff:
            return []
        if self._incumbent.deadline.has_passed:
            return [again]
        values = outcome.values
        if values is not None and relaxation.milp.cost(values) >= cutoff:
            values = None
        if (
            space.is_point(box)
            or outcome.ending is Ending.FAILED
            or (values is not None and space.is_narrow(box) and _leaks(relaxation, values, cutoff))
        ):
            # A gap that is left here comes from the solver's tolerances.
            return [] if task.careful else [replace(again, careful=True)]
        if values is not None:
            return halves(space.split(box, space.errors(relaxation, values)))
        if outcome.ending is Ending.STOPPED:
            return [again] if space.is_narrow(box) else halves(space.split(box))
        return [again] if outcome.values is not None and not task.retries else []


def _leaks(relaxation: Formulation, values: Floats, cutoff: float) -> bool:
    """Returns whether a relaxed solution beats the cutoff only through solver tolerances.

    Splitting the box of sizes would not mend that.
    """
    milp = relaxation.milp
    exact = solve_lp(milp.fixing(milp.integer, values[milp.integer].round()))
    return exact is None or milp.cost(exact) >= cutoff
