"""How a plan is put into words, the same in a terminal and in a report."""

import math

from spacelane._common.words import enum_word, figure
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb

_STOPPED = {
    pb.TERMINATION_TIME_LIMIT: "The time limit ended the search",
    pb.TERMINATION_INTERRUPTED: "The search was interrupted",
    pb.TERMINATION_PRECISION_LIMIT: "This formulation or back end can prove no more",
    pb.TERMINATION_HEDGED: "It is part of a hedge, and so allows for other futures too",
}


def percent(fraction: float) -> str:
    """Rounded up, so that a gap is never understated."""
    if not 1e-8 < fraction < math.inf:
        return "0%"
    places = 1 - math.floor(math.log10(fraction * 100))
    text = f"{math.ceil(fraction * 100 * 10**places - 1e-9) / 10**places:.{max(places, 1)}f}"
    return f"{text.rstrip('0').rstrip('.')}%"


def model_name(plan: pb.Plan) -> str:
    return enum_word(options_pb2.Model, plan.options.model).replace("y-", "y ")


def status_name(plan: pb.Plan) -> str:
    return enum_word(pb.Status, plan.status).upper().replace("-", " ")


def is_priced(plan: pb.Plan) -> bool:
    """Whether its cost is anything but its launch mass."""
    scenario = plan.scenario
    return scenario.HasField("economics") or any(r.HasField("cost") for r in scenario.routes)


def is_cost_the_mass(plan: pb.Plan) -> bool:
    """Whether its objective is its launch mass."""
    return plan.options.objective == options_pb2.OBJECTIVE_LAUNCH_MASS or not is_priced(plan)


def money(plan: pb.Plan, amount: float) -> str:
    return f"{figure(amount)} {plan.scenario.economics.currency}".rstrip()


def in_objective_units(plan: pb.Plan, amount: float) -> str:
    return f"{figure(amount)} kg" if is_cost_the_mass(plan) else money(plan, amount)


def when(entry: pb.Flight | pb.Stock | pb.Purchase | pb.Shortfall) -> str:
    """Its day, with its date if it has one. Nothing in the static model."""
    return f"{entry.date} {entry.day:>4}".strip() if entry.HasField("day") else ""


def proof(plan: pb.Plan) -> str:
    stopped = _STOPPED.get(plan.termination, "The search has not ended")
    if not plan.HasField("objective"):
        floor = f" None comes to less than {in_objective_units(plan, plan.bound)}." * (
            plan.bound > 0
        )
        return f"{stopped}, and found no plan. One may exist: allow more time.{floor}"
    bound = in_objective_units(
        plan, math.floor(plan.bound * (1 + 1e-12)) if plan.bound >= 100 else plan.bound
    )
    floor = f"{'launches' if is_cost_the_mass(plan) else 'costs'} less than {bound}"
    given = ", given what is kept" if plan.HasField("keep") else ""
    near = f"within {percent(plan.gap)} of the best: no plan in this model {floor}{given}."
    if plan.status != pb.STATUS_OPTIMAL:
        return f"{stopped}. This is {near}"
    # A bound that is rounded down would seem to differ from a cost that is rounded up.
    is_exact = percent(plan.gap) == "0%"
    return f"Proven to be the best plan in this model{given}." if is_exact else f"Proven {near}"


def caveat(plan: pb.Plan) -> str:
    if plan.flyable:
        return ""
    return (
        f"The {model_name(plan)} model gives a lower bound. This is not a plan that can be flown."
    )


def phase_name(plan: pb.Plan, flight: pb.Flight) -> str:
    calendar = plan.scenario.calendar
    if not calendar.period_days or flight.phase == pb.PHASE_UNSPECIFIED:
        return ""
    if flight.phase == pb.PHASE_SETUP:
        return "Setup"
    if plan.options.model == options_pb2.MODEL_TIME_EXPANDED:
        return f"Cycle {(flight.day - calendar.setup_days) // calendar.period_days + 1}"
    times = "once" if flight.repeats == 1 else f"{flight.repeats:,} times"
    return f"Cycle of {calendar.period_days:,} days, flown {times}"
