"""Works out what each optional mission adds to a plan's net present value."""

from collections.abc import Iterator
from dataclasses import replace

from spacelane._common.claims import absolute_gap
from spacelane._common.measures import COST, objectives_of
from spacelane._history.money import has_income
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.explanation_pb2 import MissionValue
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.program.decisions import Choice, Key

_NOISE = 1e-6  # of the cost


def blank_values(plan: pb.Plan) -> Iterator[MissionValue]:
    """Yields an answer for each optional mission, which is complete if the plan skips the mission.

    There are none unless the plan has income and was chosen for its cost.
    """
    if not has_income(plan) or objectives_of(plan.options)[0] != COST:
        return
    for name in (each.name for each in plan.scenario.missions if each.HasField("skip_cost")):
        if any(each.flown for each in plan.missions if each.mission == name):
            text = f"No plan without {name} was found in time."
            yield MissionValue(mission=name, status=pb.STATUS_NO_PLAN_FOUND, description=text)
        else:
            text = f"The plan does not fly {name}, so it adds nothing."
            yield MissionValue(mission=name, added_value=0, description=text)


def solve_without(what_if: WhatIf, value: MissionValue, deadline: Deadline) -> bool:
    """Fills in a mission's value by solving with it skipped, and returns whether that is proven."""
    plan, name = what_if.plan, value.mission
    skips: dict[Key, float] = {
        (Choice.SKIP, name, each.repeat): 1 for each in plan.missions if each.mission == name
    }
    without = replace(what_if.instance, fixed={**what_if.instance.fixed, **skips})
    solved = what_if.solved_again(without, deadline)
    result, value.status = solved.result, solved.result.status
    if result.status == pb.STATUS_INFEASIBLE:
        value.description = f"Without {name} there is no plan, as something required depends on it."
    elif result.HasField("objective"):
        added, noise = plan.net_present_value - result.net_present_value, _NOISE * plan.objective
        value.added_value = added if abs(added) > noise else 0
        value.net_present_value_without = result.net_present_value
        value.absolute_gap = max(absolute_gap(plan), absolute_gap(result))
        doubt = f", give or take {what_if.words(value.absolute_gap)}"
        value.description = (
            f"{name} {'takes away' if value.added_value < 0 else 'adds'} "
            f"{what_if.words(abs(value.added_value))}{doubt if value.absolute_gap > noise else ''}."
            f" Without it, the net present value is {what_if.words(result.net_present_value)}."
        )
    return solved.is_proven
