"""Runs a job in another process, because a solver or a check cannot otherwise be stopped."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from spacelane._common import wire
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.workers.processes import Process
from spacelane_service.workers.worker_main import Order, Report

_TICK_S = 0.1
_ROUND_S = 0.05


class Quota(NamedTuple):
    """The limits on a worker's time, silence and memory.

    The job is asked to finish by `wind_up`, and its process is killed at `kill`. `memory_flag` is
    the server's flag that sets `memory_mb`, for use in the error message.
    """

    wind_up: Deadline
    kill: Deadline
    silence_s: float
    memory_mb: int
    memory_flag: str


class WorkerError(Exception):
    """Says that a worker could not start, crashed, hung or went over a limit."""

    def __init__(self, reason: str, message: str, trace: str = "") -> None:
        """Records the failure's reason code, its message for the caller and any traceback.

        `reason` is one of the constants in `wire`, such as `WORKER_CRASHED`.
        """
        super().__init__(reason)
        self.reason, self.message, self.trace = reason, message, trace


class Worker:
    """A job that is running in a worker process, as the server sees it.

    The process is killed at its deadline, when `should_stop` returns True, or if it uses too much
    memory or falls silent.
    """

    def __init__(
        self,
        process: Process,
        order: Order,
        quota: Quota,
        should_stop: Callable[[], bool],
        guard: "Guard",
        on_log: Callable[[str, dict[str, Any]], None],
    ) -> None:
        self.process = process
        self.was_stopped = False
        self._quota, self._should_stop = quota, should_stop
        self._fault: WorkerError | None = None
        self._has_ended = self._was_killed = False
        self._silence = Deadline(quota.silence_s)
        self._guard, self._on_log = guard, on_log
        with guard.lock:
            guard.workers.add(self)
        with suppress(OSError):  # If it has died, messages will say so.
            process.pipe.send((order._replace(request=b""), quota.wind_up, process.scratch))
            process.pipe.send_bytes(order.request)  # Pickling would copy it, holding the GIL.

    def messages(self) -> Iterator[Any]:
        """Yields the messages that the job sends, and None every so often while there are none.

        It ends when the job finishes or is stopped. It raises WorkerError if the worker fails, and
        InvalidRequestError if the job refuses the request.
        """
        while True:
            try:
                if not self.process.pipe.poll(_TICK_S):
                    yield None
                    continue
                kind, payload = self.process.pipe.recv()
            except (EOFError, OSError):
                if self.was_stopped:
                    return
                raise self._fault or WorkerError(
                    wire.WORKER_CRASHED, "The worker crashed."
                ) from None
            self._has_ended = kind in (Report.DONE, Report.INVALID)
            if kind is Report.DONE:
                self.close()
                self.was_stopped = False
                return
            if kind is Report.INVALID:
                raise InvalidRequestError(payload)
            if kind is Report.FAILED:
                cause = payload.strip().splitlines()[-1]
                raise WorkerError(wire.WORKER_CRASHED, f"The worker failed: {cause}", payload)
            if kind is Report.LOG:
                self._on_log(*payload)
                payload = None
            self._silence = NEVER  # A slow reader is no fault of the worker's.
            yield payload
            self._silence = Deadline(self._quota.silence_s)

    def close(self) -> None:
        """Stops the background checks of this worker's limits, without killing its process."""
        with self._guard.lock:
            self._guard.workers.discard(self)

    @property
    def is_free(self) -> bool:
        """Returns whether the job ended cleanly, so that its process could run another job.

        The answer is reliable only after `close` has been called.
        """
        return self._has_ended and not self._was_killed

    def inspect(self) -> None:
        """Kills the process if it is out of memory or time, has fallen silent, or should stop."""
        quota = self._quota
        if self._was_killed:
            return
        if self.process.memory_mb > quota.memory_mb:
            self._fault = WorkerError(
                wire.WORKER_MEMORY,
                f"The request needs more than the server's {quota.memory_mb} MB of memory. "
                f"Use a smaller model, or raise {quota.memory_flag}.",
            )
        elif self._should_stop() or quota.kill.left_s <= _ROUND_S:
            self.was_stopped = True
        elif self._silence.has_passed:
            silence = f"gave no sign of life for {quota.silence_s:g} s"
            self._fault = WorkerError(wire.WORKER_HUNG, f"The worker {silence}, and was killed.")
        else:
            return
        self._was_killed = True
        self.process.kill()


class Guard:
    """Enforces the limits of all running workers, from a background thread.

    It goes on even while the thread of a worker's call is held up, by the worker or by the caller.
    """

    def __init__(self) -> None:
        self.workers: set[Worker] = set()
        self.lock = threading.Lock()
        threading.Thread(target=self._make_rounds, daemon=True).start()

    def _make_rounds(self) -> None:
        while True:
            time.sleep(_ROUND_S)
            with self.lock:
                for worker in self.workers:
                    with suppress(OSError):  # Descriptors may have run out, for now.
                        worker.inspect()
