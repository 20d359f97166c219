"""Buffers a streaming call's responses, so that a client that stops reading blocks no worker."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator
from contextlib import closing
from typing import Any

import grpc

from spacelane._common import wire
from spacelane_service.deadline import Deadline
from spacelane_service.rpc.calls import Call
from spacelane_service.rpc.failures import failure
from spacelane_service.rpc.lobby import Lobby

_BACKLOG = 4
_MOST_UNSENT_BYTES = 4 * 2**20
_POLL_S = 0.1


class Outbox:
    """Collects a streaming call's responses in a separate thread until the caller reads them.

    Once the work has ended, the call is listed in `unread`, which cancels the oldest calls if too
    many are waiting to be read.
    """

    def __init__(self, call: Call, unread: Lobby, request_bytes: int) -> None:
        self._call, self._unread, self._request_bytes = call, unread, request_bytes
        self._sending: Any = None
        self._unsent: deque[Any] = deque()
        self._has_ended = False
        self._error: BaseException | None = None
        self._changed = threading.Condition()

    def newest(self, messages: Generator[Any, None, None]) -> Iterator[Any]:
        """Returns a stream of the messages that drops outdated ones if the caller reads slowly.

        It is for streams in which each message replaces the last of its kind, such as progress.
        """

        def make_room(message: Any) -> None:
            if len(self._unsent) >= _BACKLOG:
                self._unsent = deque(old for old in self._unsent if _kind(old) != _kind(message))

        return self._deliver(messages, make_room)

    def every(self, messages: Generator[Any, None, None], patience_s: float) -> Iterator[Any]:
        """Returns a stream of all the messages, pausing the work if the caller reads slowly.

        The call is aborted if the work is paused and the caller reads nothing for `patience_s`.
        """

        def make_room(_: Any) -> None:
            patience = Deadline(patience_s)
            while sum(old.ByteSize() for old in self._unsent) > _MOST_UNSENT_BYTES:
                if self._changed.wait(_POLL_S):
                    patience = Deadline(patience_s)
                self._call.check_caller()
                if patience.has_passed:
                    self._unsent.clear()
                    text = (
                        f"The caller read nothing for {patience_s:g} s. "
                        "Call again, and keep reading the stream."
                    )
                    raise failure(grpc.StatusCode.ABORTED, wire.NOT_READ, text)

        return self._deliver(messages, make_room)

    def _deliver(
        self, messages: Generator[Any, None, None], make_room: Callable[[Any], None]
    ) -> Iterator[Any]:
        filler = threading.Thread(target=self._fill, args=(messages, make_room))
        filler.start()
        try:
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: self._unsent or self._has_ended)
                    if not self._unsent:
                        break
                    self._sending = self._unsent.popleft()
                    self._changed.notify_all()
                yield self._sending
        finally:
            filler.join()  # If the caller has gone, the work soon sees that.
            self._unread.leave(self._call.context)
        if self._error:
            raise self._error

    def _fill(self, messages: Generator[Any, None, None], make_room: Callable[[Any], None]) -> None:
        try:
            with closing(messages):
                for message in messages:
                    with self._changed:
                        make_room(message)
                        self._unsent.append(message)
                        self._changed.notify_all()
        except BaseException as error:
            self._error = error
        with self._changed:
            held = [self._sending, *self._unsent]
            self._has_ended = True
            self._changed.notify_all()
        held_bytes = sum(message.ByteSize() for message in held if message is not None)
        self._unread.enter(self._call.context, self._request_bytes + held_bytes)


def _kind(message: Any) -> Hashable:
    """Returns a key that is equal for two responses if the newer may replace the older.

    The key holds the names of the fields that are set, and whether the response is progress with a
    plan, which a mere heartbeat must not replace.
    """
    names = tuple(field.name for field, _ in message.ListFields())
    return names, "progress" in names and message.progress.HasField("best_plan")
