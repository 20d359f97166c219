"""Runs the solves that a hedge over several futures is compared with.

Solving each future alone (wait-and-see) gives the expected value of perfect information, EVPI.
Solving each after the plan for the mean inputs gives the value of the stochastic solution, VSS.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from spacelane._common.claims import NO_BOUND, Bound, conclude
from spacelane._common.unrolling import order_day
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import Trial
from spacelane_service.deadline import Deadline
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.plan.write import write_plan
from spacelane_service.program.decisions import Choice
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.search.tidy_loads import tidy_loads
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import solve, solve_program

_TIED = 1 + 1e-7
_TIES_S = 2.0  # Breaking a tie is as hard as the hedge, and worth far less.


class Aside(NamedTuple):
    """The plan and bound of a side solve, to which a plan for several futures is compared.

    The plan is not audited, and never leaves the server.
    """

    plan: pb.Plan
    bound: Bound = NO_BOUND

    def as_trial(self, known: float = math.inf) -> Trial:
        """Returns this solve's status, objective and bound as a `Trial` message.

        `known` is the objective of another plan for the same instance, and is used if it is lower.
        """
        best = min(known, self.plan.objective if self.plan.HasField("objective") else math.inf)
        figures = pb.Plan(options=self.plan.options, objective=None if math.isinf(best) else best)
        conclude(figures, pb.TERMINATION_UNSPECIFIED, self.bound)
        own = {
            f.name: x for f, x in figures.ListFields() if f.name in ("status", "objective", "bound")
        }
        return Trial(**own)


def solve_aside(instance: Instance, deadline: Deadline, starts: Sequence[pb.Plan] = ()) -> Aside:
    """Solves an instance, and returns its plan and bound for comparison with a hedge.

    A hedge is one plan for several possible futures. Needless flights and loads are removed from
    the plan that is returned.
    """
    result, plan = solve(instance, deadline, starts), instance.blank_plan()
    if result.best:
        program, best = result.program, tidy_schedule(result.program, result.best, deadline)
        plan = write_plan(plan, program.parts[0], best.designs, tidy_loads(program, best))
    return Aside(result.conclude(plan), result.bound)


def committed(future: Instance, plan: pb.Plan, known_day: int) -> Instance:
    """Returns a future's instance with a plan's vehicle designs and early decisions fixed.

    The early decisions are those before `known_day`, on which the true future becomes known.
    """
    keep = pb.Keep(
        designs=plan.designs,
        until_day=known_day,
        flights=[each for each in plan.flights if each.day < known_day],
        purchases=[each for each in plan.purchases if order_day(each) < known_day],
        shortfalls=[each for each in plan.shortfalls if each.day < known_day],
        missions=[each for each in plan.missions if each.flown and each.day < known_day],
    )
    built = sorted({name for flight in plan.flights for name in flight.vehicles})
    return replace(future, keep=keep, fixed={(Choice.DEVELOPMENT, name): 1 for name in built})


def best_of_ties(
    mean_plan: pb.Plan,
    futures: Sequence[Instance],
    chances: Sequence[float],
    known_day: int,
    deadline: Deadline,
) -> pb.Plan:
    """Returns the plan that does best in the futures, among those that tie with `mean_plan`.

    A plan ties if it is as good for the mean inputs. Without this, a tie that happens to be broken
    badly would be counted as a gain of hedging. If the short search does not finish, `mean_plan` is
    returned.
    """
    deadline, options, mean = deadline.within(_TIES_S), mean_plan.options, Instance.of(mean_plan)
    program = hedged_program([*futures, mean], [*chances, 0], known_day)
    mean_cost = program.parts[-1].measure(
        program.problem.criteria.objectives[0], program.milp.width
    )
    program = replace(program, milp=program.milp.capping(mean_cost, mean_plan.objective * _TIED))
    result = solve_program(program, options, deadline, confirms=False)
    if result.timed_out or not (best := result.best):
        return mean_plan
    return write_plan(mean.blank_plan(), program.parts[-1], best.designs, tidy_loads(program, best))
