"""Works out a plan's totals, such as cost, and the vehicles, launchers and processes it uses."""

import math

from spacelane._common import measures
from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.measures import Element
from spacelane._history.money import charges_of, cost_of, spending_periods
from spacelane.v1 import plan_pb2 as pb


def measure_of(plan: pb.Plan, measure: str) -> float | None:
    """Returns one named figure of merit for a plan, such as its cost or its launch mass.

    The result is None if the figure is a mission's start day and that mission is skipped.
    """
    if measure == measures.COST:
        return cost_of(plan).total
    if measure in measures.HARMS:
        return float(getattr(plan.recovery, measure))
    if measure == measures.LAUNCH_MASS:
        return plan.imleo_kg
    if measure == measures.LAUNCHES:
        return sum(flight.launches * flight.repeats for flight in plan.flights)
    if measure == measures.SPENDING:
        spent = (each for each in charges_of(plan) if each.kind in SPENDING_KINDS)
        return math.fsum(each.amount * each.repeats for each in spent)
    if measure == measures.PEAK_SPENDING:
        return max(math.fsum(kinds.values()) for kinds in spending_periods(plan).values())
    first = measures.mission_of(measure), 0
    return next((m.day for m in plan.missions if (m.mission, m.repeat) == first and m.flown), None)


def measures_of(plan: pb.Plan) -> dict[str, float]:
    """Returns a plan's figures of merit, such as cost and launch mass, keyed by name.

    The result is empty if the solve found no plan.
    """
    if not plan.HasField("objective"):
        return {}
    names = [*measures.OF_THE_WHOLE, *(measures.START + m.name for m in plan.scenario.missions)]
    apt = (name for name in names if not measures.measure_fault(name, plan.scenario, plan.flyable))
    harms = measures.HARMS if plan.HasField("recovery") else ()
    return {name: value for name in (*apt, *harms) if (value := measure_of(plan, name)) is not None}


def uses_of(plan: pb.Plan) -> list[str]:
    """Returns the names of the vehicle types, launchers and processes that a plan uses."""
    used = {Element("launcher", flight.launcher) for flight in plan.flights}
    used.update(Element("vehicle", name) for flight in plan.flights for name in flight.vehicles)
    used.update(
        Element("process", total.process)
        for total in plan.processes
        if any((*total.made_kg.values(), *total.used_kg.values()))
    )
    return [name for name, each in measures.elements_of(plan.scenario).items() if each in used]
