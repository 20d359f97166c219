"""Drops the flights that a plan can do without at no cost."""

from spacelane_service.backends.interface import Limits
from spacelane_service.backends.scip import solve_scip
from spacelane_service.program.build import fixed_program
from spacelane_service.program.milp import Linear, constant
from spacelane_service.program.problem import Problem
from spacelane_service.search.polish import Solution, evaluate

_NODES = 200
_IDLE_CREW = 1e-3  # of a flight


def tidy(problem: Problem, solution: Solution, time_s: float) -> Solution:
    program = fixed_program(problem, solution.designs)
    milp, flown = program.milp, Linear()
    for decision, count in program.decisions().items():
        arc = decision[0]
        if arc.route:
            milp.columns[count.column].upper = solution.schedule.get(decision, 0)
        flown.add(count, 1.0 if arc.route else _IDLE_CREW)
    milp.at_most(("cost",), milp.objective, constant(solution.objective * (1 + 1e-8)))
    milp.objective = flown
    values = solve_scip(milp, Limits(nodes=_NODES, time_s=time_s, variant=1)).values
    if values is None or (schedule := program.schedule(values)) == solution.schedule:
        return solution
    # The integer program's tolerances may hide a small cost, which the linear one shows.
    tidier = evaluate(problem, solution.designs, schedule)
    return tidier if tidier and tidier.objective <= solution.objective * (1 + 1e-10) else solution
