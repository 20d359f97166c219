"""Calls whichever server will answer, with a limited number of retries."""

import random
import socket
import threading
import time
import weakref
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

import grpc
from google.protobuf.message import Message

from spacelane._base.errors import invalid
from spacelane._common import wire
from spacelane._common.addresses import split_address
from spacelane._rpc.channels import Channels, Link
from spacelane._rpc.child import ChildServer
from spacelane._rpc.errors import (
    OutdatedServerError,
    ServerBusyError,
    ServerError,
    ServerUnavailableError,
)
from spacelane._rpc.settings import Credentials
from spacelane._rpc.statuses import to_error
from spacelane.v1.solver_pb2 import GetServerInfoRequest

T = TypeVar("T")
Metadata = tuple[tuple[str, str], ...]

_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.1, 2.0
_INFO_S = 10


class Connection:
    """Makes calls to a set of servers, trying another when one is down or full."""

    def __init__(
        self, addresses: Sequence[str], credentials: Credentials, retries: int, busy_wait_s: float
    ) -> None:
        """Opens channels to the addresses, or starts a private server if there are none."""
        self._retries, self._busy_wait_s = retries, busy_wait_s
        self._child = None if addresses else ChildServer.take()
        self._channels = Channels(addresses, credentials) if addresses else None
        self._lock = threading.Lock()
        self._is_closed = False

    def call(
        self, attempt: Callable[[Link, Metadata], T], give_up: threading.Event | None = None
    ) -> T:
        """Runs `attempt` on one server after another until one answers, and returns its result.

        Each round tries every server once, and is followed by a longer pause than the round before.
        The most telling error is raised once the retries or the wait for a busy server run out, or
        `give_up` is set.
        """
        retries, pause_s = self._retries, _FIRST_PAUSE_S
        busy_end_s, give_up = time.monotonic() + self._busy_wait_s, give_up or threading.Event()
        while True:
            channels, failures = self._open(), dict[Link, ServerUnavailableError]()
            while len(failures) < len(channels.links):
                with channels.least_busy(failures) as link:
                    try:
                        return self._try(attempt, link, self._metadata(channels))
                    except ServerUnavailableError as error:
                        link.is_down = not isinstance(error, ServerBusyError | OutdatedServerError)
                        failures[link] = error
            worst = min(failures, key=lambda link: _rank(failures[link]))
            is_busy = isinstance(failures[worst], ServerBusyError)
            retries -= not is_busy
            if retries < 0 or (is_busy and time.monotonic() >= busy_end_s):
                raise failures[worst]
            if give_up.wait(pause_s * random.SystemRandom().uniform(0.5, 1.5)):
                raise failures[worst]
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)

    def capacity(self) -> tuple[int, int]:
        """Returns the servers' total limit on concurrent solves, and their largest thread limit."""
        channels, solves, threads = self._open(), 0, 1
        for link in channels.links:
            with suppress(grpc.RpcError):
                info = link.stub.GetServerInfo(
                    GetServerInfoRequest(), _INFO_S, self._metadata(channels)
                )
                solves += info.max_solves * _servers_behind(link.address)
                threads = max(threads, info.max_threads)
        return max(solves, 1), threads

    @property
    def is_closed(self) -> bool:
        """Returns whether the connection has been closed."""
        return self._is_closed

    def watch(self, stop: Callable[[], object]) -> None:
        """Does nothing here, and is a hook for registering a function that cancels a long call.

        The subclass Errand stores the function, and calls it on `close`.
        """

    def close(self) -> None:
        """Closes the channels, and ends the private server if there is one."""
        with self._lock:
            self._is_closed = True
            if self._channels:
                self._channels.close()
            if self._child:
                self._child.close()

    def _metadata(self, channels: Channels) -> Metadata:
        return channels.metadata

    def _try(self, attempt: Callable[[Link, Metadata], T], link: Link, metadata: Metadata) -> T:
        try:
            result = attempt(link, metadata)
        except grpc.RpcError as failed:
            raise to_error(failed, "the private server" if self._child else link.address) from None
        link.is_down = False
        return result

    def _open(self) -> Channels:
        """Returns the channels, first replacing the private server if it has died."""
        with self._lock:
            if self._is_closed:
                raise ServerError("This client is closed. Make a new one.")
            if self._child and self._channels and self._child.process.poll() is not None:
                self._child.close()
                self._channels.close()
                self._child, self._channels = ChildServer(), None
            if not self._channels:
                assert self._child
                address = self._child.addresses()["address"]
                self._channels = Channels([address], None, self._child.token)
            return self._channels


class Errand(Connection):
    """A connection that shares another's channels, and cancels only its own calls on close."""

    def __init__(self, whole: Connection, authorization: str | None = None) -> None:
        """Borrows the channels and the retry settings of the connection `whole`.

        An `authorization` header, even an empty one, replaces that of `whole`, unless the server is
        a private one.
        """
        self._whole, self._authorization = whole, None if whole._child else authorization
        self._retries, self._busy_wait_s = whole._retries, whole._busy_wait_s
        self._child, self._is_closed = whole._child, False
        self._stops: list[weakref.WeakMethod[Callable[[], object]]] = []

    def watch(self, stop: Callable[[], object]) -> None:
        """Registers a method that cancels a long call, to be called when this connection closes."""
        self._stops.append(weakref.WeakMethod(stop))
        if self._is_closed:
            stop()

    def close(self) -> None:
        """Cancels this connection's calls and refuses new ones, but leaves shared channels open."""
        self._is_closed = True
        for stop in filter(None, [held() for held in self._stops]):
            stop()

    def _metadata(self, channels: Channels) -> Metadata:
        if self._authorization is None:
            return channels.metadata
        others = tuple(pair for pair in channels.metadata if pair[0] != "authorization")
        return others + ((("authorization", self._authorization),) if self._authorization else ())

    def _open(self) -> Channels:
        if self._is_closed:
            raise ServerError("This call was cancelled.")
        return self._whole._open()


def _rank(error: ServerUnavailableError) -> tuple[bool, bool]:
    """Returns a sort key that puts the most telling error first: busy, outdated, then unreachable.

    What one server said tells the user more than another server's silence.
    """
    return not isinstance(error, ServerBusyError), not isinstance(error, OutdatedServerError)


def _servers_behind(address: str) -> int:
    """Returns how many servers a host name resolves to, or 1 if it cannot be resolved.

    The name of a headless Kubernetes Service has an address for each pod, and perhaps both an IPv4
    and an IPv6 address, so only the larger family is counted.
    """
    try:
        found = socket.getaddrinfo(
            *split_address(address.rpartition("/")[2]), type=socket.SOCK_STREAM
        )
    except (OSError, ValueError):
        return 1
    return max(Counter(family for family, *_ in found).values())


def check_size(request: Message) -> None:
    """Raises InvalidInputError if a request is larger than a server accepts."""
    if request.ByteSize() > wire.MAX_REQUEST_BYTES:
        raise invalid(
            "",
            f"The request has {request.ByteSize():,} bytes, and a server takes "
            f"{wire.MAX_REQUEST_BYTES:,}. Use every_days in place of long lists, or fewer cycles.",
        )
