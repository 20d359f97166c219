"""The way into the search."""

from spacelane.v1 import options_pb2, plan_pb2
from spacelane_service.backends.choice import BACKENDS
from spacelane_service.program.build import textbook_program
from spacelane_service.program.milp import Milp
from spacelane_service.program.problem import Problem
from spacelane_service.search.box_search import search_boxes
from spacelane_service.search.boxes import DesignSpace
from spacelane_service.search.polish import polish
from spacelane_service.search.start import start_designs, start_schedule
from spacelane_service.search.textbook import solve_textbook
from spacelane_service.search.tracker import Tracker


def search(problem: Problem, options: options_pb2.SolveOptions, tracker: Tracker) -> None:
    """Leaves the best plan and the bound in the tracker."""
    run = solve_textbook if _is_textbook(options) else search_boxes
    run(problem, BACKENDS[options.solver], tracker, options.threads)


def offer_start(problem: Problem, plan: plan_pb2.Plan, tracker: Tracker) -> None:
    """Offers a plan's schedule, resized to suit. If it cannot be flown, its designs are a lead."""
    tracker.lead = start_designs(problem, plan)
    tracker.offer(polish(problem, tracker.lead, start_schedule(problem, plan)))


def first_program(problem: Problem, options: options_pb2.SolveOptions) -> Milp:
    if _is_textbook(options):
        return textbook_program(problem).milp
    space = DesignSpace(problem)
    return space.relaxation(next(space.roots())).milp


def _is_textbook(options: options_pb2.SolveOptions) -> bool:
    return options.formulation == options_pb2.FORMULATION_TEXTBOOK
