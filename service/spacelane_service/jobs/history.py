"""The history of a plan that a caller sends."""

from collections.abc import Callable

from spacelane._history.message import history_of
from spacelane.v1.solver_pb2 import GetHistoryRequest, GetHistoryResponse
from spacelane_service.deadline import Deadline
from spacelane_service.jobs.answers import require_sound


def run(
    request: GetHistoryRequest, deadline: Deadline, emit: Callable[[GetHistoryResponse], None]
) -> None:
    require_sound(request.plan, "so it has no history")
    emit(GetHistoryResponse(history=history_of(request.plan)))
