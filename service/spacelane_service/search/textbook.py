"""Solves the textbook formulation, a baseline with one piecewise-linear MILP for all sizes.

Its linear pieces allow for every design on the vehicles' sizing curves, so its bound is valid for
the real problem.
"""

from functools import partial

from spacelane_service.backends.interface import Backend, Controls, Listener
from spacelane_service.program.build import Program
from spacelane_service.program.textbook_fleet import textbook
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.repair import repairer


def solve_textbook(program: Program, backend: Backend, incumbent: Incumbent, threads: int) -> None:
    """Solves a program as one MILP with piecewise-linear vehicle sizing, as a baseline method.

    The best plan and the lower bound are left in the incumbent.
    """
    formulation = textbook(program)
    repair = repairer(formulation, incumbent)
    controls = Controls(
        gap=incumbent.gap / 2,  # The rest is left for the step onto the true curve.
        cutoff=incumbent.cutoff,
        deadline=incumbent.deadline,
        variant=1,
        threads=threads,
    )
    milp = formulation.milp.as_relaxation_of(program.milp)
    raise_bound = partial(incumbent.bound.raise_to, solved=milp)
    outcome = backend.solve(milp, controls, Listener(repair, raise_bound))
    if outcome.values is not None:
        repair(outcome.values)
    raise_bound(outcome.bound)
