"""The way into the search, and the second opinions that a doubtful proof must pass."""

import math

from spacelane._common.claims import contradicts, trusted
from spacelane.v1 import options_pb2
from spacelane_service.backends.choice import backends_for
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Milp
from spacelane_service.program.textbook_fleet import textbook
from spacelane_service.search.box_search import search_boxes
from spacelane_service.search.boxes import DesignSpace
from spacelane_service.search.conditioning import is_ill_conditioned
from spacelane_service.search.incumbent import Incumbent, SlowStart, no_start
from spacelane_service.search.portfolio import search_portfolio
from spacelane_service.search.textbook import solve_textbook


def search(
    program: Program,
    options: options_pb2.SolveOptions,
    incumbent: Incumbent,
    start: SlowStart = no_start,
    confirms: bool = True,
) -> None:
    """Leaves the best plan in the incumbent, and a bound that can be trusted.

    A bound that a plan contradicts is dropped. That there is no plan, and any bound where figures
    lie far apart, must be found twice, by different means,
    unless no claim will be made of it.
    """
    incumbent.needs_confirming = is_ill_conditioned(program)
    bounds: list[float] = []
    for backend in backends_for(options.solver):
        incumbent.bound = trusted(incumbent.floor, incumbent.objective)
        if _is_textbook(options):
            solve_textbook(program, backend, incumbent, options.threads)
        elif backend.thorough and not program.sized:
            search_portfolio(program, backend, incumbent, options.threads, start)
        else:
            search_boxes(
                program,
                backend,
                incumbent,
                options.threads,
                no_start if backend.is_second else start,
            )
        if not confirms:
            return
        bounds = sorted(
            (b for b in (*bounds, incumbent.bound) if not contradicts(b, incumbent.objective)),
            reverse=True,
        )
        needed = 2 if incumbent.needs_confirming or math.inf in bounds else 1
        if incumbent.deadline.has_passed and len(bounds) < needed:
            # What no second opinion has had time for is a bound, but never a proof.
            unproven = incumbent.objective * (1 - 2 * incumbent.gap) if incumbent.best else 0.0
            incumbent.bound = max(min([*bounds, unproven]), 0.0) if bounds else 0.0
            return
        incumbent.bound = bounds[needed - 1] if len(bounds) >= needed else 0.0
        is_its_best = _is_textbook(options) and incumbent.best and len(bounds) >= needed
        if incumbent.is_proven or incumbent.deadline.has_passed or is_its_best:
            return


def first_milp(program: Program, options: options_pb2.SolveOptions) -> Milp:
    if _is_textbook(options):
        return textbook(program).milp
    space = DesignSpace(program, program.milp)
    return space.relaxation(next(space.roots())).milp


def _is_textbook(options: options_pb2.SolveOptions) -> bool:
    return options.formulation == options_pb2.FORMULATION_TEXTBOOK
