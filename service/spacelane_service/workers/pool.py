"""Where the processes for jobs and checks come from, and whether they still do."""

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
    """Processes that each load for themselves, with one kept warm."""

    def __init__(self, job: str) -> None:
        self._job = job
        self._idle: list[Process] = []
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        with self._lock:
            if not self._idle:
                self._idle.append(Process.spawn(work, self._job))

    @property
    def is_well(self) -> bool:
        with self._lock:
            return not any(process.is_lost for process in self._idle[-1:])

    def take(self, check_caller: Callable[[], None]) -> Process:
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
        with self._lock:
            self._idle.append(process)
            spare = self._idle.pop(0) if len(self._idle) > _MOST_IDLE else None
        if spare:
            spare.close()


class Pool:
    """A job gets a process that has run no other. One for checks is used again and again."""

    def __init__(self) -> None:
        """The first processes load while the server does."""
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
        """Why no process could be started, until one is again."""
        return next(iter(self._faults.copy().values()), None)

    def for_job(self, check_caller: Callable[[], None]) -> Process:
        process = self._take("job", lambda: self._with_scratch(check_caller))
        with suppress(OSError):
            self._jobs.warm_up()
        return process

    def for_check(self, check_caller: Callable[[], None]) -> Process:
        return self._take("check", lambda: self._checks.take(check_caller))

    def end_check(self, process: Process, is_fit: bool) -> None:
        if is_fit:
            self._checks.give_back(process)
            return
        process.close()
        with suppress(OSError):
            self._checks.warm_up()

    def tend(self, check_server: Callable[[], None]) -> None:
        """Replaces what has died, and tries again what has failed, without waiting for a call."""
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
    with suppress(OSError):
        return tempfile.mkdtemp(prefix="spacelane-job-")
    tempfile.tempdir = None  # Its folder has gone, so it must look for another.
    return tempfile.mkdtemp(prefix="spacelane-job-")
