"""The diagnosis of an infeasible scenario, step by step."""

import time
from collections.abc import Iterator
from dataclasses import replace

from spacelane._common.dates import day_in_words
from spacelane._common.words import figure
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.options import is_periodic
from spacelane_service.campaign.reach import days_from, sources_of
from spacelane_service.diagnosis.changes import Change, Trouble
from spacelane_service.diagnosis.cures import find_cure, find_cures
from spacelane_service.diagnosis.feasibility import Trials
from spacelane_service.diagnosis.shortfalls import find_shortfalls
from spacelane_service.diagnosis.timing import longer_setup, missed_window, short_setup

_BUDGET_S = 30.0


def diagnose(request: SolveRequest, end_s: float) -> Iterator[pb.Diagnosis]:
    """Each diagnosis says more than the last, so that a time limit loses little."""
    scenario, model = request.scenario, request.options.model
    trials = Trials(
        scenario, request.options, request.keep, min(end_s, time.monotonic() + _BUDGET_S)
    )
    trouble = Trouble(scenario, to_campaign(scenario), (), bool(request.keep.flights))
    diagnosis, reasons = pb.Diagnosis(), list[str]()

    def saying(*more: str | None) -> pb.Diagnosis:
        reasons.extend(filter(None, more))
        diagnosis.summary = " ".join(reasons) or "No plan meets every demand."
        return diagnosis

    yield saying(None if model == options_pb2.MODEL_STATIC else missed_window(trouble))
    has_setup = model == options_pb2.MODEL_PARTIALLY_PERIODIC and not reasons
    if has_setup and (found := find_cure(pb.CURE_KIND_SETUP, longer_setup(trouble), trials)):
        diagnosis.cures.append(found.cure)
        yield saying(short_setup(trouble))
    diagnosis.shortfalls.extend(find_shortfalls(trials))
    trouble = replace(trouble, shortfalls=diagnosis.shortfalls)
    if diagnosis.shortfalls:
        yield saying(_unmet(trouble))
    if trouble.has_past:
        yield saying(*_running_out(trouble, trials))
    if request.keep.ByteSize() and replace(trials, keep=pb.Keep()).has_plan([], model):
        yield saying("It has a plan if nothing of the earlier one is kept: keep less.")
    if is_periodic(model) and trials.has_plan([], options_pb2.MODEL_TIME_EXPANDED):
        diagnosis.only_periodic = True
        why = "" if diagnosis.cures else " no one cycle can repeat for ever, but"
        yield saying(
            f"Only the periodic model is infeasible:{why} the time-expanded model has a plan."
        )
    has_cause = False
    for cure, causes in find_cures(trouble, trials):
        diagnosis.cures.append(cure)
        lead = "Another way to see it is that" if has_cause else "One cause is that"
        has_cause |= bool(causes)
        yield saying(f"{lead} {' and '.join(dict.fromkeys(causes))}." if causes else None)


def _running_out(trouble: Trouble, trials: Trials) -> Iterator[str]:
    """What has left cannot take more along, so no supply shows this cause."""
    for index, process in enumerate(trouble.campaign.processes):
        idle = Change("", f"processes.{index}.rate", 0)
        is_upkeep = process.used_kg_per_day and not process.made_kg_per_day
        if is_upkeep and trials.has_plan([idle], trials.options.model):
            used = " and ".join(process.used_kg_per_day)
            yield f"There is too little {used} for {process.name}."


def _unmet(trouble: Trouble) -> str:
    first, *others = trouble.shortfalls
    when = (
        f" on {day_in_words(trouble.scenario.calendar, first.day)}" if first.HasField("day") else ""
    )
    unit = "" if trouble.campaign.is_counted(first.item) else " kg"
    text = (
        f"The demand for {trouble.quantity(first.amount, first.item)} at {first.node}{when} "
        f"cannot be met: it is short by {figure(first.short_by)}{unit}."
    )
    sources = sources_of(trouble.campaign, first.item)
    if not sources:
        text += f" Nothing supplies or makes {first.item}."
    elif first.node not in days_from(trouble.campaign, sources):
        text += f" No route leads there from where {first.item} is supplied."
    if others:
        fall = "delivery falls" if len(others) == 1 else "deliveries fall"
        text += f" {len(others)} other {fall} short too."
    return text
