"""Supplies the worker processes for jobs and request checks, and notes when none can start."""

import os
import tempfile
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress

from spacelane._common.platforms import is_portable
from spacelane_service.workers.forkserver import ForkServer
from spacelane_service.workers.processes import Process
from spacelane_service.workers.worker_main import work

_MOST_IDLE = 3


class Spawner:
    """Supplies worker processes that are each started afresh, and keeps a spare ready.

    Unlike a forked worker, each process imports the job's module for itself.
    """

    def __init__(self, job: str) -> None:
        self._job = job
        self._idle: list[Process] = []
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Starts a spare process if there is none, without waiting for it to load."""
        with self._lock:
            if not self._idle:
                self._idle.append(Process.spawn(work, self._job))

    @property
    def is_well(self) -> bool:
        """Returns False if the spare process that would be used next has died or frozen."""
        with self._lock:
            return not any(process.is_lost for process in self._idle[-1:])

    def take(self, check_caller: Callable[[], None]) -> Process:
        """Returns a process that is ready for work: a spare if there is one, or else a new one."""
        while True:
            with self._lock:
                is_new = not self._idle
                process = Process.spawn(work, self._job) if is_new else self._idle.pop()
            try:
                process.wait_until_ready(check_caller)
            except OSError:
                process.close()
                if is_new:
                    raise
            except BaseException:
                self.give_back(process)
                raise
            else:
                return process

    def give_back(self, process: Process) -> None:
        """Keeps a process as a spare, and closes the oldest spare if there are too many."""
        with self._lock:
            self._idle.append(process)
            spare = self._idle.pop(0) if len(self._idle) > _MOST_IDLE else None
        if spare:
            spare.close()


class Pool:
    """Supplies the worker processes that run jobs, such as solves, and that check requests.

    A job gets a process that has run no other job. A process for checks is used again and again.
    """

    def __init__(self) -> None:
        """Starts the first worker processes, which load while the server itself does."""
        for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
            os.environ[variable] = "1"
        # If its own helper is killed, multiprocessing starts another, and says so outside JSON.
        warnings.filterwarnings("ignore", "resource_tracker")
        self._jobs = Spawner("preload") if is_portable() else ForkServer("preload")
        self._checks = Spawner("check")
        self._faults: dict[str, str] = {}
        for source in (self._jobs, self._checks):
            with suppress(OSError):
                source.warm_up()

    @property
    def fault(self) -> str | None:
        """Returns why a worker process could not be started, or None once one starts again."""
        return next(iter(self._faults.copy().values()), None)

    def for_job(self, check_caller: Callable[[], None]) -> Process:
        """Returns an unused process for a job, with a scratch folder, or raises OSError.

        `check_caller` is called during the wait, and may raise to end it.
        """
        process = self._take("job", lambda: self._with_scratch(check_caller))
        with suppress(OSError):
            self._jobs.warm_up()
        return process

    def for_check(self, check_caller: Callable[[], None]) -> Process:
        """Returns a process that is ready to check a request, or raises OSError.

        `check_caller` is called during the wait, and may raise to end it.
        """
        return self._take("check", lambda: self._checks.take(check_caller))

    def end_check(self, process: Process, is_fit: bool) -> None:
        """Takes back a process after a check, to be reused if `is_fit` and otherwise replaced."""
        if is_fit:
            self._checks.give_back(process)
            return
        process.close()
        with suppress(OSError):
            self._checks.warm_up()

    def tend(self, check_server: Callable[[], None]) -> None:
        """Replaces idle processes that have died, and tries again to start any that failed to.

        The server does this regularly, so that it recovers without waiting for a call.
        """
        with suppress(OSError):
            if "job" in self._faults or not self._jobs.is_well:
                self.for_job(check_server).close()
        with suppress(OSError):
            if "check" in self._faults or not self._checks.is_well:
                self._checks.give_back(self.for_check(check_server))

    def _with_scratch(self, check_caller: Callable[[], None]) -> Process:
        process = self._jobs.take(check_caller)
        try:
            process.scratch = _scratch()
        except OSError:
            process.close()
            raise
        return process

    def _take(self, purpose: str, attempt: Callable[[], Process]) -> Process:
        try:
            try:
                process = attempt()
            except OSError:  # What failed has been dropped, so this starts afresh.
                process = attempt()
        except OSError as error:
            self._faults[purpose] = str(error)
            raise
        self._faults.pop(purpose, None)
        return process


def _scratch() -> str:
    """Makes a temporary folder for a job, and returns its path."""
    with suppress(OSError):
        return tempfile.mkdtemp(prefix="spacelane-job-")
    tempfile.tempdir = None  # Its folder has gone, so it must look for another.
    return tempfile.mkdtemp(prefix="spacelane-job-")
