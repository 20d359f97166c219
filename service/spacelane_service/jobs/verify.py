"""Runs the job that audits a plan which a caller sends."""

from collections.abc import Callable

from spacelane.v1.solver_pb2 import VerifyPlanRequest, VerifyPlanResponse
from spacelane_service.audit.hedge import audit_totals
from spacelane_service.audit.replay import audit
from spacelane_service.deadline import Deadline


def run(
    request: VerifyPlanRequest, deadline: Deadline, emit: Callable[[VerifyPlanResponse], None]
) -> None:
    """Audits the request's plan, and the totals of its hedge if any, and emits the broken rules."""
    other = request.other_future if request.HasField("other_future") else None
    violations, has_hedge = audit(request.plan, other, request.known_day), request.HasField("hedge")
    if has_hedge:
        violations += audit_totals(request.hedge)
    emit(VerifyPlanResponse(violations=violations, hedge_checked=has_hedge))
