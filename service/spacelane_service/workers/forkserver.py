"""Forks workers on Linux from a process that has OR-Tools loaded and has no gRPC threads.

The fork server of `multiprocessing` listens on a socket in TMPDIR, so it cannot start if that path
is long, and is lost for good if a cleaner removes the socket. This one needs no file.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe, connection, reduction
from typing import Any

from spacelane_service.workers.processes import Process
from spacelane_service.workers.worker_main import load, work


class ForkServer:
    """Supplies new worker processes by forking a parent that has imported a job's module."""

    def __init__(self, job: str) -> None:
        self._job = job
        self._parent: Process | None = None
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Starts the parent process if there is none, without waiting for it to load."""
        with self._lock:
            self._parent = self._parent or Process.spawn(_fork_on_demand, self._job)

    @property
    def is_well(self) -> bool:
        """Returns whether the parent process has been started, and has not died or frozen."""
        with self._lock:
            return self._parent is not None and not self._parent.is_lost

    def take(self, check_caller: Callable[[], None]) -> Process:
        """Returns a newly forked worker process once it is ready, or raises OSError.

        `check_caller` is called during the wait, and may raise to end it.
        """
        with self._lock:
            parent = self._parent = self._parent or Process.spawn(_fork_on_demand, self._job)
            try:
                parent.wait_until_ready(check_caller)
                return _fork(parent.pipe, check_caller)
            except OSError:
                self._parent = None
                parent.close()
                raise


def _fork(parent: Any, check_caller: Callable[[], None]) -> Process:
    pipe, far_end = Pipe()
    with far_end:
        reduction.send_handle(parent, far_end.fileno(), 0)
    process = Process(pipe)
    try:
        process.wait_until_ready(check_caller)
    except BaseException:
        process.close()
        raise
    return process


def _fork_on_demand(server: Any, job: str) -> None:
    """Runs the parent process, which forks a worker for each pipe that the server sends it."""
    if sys.platform == "linux":

        def reap(*_: object) -> None:
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass

        try:
            load(server, job)
            signal.signal(signal.SIGCHLD, reap)
            while True:
                with connection.Connection(reduction.recv_handle(server)) as pipe:
                    if not os.fork():
                        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                        server.close()
                        work(pipe, job)
        finally:
            os._exit(1)
