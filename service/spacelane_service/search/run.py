"""Chooses and runs the search for a program, and has other solvers check any doubtful proof."""

import math

from spacelane.v1 import options_pb2
from spacelane_service.backends.choice import backends_for
from spacelane_service.backends.interface import Backend
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Milp
from spacelane_service.program.textbook_fleet import textbook
from spacelane_service.search.bounds.one_item import refute_by_items
from spacelane_service.search.box_search import search_boxes
from spacelane_service.search.boxes import DesignSpace
from spacelane_service.search.fixed_search import search_fixed
from spacelane_service.search.incumbent import Incumbent, SlowStart, no_start
from spacelane_service.search.size_classes import SMALL_COLUMNS
from spacelane_service.search.textbook import solve_textbook


def search(
    program: Program,
    options: options_pb2.SolveOptions,
    incumbent: Incumbent,
    start: SlowStart = no_start,
    confirms: bool = True,
) -> None:
    """Searches a program, and leaves the best plan and the lower bound in the incumbent.

    If it `confirms`, other back ends search in turn until a doubtful proof is confirmed.
    """
    for backend in backends_for(options.solver):
        if backend.is_second:
            incumbent.bound.ask_again(incumbent.objective)
        if program.milp.width > SMALL_COLUMNS and not incumbent.best:
            refute_by_items(program, backend, incumbent)
        if incumbent.bound.working < math.inf:
            _search_with(
                program, options, backend, incumbent, no_start if backend.is_second else start
            )
        confirmed = incumbent.known.confirmed
        # The textbook's pieces leave a gap that no second opinion would close.
        is_its_best = _is_textbook(options) and incumbent.best and confirmed
        if (
            not confirms
            or incumbent.proves(confirmed)
            or incumbent.deadline.has_passed
            or is_its_best
        ):
            return


def _search_with(
    program: Program,
    options: options_pb2.SolveOptions,
    backend: Backend,
    incumbent: Incumbent,
    start: SlowStart,
) -> None:
    if _is_textbook(options):
        solve_textbook(program, backend, incumbent, options.threads)
    elif backend.thorough and not program.sized:
        search_fixed(program, backend, incumbent, options.threads, start)
    else:
        search_boxes(program, backend, incumbent, options.threads, start)


def first_milp(program: Program, options: options_pb2.SolveOptions) -> Milp:
    """Returns one MILP that stands for the whole program, in the formulation of the options.

    That is the piecewise-linear textbook MILP if they ask for it. Otherwise it is the relaxation
    over all vehicle sizes, for the first choice of propulsion systems.
    """
    if _is_textbook(options):
        return textbook(program).milp
    space = DesignSpace(program, program.milp)
    return space.relaxation(next(space.roots())).milp


def _is_textbook(options: options_pb2.SolveOptions) -> bool:
    return options.formulation == options_pb2.FORMULATION_TEXTBOOK
