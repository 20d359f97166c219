"""Explains why a plan's missions are late or skipped, and what a larger budget would save."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from spacelane._common.dates import date_of, day_in_words
from spacelane._common.measure_words import amount_in_words
from spacelane._common.overrides import assignment
from spacelane._common.words import figure, rounded_up
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.explanation_pb2 import BudgetLever, MissionReason
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.levers import saving_in_words
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.program.decisions import Choice
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import ANY_PLAN, Result, Verdict, solve

_FULL = 1 - 1e-6
_LEAP = 0.1
_MOST_PERIODS = 12


class _Obstacle(NamedTuple):
    kind: str
    words: str
    lift: Callable[[Instance], Instance]


def unexplained(what_if: WhatIf, repeat: pb.MissionRepeat) -> MissionReason:
    """Returns the placeholder reason for a late or skipped mission, which says time ran out."""
    text = f"The cost of {_deed(what_if.plan, repeat)} is not known: time ran out."
    status = pb.STATUS_NO_PLAN_FOUND
    return MissionReason(
        mission=repeat.mission, repeat=repeat.repeat, status=status, description=text
    )


def explain_repeat(
    what_if: WhatIf, repeat: pb.MissionRepeat, reason: MissionReason, deadline: Deadline
) -> bool:
    """Writes into `reason` why a repeat of a mission is late or skipped in a plan.

    It returns True if the answer is proven, rather than cut short.
    """
    deed, which = _deed(what_if.plan, repeat), (repeat.mission, repeat.repeat)
    key = (Choice.START, *which, repeat.earliest_day) if repeat.flown else (Choice.SKIP, *which)
    forced = replace(what_if.instance, fixed={**what_if.instance.fixed, key: int(repeat.flown)})
    solved = what_if.solved_again(forced, deadline)
    reason.status = solved.result.status
    if solved.change is not None:
        reason.extra_cost, reason.gap = solved.change, solved.result.gap
        more = f"{'' if solved.is_proven else 'at most '}{what_if.words(solved.change)} more"
        cost = more if solved.change > 0 else "no more, within the plan's gap"
        reason.description = f"The cost of {deed} is {cost}."
    elif reason.status == pb.STATUS_INFEASIBLE:
        reason.obstacle, because = _why_impossible(what_if, forced, deadline)
        reason.description = f"There is no way of {deed}{because}."
        return bool(reason.obstacle)
    return solved.is_proven


def _why_impossible(what_if: WhatIf, forced: Instance, deadline: Deadline) -> tuple[str, str]:
    """Returns (kind of obstacle, explanation) for why a mission cannot start on a given day.

    `forced` is the infeasible instance that requires that start. Every obstacle, such as the
    budget, is lifted, and then each is put back if a plan still exists. Both strings are empty if a
    solve is inconclusive.
    """

    def solved(lifted: Sequence[_Obstacle], gap: float | None = ANY_PLAN) -> Result:
        instance = reduce(lambda instance, each: each.lift(instance), lifted, forced)
        return solve(instance, deadline, [what_if.plan], gap=gap)

    needed = list(_obstacles(forced))
    if (verdict := solved(needed).verdict if needed else Verdict.INFEASIBLE) is Verdict.INFEASIBLE:
        return "flights", ": the launchers, vehicles and windows cannot serve it, whatever is spent"
    for obstacle in list(needed):
        others = [each for each in needed if each is not obstacle]
        if verdict is not Verdict.UNKNOWN and others:
            verdict = solved(others).verdict
            needed = others if verdict is Verdict.FEASIBLE else needed
    if verdict is Verdict.UNKNOWN:
        return "", ""
    because = f": {', and '.join(each.words for each in needed)}"
    if best := solved(needed, gap=None).best:
        because += f". Otherwise, such a plan would come to {what_if.words(best.objective)}"
    return needed[0].kind, because


def _obstacles(instance: Instance) -> Iterator[_Obstacle]:
    if any(mission.after for mission in instance.scenario.missions):
        yield _Obstacle(
            "order", "its links to other missions forbid it", lambda x: x.waiving("order")
        )
    if instance.campaign.budgets:
        yield _Obstacle("budget", "the budget cannot pay for it", lambda x: x.waiving("budget"))
    if instance.keep.ByteSize():
        words = "what is kept of the earlier plan forbids it"
        yield _Obstacle("keep", words, lambda x: replace(x, keep=pb.Keep()))
    if barred := ", ".join(instance.options.without):
        yield _Obstacle("without", f"it cannot do without {barred}", lambda x: x.waiving("without"))
    for limit in instance.options.limits:
        most = amount_in_words(name := limit.measure, limit.at_most, instance.scenario)
        words = f"the limit of {most} on {name} forbids it"
        yield _Obstacle("limit", words, partial(Instance.without_limit, measure=name))


def _deed(plan: pb.Plan, repeat: pb.MissionRepeat) -> str:
    is_one = sum(each.mission == repeat.mission for each in plan.missions) == 1
    name = repeat.mission if is_one else f"{repeat.mission} {repeat.repeat + 1}"
    if repeat.flown:
        return f"starting {name} on {day_in_words(plan.scenario.calendar, repeat.earliest_day)}"
    return f"flying {name}"


def binding_budgets(what_if: WhatIf, deadline: Deadline) -> tuple[list[BudgetLever], bool]:
    """Returns a BudgetLever message for each budget period that limits the plan, and a flag.

    The flag is True if the list is proven and complete. Launches come in whole numbers and seldom
    use up a budget exactly, so a period also counts if the plan found with no budgets overspends
    it.
    """
    plan = what_if.plan
    free = what_if.solved_again(what_if.instance.waiving("budget"), deadline)
    if free.saving == 0:
        return [], True
    wanted = {each.day: each.spending for each in free.result.budgets} if free.saving else {}
    levers, carried = [], 0.0
    for period in plan.budgets:
        over = wanted.get(period.day, 0) - period.amount - carried
        carried = max(-over, 0) if plan.scenario.economics.carry_over else 0
        if over > 0 or period.spending >= _FULL * (period.amount + period.carried_in) > 0:
            step = rounded_up(max(over, _LEAP * period.amount), 2)
            lever = BudgetLever(
                day=period.day, date=period.date, step=step, status=pb.STATUS_NO_PLAN_FOUND
            )
            lever.description = f"What {_more(what_if, lever)} saves is not known: time ran out."
            levers.append(lever)
    return levers[:_MOST_PERIODS], free.is_proven and len(levers) <= _MOST_PERIODS


def explain_budget(what_if: WhatIf, lever: BudgetLever, deadline: Deadline) -> bool:
    """Writes into `lever` the saving from raising the budget of one period.

    It returns True if the answer is proven, rather than cut short.
    """
    change = "economics.budgets.+", {"day": lever.day, "amount": lever.step}
    solved = what_if.solved_again(what_if.instance.changed([change]), deadline)
    lever.status = solved.result.status
    if solved.change is not None:
        lever.gap = solved.result.gap
        lever.description = saving_in_words(what_if, _more(what_if, lever), solved)
    if solved.saving is not None:
        lever.saving = solved.saving
    if solved.saving:
        lever.description += f" --set {shlex.quote(assignment(*change))}"
    return solved.is_proven


def _more(what_if: WhatIf, lever: BudgetLever) -> str:
    scenario = what_if.plan.scenario
    money = f"{figure(lever.step)} {scenario.economics.currency}".rstrip()
    return f"{money} more from {date_of(scenario.calendar, lever.day) or f'day {lever.day}'}"
