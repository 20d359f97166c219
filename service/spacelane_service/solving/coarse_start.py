"""Starts a solve from the plan of a coarser problem, which is quicker to solve.

The coarser problem repeats one cycle, or has fewer missions, event days or passes through a cluster
of nodes. The full problem has all its flights and can wait just as long, so it does no worse.
"""

import math
from collections.abc import Iterator

from spacelane.v1 import options_pb2
from spacelane_service.backends.interface import Stop
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.search.incumbent import Incumbent, SlowStart, no_start
from spacelane_service.search.polish import Solution
from spacelane_service.search.size_classes import SMALL_COLUMNS
from spacelane_service.solving.instance import Changes, Instance
from spacelane_service.solving.solve import ANY_PLAN, solve_program, warm_start

_SHARE_OF_TIME = 0.15
_SHARE_TO_SIZE = 0.4  # Good sizes are far sooner found on a coarser network.
_FEW_COUNTS = 100  # A program with no more on its flights is solved about as soon as a coarser one.
_USUAL_SWEEPS = 2
_MOST_STEPS_MERGED = 12
_SHARE_FOR_ANY_PLAN = 0.6
_WORTH_LIFTING = 0.98


def coarse_start(instance: Instance) -> SlowStart:
    """Returns a function that gives a search starting plans from a coarser form of an instance.

    The function tries the coarser instances in turn, until one has a plan.
    """

    def offer(incumbent: Incumbent, stop: Stop, threads: int) -> None:
        share = _SHARE_TO_SIZE if instance.program.sized else _SHARE_OF_TIME
        usual, for_any_plan = map(incumbent.deadline.share, (share, _SHARE_FOR_ANY_PLAN))
        for coarse, gap in _coarser(instance):
            deadline = for_any_plan if gap else usual
            coarse = coarse.with_options(threads=threads, gap=gap or coarse.options.gap)
            if deadline.has_passed or _lift(coarse, instance.program, incumbent, deadline, stop):
                return

    return offer


def _lift(
    instance: Instance, fine: Program, incumbent: Incumbent, deadline: Deadline, stop: Stop
) -> bool:
    coarse, lifted_cost = instance.program, math.inf
    if coarse.milp.width >= fine.milp.width:
        return False

    def lift(solution: Solution, worth: float = _WORTH_LIFTING) -> None:
        nonlocal lifted_cost
        if solution.objective < worth * lifted_cost:
            lifted_cost, blank = solution.objective, instance.blank_plan()
            plan = write_plan(blank, coarse.parts[0], solution.designs, solution.values)
            warm_start(fine, plan)(incumbent)

    def follow_lead(own: Incumbent) -> None:
        own.lead = incumbent.lead

    is_folded = coarse.problem.network.is_periodic != fine.problem.network.is_periodic
    found = solve_program(
        coarse,
        instance.options,
        deadline,
        [follow_lead],
        slow_start=coarse_start(instance) if is_folded else no_start,
        stop=stop,
        confirms=False,
        on_solution=lift,
    )
    if best := found.best:
        lift(best, worth=1)
    return best is not None


def _coarser(instance: Instance) -> Iterator[tuple[Instance, float | None]]:
    """Yields simpler forms of an instance, each with the optimality gap to solve it to.

    A gap of None means the gap in the instance's options.
    """
    options, scenario = instance.options, instance.scenario
    if options.formulation == options_pb2.FORMULATION_TEXTBOOK or instance.keep.until_day:
        return
    if options.model == options_pb2.MODEL_TIME_EXPANDED and scenario.calendar.cycles > 1:
        periodic = instance.with_options(model=options_pb2.MODEL_PARTIALLY_PERIODIC)
        yield from ((each, None) for each in _if_valid(periodic, []))
    program = instance.program
    if (program.flight_days != NO_FLIGHT).sum() <= _FEW_COUNTS:
        return
    if not program.sized:  # Insertion gives a better start than any grid but a very small one.
        if scenario.calendar.step_days and not scenario.missions:
            bare = _if_valid(instance, [("calendar.step_days", None)])
            yield from ((each, None) for each in bare if each.program.milp.width <= SMALL_COLUMNS)
        return
    if optional := _optional_missions(instance):
        yield from ((each, ANY_PLAN) for each in _if_valid(instance, optional))
    busy = (at for at, cluster in enumerate(scenario.clusters) if cluster.sweeps > _USUAL_SWEEPS)
    fewer_sweeps = [(f"clusters.{at}.sweeps", _USUAL_SWEEPS) for at in busy]
    for grid in _grids(instance):
        if fewer_sweeps:
            yield from ((each, None) for each in _if_valid(grid, fewer_sweeps))
        if grid is not instance:
            yield grid, None


def _optional_missions(instance: Instance) -> list[tuple[str, None]]:
    """Returns the scenario changes that remove an instance's optional missions.

    A mission stays if it has no demands, or if a mission that stays must follow it.
    """
    missions = instance.campaign.missions
    needed = {name for name, each in missions.items() if each.skip_cost is None or not each.demands}
    while followed := {link.mission for name in needed for link in missions[name].after} - needed:
        needed |= followed
    return [(f"missions.{at}", None) for at, n in enumerate(missions) if n not in needed][::-1]


def _grids(instance: Instance) -> Iterator[Instance]:
    """Yields copies of an instance with ever finer time grids, and last the instance itself.

    The first copy has no regular grid. Each later copy has at least twice as many grid days as the
    one before.
    """
    step_days, last = instance.scenario.calendar.step_days, math.inf
    for merged in (0, *range(_MOST_STEPS_MERGED, 1, -1)) if step_days else ():
        if 2 * merged <= last:
            for grid in _if_valid(instance, [("calendar.step_days", merged * step_days or None)]):
                last = merged or last
                yield grid
    yield instance


def _if_valid(instance: Instance, changes: Changes) -> list[Instance]:
    try:
        return [instance.changed(changes)]
    except InvalidRequestError:
        return []
