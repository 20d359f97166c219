"""Starts a solve from the plan of a coarser problem: one cycle for all, or fewer missions or days.

The fine problem has all the coarse one's flights, and its holds compose. So it does no worse.
"""

import math
from collections.abc import Iterator
from copy import copy

from spacelane._common.claims import blank_plan
from spacelane.v1 import options_pb2
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane_service.backends.interface import Stop
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.request import check_request
from spacelane_service.deadline import Deadline
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.search.incumbent import Incumbent, SlowStart, no_start
from spacelane_service.search.polish import Solution
from spacelane_service.solving.programs import program_for
from spacelane_service.solving.solve import solve, warm_start

_SHARE_OF_TIME = 0.15
_SHARE_TO_SIZE = 0.4  # Good sizes are far sooner found on a coarser network.
_FEW_COUNTS = 100  # A program with no more on its flights is solved about as soon as a coarser one.
_USUAL_SWEEPS = 2
_MOST_STEPS_MERGED = 12
_ANY_PLAN = 1.0  # as a gap
_SHARE_FOR_ANY_PLAN = 0.6
_WORTH_LIFTING = 0.98


def coarse_start(request: SolveRequest, program: Program) -> SlowStart:
    """It offers the plan of the first coarser problem that has one."""

    def offer(incumbent: Incumbent, stop: Stop, threads: int) -> None:
        usual = incumbent.deadline.share(_SHARE_TO_SIZE if program.sized else _SHARE_OF_TIME)
        for_any_plan = incumbent.deadline.share(_SHARE_FOR_ANY_PLAN)
        for coarse in map(copy, _coarser(request, program)):
            coarse.options.threads = threads
            deadline = for_any_plan if coarse.options.gap == _ANY_PLAN else usual
            if deadline.has_passed or _lift(coarse, program, incumbent, deadline, stop):
                return

    return offer


def _lift(
    request: SolveRequest, fine: Program, incumbent: Incumbent, deadline: Deadline, stop: Stop
) -> bool:
    coarse, lifted_cost = program_for(request.scenario, request.options, request.keep), math.inf
    if coarse.milp.width >= fine.milp.width:
        return False

    def lift(solution: Solution, worth: float = _WORTH_LIFTING) -> None:
        nonlocal lifted_cost
        if solution.objective < worth * lifted_cost:
            lifted_cost, blank = solution.objective, blank_plan(request.scenario, request.options)
            plan = write_plan(blank, coarse.parts[0], solution.designs, solution.values)
            warm_start(fine, plan)(incumbent)

    def follow_lead(own: Incumbent) -> None:
        own.lead = incumbent.lead

    is_folded = coarse.problem.network.is_periodic != fine.problem.network.is_periodic
    start = coarse_start(request, coarse) if is_folded else no_start
    found = solve(
        coarse,
        request.options,
        deadline,
        [follow_lead],
        slow_start=start,
        stop=stop,
        confirms=False,
        on_solution=lift,
    )
    if best := found.best:
        lift(best, worth=1)
    return best is not None


def _coarser(request: SolveRequest, program: Program) -> Iterator[SolveRequest]:
    if request.options.formulation == options_pb2.FORMULATION_TEXTBOOK or request.keep.until_day:
        return
    calendar = request.scenario.calendar
    if request.options.model == options_pb2.MODEL_TIME_EXPANDED and calendar.cycles > 1:
        periodic = copy(request)
        periodic.options.model = options_pb2.MODEL_PARTIALLY_PERIODIC
        if _is_valid(periodic):
            yield periodic
    if (program.flight_days != NO_FLIGHT).sum() <= _FEW_COUNTS:
        return
    if (bare := _without_options(request, program)) != request and _is_valid(bare):
        bare.options.gap = _ANY_PLAN
        yield bare
    for grid in _grids(request):
        fewer_sweeps = copy(grid)
        for cluster in fewer_sweeps.scenario.clusters:
            if cluster.sweeps > _USUAL_SWEEPS:
                cluster.sweeps = _USUAL_SWEEPS
        if fewer_sweeps != grid and _is_valid(fewer_sweeps):
            yield fewer_sweeps
        if grid is not request:
            yield grid


def _without_options(request: SolveRequest, program: Program) -> SolveRequest:
    """Without the missions that may be skipped, but for those that only supply, or are followed."""
    missions, bare = program.problem.campaign.missions, copy(request)
    needed = {name for name, each in missions.items() if each.skip_cost is None or not each.demands}
    while followed := {link.mission for name in needed for link in missions[name].after} - needed:
        needed |= followed
    del bare.scenario.missions[:]
    bare.scenario.missions.extend(each for each in request.scenario.missions if each.name in needed)
    return bare


def _grids(request: SolveRequest) -> Iterator[SolveRequest]:
    """From no step at all to the request's own, each with at least twice the days of the last."""
    step_days, last = request.scenario.calendar.step_days, math.inf
    if not step_days:
        yield request
        return
    for merged in (0, *range(_MOST_STEPS_MERGED, 1, -1)):
        grid = copy(request)
        grid.scenario.calendar.ClearField("step_days")
        if merged:
            grid.scenario.calendar.step_days = merged * step_days
        if 2 * merged <= last and _is_valid(grid):
            last = merged or last
            yield grid
    yield request


def _is_valid(request: SolveRequest) -> bool:
    try:
        check_request(request.scenario, request.options)
    except InvalidRequestError:
        return False
    return True
