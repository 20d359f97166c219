"""Solves the textbook formulation, a baseline with one piecewise-linear MILP for all sizes.

Its pieces allow for every true design, so its bound holds for the real problem.
"""

from functools import partial

from spacelane_service.backends.interface import Backend, Controls, Listener
from spacelane_service.program.build import Program
from spacelane_service.program.textbook_fleet import textbook
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.repair import repairer


def solve_textbook(program: Program, backend: Backend, incumbent: Incumbent, threads: int) -> None:
    """Solves the single textbook MILP, and leaves the best plan and bound in the incumbent."""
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
