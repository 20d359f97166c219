"""Turns what a worker says into the stream that a caller hears."""

from collections.abc import Iterable, Iterator

from spacelane._common.standing import Standing
from spacelane.v1 import plan_pb2
from spacelane.v1.solver_pb2 import SolveResponse
from spacelane_service.deadline import Deadline

_BEAT_S = 1.0


def relay(events: Iterable[SolveResponse | None], standing: Standing) -> Iterator[SolveResponse]:
    """All but the last event. What the worker calls its plan may yet be bettered, so it waits."""
    beat = Deadline(_BEAT_S)
    for event in events:
        is_better = event is not None and standing.hear(event) and not event.HasField("plan")
        if event is not None and event.HasField("model_size"):
            yield event
        elif is_better or beat.has_passed:
            response = SolveResponse(progress=standing.progress())
            if is_better:
                response.progress.best_plan.CopyFrom(
                    standing.plan(plan_pb2.TERMINATION_UNSPECIFIED)
                )
            yield response
        else:
            continue
        beat = Deadline(_BEAT_S)
