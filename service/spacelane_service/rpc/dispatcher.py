"""Queues request checks and jobs, and runs each in a worker process under the server's limits."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

import structlog

from spacelane._common import wire
from spacelane_service.checks.limits import Allowance
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.jobs.check import Checked
from spacelane_service.rpc.admission import Admission, shutting_down
from spacelane_service.rpc.calls import Call
from spacelane_service.rpc.failures import worker_failure
from spacelane_service.rpc.metrics import Metrics
from spacelane_service.rpc.settings import Settings
from spacelane_service.workers.pool import Pool
from spacelane_service.workers.processes import Process
from spacelane_service.workers.worker import Guard, Quota, Worker, WorkerError
from spacelane_service.workers.worker_main import Order

_QUICK_CPU_S = 0.1  # An ordinary check takes a millisecond or two.
_log = structlog.get_logger()

_WIND_UP_S = 1.0  # for a worker to write its last plan, and again for that to reach the caller


class _TimeUpError(Exception):
    """Says that a job's time limit passed while its process was starting."""


class NoWorker:
    """Stands in for the worker of a job whose time ran out before the job could begin."""

    was_stopped = True

    def messages(self) -> Iterator[Any]:
        """Returns an empty iterator, since the job never ran."""
        return iter(())


class Dispatcher:
    """Queues request checks and jobs, such as solves, and runs each in a worker process."""

    def __init__(self, settings: Settings, metrics: Metrics, pool: Pool) -> None:
        self._settings, self._metrics, self._pool = settings, metrics, pool
        self.solves = Admission(settings.max_solves, settings.max_queue)
        self._quick_checks = Admission(places=2, queue=62)
        self._slow_checks = Admission(places=1, queue=15)
        self._guard = Guard()
        self.stopping = threading.Event()  # once set, solves hand back what they have
        metrics.workers.set(settings.max_solves)
        metrics.busy.set_function(lambda: self.solves.working)
        metrics.queued.set_function(lambda: self.solves.waiting)

    @property
    def most_calls(self) -> int:
        """Returns how many calls can be working or waiting at once, in all the queues together."""
        return self.solves.capacity + self._quick_checks.capacity + self._slow_checks.capacity

    def check(self, request: bytes, call: Call) -> Checked:
        """Validates a serialised request in a worker, and returns it with its options filled in.

        A check that turns out to be slow moves to a separate queue, so that it holds up no quick
        one.
        """
        most = Allowance(self._settings.max_threads, self._settings.max_time_s)
        order = Order("check", call.request_kind, request, (most,))
        with self._reporting(call), ExitStack() as running:
            with self._quick_checks.ticket(), self._quick_checks.place(call.check_caller):
                worker = running.enter_context(self._checker(order, call))
                if checked := self._answer(worker, call, _QUICK_CPU_S):
                    return checked
            must_wait = not self._slow_checks.is_idle
            if must_wait:
                running.close()
            with self._slow_checks.ticket(), self._slow_checks.place(call.check_caller):
                if must_wait:
                    worker = running.enter_context(self._checker(order, call))
                checked = self._answer(worker, call, math.inf)
                assert checked
                return checked

    @contextmanager
    def job(self, name: str, checked: Checked, call: Call) -> Iterator[Worker | NoWorker]:
        """Waits in the queue, starts the named job, and gives its worker to a `with` block.

        The call must already have been admitted by `solves.ticket()`. The job's time limit covers
        the whole call, except for the wait in the queue behind other solves.
        """
        time_s = (checked.time_limit_s or self._settings.max_time_s) - call.deadline.elapsed_s
        with ExitStack() as held:
            with self._metrics.wait_s.time():  # Those who give up have waited too.
                held.enter_context(self.solves.place(call.check_caller))
            limit = Deadline(time_s)
            held.enter_context(self._reporting(call))
            try:
                process = held.enter_context(closing(self._start(self._pool.for_job, call, limit)))
            except _TimeUpError:
                yield NoWorker()
            else:
                order = Order(name, call.request_kind, checked.request)
                worker = self._worker(process, order, self._quota(limit, call), call)
                yield held.enter_context(closing(worker))
        call.check_caller()

    def _quota(self, limit: Deadline, call: Call) -> Quota:
        time_s, left_s = limit.left_s, call.deadline.left_s
        margin_s = min(_WIND_UP_S, left_s / 8)
        return Quota(
            wind_up=Deadline(min(time_s, left_s - 2 * margin_s)),
            kill=Deadline(min(time_s + _WIND_UP_S, left_s - margin_s)),
            silence_s=self._settings.worker_timeout_s,
            memory_mb=self._settings.worker_memory_mb,
            memory_flag="--worker-memory-mb",
        )

    def check_server(self) -> None:
        """Raises CallError if the server is shutting down and its grace period is over."""
        if self.stopping.is_set():
            raise shutting_down()

    @contextmanager
    def _checker(self, order: Order, call: Call) -> Iterator[Worker]:
        settings, process = self._settings, self._start(self._pool.for_check, call)
        end, most_mb = Deadline(settings.max_check_s), settings.check_memory_mb
        quota = Quota(end, end, settings.worker_timeout_s, most_mb, "--check-memory-mb")
        worker = self._worker(process, order, quota, call)
        try:
            yield worker
        finally:
            worker.close()
            self._pool.end_check(process, worker.is_free and process.memory_mb < most_mb / 4)

    def _answer(self, worker: Worker, call: Call, most_cpu_s: float) -> Checked | None:
        """Waits for a worker to check a request, and returns the result, or None if it is slow.

        The check is slow once it has used `most_cpu_s` seconds of processor time since this method
        first looked at it.
        """
        checked, first_cpu_s = None, math.inf
        for message in worker.messages():
            checked = message or checked
            if not checked:
                first_cpu_s = min(first_cpu_s, cpu_s := worker.process.cpu_s)
                if cpu_s - first_cpu_s > most_cpu_s:
                    return None
        if isinstance(checked, Checked):
            return checked
        self.check_server()
        call.check_caller()
        raise WorkerError(
            wire.CHECK_TOO_LONG,
            f"The request takes more than the server's {self._settings.max_check_s:g} s to check. "
            "Use a smaller scenario, or raise --max-check-s.",
        )

    def _start(
        self, take: Callable[[Callable[[], None]], Process], call: Call, limit: Deadline = NEVER
    ) -> Process:
        def check_both() -> None:
            self.check_server()
            call.check_caller()
            if limit.has_passed:
                raise _TimeUpError

        try:
            return take(check_both)
        except OSError as error:
            text = f"The server cannot start a worker. Try another. ({error})"
            raise WorkerError(wire.NO_WORKER, text) from None

    def _worker(self, process: Process, order: Order, quota: Quota, call: Call) -> Worker:
        def should_stop() -> bool:
            return self.stopping.is_set() or not call.context.is_active()

        def log(level: str, event: dict[str, Any]) -> None:
            getattr(_log, level)(**event, request_id=call.request_id)
            if level == "warning":
                self._metrics.search_failures.inc()

        return Worker(process, order, quota, should_stop, self._guard, log)

    @contextmanager
    def _reporting(self, call: Call) -> Iterator[None]:
        try:
            yield
        except WorkerError as failed:
            self._metrics.worker_failures.labels(failed.reason).inc()
            call.facts["traceback"] = failed.trace
            raise worker_failure(failed.reason, failed.message) from None
