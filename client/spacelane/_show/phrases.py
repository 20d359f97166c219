"""Puts a plan's figures and status into words, the same in a terminal and in a report."""

import math

from spacelane._common import measures
from spacelane._common.claims import absolute_gap
from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.measures import COST, LAUNCH_MASS, LAUNCHES
from spacelane._common.words import enum_word, figure, rounded_up
from spacelane._history.money import has_income
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb

_STOPPED = {
    pb.TERMINATION_TIME_LIMIT: "The time limit ended the search",
    pb.TERMINATION_INTERRUPTED: "The search was interrupted",
    pb.TERMINATION_PRECISION_LIMIT: "This formulation or back end can prove no more",
    pb.TERMINATION_HEDGED: "It is part of a hedge, and so allows for other futures too",
}


def percent(fraction: float) -> str:
    """Returns a fraction as a percentage with two significant figures.

    The percentage is rounded up, so that a gap is never understated.
    """
    if not 1e-8 < fraction < math.inf:
        return "0%"
    places = 1 - math.floor(math.log10(fraction * 100))
    text = f"{math.ceil(fraction * 100 * 10**places - 1e-9) / 10**places:.{max(places, 1)}f}"
    return f"{text.rstrip('0').rstrip('.')}%"


def model_name(plan: pb.Plan) -> str:
    """Returns the name of the model that a plan was solved with, such as "partially periodic"."""
    return enum_word(options_pb2.Model, plan.options.model).replace("y-", "y ")


def status_name(plan: pb.Plan) -> str:
    """Returns a plan's status in capitals, such as "OPTIMAL"."""
    return enum_word(pb.Status, plan.status).upper().replace("-", " ")


def is_priced(plan: pb.Plan) -> bool:
    """Returns whether a plan's scenario has prices. If not, its cost is its launch mass."""
    return measures.is_priced(plan.scenario)


def minimised(plan: pb.Plan) -> list[str]:
    """Returns the names of the measures that a plan minimises, in order of priority.

    Where nothing has a price, the cost is the launch mass, and is named as that.
    """
    names = measures.objectives_of(plan.options)
    return names if is_priced(plan) else [LAUNCH_MASS if n == COST else n for n in names]


def is_cost_the_mass(plan: pb.Plan) -> bool:
    """Returns whether a plan's first objective is its launch mass."""
    return minimised(plan)[0] == LAUNCH_MASS


def unless_minimised(plan: pb.Plan, measure: str) -> str:
    """Returns " (not minimised)" if a measure is not among a plan's objectives, or else "".

    The words warn that another plan, just as good, might have much less of the measure.
    """
    return "" if measure in minimised(plan) else " (not minimised)"


def money(plan: pb.Plan, amount: float) -> str:
    """Returns an amount of money as text, followed by the currency of the plan's scenario."""
    return f"{figure(amount)} {plan.scenario.economics.currency}".rstrip()


def gap_in_money(plan: pb.Plan) -> str:
    """Returns a plan's gap as money, or "" unless the plan has income and minimises its cost.

    With income, a small share of the cost can be a large share of the net present value.
    """
    is_apt = has_income(plan) and minimised(plan)[0] == COST and percent(plan.gap) != "0%"
    return money(plan, rounded_up(absolute_gap(plan), 3)) if is_apt else ""


def in_objective_units(plan: pb.Plan, amount: float) -> str:
    """Returns an amount as text in the unit of a plan's first objective, such as kg or money."""
    if measures.is_whole(measure := minimised(plan)[0]):
        unit = measures.unit_of(measure, plan.scenario)
        return f"{figure(amount)} {unit}" if measure == LAUNCHES else f"day {figure(amount)}"
    if measure in measures.HARMS:
        return amount_in_words(measure, amount, plan.scenario)
    return f"{figure(amount)} kg" if is_cost_the_mass(plan) else money(plan, amount)


def when(entry: pb.Flight | pb.Stock | pb.Purchase | pb.Shortfall) -> str:
    """Returns an entry's day as text, after its date if it has one.

    The text is empty for an entry of the static model, which has no days.
    """
    return f"{entry.date} {entry.day:>4}".strip() if entry.HasField("day") else ""


