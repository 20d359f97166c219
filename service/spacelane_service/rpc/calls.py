"""Gives every gRPC call its request id, token check, final status, log line and metrics."""

import re
import traceback
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import grpc
import structlog

from spacelane._common import wire
from spacelane.v1 import solver_pb2
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.rpc.auth import Tokens
from spacelane_service.rpc.failures import CallError, bad_request
from spacelane_service.rpc.metrics import Metrics

SERVICE = solver_pb2.DESCRIPTOR.services_by_name["SolverService"]
_NO_DEADLINE_S = 1e9
_log = structlog.get_logger()


@dataclass
class Call:
    """A gRPC call in progress, with its request id, its deadline and the facts to log about it."""

    context: grpc.ServicerContext
    request_id: str
    request_kind: str  # the name of its message
    deadline: Deadline
    facts: dict[str, object] = field(default_factory=dict)  # for the log

    def check_caller(self) -> None:
        """Raises CallError if the call has been cancelled or has run past its deadline."""
        if not self.context.is_active():
            raise self.abandoned()

    def abandoned(self) -> CallError:
        """Returns the error for a call that ended early: DEADLINE_EXCEEDED, or else CANCELLED."""
        if self.deadline.has_passed:
            return CallError(grpc.StatusCode.DEADLINE_EXCEEDED, "The deadline has passed.")
        return CallError(grpc.StatusCode.CANCELLED, "The caller has gone.")


@contextmanager
def answering(
    method: str, context: grpc.ServicerContext, metrics: Metrics, tokens: Tokens | None
) -> Iterator[Call]:
    """Wraps the handling of a gRPC call in a `with` block, first checking the caller's token.

    An exception in the block becomes the call's error status. However the call ends, it is logged
    and counted in the metrics.
    """
    headers = {key: str(value) for key, value in context.invocation_metadata() or ()}
    given_id = headers.get(wire.REQUEST_ID_KEY, "")
    request_id = given_id if re.fullmatch(r"[\w.-]{1,64}", given_id) else uuid.uuid4().hex
    left_s = context.time_remaining()
    deadline = Deadline(left_s) if left_s is not None and left_s < _NO_DEADLINE_S else Deadline()
    call = Call(context, request_id, SERVICE.methods_by_name[method].input_type.name, deadline)
    trailers: tuple[tuple[str, str | bytes], ...] = ((wire.REQUEST_ID_KEY, request_id),)
    error = None
    try:
        if tokens:
            tokens.check(headers.get("authorization", ""))
        yield call
    except GeneratorExit:
        error = call.abandoned()
        raise
    except InvalidRequestError as invalid:
        error = bad_request(invalid.faults, wire.ALL_FAULTS_KEY in headers)
    except CallError as failed:
        error = failed
    except Exception:
        call.facts["traceback"] = traceback.format_exc()
        error = CallError(grpc.StatusCode.INTERNAL, "The server failed. Its log has the cause.")
    finally:
        _record(method, call, error, deadline.elapsed_s, metrics)
        if error:
            trailers += (("grpc-status-details-bin", error.status_bytes()),)
        context.set_trailing_metadata(trailers)
    if error:
        context.abort(error.code, error.message)


def _record(
    method: str, call: Call, error: CallError | None, duration_s: float, metrics: Metrics
) -> None:
    code = error.code if error else grpc.StatusCode.OK
    metrics.calls.labels(method, code.name).inc()
    metrics.call_s.labels(method).observe(duration_s)
    is_ours = code in (grpc.StatusCode.INTERNAL, grpc.StatusCode.RESOURCE_EXHAUSTED)
    (_log.error if is_ours else _log.info)(
        "call ended",
        request_id=call.request_id,
        method=method,
        code=code.name,
        duration_s=round(duration_s, 4),
        **call.facts,
        **({"error": error.message} if error else {}),
    )
