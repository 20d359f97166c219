"""Keeps a gRPC channel to each server, and chooses which server to call."""

import random
import threading
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import grpc

from spacelane._base.errors import invalid
from spacelane._common import wire
from spacelane._common.addresses import is_local
from spacelane._rpc.settings import Credentials, bearer_token, file_setting, setting
from spacelane.v1.solver_pb2_grpc import SolverServiceStub

_OPTIONS: dict[str, int | str] = {
    "grpc.lb_policy_name": "round_robin",  # over all the addresses of one name
    "grpc.use_local_subchannel_pool": 1,
    # Only with all three of these does a client notice a frozen server.
    "grpc.keepalive_time_ms": 3000,
    "grpc.http2.ping_timeout_ms": 7000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.min_reconnect_backoff_ms": 5000,  # which is the time allowed to connect
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1000,
    "grpc.dns_min_time_between_resolutions_ms": 1000,
    "grpc.max_receive_message_length": -1,
    "grpc.max_metadata_size": 2**20,
}


@dataclass(eq=False)
class Link:
    """The channel to one server address, with its count of open calls and whether it seems down."""

    address: str
    channel: grpc.Channel
    stub: SolverServiceStub
    calls: int = 0
    is_down: bool = False


class Channels:
    """Holds a gRPC channel to each server address, and the headers to send with every call."""

    def __init__(
        self, addresses: Sequence[str], credentials: Credentials | None, token: str | None = None
    ) -> None:
        """Opens a channel to each address, with the TLS settings and token of the credentials.

        If `credentials` is None, none are taken from the environment either, and `token` is sent.
        """
        self.metadata: tuple[tuple[str, str], ...] = ((wire.ALL_FAULTS_KEY, "1"),)
        tls, options = credentials and _tls(credentials), dict(_OPTIONS)
        if token := bearer_token(credentials) if credentials else token:
            self.metadata += (("authorization", f"Bearer {token}"),)
        if credentials and (name := setting(credentials, "tls_server_name")):
            options["grpc.ssl_target_name_override"] = name
        self.links = []
        for address in addresses:
            own = [*options.items(), ("grpc.enable_http_proxy", int(not is_local(address)))]
            channel = (
                grpc.secure_channel(address, tls, own)
                if tls
                else grpc.insecure_channel(address, own)
            )
            self.links.append(Link(address, channel, SolverServiceStub(channel)))
        # So that many clients with one list do not all start on its first server.
        self._turn = random.SystemRandom().randrange(len(addresses))
        self._lock = threading.Lock()

    @contextmanager
    def least_busy(self, passed_over: Collection[Link]) -> Iterator[Link]:
        """Yields the server link with the fewest open calls, for one call in a `with` block.

        The block counts as an open call on that link. Links in `passed_over` are chosen last, and
        links that seem down next to last. Links that tie take turns.
        """
        with self._lock:
            self._turn = (self._turn + 1) % len(self.links)
            in_turn = self.links[self._turn :] + self.links[: self._turn]
            link = min(in_turn, key=lambda at: (at in passed_over, at.is_down, at.calls))
            link.calls += 1
        try:
            yield link
        finally:
            with self._lock:
                link.calls -= 1

    def close(self) -> None:
        """Closes the channel to every server."""
        for link in self.links:
            link.channel.close()


def _tls(credentials: Credentials) -> grpc.ChannelCredentials | None:
    """Returns gRPC's TLS credentials, or None if no setting asks for TLS."""
    files = [file_setting(credentials, name) for name in ("ca_file", "client_key", "client_cert")]
    if (files[1] is None) != (files[2] is None):
        raise invalid("client_cert", "A client certificate and its key go together. Give both.")
    is_asked = (setting(credentials, "tls") or "").lower() in ("1", "true", "yes")
    if is_asked or setting(credentials, "tls_server_name") or any(f is not None for f in files):
        return grpc.ssl_channel_credentials(*files)
    return None