def proof(plan: pb.Plan) -> str:
    """Returns text that says how close to optimal a plan is proven to be, or why none was found."""
    stopped = _STOPPED.get(plan.termination, "The search has not ended")
    if not plan.HasField("objective"):
        floor = (
            f" None comes to less than {in_objective_units(plan, plan.bound)}."
            if plan.bound > 0
            else ""
        )
        if plan.termination == pb.TERMINATION_INTERRUPTED:
            return f"{stopped} before it had found a plan.{floor}"
        return f"{stopped}, and found no plan. One may exist: allow more time.{floor}"
    bound = in_objective_units(
        plan, math.floor(plan.bound * (1 + 1e-12)) if plan.bound >= 100 else plan.bound
    )
    first = minimised(plan)[0]
    verb = {COST: "costs", LAUNCH_MASS: "launches"}.get(
        first, f"has a {measure_in_words(first)} of"
    )
    floor = f"has fewer than {bound}" if first == LAUNCHES else f"{verb} less than {bound}"
    given = ", given what is kept" if plan.HasField("keep") else ""
    given += ", within its limits" if plan.options.limits or plan.options.without else ""
    near = f"within {percent(plan.gap)} of the best: no plan in this model {floor}{given}."
    near += _gap_beside_value(plan)
    if plan.stages:
        whole = (
            f"Every stage is proven{given}." if plan.status == pb.STATUS_OPTIMAL else f"{stopped}."
        )
        if plan.HasField("recovery") and plan.status == pb.STATUS_OPTIMAL:
            gap = percent(max(stage.gap for stage in plan.stages))
            return "Proven to be the best recovery" + ("." if gap == "0%" else f", within {gap}.")
        stages = (_stage(plan, stage) for stage in plan.stages)
        return " ".join([whole, *stages]) + _gap_beside_value(plan)
    if plan.status != pb.STATUS_OPTIMAL:
        return f"{stopped}. This is {near}"
    # A bound that is rounded down would seem to differ from a cost that is rounded up.
    is_exact = percent(plan.gap) == "0%"
    return f"Proven to be the best plan in this model{given}." if is_exact else f"Proven {near}"


def _gap_beside_value(plan: pb.Plan) -> str:
    if not (amount := gap_in_money(plan)):
        return ""
    value = plan.net_present_value
    share = (
        f", or {percent(absolute_gap(plan) / value)} of the net present value" if value > 0 else ""
    )
    return f" The gap is {amount}{share}."


def _stage(plan: pb.Plan, stage: pb.Stage) -> str:
    lead = "First" if stage.measure == plan.stages[0].measure else "Then"
    amount = amount_in_words(stage.measure, stage.value, plan.scenario)
    claim = {
        pb.STATUS_OPTIMAL: f"proven within {percent(stage.gap)}",
        pb.STATUS_FEASIBLE: f"not proven, at most {percent(stage.gap)} from the best",
    }.get(stage.status, "not minimised")
    return f"{lead} {measure_in_words(stage.measure)}: {amount}, {claim}."


def in_own_money(plan: pb.Plan) -> str:
    """Returns a clause that says that sums include inflation, or "" if there is none."""
    return ", in the money of each sum's own year" if plan.scenario.economics.inflation_rate else ""


def caveat(plan: pb.Plan) -> str:
    """Returns a warning that a result is only a lower bound, or "" if the plan can be flown."""
    if plan.flyable:
        return ""
    text = (
        f"The {model_name(plan)} model gives a lower bound. This is not a plan that can be flown."
    )
    rough = " The bound is on the cost, so the net present value is only a rough figure."
    return text + rough * has_income(plan)


def phase_name(plan: pb.Plan, flight: pb.Flight) -> str:
    """Returns the heading of a flight's phase, such as "Setup", or "" if there are no phases."""
    calendar = plan.scenario.calendar
    if not calendar.period_days or flight.phase == pb.PHASE_UNSPECIFIED:
        return ""
    if flight.phase == pb.PHASE_SETUP:
        return "Setup"
    if plan.options.model == options_pb2.MODEL_TIME_EXPANDED:
        return f"Cycle {(flight.day - calendar.setup_days) // calendar.period_days + 1}"
    times = "once" if flight.repeats == 1 else f"{flight.repeats:,} times"
    return f"Cycle of {calendar.period_days:,} days, flown {times}"
