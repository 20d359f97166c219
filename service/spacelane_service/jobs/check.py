"""Validates a request of any kind, in a worker process.

This module loads no solver, so that a process for it starts quickly.
"""

from collections.abc import Callable
from typing import NamedTuple

from google.protobuf.message import Message

from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.plan_pb2 import Plan
from spacelane_service.checks import calls
from spacelane_service.checks.limits import Allowance
from spacelane_service.checks.trades import check_trade
from spacelane_service.deadline import Deadline


class Checked(NamedTuple):
    """A request that has passed validation, with all that the server needs to know about it.

    The server's main process never parses a request itself.
    """

    request: bytes  # with its options filled in
    time_limit_s: float  # 0 if the request sets no limit
    blank: Plan  # for a scenario: a plan with its options and warnings, but no results


def run(
    request: Message, deadline: Deadline, emit: Callable[[Checked], None], most: Allowance
) -> None:
    """Validates a request and emits it as a `Checked`, or raises InvalidRequestError.

    `most` holds the server's limits on threads and time.
    """
    time_limit_s, blank = 0.0, Plan()
    match request:
        case pb.ValidateRequest():
            blank = calls.check_scenario(request, most)
            emit(Checked(b"", 0, Plan(options=blank.options, warnings=blank.warnings)))
            return
        case pb.SolveRequest():
            blank = calls.check_scenario(request, most)
            time_limit_s = request.options.time_limit_s
        case pb.VerifyPlanRequest():
            calls.check_verify(request)
        case pb.GetHistoryRequest():
            calls.check_history(request)
        case pb.ExportModelRequest():
            calls.check_export(request)
        case pb.ExplainRequest():
            calls.check_explain(request, most)
            time_limit_s = request.time_limit_s
        case pb.SolveHedgeRequest():
            calls.check_hedge(request, most)
            time_limit_s = request.options.time_limit_s
        case pb.SolveFrontRequest() | pb.SolveAlternativesRequest():
            check_trade(request, most)
            time_limit_s = request.options.time_limit_s
        case _:
            raise TypeError(f"There is no check for a {request.DESCRIPTOR.name}.")
    emit(Checked(request.SerializeToString(), time_limit_s, blank))
