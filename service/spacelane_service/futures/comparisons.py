"""The solves that a hedge is compared with.

Each future alone (wait-and-see) gives the expected value of perfect information, EVPI. Each after
the plan for the mean inputs gives the value of the stochastic solution, VSS.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacelane._common.claims import blank_plan
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import Trial
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.deadline import Deadline
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.plan.write import write_plan
from spacelane_service.program.problem import Problem
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.search.tidy_loads import tidy_loads
from spacelane_service.solving.programs import program_for
from spacelane_service.solving.solve import solve, warm_start

_TIED = 1 + 1e-7
_TIES_S = 2.0  # Breaking a tie is as hard as the hedge, and worth far less.


def solve_aside(
    scenario: Scenario,
    options: options_pb2.SolveOptions,
    deadline: Deadline,
    hints: Sequence[pb.Plan] = (),
    after: pb.Plan | None = None,
    known_day: int = 0,
) -> pb.Plan:
    """Not audited, as only its figures leave the server. With `after`, it has that plan's
    hardware, and does what that plan does before the known day."""
    keep, blank = (
        _commitments(after, known_day) if after else pb.Keep(),
        blank_plan(scenario, options),
    )
    program = program_for(scenario, options, keep)
    if after:
        built = {
            name for flight in after.flights for name in flight.vehicles
        } & program.developed.keys()
        blank.shared_development.extend(sorted(built))
        milp = program.milp.fixing(np.array([program.developed[name] for name in built], int), 1)
        program = replace(program, milp=milp)
    result = solve(program, options, deadline, [warm_start(program, hint) for hint in hints])
    if not result.best:
        return result.conclude(blank)
    best = tidy_schedule(program, result.best, deadline)
    return result.conclude(
        write_plan(blank, program.parts[0], best.designs, tidy_loads(program, best))
    )


def best_of_ties(
    mean_plan: pb.Plan,
    futures: Sequence[Problem],
    chances: Sequence[float],
    known_day: int,
    deadline: Deadline,
) -> pb.Plan:
    """Of the plans that are as good for the mean inputs, the one that does best in the futures.

    Otherwise a tie that happens to be broken badly would be counted as a gain of hedging.
    """
    deadline, options = deadline.within(_TIES_S), mean_plan.options
    problems = [*futures, Problem.of(mean_plan.scenario, options)]
    program = hedged_program(problems, [*chances, 0], known_day)
    mean_cost = program.parts[-1].measure(
        program.problem.criteria.objectives[0], program.milp.width
    )
    program = replace(program, milp=program.milp.capping(mean_cost, mean_plan.objective * _TIED))
    result = solve(program, options, deadline, confirms=False)
    if result.timed_out or not (best := result.best):
        return mean_plan
    blank = blank_plan(mean_plan.scenario, options)
    return write_plan(blank, program.parts[-1], best.designs, tidy_loads(program, best))


def as_trial(plan: pb.Plan) -> Trial:
    return Trial(
        status=plan.status,
        objective=plan.objective if plan.HasField("objective") else None,
        bound=plan.bound if plan.HasField("bound") else None,
    )


def _commitments(plan: pb.Plan, known_day: int) -> pb.Keep:
    return pb.Keep(
        designs=plan.designs,
        until_day=known_day,
        flights=[each for each in plan.flights if each.day < known_day],
        purchases=[each for each in plan.purchases if each.day < known_day],
        shortfalls=[each for each in plan.shortfalls if each.day < known_day],
        missions=[each for each in plan.missions if each.flown and each.day < known_day],
    )
