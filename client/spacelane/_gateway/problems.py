"""Turns errors into HTTP problem details, the JSON error format of the standard RFC 9457."""

from collections.abc import Iterable
from dataclasses import asdict
from http import HTTPStatus

from spacelane._base.errors import Fault, InvalidInputError, SpacelaneError
from spacelane._rpc import errors

MEDIA_TYPE = "application/problem+json"


class ProblemError(Exception):
    """An error to send to an HTTP caller, with its status, its message and any input faults."""

    def __init__(self, status: int, detail: str, faults: Iterable[Fault] = ()) -> None:
        super().__init__(detail)
        self.status, self.detail, self.faults = HTTPStatus(status), detail, list(faults)
        self.request_id: str | None = None

    @property
    def data(self) -> dict[str, object]:
        """Returns the error as a problem details object, ready to be sent as JSON."""
        return {
            "type": "about:blank",
            "title": self.status.phrase,
            "status": self.status.value,
            "detail": self.detail,
            "faults": list(map(fault_data, self.faults)),
            **({"request_id": self.request_id} if self.request_id else {}),
        }

    @property
    def headers(self) -> dict[str, str]:
        """Returns the Retry-After or WWW-Authenticate header, if the HTTP status needs one."""
        if self.status in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
            return {"Retry-After": "5"}
        return {"WWW-Authenticate": "Bearer"} if self.status == HTTPStatus.UNAUTHORIZED else {}


def fault_data(fault: Fault) -> dict[str, object]:
    """Returns an input fault as a dictionary for JSON, without the fields that are None."""
    return {name: value for name, value in asdict(fault).items() if value is not None}


def problem_of(error: SpacelaneError) -> ProblemError:
    """Returns the HTTP error that the gateway sends for a Spacelane error.

    The message tells the caller what it can act on, and does not say where the servers are.
    """
    if isinstance(error, InvalidInputError):
        return ProblemError(400, str(error.faults[0]), error.faults)
    if isinstance(error, errors.TlsError):
        problem = ProblemError(502, "The gateway and its server do not trust each other.")
    elif isinstance(error, errors.AuthenticationError):
        problem = ProblemError(401, "The server wants a token. Send `Authorization: Bearer TOKEN`.")
    elif isinstance(error, errors.ServerBusyError):
        problem = ProblemError(429, "Every server is full. Try again.")
    elif isinstance(error, errors.OutdatedServerError):
        problem = ProblemError(503, "The server is too old for this request. Upgrade it.")
    elif isinstance(error, errors.ServerUnavailableError):
        problem = ProblemError(503, "No server answers. Try again.")
    else:
        is_told = isinstance(error, errors.WorkerError)
        problem = ProblemError(502, str(error) if is_told else "The server failed. See its log.")
    problem.request_id = getattr(error, "request_id", None)
    return problem
