"""Works out a plan's explanation, the quick answers first, and shares time among its solves."""

from collections.abc import Callable, Iterator
from functools import partial

from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Explanation
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.explanation import levers, mission_values, schedule, worth
from spacelane_service.explanation.binding import binding_parameters
from spacelane_service.explanation.demands import Demand, blank_answers
from spacelane_service.explanation.what_if import WhatIf

Job = Callable[[Deadline], bool]
"""A function that fills in one answer by a deadline, and returns whether the answer is proven."""

_SHARE_FOR_DEMANDS = 0.3  # of the time, before any solve. Missions may have hundreds.


def explain(plan: plan_pb2.Plan, deadline: Deadline) -> Iterator[Explanation]:
    """Yields a plan's explanation again and again, as more of its answers are filled in.

    The same message object is yielded each time.
    """
    what_if, jobs = WhatIf(plan, deadline), list[Job]()
    explanation = Explanation(
        objective=plan.objective, unit=what_if.unit, demands=blank_answers(plan)
    )

    def find_budgets(deadline: Deadline) -> bool:
        found, is_proven = schedule.binding_budgets(what_if, deadline)
        explanation.budgets.extend(found)
        jobs[:0] = [partial(schedule.explain_budget, what_if, each) for each in explanation.budgets]
        return is_proven

    for repeat in (each for each in plan.missions if each.delay_days or not each.flown):
        explanation.missions.append(schedule.unexplained(what_if, repeat))
        jobs.append(partial(schedule.explain_repeat, what_if, repeat, explanation.missions[-1]))
    jobs += _valuing_missions(what_if, explanation)
    jobs += [find_budgets] if plan.budgets else []
    questions, quick, last = len(jobs), deadline.share(_SHARE_FOR_DEMANDS), list[Job]()
    for demand in [Demand(what_if, answer) for answer in explanation.demands]:
        if quick.has_passed or not demand.price_on_schedule():
            (last if demand.answer.mission else jobs).append(demand.price)
        yield explanation
    for thing, changes in worth.used_things(plan):
        explanation.worth.append(thing)
        jobs.append(partial(worth.solve_without, what_if, explanation.worth[-1], changes))
    for limit in binding_parameters(what_if):
        explanation.limits.append(levers.eased_limit(what_if, limit))
        job: Job = partial(levers.try_new_schedule, what_if, explanation.limits[-1], limit)
        (last if explanation.limits[-1].saving else jobs).append(job)
    for lever, step in levers.eased_rules(what_if):
        explanation.limits.append(lever)
        jobs.append(partial(levers.try_step, what_if, explanation.limits[-1], step))
    yield explanation
    explanation.sensitivities.extend(levers.sensitivities(what_if))
    explanation.sensitivities.sort(key=lambda lever: -lever.saving)
    yield explanation

    is_whole = all(each.HasField("saving") for each in explanation.sensitivities)
    while queue := jobs or last:
        # Most jobs end early, so each gets twice its even share. Jobs about the schedule get more.
        waiting = len(queue) + 1 + bool(jobs and last)
        share, job = (4 if (questions := questions - 1) >= 0 else 2) / waiting, queue.pop(0)
        try:
            is_whole &= not deadline.has_passed and job(deadline.share(share))
        except InvalidRequestError:  # No scenario may have that change, so it has no answer.
            is_whole = False
        yield explanation
    explanation.limits.sort(key=lambda lever: -lever.saving)
    explanation.termination = _termination(is_whole)
    yield explanation


def value_missions(plan: plan_pb2.Plan, deadline: Deadline) -> Iterator[Explanation]:
    """Yields an explanation that has only its `mission_values`, again as each is filled in."""
    what_if, is_whole = WhatIf(plan, deadline), True
    explanation = Explanation(objective=plan.objective, unit=what_if.unit)
    jobs = _valuing_missions(what_if, explanation)
    while jobs:
        yield explanation
        share = deadline.share(2 / (len(jobs) + 1))
        is_whole &= jobs.pop(0)(share)
    explanation.termination = _termination(is_whole)
    yield explanation


def _valuing_missions(what_if: WhatIf, explanation: Explanation) -> list[Job]:
    """Adds blank mission values to an explanation, and returns the jobs that fill them in."""
    explanation.mission_values.extend(mission_values.blank_values(what_if.plan))
    unknown = (each for each in explanation.mission_values if each.HasField("status"))
    return [partial(mission_values.solve_without, what_if, each) for each in unknown]


def _termination(is_whole: bool) -> plan_pb2.Termination.ValueType:
    return plan_pb2.TERMINATION_PROVEN if is_whole else plan_pb2.TERMINATION_TIME_LIMIT
