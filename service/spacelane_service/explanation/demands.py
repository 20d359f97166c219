"""Works out the marginal cost of each demand: what one more kg or unit of it costs."""

import math
from collections.abc import Iterator
from dataclasses import replace

from spacelane._common.entries import path_of
from spacelane._common.measures import allows_shortfalls
from spacelane._common.recurrence import Recurrence
from spacelane._common.words import figure
from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import MarginalCost
from spacelane_service.campaign.options import SMALLEST_GAP
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.program.decisions import Choice, Key


class Demand:
    """Works out the marginal cost of one demand, and writes it into a MarginalCost message."""

    def __init__(self, what_if: WhatIf, answer: MarginalCost) -> None:
        self._what_if, self.answer, plan = what_if, answer, what_if.plan
        mission = next((m for m in plan.scenario.missions if m.name == answer.mission), None)
        self._listed = listed = (mission or plan.scenario).demands[answer.demand]
        self._path = path_of(plan.scenario, "demands", answer.mission, answer.demand)
        self._changes = [(f"{self._path}.amount", listed.amount + 1)]
        # A mission that brings its own payload or crew would otherwise have no more to deliver.
        for at, supply in enumerate(mission.supplies if mission else ()):
            if supply.item == listed.item and supply.day <= listed.day:
                path = path_of(plan.scenario, "supplies", answer.mission, at)
                self._changes.append((f"{path}.amount", supply.amount + 1))
                break
        self._is_counted = what_if.instance.campaign.is_counted(listed.item)
        self._words = (
            f"One more {'' if self._is_counted else 'kg of '}{listed.item} at {listed.node}"
        )
        if mission:
            self._words += f" for {mission.name}"
        if Recurrence.of(listed, plan.scenario.calendar).repeats or (
            mission and mission.every_days
        ):
            self._words += ", each time,"
        answer.description = f"{self._words} has a cost that was not found in time."
        if mission and not any(
            each.flown for each in plan.missions if each.mission == mission.name
        ):
            answer.marginal_cost = 0
            answer.description = f"{self._words} costs nothing, as that mission is skipped."

    def price_on_schedule(self) -> bool:
        """Tries to price one more kg with the plan's schedule kept, and returns whether it did.

        It fails if the extra amount needs a new schedule.
        """
        what_if, answer, listed = self._what_if, self.answer, self._listed
        if answer.HasField("marginal_cost") or answer.HasField("headroom_kg") or self._is_counted:
            return answer.HasField("marginal_cost")
        if listed.HasField("shortfall_cost") and allows_shortfalls(what_if.plan.options):
            fits = "What does not fit goes undelivered."
        elif (headroom_kg := what_if.headroom_kg(self._path, self._changes)) is None:
            return False
        elif math.isinf(headroom_kg):
            fits = "The schedule sets no limit."
        else:
            answer.headroom_kg = headroom_kg
            fits = f"{figure(headroom_kg)} kg more fits before the schedule must change."
        if (cost := what_if.on_schedule(self._changes)) is not None:
            answer.marginal_cost = cost
            answer.description = f"{self._words} costs {what_if.words(cost)}. {fits}"
        return cost is not None

    def price(self, deadline: Deadline) -> bool:
        """Fills in the demand's marginal cost, and returns whether that cost is proven.

        It solves the scenario again if the plan's schedule cannot carry the extra amount.
        """
        if self.price_on_schedule():
            return True
        what_if, answer = self._what_if, self.answer
        # If the mission could be skipped, the answer might be the price of delivering nothing.
        flown = (m for m in what_if.plan.missions if m.mission == answer.mission and m.flown)
        kept: dict[Key, float] = {(Choice.SKIP, m.mission, m.repeat): 0 for m in flown}
        more = what_if.instance.changed(self._changes)
        solved = what_if.solved_again(
            replace(more, fixed={**more.fixed, **kept}), deadline, SMALLEST_GAP
        )
        how = "with a new schedule"
        if kept and solved.result.status == plan_pb2.STATUS_INFEASIBLE:
            solved = what_if.solved_again(more, deadline, SMALLEST_GAP)
            how = "because the mission must then be skipped"
        answer.status = solved.result.status
        if solved.change is not None:
            answer.marginal_cost, answer.gap = solved.change, solved.result.gap
            cost = f"{'' if solved.is_proven else 'at most '}{what_if.words(solved.change)}"
            answer.description = f"{self._words} costs {cost}, {how}."
        elif answer.status == plan_pb2.STATUS_INFEASIBLE:
            answer.description = f"{self._words} has no plan."
        return solved.is_proven


def blank_answers(plan: plan_pb2.Plan) -> Iterator[MarginalCost]:
    """Yields a MarginalCost with no cost yet for each demand of a scenario and its missions."""
    owners = [("", plan.scenario.demands), *((m.name, m.demands) for m in plan.scenario.missions)]
    for mission, demands in owners:
        for at, d in enumerate(demands):
            yield MarginalCost(demand=at, node=d.node, item=d.item, name=d.name, mission=mission)
