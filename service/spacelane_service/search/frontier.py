"""Keeps the queue of vehicle size ranges still to be searched, and the bound that they imply."""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field

from spacelane_service.backends.interface import Backend, Stop
from spacelane_service.search.boxes import Box, DesignSpace
from spacelane_service.search.incumbent import Incumbent

_TURNS = 2


@dataclass(eq=False)
class Task:
    """A branch-and-bound node: ranges of vehicle sizes, their lower bound and the tries so far."""

    box: Box
    bound: float = 0.0
    round: int = 0  # programs solved on the way to this box
    retries: int = 0  # programs solved for this very box
    careful: bool = False
    has_own_bound: bool = True  # False while it has only that of the whole design space
    is_for_lp_bound: bool = False  # It is taken for its linear bound alone.
    pauses: int = 0  # runs that were cut short, to be tried again for longer
    runners: int = 0
    stop: Stop = field(default_factory=Stop)


class Frontier:
    """The queue of open nodes in the branch and bound on vehicle sizes, shared by all threads."""

    def __init__(
        self, space: DesignSpace, incumbent: Incumbent, tasks: Iterable[Task], backend: Backend
    ) -> None:
        self._space, self._incumbent, self._backend = space, incumbent, backend
        self._turn = 0
        self._tasks = list(tasks)
        self._closed_bound = math.inf
        self._abandoned = False
        self.over = Stop()  # for work that belongs to no task
        self._changed = threading.Condition()
        self._publish()

    def is_open(self) -> bool:
        """Prunes the tasks that cannot beat the best plan, and returns whether to go on."""
        with self._changed:
            return self._prune() and not self._incumbent.deadline.has_passed and not self._abandoned

    def take(self) -> tuple[Task, int] | None:
        """Waits for a task, and returns it with the number of other threads already on it.

        It returns None when the search is over.
        """
        with self._changed:
            while self.is_open():
                waiting = [task for task in self._tasks if not task.runners]
                long_runs = [t for t in self._tasks if t.retries > 1 or self._space.is_point(t.box)]
                if waiting or (self._backend.races and long_runs):
                    task = self._next_of(waiting or long_runs)
                    task.runners += 1
                    return task, task.runners - 1
                self._changed.wait(timeout=min(self._incumbent.deadline.left_s, 1))
            return None

    def raise_bound(self, task: Task, bound: float) -> None:
        """Raises a task's lower bound, and prunes the tasks that cannot beat the best plan."""
        with self._changed:
            task.bound = max(task.bound, bound)
            self._prune()

    def finish(self, task: Task, successors: list[Task]) -> None:
        """Replaces a task that a thread has worked on by its successors.

        A task that is among its own successors is put back. With no successors, its bound is final.
        When threads race on one task, the first to finish decides.
        """
        with self._changed:
            task.runners -= 1
            if task in self._tasks and task not in successors:
                self._tasks += successors
                self._remove(task, is_final=not successors)
                self._prune()
            self._changed.notify_all()

    def abandon(self) -> None:
        """Ends the search, and asks every running solve to stop."""
        with self._changed:
            self._abandoned = True
            self.over.request()
            for task in self._tasks:
                task.stop.request()
            self._changed.notify_all()

    def _next_of(self, tasks: list[Task]) -> Task:
        """Returns the next task, alternating between the most promising and the lowest bound.

        The most promising task is the least deep in the tree, and then the nearest to the best
        known vehicle designs. It is taken so that a good plan is known early.
        """
        lead = self._incumbent.lead

        def likeliest(task: Task) -> tuple[float, ...]:
            nearness = self._space.distance(task.box, lead) if lead else 0.0
            return task.runners, task.round, nearness, task.bound

        is_for_bound = self._turn % _TURNS == _TURNS - 1 and self._incumbent.best is not None
        task = min(tasks, key=(lambda t: (t.runners, t.bound)) if is_for_bound else likeliest)
        task.is_for_lp_bound = is_for_bound and not (task.has_own_bound or self._backend.is_second)
        task.has_own_bound = True
        self._turn += not task.is_for_lp_bound
        return task

    def _prune(self) -> bool:
        for task in [task for task in self._tasks if task.bound >= self._incumbent.cutoff]:
            self._remove(task, is_final=True)
        self._publish()
        return bool(self._tasks) and not self._incumbent.is_closed

    def _remove(self, task: Task, is_final: bool) -> None:
        self._tasks.remove(task)
        task.stop.request()
        if is_final:
            self._closed_bound = min(self._closed_bound, task.bound)
        self._changed.notify_all()

    def _publish(self) -> None:
        """Reports the lowest bound of all the tasks, finished or not, as the search's bound.

        That bounds the whole program, since between them the tasks cover every vehicle design.
        """
        least = min([self._closed_bound, *(task.bound for task in self._tasks)])
        self._incumbent.bound.raise_to(least, self._space.program.milp)
