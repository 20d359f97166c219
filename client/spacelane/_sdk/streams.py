"""Follows a streaming call to a server, which another thread may cancel."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from spacelane._rpc.channels import Link
from spacelane._rpc.connection import Connection, Metadata, check_size

Event = TypeVar("Event")


class Stream(Generic[Event]):
    """A call to a gRPC method that streams events back, which another thread may cancel."""

    def __init__(self, connection: Connection, method: str, request: Any) -> None:
        check_size(request)
        self._connection, self._method, self._request = connection, method, request
        self._call: Any = None
        self._cancelled = threading.Event()
        connection.watch(self.cancel)

    def follow(self, on_event: Callable[[Event], object]) -> None:
        """Makes the call, and passes each event to `on_event` until the stream ends.

        If the server is lost, the call begins again on another. An error that `on_event` raises
        cancels the call.
        """

        def attempt(link: Link, metadata: Metadata) -> None:
            self._call = getattr(link.stub, self._method)(self._request, metadata=metadata)
            try:
                if not self._cancelled.is_set():
                    for event in self._call:
                        on_event(event)
            finally:
                self._call.cancel()

        self._connection.call(attempt, self._cancelled)

    def cancel(self) -> None:
        """Cancels the call from any thread, whether or not it has begun."""
        self._cancelled.set()
        if self._call is not None:
            self._call.cancel()
