"""Runs the tasks of a search on a few cores, by turns.

Each task has a thread, but only as many run at once as there are cores. A task offers its core
whenever it can pause, which for a solver is inside its callbacks, so that it loses no work.
"""

import threading
from collections.abc import Callable

from spacelane_service.deadline import Deadline
from spacelane_service.search.shares import Account, Shares

_LEAST_TURN_S = 0.2
_MOST_CREDIT_S = 1.0  # A task that has had all the time that it can use saves up no more turns.

Pause = Callable[[float, float], None]
"""A function that a search task calls to offer its core to other tasks.

It takes the task's gain since its last pause, and the seconds that such work usually takes.
"""


class Cores:
    """Runs search tasks in threads that take turns, so that only a few run at once."""

    def __init__(self, count: int, is_repeatable: bool, stop: Callable[[], None]) -> None:
        """Prepares to run at most `count` tasks at once.

        If `is_repeatable`, tasks are scheduled by fixed estimates of their run times, and never by
        the clock. `stop` tells the tasks to end, and is called if one of them fails.
        """
        self._free, self._is_repeatable, self._stop = count, is_repeatable, stop
        self.shares = Shares[Account]([])
        self._waiting: list[Account] = []
        self._threads: list[threading.Thread] = []
        self._failures: list[BaseException] = []
        self._changed, self._has_begun = threading.Condition(), False
        self._now_s = 0.0  # the due time of the turn that was last given

    def start(self, account: Account, work: Callable[[Pause], None]) -> None:
        """Starts a thread that will run the function `work` when it is given a core.

        `account` records the task's run time and progress, which decide how often it gets a core.
        Any initial delay that is set in `account` is counted from now.
        """
        with self._changed:
            account.turn_s += self._now_s
            self.shares.accounts.append(account)
            self._waiting.append(account)
            self._threads.append(thread := threading.Thread(target=self._run, args=(account, work)))
            thread.start()

    def run(self) -> None:
        """Runs the tasks until all have ended, and then raises the first error of any task."""
        with self._changed:
            self._has_begun = True
            self._changed.notify_all()
        try:
            for thread in self._threads:  # A task may add others before it ends.
                thread.join()
        finally:
            self._stop()
        if self._failures:
            raise self._failures[0]

    def _run(self, task: Account, work: Callable[[Pause], None]) -> None:
        watch = Deadline()

        def pause(gain: float, usual_s: float) -> None:
            nonlocal watch
            with self._changed:
                self.shares.charge(task, usual_s if self._is_repeatable else watch.elapsed_s, gain)
                if self._waiting:
                    due_s = self.shares.due(self._waiting).turn_s
                    task.turn_s = max(task.turn_s, min(due_s, self._now_s) - _MOST_CREDIT_S)
                    if due_s + _LEAST_TURN_S < task.turn_s:
                        self._waiting.append(task)
                        self._release()
                        self._take(task)
            watch = Deadline()

        with self._changed:
            self._take(task)
        watch = Deadline()
        try:
            work(pause)
        except Exception as error:
            self._failures.append(error)
            self._stop()
        finally:
            with self._changed:
                task.time_s += watch.elapsed_s
                task.recent_gain = task.hope = 0
                self._release()

    def _take(self, task: Account) -> None:
        self._changed.wait_for(
            lambda: self._has_begun and self._free and self.shares.due(self._waiting) is task
        )
        self._waiting.remove(task)
        self._free -= 1
        self._now_s = max(self._now_s, task.turn_s)
        self._changed.notify_all()

    def _release(self) -> None:
        self._free += 1
        self._changed.notify_all()
