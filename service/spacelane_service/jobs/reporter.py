"""Sends each new best plan from a thread of its own, so that the search need not wait."""

import threading
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType
from typing import Generic, Self, TypeVar

from spacelane_service.deadline import Deadline

Found = TypeVar("Found")

_PAUSE_S = 0.1  # Most small solves are over by then, and their plan is written only once.
_PAUSE_PER_WRITE = 3


class Reporter(Generic[Found]):
    def __init__(self, send: Callable[[Found], None]) -> None:
        self._send = send
        self._newest: Found | None = None
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self._closed.set()
        self._thread.join()

    def report(self, solution: Found) -> None:
        self._newest = solution

    def _run(self) -> None:
        sent, pause_s = None, _PAUSE_S
        while not self._closed.wait(pause_s):
            writing, newest = Deadline(), self._newest
            if newest and newest is not sent:
                # A plan that fails the audit is held back.
                with suppress(ArithmeticError):
                    self._send(newest)
                sent = newest
            pause_s = max(_PAUSE_S, _PAUSE_PER_WRITE * writing.elapsed_s)
