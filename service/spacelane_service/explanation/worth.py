"""Works out a campaign's cost without each process, vehicle, launcher or depot that it uses."""

import math
from collections.abc import Iterator

from spacelane._common.entries import demands_in, supplies_in
from spacelane._common.paths import entries
from spacelane._history.roles import homes
from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Worth
from spacelane_service.deadline import Deadline
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.solving.instance import Changes

_NOISE = 1e-6


def used_things(plan: plan_pb2.Plan) -> Iterator[tuple[Worth, Changes]]:
    """Yields (Worth, changes) for each process, vehicle type, launcher and depot a plan uses.

    The changes take that thing out of the scenario. The Worth message is to report the cost of
    doing without it, and has no result yet.
    """
    scenario = plan.scenario

    def thing(kind: str, name: str) -> Worth:
        text = f"No plan without {_called(kind, name)} was found in time."
        return Worth(kind=kind, name=name, status=plan_pb2.STATUS_NO_PLAN_FOUND, description=text)

    making = {total.process for total in plan.processes if any(total.made_kg.values())}
    for path, process in entries("processes", scenario.processes):
        if process.name in making:
            yield thing("process", process.name), [(f"{path}.rate", 0)]
    used = {
        name for each in (plan.flights, plan.stocks) for stack in each for name in stack.vehicles
    }
    for name in (vehicle.name for vehicle in scenario.vehicles if vehicle.name in used):
        paths = [path for path, supply in supplies_in(scenario) if supply.item == name]
        none = (("amount", 0), ("unlimited", False))
        yield thing("vehicle", name), [(f"{at}.{field}", x) for at in paths for field, x in none]
    for path, launcher in entries("launchers", scenario.launchers):
        if any(flight.launcher == launcher.name for flight in plan.flights):
            yield thing("launcher", launcher.name), [(f"{path}.max_launches", 0)]
    depots = {stock.node for stock in plan.stocks if stock.days or stock.opens_cycle}
    depots -= {demand.node for _, demand in demands_in(scenario) if demand.stay_days}
    depots -= homes(scenario)  # What waits on the ground is in no depot.
    for path, node in entries("nodes", scenario.nodes):
        if node.name in depots:
            yield thing("depot", node.name), [(f"{path}.storage", "none")]


def solve_without(what_if: WhatIf, worth: Worth, changes: Changes, deadline: Deadline) -> bool:
    """Solves with some hardware or process removed, and writes the cost into a Worth message.

    It returns True if the solve ended with a proof, rather than being cut short.
    """
    solved = what_if.solved_again(what_if.instance.changed(changes), deadline)
    result, without = solved.result, f"Without {_called(worth.kind, worth.name)}"
    worth.status = result.status
    if result.HasField("bound"):
        # Doing without is no easier, unless a process that stops had used something up.
        if not any(p.inputs for p in result.scenario.processes if p.name == worth.name):
            result.bound = min(max(result.bound, what_if.plan.bound), result.objective or math.inf)
        worth.bound = result.bound
    if result.HasField("objective"):
        worth.objective_without, worth.gap = result.objective, result.gap
        more = result.objective - what_if.plan.objective
        verdict = f"{what_if.words(more)} more" if more > _NOISE * result.objective else "no more"
        worth.description = f"{without} it comes to {what_if.words(result.objective)}: {verdict}."
        if more > _NOISE * result.objective and not solved.is_proven:
            ends = " and ".join(map(what_if.words, (result.bound, result.objective)))
            worth.description = f"{without} it comes to between {ends}. Time ran out to narrow it."
    elif result.status == plan_pb2.STATUS_INFEASIBLE:
        worth.description = f"{without} there is no plan."
    return solved.is_proven


def _called(kind: str, name: str) -> str:
    return f"storage at {name}" if kind == "depot" else name
