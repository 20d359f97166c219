"""What goes unmet when as much as possible is delivered."""

from dataclasses import replace

from spacelane.v1.plan_pb2 import Shortfall
from spacelane_service.diagnosis.trials import Trials
from spacelane_service.plan.trades import shortfalls
from spacelane_service.solving.solve import solve

_GAP = 1e-3
_TIME_S, _BRIEF_S = 6.0, 1.0
_NOTICEABLE = 1e-9


def find_shortfalls(trials: Trials, is_brief: bool) -> list[Shortfall]:
    elastic, deadline = (
        replace(trials.instance, elastic=True),
        trials.deadline.within(_BRIEF_S if is_brief else _TIME_S),
    )
    if not (best := solve(elastic, deadline, gap=_GAP, confirms=False).best):
        trials.was_cut_short |= deadline.has_passed
        return []
    part = elastic.program.parts[0]
    required = [trade for trade in part.unmet if trade.price is None]
    found = shortfalls(part, elastic.scenario.calendar, best.values, required)
    return [short for short in found if short.short_by > _NOTICEABLE * short.amount]
