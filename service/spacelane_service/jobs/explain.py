"""Runs the job that explains a caller's plan, or finds its margins."""

from collections.abc import Callable

from spacelane.v1.solver_pb2 import ExplainRequest, ExplainResponse
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.explain import explain, value_missions
from spacelane_service.jobs.answers import require_sound
from spacelane_service.jobs.reporter import pulsing
from spacelane_service.margins.search import margins


def run(
    request: ExplainRequest, deadline: Deadline, emit: Callable[[ExplainResponse], None]
) -> None:
    """Works out a plan's explanation or margins, emitting what it has regularly and at the end."""
    plan, latest = request.plan, ExplainResponse()
    require_sound(request.plan, "so it cannot be explained")

    def send() -> None:
        response = ExplainResponse(explanation=latest.explanation)
        response.explanation.elapsed_s = deadline.elapsed_s
        emit(response)

    with pulsing(send):
        plan.options.threads = request.threads
        why = value_missions if request.only_mission_values else explain
        for explanation in (margins if request.margins else why)(plan, deadline):
            latest = ExplainResponse(explanation=explanation)
    send()
