"""Branch and bound over boxes of vehicle sizes, with a mixed-integer program for each box."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from spacelane_service.backends.glop import solve_lp
from spacelane_service.backends.interface import Backend, Ending, Limits, Listener, Outcome
from spacelane_service.program.blend_fleet import BlendFleet
from spacelane_service.program.build import Program
from spacelane_service.program.problem import Problem
from spacelane_service.program.totals import add_totals
from spacelane_service.search.boxes import Box, DesignSpace
from spacelane_service.search.climb import Climber
from spacelane_service.search.frontier import Frontier, Task
from spacelane_service.search.harvest import harvester
from spacelane_service.search.tracker import Tracker

_FIRST_WIDTH = 2.2
_MOST_FIRST_BOXES = 48
_FIRST_NODES = 300
_LOOSE_GAP = 0.02


def search_boxes(problem: Problem, backend: Backend, tracker: Tracker, threads: int) -> None:
    """Leaves the best plan and the bound in the tracker."""
    _BoxSearch(problem, backend, tracker, threads).run()


class _BoxSearch:
    def __init__(self, problem: Problem, backend: Backend, tracker: Tracker, threads: int) -> None:
        self._problem, self._backend, self._tracker = problem, backend, tracker
        self._space = DesignSpace(problem)
        tasks = self._first_tasks()
        self._frontier = Frontier(self._space, tracker, tasks, backend.races)
        self._climber = Climber(problem, backend, tracker, self._frontier.over)
        alone = len(tasks) == 1 and self._space.is_point(tasks[0].box) and not backend.races
        self._workers, self._threads_each = (1, threads) if alone else (threads, 1)

    def run(self) -> None:
        with ThreadPoolExecutor(self._workers) as pool:
            for worker in [pool.submit(self._work) for _ in range(self._workers)]:
                worker.result()

    def _first_tasks(self) -> list[Task]:
        """A coarse grid of boxes. Wider ones are too loose to be worth an integer program."""
        space, tasks = self._space, []
        for box in space.roots():
            program = space.relaxation(box)
            relaxed = solve_lp(program.milp, time_s=self._tracker.time_left_s)
            if relaxed.values is not None:
                space.set_floor(program, relaxed.values)
            if math.isfinite(relaxed.bound):
                tasks.append(Task(box, relaxed.bound))
        while 0 < len(tasks) < _MOST_FIRST_BOXES:
            widest = max(tasks, key=lambda task: space.width(task.box))
            if space.width(widest.box) <= _FIRST_WIDTH:
                break
            tasks.remove(widest)
            tasks += [Task(half, widest.bound) for half in space.split(widest.box)]
        return tasks

    def _work(self) -> None:
        try:
            while True:
                self._climber.climb(self._frontier.is_open)
                if not (taken := self._frontier.take()):
                    return
                self._frontier.finish(taken[0], self._examine(*taken))
        finally:
            self._frontier.abandon()

    def _examine(self, task: Task, variant: int) -> list[Task]:
        """Solves a box's relaxation, and gives what is left to search of the box."""
        program = self._space.relaxation(task.box)
        add_totals(program)
        limits = self._limits(task, variant)
        offer = harvester(program, self._tracker)
        is_long = limits.nodes is None or task.retries > 1
        listener = Listener(offer, lambda bound: self._frontier.raise_bound(task, bound))
        outcome = self._backend.solve(program.milp, limits, listener if is_long else None)
        self._frontier.raise_bound(task, outcome.bound)
        if outcome.values is not None:
            offer(outcome.values)
        return self._successors(task, program, limits, outcome)

    def _limits(self, task: Task, variant: int) -> Limits:
        tracker, is_point = self._tracker, self._space.is_point(task.box)
        final_gap = tracker.gap * (0.9 if is_point else 0.3)
        is_final = is_point or task.retries or self._space.is_narrow(task.box)
        return Limits(
            gap=final_gap if is_final else max(final_gap, _LOOSE_GAP),
            cutoff=tracker.cutoff,
            time_s=tracker.time_left_s,
            nodes=None
            if is_point
            else _FIRST_NODES * 2 ** min(task.round, 6) * 2 ** min(task.retries, 12),
            stop=task.stop,
            careful=task.careful,
            variant=variant,
            threads=self._threads_each,
        )

    def _successors(
        self, task: Task, program: Program[BlendFleet], limits: Limits, outcome: Outcome
    ) -> list[Task]:
        space, box, cutoff = self._space, task.box, self._tracker.cutoff
        again = Task(box, task.bound, task.round + 1, task.retries + 1, task.careful)

        def halves(boxes: list[Box]) -> list[Task]:
            return [Task(half, task.bound, task.round + 1) for half in boxes]

        if task.bound >= cutoff:
            return []
        if self._tracker.time_left_s <= 0:
            return [again]
        if space.is_point(box):
            # A gap that is left here comes from the solver's tolerances.
            return [] if task.careful else [replace(again, careful=True)]
        if outcome.values is not None and program.milp.objective.at(outcome.values) < cutoff:
            return halves(space.split(box, space.errors(program, outcome.values)))
        if outcome.ending is Ending.STOPPED:
            return [again] if space.is_narrow(box) else halves(space.split(box))
        return [again] if outcome.values is not None and not task.retries else []
