"""Lets the server start, watch and kill worker processes."""

import multiprocessing
import os
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, Self

import psutil

from spacelane_service.deadline import Deadline
from spacelane_service.workers.worker_main import Pipe, Report

_CONTEXT = multiprocessing.get_context("spawn")
# Starting one process polls all the others, and two threads must not read the same exit status.
_TABLE_LOCK = threading.Lock()
_ENDING = threading.Event()
_LOADING_S = 60
_DYING_S = 1
_TICK_S = 0.1


class Process:
    """The server's handle on a worker process, with the pipe that leads to the process."""

    def __init__(self, pipe: Pipe, child: BaseProcess | None = None) -> None:
        """Wraps the pipe to a process that may still be loading.

        `child` is None if the process is a child of the fork server, and not of this one.
        """
        self.pipe, self._child = pipe, child
        self.scratch: str | None = None  # a folder that is removed when the process is closed
        self._handle: psutil.Process | None = None
        self._loading = Deadline(_LOADING_S)

    @classmethod
    def spawn(cls, target: Callable[[Any, str], object], job: str) -> Self:
        """Starts a new Python process that runs `target(pipe, job)`, and returns its handle."""
        try:
            os.getcwd()
        except FileNotFoundError:  # multiprocessing starts a child in its parent's folder.
            os.chdir(os.sep)
        pipe, far_end = _CONTEXT.Pipe()
        child = _CONTEXT.Process(target=target, args=(far_end, job))
        with far_end, _TABLE_LOCK:
            if _ENDING.is_set():
                raise ChildProcessError("The server is ending.")
            child.start()
        return cls(pipe, child)

    def wait_until_ready(self, check_caller: Callable[[], None]) -> None:
        """Waits until the process has loaded, calling `check_caller`, which may raise, meanwhile.

        It raises OSError if the process will never be ready, or has died or frozen since it was.
        """
        while not self._is_ready(_TICK_S):
            check_caller()

    @property
    def is_lost(self) -> bool:
        """Returns whether the process has failed to load, died or frozen."""
        with suppress(OSError):
            self._is_ready(0)
            return False
        return True

    @property
    def memory_mb(self) -> float:
        """Returns the resident memory of the process in MiB, or 0 if that cannot be read."""
        with suppress(psutil.Error, OSError):
            return self._handle.memory_info().rss / 2**20 if self._handle else 0
        return 0

    @property
    def cpu_s(self) -> float:
        """Returns the seconds of processor time that the process has used, or 0 if unknown."""
        with suppress(psutil.Error, OSError):
            return sum(self._handle.cpu_times()[:2]) if self._handle else 0
        return 0

    def kill(self) -> None:
        """Kills the process, if it has reported that it is ready, without waiting for it to end."""
        if self._handle:
            with suppress(psutil.Error):
                self._handle.kill()

    def close(self) -> None:
        """Kills the process, waits for its end, closes its pipe and deletes its scratch folder."""
        self.kill()
        self.pipe.close()
        if self._child:
            with _TABLE_LOCK:
                self._child.kill()
                self._child.join()
        elif self._handle:
            with suppress(psutil.Error):
                self._handle.wait(_DYING_S)
        if self.scratch:
            shutil.rmtree(self.scratch, ignore_errors=True)

    def _is_ready(self, wait_s: float) -> bool:
        with suppress(EOFError, psutil.Error):
            if not self._handle and self.pipe.poll(wait_s):
                kind, payload = self.pipe.recv()
                if kind is not Report.READY:
                    raise ChildProcessError(payload.strip().splitlines()[-1])
                self._handle = psutil.Process(payload)
            if not self._handle:
                if self._loading.has_passed:
                    raise TimeoutError(f"A new process was not ready in {_LOADING_S} s.")
                return False
            if self._handle.status() not in (psutil.STATUS_ZOMBIE, psutil.STATUS_STOPPED):
                return True
        raise ChildProcessError("A new process has died or frozen.")


def kill_all() -> None:
    """Kills every child process of the server, and lets no more start.

    The server calls this as it ends, since Python would otherwise wait for them.
    """
    with _TABLE_LOCK:
        _ENDING.set()
        for child in multiprocessing.active_children():
            child.kill()
