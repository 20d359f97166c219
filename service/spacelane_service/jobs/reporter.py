"""Sends a job's progress from a separate thread, so that the job's work need not wait."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import structlog

from spacelane_service.deadline import Deadline

_log = structlog.get_logger()

Found = TypeVar("Found")

_BEAT_S = 1.0
_PAUSE_S = 0.1  # Most small solves are over by then, and their plan is written only once.
_PAUSE_PER_WRITE = 3


@contextmanager
def pulsing(beat: Callable[[], None], pause_s: float = _BEAT_S) -> Iterator[None]:
    """Calls `beat` again and again from a background thread, during a `with` block.

    The pauses last `pause_s`, or longer if `beat` is slow.
    """
    done = threading.Event()

    def keep_beating() -> None:
        took_s = 0.0
        while not done.wait(max(pause_s, _PAUSE_PER_WRITE * took_s)):
            watch = Deadline()
            beat()
            took_s = watch.elapsed_s

    thread = threading.Thread(target=keep_beating, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@contextmanager
def reporting(send: Callable[[Found], None]) -> Iterator[Callable[[Found], None]]:
    """Gives a `with` block a function that hands each new best plan to `send`, in the background.

    Only the newest plan is sent at each chance. One that fails the audit is logged and held back.
    """
    unsent: deque[Found] = deque(maxlen=1)

    def beat() -> None:
        if unsent:
            try:
                send(unsent.pop())
            except ArithmeticError as error:
                _log.warning("a plan failed the audit and was held back", error=str(error))

    with pulsing(beat, _PAUSE_S):
        yield unsent.append
