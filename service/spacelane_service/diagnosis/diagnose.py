"""Runs the steps that diagnose an infeasible scenario, within a time limit."""

from bisect import insort
from collections.abc import Iterator
from dataclasses import replace

from spacelane._common.dates import day_in_words
from spacelane._common.entries import name_of
from spacelane._common.words import figure
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.lone_batches import lone_batches
from spacelane_service.campaign.options import is_periodic
from spacelane_service.campaign.reach import days_from, sources_of
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.changes import Change, Trouble
from spacelane_service.diagnosis.criteria import RULES_OF_OPTIONS, conditions_of, lowest_limits
from spacelane_service.diagnosis.cures import Found, find_cure, find_cures, solved_cure
from spacelane_service.diagnosis.raises import Raises
from spacelane_service.diagnosis.timing import (
    longer_setup,
    missed_window,
    short_setup,
    unserved_demand,
)
from spacelane_service.diagnosis.trials import Trials
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.relaxation import least_shortfalls
from spacelane_service.solving.solve import Verdict

_BUDGET_S = 30.0
_ENOUGH_S = 6.0  # once there is a cure or a cause
_RAISING_S, _SHORTFALLS_S, _BRIEF_S = 3.0, 6.0, 1.0


def diagnose(
    instance: Instance, deadline: Deadline, wants_cures: bool = True
) -> Iterator[pb.Diagnosis]:
    """Yields ever fuller diagnoses of why an instance has no plan and what would cure it.

    Each replaces the one before, so that a time limit loses little.
    """
    scenario, model, enough = instance.scenario, instance.options.model, Deadline(_ENOUGH_S)
    trials, aside = Trials(instance, deadline.within(_BUDGET_S)), list[str]()
    no_plan = (
        f"No plan {' and '.join(asked := [*conditions_of(instance)]) or 'meets every demand'}."
    )
    if asked:
        yield pb.Diagnosis(summary=no_plan)
        remedies, plain = (
            [*lowest_limits(instance, trials.deadline)],
            instance.waiving(*RULES_OF_OPTIONS),
        )
        verdict = Verdict.FEASIBLE if remedies else trials.verdict(plain, confirms=True)
        if verdict is Verdict.FEASIBLE:
            remedies = remedies or ["Ask for less: the scenario itself has a plan."]
            freer = ["The time-expanded model may do better."] if is_periodic(model) else []
            yield pb.Diagnosis(summary=" ".join([no_plan, *remedies, *freer]))
            return
        if verdict is Verdict.INFEASIBLE:
            aside.append(
                "It has no plan without the options either. This diagnosis still applies them."
            )
    if model == options_pb2.MODEL_PARTIALLY_PERIODIC:
        aside += (text for _, text in lone_batches(instance.campaign))
    has_past = bool(instance.keep.flights)
    trouble = Trouble(scenario, instance.campaign, (), has_past, is_periodic(model))
    diagnosis, reasons, cures = pb.Diagnosis(), list[str](), list[Found]()

    def saying(*more: str | None, cure: Found | None = None) -> pb.Diagnosis:
        reasons.extend(filter(None, more))
        diagnosis.summary = " ".join([*(reasons or [no_plan]), *aside])
        if cure and wants_cures:
            # The smallest change comes first, and asking for less comes last.
            insort(cures, cure, key=lambda each: (each.cure.kind == pb.CURE_KIND_DEMAND, each.size))
            del diagnosis.cures[:]
            diagnosis.cures.extend(each.cure for each in cures)
            trials.deadline = trials.deadline.within(max(enough.left_s, 1))
        return diagnosis

    late = unserved = None
    if model != options_pb2.MODEL_STATIC and not (late := missed_window(trouble)):
        unserved = unserved_demand(trouble)
    yield saying(late, unserved)
    if unserved:  # The cause is known, so its cures are not worth a long wait.
        trials.deadline = trials.deadline.within(_ENOUGH_S)
    if reasons and not wants_cures:
        return
    raises = Raises(trials)
    # Money alone is tried first: with every limit open, a large program gets no plan in time.
    tries = (
        raises.least(kinds, _RAISING_S)
        for kinds in ([pb.CURE_KIND_BUDGET], raises.kinds)
        if not reasons
    )
    if least := next(filter(None, tries), None):
        found = solved_cure(least, trials)
        yield saying(least.where if found else None, cure=found)
    has_setup = model == options_pb2.MODEL_PARTIALLY_PERIODIC and not reasons
    if has_setup and (found := find_cure(pb.CURE_KIND_SETUP, longer_setup(trouble), trials)):
        yield saying(short_setup(trouble), cure=found)
    if reasons and not wants_cures:
        return
    turn = trials.deadline.within(_BRIEF_S if cures else _SHORTFALLS_S)
    diagnosis.shortfalls.extend(least_shortfalls(instance, turn))
    trials.was_cut_short |= turn.has_passed and not diagnosis.shortfalls
    trouble = replace(trouble, shortfalls=diagnosis.shortfalls)
    if diagnosis.shortfalls:
        yield saying(_unmet(trouble))
    if not wants_cures:
        return
    if trouble.has_past:
        yield saying(*_running_out(trouble, trials))
    afresh = replace(instance, keep=pb.Keep())
    expanded = instance.with_options(model=options_pb2.MODEL_TIME_EXPANDED)
    if instance.keep.ByteSize() and trials.verdict(afresh) is Verdict.FEASIBLE:
        yield saying("It has a plan if nothing of the earlier plan is kept: keep less.")
    if is_periodic(model) and trials.verdict(expanded) is Verdict.FEASIBLE:
        diagnosis.only_periodic = True
        why = "" if diagnosis.cures else " no one cycle can repeat for ever, but"
        yield saying(
            f"Only the periodic model is infeasible:{why} the time-expanded model has a plan."
        )
    has_cause = bool(least)
    for found in find_cures(trouble, trials, raises, least):
        lead = "Another way to see it is that" if has_cause else "One cause is that"
        has_cause |= bool(found.causes)
        cause = f"{lead} {' and '.join(dict.fromkeys(found.causes))}." if found.causes else None
        yield saying(None if unserved else cause, cure=found)
    if trials.was_cut_short:
        yield saying("Time ran out before every kind of change was tried.")
    elif not (cures or trouble.has_past):  # Where a past is kept, the remedy is to keep less.
        yield saying("No single cure was found.")


def _running_out(trouble: Trouble, trials: Trials) -> Iterator[str]:
    """Yields a sentence for each process that makes a scenario infeasible by what it consumes.

    Each process that only consumes, such as life support, is switched off in turn. Flights kept
    from an earlier plan have already left and cannot take more along, so trying a larger supply
    does not reveal this cause.
    """
    for index, process in enumerate(trouble.campaign.processes):
        idle = Change("", f"processes.{index}.rate", 0)
        is_upkeep = process.used_kg_per_day and not process.made_kg_per_day
        if is_upkeep and trials.works([idle]):
            used = " and ".join(process.used_kg_per_day)
            yield f"There is too little {used} for {process.name}."


def _unmet(trouble: Trouble) -> str:
    first, *others = trouble.shortfalls
    when = (
        f" on {day_in_words(trouble.scenario.calendar, first.day)}" if first.HasField("day") else ""
    )
    unit = "" if trouble.campaign.is_counted(first.item) else " kg"
    name = name_of(trouble.scenario, "demands", first.mission, first.demand)
    whose = f"The demand {name}".rstrip() + (f" of {first.mission}" if first.mission else "")
    text = (
        f"{whose} for {trouble.quantity(first.amount, first.item)} at {first.node}{when} "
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
