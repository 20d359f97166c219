"""Solves in this process, as a worker would, which is quicker than a call."""

import math
from contextlib import suppress

import spacelane
from spacelane._input.draft import Draft
from spacelane._input.options import read_options
from spacelane.v1.plan_pb2 import Keep, Upset
from spacelane.v1.solver_pb2 import ExplainRequest, SolveHedgeRequest, SolveRequest
from spacelane_service.campaign.options import with_defaults
from spacelane_service.checks.calls import check_hedge, check_scenario
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.limits import Allowance
from spacelane_service.checks.request import check_request
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.jobs import explain as explain_job
from spacelane_service.jobs import hedge as hedge_job
from spacelane_service.jobs import solve as job
from spacelane_service.search import fixed_search
from spacelane_service.search.restricted import improvement
from spacelane_service.solving.instance import Instance


def request_for(scenario, overrides=None, start=None, keep=None, **options):
    message = spacelane.load_scenario(scenario, overrides=overrides)
    given = read_options({"gap": 1e-6, **options}, draft := Draft(message))
    draft.raise_faults()
    request = SolveRequest(scenario=message, options=given, start=start, keep=keep)
    if request.keep.HasField("upset"):
        check_scenario(request, Allowance(threads=given.threads or 1, time_s=math.inf))
        return request
    check_request(message, given)
    request.options.CopyFrom(with_defaults(message, given, given.threads or 1))
    return request


def program_of(scenario, overrides=None, **options):
    return Instance.of(request_for(scenario, overrides, **options)).program


def solve(scenario, overrides=None, start=None, *, diagnose=False, time_s=math.inf, **options):
    """The Plan message, with its model's size."""
    events = []

    def emit(event):
        events.append(event)
        if event.HasField("plan") and not diagnose:
            raise _Enough

    with suppress(_Enough):
        job.run(request_for(scenario, overrides, start, **options), Deadline(time_s), emit)
    plan = events[-1].plan
    plan.model_size.CopyFrom(events[0].model_size)
    return plan


def as_if_large(monkeypatch):
    """Has a small program constructed, improved in small steps and bounded, beside its proof."""
    monkeypatch.setattr(fixed_search, "SMALL_COLUMNS", 0)
    monkeypatch.setattr(fixed_search, "_COLUMNS_A_SECOND", 200)
    monkeypatch.setattr(improvement, "_COUNTS", 4)


def cost(scenario, overrides=None, **options):
    """The optimum, which is infinite if there is no plan."""
    plan = solve(scenario, overrides, **options)
    assert spacelane.Plan(plan).status in ("OPTIMAL", "INFEASIBLE")
    return plan.objective if plan.HasField("objective") else math.inf


def faults(scenario, overrides=None, **options):
    try:
        request_for(scenario, overrides, **options)
    except InvalidRequestError as error:
        return dict(error.faults)
    return {}


class _Enough(BaseException):
    pass


def explained(plan, margins=False):
    """The Explanation message."""
    events = []
    explain_job.run(ExplainRequest(plan=plan, threads=1, margins=margins), NEVER, events.append)
    return events[-1].explanation


def hedged(scenario, futures, known_day, time_s=math.inf, **options):
    """The Hedge message, for futures that are each a probability and some overrides."""
    request = SolveHedgeRequest(
        known_day=known_day, options=read_options({"gap": 1e-6, **options}, Draft())
    )
    for number, (probability, changes) in enumerate(futures):
        future = spacelane.load_scenario(scenario, overrides=changes)
        request.futures.add(name=f"f{number}", probability=probability, scenario=future)
    check_hedge(request, Allowance(threads=1, time_s=math.inf))
    events = []
    hedge_job.run(request, Deadline(time_s), events.append)
    return [event.hedge for event in events if event.HasField("hedge")][-1]


def recovered(plan, changes=None, *, lose=None, news=None, scenario=None, **options):
    """The Plan message of a recovery from the loss of a flight, or from news on a day."""
    keep = Keep(upset=Upset(flight=lose, day=news))
    return solve(scenario or plan.scenario, changes, plan, keep=keep, diagnose=True, **options)


def harms(plan):
    return plan.recovery.overdue, plan.recovery.lost, plan.recovery.overrun, plan.cost.total
