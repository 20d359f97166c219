"""Limits how many gRPC calls may wait for a slow client, since each such call uses a thread."""

import functools
import threading
from collections.abc import Callable, Iterator
from typing import Any

import grpc

from spacelane_service.deadline import Deadline

_MOST_BYTES = 64 * 2**20
_READING_S = 2.0  # Large answers that end together get this long, however many bytes they are.


class Lobby:
    """A bounded set of the gRPC calls that are waiting for their clients to send or read.

    The oldest calls are cancelled when there are more than `seats`, or when together they keep too
    many bytes in memory.
    """

    def __init__(self, seats: int) -> None:
        self.seats = seats
        self._waiting: dict[grpc.ServicerContext, tuple[Deadline, int]] = {}
        self._lock = threading.Lock()

    def enter(self, context: grpc.ServicerContext, held_bytes: int = 0) -> None:
        """Records that a gRPC call is waiting for its client to send or read.

        If too many calls are then waiting, or they keep too many bytes in memory, the oldest are
        cancelled. `held_bytes` is the memory that this call keeps.
        """
        turned_out = []
        with self._lock:
            self._waiting[context] = Deadline(_READING_S), held_bytes
            for oldest, (reading, _) in list(self._waiting.items()):
                is_heavy = sum(held for _, held in self._waiting.values()) > _MOST_BYTES
                if len(self._waiting) <= self.seats and not (is_heavy and reading.has_passed):
                    break
                del self._waiting[oldest]
                turned_out.append(oldest)
        for oldest in turned_out:
            oldest.cancel()

    def leave(self, context: grpc.ServicerContext) -> None:
        """Removes a gRPC call from the set of calls that are waiting for a slow client.

        The call can then no longer be cancelled to make way for newer calls. Nothing happens if it
        is not in the set.
        """
        with self._lock:
            self._waiting.pop(context, None)


class AwaitRequests(grpc.ServerInterceptor):
    """A gRPC interceptor that lets the server cancel calls whose requests never arrive.

    Until its request arrives, each call is listed in a Lobby, which cancels the oldest calls when
    too many are waiting. Otherwise gRPC would wait for the request without end.
    """

    def __init__(self, lobby: Lobby) -> None:
        self._lobby = lobby

    def intercept_service(self, continuation: Callable[[Any], Any], details: Any) -> Any:
        if not (handler := continuation(details)):
            return None
        behaviour = handler.unary_unary or handler.unary_stream or handler.stream_stream

        @functools.wraps(behaviour)  # This keeps the flag by which a health watch holds no thread.
        def seated(requests: Iterator[Any], context: grpc.ServicerContext, *more: Any) -> Any:
            given: Any = self._arriving(requests, context)
            if not handler.request_streaming and (given := next(given, None)) is None:
                context.abort(grpc.StatusCode.INVALID_ARGUMENT, "The call has no request.")
            return behaviour(given, context, *more)

        if handler.response_streaming:
            make: Any = grpc.stream_stream_rpc_method_handler
        else:
            make = grpc.stream_unary_rpc_method_handler
        return make(seated, handler.request_deserializer, handler.response_serializer)

    def _arriving(self, requests: Iterator[Any], context: grpc.ServicerContext) -> Iterator[Any]:
        while True:
            self._lobby.enter(context)
            try:
                request = next(requests, None)
            finally:
                self._lobby.leave(context)
            if request is None:
                return
            yield request
