"""A worker's process, as the server holds it."""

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
    def __init__(self, pipe: Pipe, child: BaseProcess | None = None) -> None:
        """With no child, it is the fork server's."""
        self.pipe, self._child = pipe, child
        self.scratch: str | None = None  # a folder that goes when it does
        self._handle: psutil.Process | None = None
        self._loading = Deadline(_LOADING_S)

    @classmethod
    def spawn(cls, target: Callable[[Any, str], object], job: str) -> Self:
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
        """Raises an OSError if it never will be, or has since died or frozen."""
        while not self._is_ready(_TICK_S):
            check_caller()

    @property
    def is_lost(self) -> bool:
        with suppress(OSError):
            self._is_ready(0)
            return False
        return True

    @property
    def memory_mb(self) -> float:
        with suppress(psutil.Error, OSError):
            return self._handle.memory_info().rss / 2**20 if self._handle else 0
        return 0

    @property
    def cpu_s(self) -> float:
        with suppress(psutil.Error, OSError):
            return sum(self._handle.cpu_times()[:2]) if self._handle else 0
        return 0

    def kill(self) -> None:
        if self._handle:
            with suppress(psutil.Error):
                self._handle.kill()

    def close(self) -> None:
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
    """As the server ends, since Python would otherwise wait for them. No more can start."""
    with _TABLE_LOCK:
        _ENDING.set()
        for child in multiprocessing.active_children():
            child.kill()
