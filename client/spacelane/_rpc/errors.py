"""The errors that are raised when a call to a server fails."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacelane._base.errors import SpacelaneError

if TYPE_CHECKING:  # so that a private server can start before protobuf has loaded
    from spacelane._plan import Plan


class ServerError(SpacelaneError):
    """Raised when a call to a server fails, and the base of the more specific server errors.

    `request_id` finds the call in the server's log. If a solve had found a plan before it failed,
    `best_plan` holds that plan. Either may be None.
    """

    request_id: str | None = None
    best_plan: Plan | None = None


class ServerUnavailableError(ServerError):
    """Raised when no server could be reached or started, even after any retries."""


class ServerBusyError(ServerUnavailableError):
    """Raised when every server stayed too full to take a call for the client's `busy_wait_s`."""


class AuthenticationError(ServerError):
    """Raised when a server refuses the token, or one side distrusts the other's certificate."""


class TlsError(AuthenticationError):
    """Raised when authentication fails because of a TLS certificate, and not because of a token."""


class WorkerError(ServerError):
    """Raised when the server's worker process fails during a call.

    The worker crashed, hung or passed its memory cap, or a check took too long.
    """


class OutdatedServerError(ServerUnavailableError):
    """Raised when a server's release is too old for a request.

    It counts as an unavailable server, because in a rolling upgrade the next may be new enough.
    """
