"""Limits how many calls work at once, with a short first-come, first-served queue for the rest."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from spacelane._common import wire
from spacelane_service.rpc.failures import CallError, refusal

_POLL_S = 0.1


class Admission:
    """Lets up to `places` calls work at once and up to `queue` more wait, and refuses the rest.

    A call first takes a `ticket`, and then waits for a `place`.
    """

    def __init__(self, places: int, queue: int) -> None:
        self.capacity = places + queue
        self.working = 0
        self._places = places
        self._admitted = 0
        self._line: deque[object] = deque()
        self._closed = False
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        """Returns the number of calls that are queueing for a place to work."""
        return len(self._line)

    def check_room(self) -> None:
        """Raises CallError if the queue is full or the server is shutting down."""
        if self._closed:
            raise shutting_down()
        if self._admitted >= self.capacity:
            raise refusal(wire.OVERLOADED, "The server is full. Try another, or try again.")

    @contextmanager
    def ticket(self) -> Iterator[None]:
        """Counts a call among those working or queueing, for the length of a `with` block.

        If the queue is full or the server is shutting down, it raises CallError at once.
        """
        with self._changed:
            self.check_room()
            self._admitted += 1
        try:
            yield
        finally:
            with self._changed:
                self._admitted -= 1
                self._changed.notify_all()

    @contextmanager
    def place(self, check_caller: Callable[[], None]) -> Iterator[None]:
        """Waits until a call may start work, and counts it as working during a `with` block.

        `check_caller` is called during the wait, and raises if the caller has given up.
        """
        with self._changed:
            self._line.append(me := object())
            try:
                while self._line[0] is not me or self.working >= self._places:
                    self._changed.wait(_POLL_S)
                    check_caller()
                    if self._closed:
                        raise shutting_down()
            finally:
                self._line.remove(me)
                self._changed.notify_all()
            self.working += 1
        try:
            yield
        finally:
            with self._changed:
                self.working -= 1
                self._changed.notify_all()

    def close(self) -> None:
        """Refuses new calls and those in the queue, but lets calls that are working go on."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    @property
    def is_idle(self) -> bool:
        """Returns whether no call is working or waiting."""
        return not self._admitted


def shutting_down() -> CallError:
    """Returns the error that tells a caller to try another server, as this one is stopping."""
    return refusal(wire.SHUTTING_DOWN, "The server is shutting down. Try another.")
