"""What goes unmet when as much as possible is delivered."""

from spacelane.v1.plan_pb2 import Shortfall
from spacelane_service.backends.glop import solve_lp
from spacelane_service.diagnosis.feasibility import Trials
from spacelane_service.network.graph import TIMELESS, Network
from spacelane_service.program.build import fixed_program
from spacelane_service.program.milp import total
from spacelane_service.program.problem import Problem

_GAP = 1e-3
_TIME_S = 6.0
_NOTICEABLE = 1e-9


def find_shortfalls(network: Network, trials: Trials) -> list[Shortfall]:
    problem = Problem(network, elastic=True)
    if not (best := trials.search(problem, _GAP, _TIME_S).best):
        return []
    program = fixed_program(problem, best.designs, best.schedule)
    if (values := solve_lp(program.milp).values) is None:
        return []
    return [
        Shortfall(
            demand=need.demand,
            node=need.vertex.node,
            item=need.item,
            day=None if need.vertex.day == TIMELESS else need.vertex.day,
            amount=need.amount,
            short_by=min(missing, need.amount),
        )
        for need, parts in sorted(program.short.items(), key=lambda entry: entry[0].vertex.day)
        if (missing := total(parts).at(values)) > _NOTICEABLE * need.amount
    ]
