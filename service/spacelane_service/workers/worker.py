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
    wind_up: Deadline  # which the job is given
    kill: Deadline
    silence_s: float
    memory_mb: int
    memory_flag: str


class WorkerError(Exception):
    def __init__(self, reason: str, message: str, trace: str = "") -> None:
        """reason is one of those in `wire`."""
        super().__init__(reason)
        self.reason, self.message, self.trace = reason, message, trace


class Worker:
    """A running job. It is killed at its time, when should_stop says so, or if it misbehaves."""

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
        """The job's messages, and a None every so often. It ends with the job, or its killing."""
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
        with self._guard.lock:
            self._guard.workers.discard(self)

    @property
    def is_free(self) -> bool:
        """Once closed: whether its process could take another order."""
        return self._has_ended and not self._was_killed

    def inspect(self) -> None:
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
    """Goes on inspecting workers while their calls' own threads are held up, by either side."""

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
