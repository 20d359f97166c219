"""Builds the gRPC statuses, with their details, that report why a call failed."""

from collections.abc import Sequence
from dataclasses import dataclass

import grpc
from google.protobuf.message import Message
from google.rpc import error_details_pb2, status_pb2

from spacelane._common import wire

_SHORT_DETAILS_BYTES = 4000
_LONGEST_TEXT = 600
_RETRY_MS = 250


@dataclass
class CallError(Exception):
    """An exception that ends a call with a gRPC status code, a message and structured details."""

    code: grpc.StatusCode
    message: str
    details: Sequence[Message] = ()

    def status_bytes(self) -> bytes:
        """Returns the error as a serialised `google.rpc.Status`, for the trailing metadata."""
        status = status_pb2.Status(code=self.code.value[0], message=self.message)
        for detail in self.details:
            status.details.add().Pack(detail)
        return bytes(status.SerializeToString())


def failure(code: grpc.StatusCode, reason: str, message: str) -> CallError:
    """Returns a call's error with a machine-readable reason in its details."""
    info = error_details_pb2.ErrorInfo(reason=reason, domain=wire.ERROR_DOMAIN)
    return CallError(code, message[:_LONGEST_TEXT], [info])


def refusal(reason: str, message: str) -> CallError:
    """Returns an UNAVAILABLE error that tells the caller to try again after a short delay."""
    error, retry = (
        failure(grpc.StatusCode.UNAVAILABLE, reason, message),
        error_details_pb2.RetryInfo(),
    )
    retry.retry_delay.FromMilliseconds(_RETRY_MS)
    error.details = [*error.details, retry]
    return error


def worker_failure(reason: str, message: str) -> CallError:
    """Returns the call's error for a failed worker, with a status code that suits the reason."""
    if reason == wire.NO_WORKER:
        return refusal(reason, message)
    is_too_large = reason in (wire.WORKER_MEMORY, wire.CHECK_TOO_LONG)
    code = grpc.StatusCode.RESOURCE_EXHAUSTED if is_too_large else grpc.StatusCode.INTERNAL
    return failure(code, reason, message)


def bad_request(faults: Sequence[tuple[str, str]], list_all: bool) -> CallError:
    """Returns an INVALID_ARGUMENT error that lists a request's faults as (field, description).

    Unless `list_all` is set, a long list is cut short to fit a client's limit on metadata.
    """
    request = error_details_pb2.BadRequest()
    for index, (field, description) in enumerate(faults):
        request.field_violations.add(
            field=field[:_LONGEST_TEXT], description=description[:_LONGEST_TEXT]
        )
        if index and not list_all and request.ByteSize() > _SHORT_DETAILS_BYTES:
            request.field_violations[-1].field = ""
            request.field_violations[-1].description = (
                f"And {len(faults) - index} more. To get them all, raise the client's limit on "
                f"metadata and send the header {wire.ALL_FAULTS_KEY}."
            )
            break
    first = request.field_violations[0]
    more = f" (and {len(faults) - 1} more in the details)" if len(faults) > 1 else ""
    message = f"{first.field[:100]}: {first.description[:200]}{more}"
    return CallError(grpc.StatusCode.INVALID_ARGUMENT, message, [request])
