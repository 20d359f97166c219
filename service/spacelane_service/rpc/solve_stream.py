"""Turns a solve worker's events into the stream of progress that the caller receives."""

from collections.abc import Iterable, Iterator

from spacelane._common.standing import Standing
from spacelane.v1 import plan_pb2
from spacelane.v1.solver_pb2 import SolveResponse
from spacelane_service.deadline import Deadline

_BEAT_S = 1.0


def relay(events: Iterable[SolveResponse | None], standing: Standing) -> Iterator[SolveResponse]:
    """Yields the model's size, each better plan, and progress about once a second, for a solve.

    `standing` is updated with the best plan and bound. The worker's final plan is kept there and is
    not yielded, because the worker may yet send a better version of it.
    """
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
