"""Turns a failed gRPC call into the matching Spacelane error."""

import re
from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

from spacelane._base.errors import Fault, InvalidInputError, SpacelaneError
from spacelane._common import wire
from spacelane._rpc import errors

# gRPC's text repeats the address, so these are phrases that no host's name could hold.
_DISTRUST = re.compile(
    r"SSL routines:\w*:(CERTIFICATE_VERIFY_FAILED|\w+.ALERT)|verification check failed", re.I
)


def to_error(failed: Any, address: str) -> SpacelaneError:
    """Returns the Spacelane error for a failed gRPC call to the server at an address."""
    code, text = failed.code(), failed.details() or ""
    trailers = dict(failed.trailing_metadata() or ())
    request, info = error_details_pb2.BadRequest(), error_details_pb2.ErrorInfo()
    for detail in status_pb2.Status.FromString(
        trailers.get("grpc-status-details-bin", b"")
    ).details:
        detail.Unpack(request) or detail.Unpack(info)
    if code is grpc.StatusCode.UNIMPLEMENTED or any(map(_is_too_new, request.field_violations)):
        return errors.OutdatedServerError(
            f"{address} runs an older Spacelane, which does not know all that this request uses. "
            "Upgrade the server."
        )
    if code is grpc.StatusCode.INVALID_ARGUMENT:
        faults = [Fault(v.field, v.description) for v in request.field_violations]
        return InvalidInputError(faults or [Fault("", text)])
    error = _server_error(code, text, info.reason, address)
    error.request_id = trailers.get(wire.REQUEST_ID_KEY)
    return error


def _is_too_new(violation: Any) -> bool:
    """Returns whether a server refused a field only because the server's release is too old.

    The client checks these fields itself, so a server that refuses one is older than the client.
    """
    is_unknown = violation.description.startswith(wire.UNKNOWN_FIELD)
    return is_unknown or violation.field in ("options.solver", "format_version")


def _server_error(
    code: grpc.StatusCode, text: str, reason: str, address: str
) -> errors.ServerError:
    if reason == wire.OVERLOADED:
        return errors.ServerBusyError(f"{address}: {text}")
    if reason in (wire.SHUTTING_DOWN, wire.NO_WORKER):
        return errors.ServerUnavailableError(f"{address}: {text}")
    if reason in wire.WORKER_FAULTS:
        return errors.WorkerError(text)
    if code is grpc.StatusCode.UNAUTHENTICATED:
        problem = text.partition(" Send")[0]
        return errors.AuthenticationError(f"{address}: {problem} Give one with --token-file.")
    if code is grpc.StatusCode.UNAVAILABLE and _DISTRUST.search(text):
        return errors.TlsError(
            f"TLS with {address} failed. Check --ca-file, --tls-server-name and the client's "
            f"certificate. ({text})"
        )
    # A server that is stopping cancels the calls that reach it too late.
    if code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED):
        cause = text.rpartition("last error: ")[2]
        return errors.ServerUnavailableError(
            f"Cannot reach {address}. Check the address, that the server is running, and that "
            f"both sides agree on TLS and client certificates. ({cause})"
        )
    return errors.ServerError(f"{address}: {code.name}: {text}")
