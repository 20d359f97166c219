"""Works out an explanation, the quick answers first, and shares the time among its solves."""

from collections.abc import Callable, Iterator
from functools import partial

from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Explanation, Lever
from spacelane_service.campaign.options import SMALLEST_GAP
from spacelane_service.deadline import Deadline
from spacelane_service.explanation import demands, levers, schedule, worth
from spacelane_service.explanation.binding import binding_parameters
from spacelane_service.explanation.what_if import Changes, Resolved, WhatIf

Job = Callable[[Deadline], bool]
"""Fills in one answer by a deadline, and says whether it is proven."""


def explain(plan: plan_pb2.Plan, threads: int, deadline: Deadline) -> Iterator[Explanation]:
    """The same message each time, with more in it."""
    what_if = WhatIf(plan, threads, deadline)
    explanation = Explanation(objective=plan.objective, unit=what_if.unit)
    jobs: list[Job] = []

    def solving(changes: Changes, gap: float, note: Callable[[Resolved], None]) -> Job:
        def job(deadline: Deadline) -> bool:
            note(solved := what_if.solved_again(what_if.changed(changes), deadline, gap))
            return solved.is_proven

        return job

    def find_budgets(deadline: Deadline) -> bool:
        found, is_proven = schedule.binding_budgets(what_if, deadline)
        explanation.budgets.extend(found)
        jobs[:0] = [partial(schedule.explain_budget, what_if, each) for each in explanation.budgets]
        return is_proven

    for repeat in (each for each in plan.missions if each.delay_days or not each.flown):
        explanation.missions.append(schedule.unexplained(what_if, repeat))
        jobs.append(partial(schedule.explain_repeat, what_if, repeat, explanation.missions[-1]))
    jobs += [find_budgets] * bool(plan.budgets)
    for index in range(len(plan.scenario.demands)):
        explanation.demands.append(demands.marginal_cost(what_if, index))
        if not (answer := explanation.demands[-1]).HasField("marginal_cost"):
            note = partial(demands.note_solve, what_if, answer)
            jobs.append(solving(demands.one_more(what_if, index), SMALLEST_GAP, note))
        yield explanation
    for thing, changes in worth.used_things(what_if):
        explanation.worth.append(thing)
        note = partial(worth.note_solve, what_if, explanation.worth[-1])
        jobs.append(solving(changes, plan.options.gap, note))
    for limit in binding_parameters(what_if):
        explanation.limits.append(levers.eased_limit(what_if, limit))
        if not explanation.limits[-1].saving:
            note = partial(levers.note_solve, what_if, explanation.limits[-1], limit)
            jobs.append(solving(levers.leap(limit)[1], plan.options.gap, note))
    yield explanation
    explanation.sensitivities.extend(levers.sensitivities(what_if))
    explanation.sensitivities.sort(key=_dearest_first)
    yield explanation

    is_whole, questions = True, len(explanation.missions) + bool(plan.budgets)
    while jobs:
        # Most end early, so each may run to twice its even share. The schedule's may take more.
        share = min((4 if (questions := questions - 1) >= 0 else 2) / (len(jobs) + 1), 1)
        job = jobs.pop(0)
        is_whole &= not deadline.has_passed and job(deadline.share(share))
        yield explanation
    explanation.limits.sort(key=_dearest_first)
    explanation.termination = (
        plan_pb2.TERMINATION_PROVEN if is_whole else plan_pb2.TERMINATION_TIME_LIMIT
    )
    yield explanation


def _dearest_first(lever: Lever) -> float:
    return -lever.saving
