"""What goes unmet when as much as possible is delivered."""

from spacelane.v1.plan_pb2 import Shortfall
from spacelane_service.diagnosis.feasibility import Trials
from spacelane_service.plan.trades import shortfalls

_GAP = 1e-3
_TIME_S, _BRIEF_S = 6.0, 1.0
_NOTICEABLE = 1e-9


def find_shortfalls(trials: Trials, is_brief: bool) -> list[Shortfall]:
    program = trials.program(trials.scenario, trials.options, elastic=True)
    if not (best := trials.search(program, _GAP, _BRIEF_S if is_brief else _TIME_S).best):
        return []
    part = program.parts[0]
    required = [trade for trade in part.unmet if trade.price is None]
    found = shortfalls(part, trials.scenario.calendar, best.values, required)
    return [short for short in found if short.short_by > _NOTICEABLE * short.amount]
