"""Why missions are late or skipped, and what more money would save."""

import math
import shlex
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from spacelane._common.dates import date_of, day_in_words
from spacelane._common.overrides import assignment
from spacelane._common.words import figure, rounded_up
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.explanation_pb2 import BudgetLever, MissionReason
from spacelane_service.campaign.model import Campaign
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.levers import saving_in_words
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.program.build import Program

_ANY_PLAN = 1.0  # as a gap
_FULL = 1 - 1e-6
_LEAP = 0.1
_MOST_PERIODS = 12
_OBSTACLES = {
    "order": "its links to other missions forbid it",
    "budget": "the budget cannot pay for it",
    "flights": "the launchers, vehicles and windows cannot serve it, whatever is spent",
}


def unexplained(what_if: WhatIf, repeat: pb.MissionRepeat) -> MissionReason:
    text = f"{_wish(what_if, repeat)} is not known: time ran out."
    return MissionReason(
        mission=repeat.mission,
        repeat=repeat.repeat,
        status=pb.STATUS_NO_PLAN_FOUND,
        description=text,
    )


def explain_repeat(
    what_if: WhatIf, repeat: pb.MissionRepeat, reason: MissionReason, deadline: Deadline
) -> bool:
    """Whether its answer is proven."""
    wish = _wish(what_if, repeat)
    solved = what_if.solved_again(
        _forced(what_if.program, repeat), deadline, what_if.plan.options.gap
    )
    reason.status = solved.result.status
    if solved.change is not None:
        reason.extra_cost, reason.gap = solved.change, solved.result.gap
        more = "at most " * (not solved.is_proven) + what_if.words(solved.change)
        cost = f"{more} more" if solved.change > 0 else "no more, within the plan's gap"
        reason.description = f"{wish} is {cost}."
    elif reason.status == pb.STATUS_INFEASIBLE:
        reason.obstacle = _obstacle(what_if, repeat, deadline)
        because = f": {_OBSTACLES[reason.obstacle]}" if reason.obstacle else ""
        reason.description = f"There is no way of {_deed(what_if, repeat)}{because}."
    return solved.is_proven


def _obstacle(what_if: WhatIf, repeat: pb.MissionRepeat, deadline: Deadline) -> str:
    """It lifts the budget, and then the order too, until there is a plan."""

    def unfunded(campaign: Campaign) -> Campaign:
        return replace(campaign, budgets={})

    def unlinked(campaign: Campaign) -> Campaign:
        missions = {name: replace(each, after=()) for name, each in campaign.missions.items()}
        return replace(unfunded(campaign), missions=missions)

    campaign = what_if.program.problem.campaign
    trials: dict[str, Callable[[Campaign], Campaign]] = (
        {"budget": unfunded} if campaign.budgets else {}
    )
    if any(mission.after for mission in campaign.missions.values()):
        trials["order"] = unlinked
    for obstacle, adjust in trials.items():
        program = _forced(what_if.changed((), adjust), repeat)
        result = what_if.solved_again(program, deadline, _ANY_PLAN).result
        if result.status != pb.STATUS_INFEASIBLE:
            return obstacle if result.HasField("objective") else ""
    return "flights"


def _forced(program: Program, repeat: pb.MissionRepeat) -> Program:
    part, key = program.parts[0], (repeat.mission, repeat.repeat)
    if repeat.flown:
        earliest = part.schedule.starts[part.network.mission_repeats[key][0]]
        return replace(program, milp=program.milp.at_least(np.array([earliest]), 1))
    return replace(program, milp=program.milp.capped(np.array([part.schedule.skips[key]]), 0))


def _deed(what_if: WhatIf, repeat: pb.MissionRepeat) -> str:
    plan = what_if.plan
    is_one = sum(each.mission == repeat.mission for each in plan.missions) == 1
    name = repeat.mission if is_one else f"{repeat.mission} {repeat.repeat + 1}"
    if repeat.flown:
        return f"starting {name} on {day_in_words(plan.scenario.calendar, repeat.earliest_day)}"
    return f"flying {name}"


def _wish(what_if: WhatIf, repeat: pb.MissionRepeat) -> str:
    return f"The cost of {_deed(what_if, repeat)}"


def binding_budgets(what_if: WhatIf, deadline: Deadline) -> tuple[list[BudgetLever], bool]:
    """The periods that are full, or that a cheaper plan with no budget overspends; and whether that
    is proven. Whole launches seldom fill a period that they are up against."""
    plan = what_if.plan
    free = what_if.solved_again(what_if.changed((), _unbounded), deadline, plan.options.gap)
    if free.saving == 0:
        return [], True
    wanted = {each.day: each.spending for each in free.result.budgets} if free.saving else {}
    levers, carried = [], 0.0
    for period in plan.budgets:
        over = wanted.get(period.day, 0) - period.amount - carried
        carried = max(-over, 0) * plan.scenario.economics.carry_over
        if over > 0 or period.spending >= _FULL * (period.amount + period.carried_in) > 0:
            step = rounded_up(max(over, _LEAP * period.amount), 2)
            lever = BudgetLever(
                day=period.day, date=period.date, step=step, status=pb.STATUS_NO_PLAN_FOUND
            )
            lever.description = f"What {_more(what_if, lever)} saves is not known: time ran out."
            levers.append(lever)
    return levers[:_MOST_PERIODS], free.is_proven and len(levers) <= _MOST_PERIODS


def explain_budget(what_if: WhatIf, lever: BudgetLever, deadline: Deadline) -> bool:
    change = "economics.budgets.+", {"day": lever.day, "amount": lever.step}
    solved = what_if.solved_again(what_if.changed([change]), deadline, what_if.plan.options.gap)
    lever.status = solved.result.status
    if solved.change is not None:
        lever.gap, lever.description = (
            solved.result.gap,
            saving_in_words(what_if, _more(what_if, lever), solved),
        )
    if solved.saving is not None:
        lever.saving = solved.saving
    if solved.saving:
        lever.description += f" --set {shlex.quote(assignment(*change))}"
    return solved.is_proven


def _unbounded(campaign: Campaign) -> Campaign:
    """Its periods stay, so that its plan says what each would spend."""
    return replace(campaign, budgets=dict.fromkeys(campaign.budgets, math.inf), carry_over=False)


def _more(what_if: WhatIf, lever: BudgetLever) -> str:
    scenario = what_if.plan.scenario
    money = f"{figure(lever.step)} {scenario.economics.currency}".rstrip()
    return f"{money} more from {date_of(scenario.calendar, lever.day) or f'day {lever.day}'}"
