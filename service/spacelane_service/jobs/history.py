"""Runs the job that works out what a caller's plan means for each vehicle and crew member."""

from collections.abc import Callable

from spacelane._history.message import history_of
from spacelane.v1.solver_pb2 import GetHistoryRequest, GetHistoryResponse
from spacelane_service.deadline import Deadline
from spacelane_service.jobs.answers import require_sound


def run(
    request: GetHistoryRequest, deadline: Deadline, emit: Callable[[GetHistoryResponse], None]
) -> None:
    """Emits the history of a plan's vehicles and crew, or refuses a plan that fails the audit."""
    require_sound(request.plan, "so it has no history")
    emit(GetHistoryResponse(history=history_of(request.plan)))
