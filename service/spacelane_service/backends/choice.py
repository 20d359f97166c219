"""Chooses the solver for each value of the `solver` option, and the solvers that check it."""

from dataclasses import replace

from spacelane.v1 import options_pb2
from spacelane_service.backends.cp_sat import solve_cp_sat
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Backend, Controls, Ending, Listener, Outcome, Solve
from spacelane_service.backends.scip import solve_scip
from spacelane_service.program.milp import Milp


def backends_for(solver: options_pb2.Solver.ValueType) -> list[Backend]:
    """Returns the solver back end that was asked for, followed by those that check its proofs.

    The later ones are chosen to be unlikely to share the first one's mistakes.
    """
    own = {options_pb2.SOLVER_HIGHS: solve_highs, options_pb2.SOLVER_CP_SAT: solve_cp_sat}
    first = own.get(solver, solve_scip)
    same, other = (solve_highs, solve_scip) if first is solve_highs else (solve_scip, solve_highs)
    seconds = [_careful(other, 0.1), _careful(same, 0.01), _careful(other, 10)]
    thorough = (
        solve_scip
        if solver in (options_pb2.SOLVER_SCIP, options_pb2.SOLVER_CP_SAT)
        else solve_highs
    )
    return [
        Backend(_retrying(first, *seconds), first is solve_scip, _retrying(thorough, *seconds)),
        *(Backend(solve, races=False, is_second=True) for solve in seconds),
    ]


def _careful(solve: Solve, unit_factor: float) -> Solve:
    return lambda milp, controls, listener: solve(
        milp, replace(controls, careful=True, unit_factor=unit_factor), listener
    )


def _retrying(*ways: Solve) -> Solve:
    def solve(milp: Milp, controls: Controls, listener: Listener | None) -> Outcome:
        for way in ways:
            outcome = way(milp, controls, listener)
            if outcome.ending is not Ending.FAILED:
                break
        return outcome

    return solve
