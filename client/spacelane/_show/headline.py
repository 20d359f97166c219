"""Picks the few figures that sum up a plan, such as its cost and launch mass."""

from collections.abc import Iterator

from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.measures import COST, HARMS, LAUNCH_MASS, LAUNCHES
from spacelane._common.words import figure
from spacelane._history.contents import shortfall_kg
from spacelane._history.measures import measure_of
from spacelane._history.money import cost_of, has_income
from spacelane._show import phrases
from spacelane._show.business import business_figures
from spacelane._show.phrases import unless_minimised
from spacelane._show.recovery import harm_figures
from spacelane.v1 import plan_pb2 as pb


def headline_figures(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    """Yields the name and the formatted value of each of a plan's main figures.

    The net present value comes first if there is income, and then what was minimised.
    """
    totals = [(f"Launch mass{unless_minimised(plan, LAUNCH_MASS)}", f"{figure(plan.imleo_kg)} kg")]
    if phrases.is_priced(plan):
        name = "Cost, discounted" if plan.scenario.economics.discount_rate else "Cost"
        cost = name + unless_minimised(plan, COST), phrases.money(plan, cost_of(plan).total)
        totals.insert(1 if phrases.is_cost_the_mass(plan) else 0, cost)
    if has_income(plan):
        yield "Net present value", phrases.money(plan, plan.net_present_value)
        yield from ((name, value) for name, value, _ in business_figures(plan))
    yield from asked_figures(plan)
    yield from totals
    if plan.missions:
        flown = sum(each.repeats for each in plan.missions if each.flown)
        yield "Missions flown", f"{flown:,} of {sum(each.repeats for each in plan.missions):,}"
    if plan.HasField("launch_count"):
        yield f"Launches{unless_minimised(plan, LAUNCHES)}", f"{plan.launch_count:,}"
    if plan.shortfalls:
        yield "Not delivered", f"{figure(shortfall_kg(plan))} kg"
    if plan.imleo.HasField("per_cycle_kg"):
        yield "Setup", f"{figure(plan.imleo.setup_kg)} kg"
        cycles = plan.scenario.calendar.cycles or 1
        yield "Cycles", f"{cycles:,} \u00d7 {figure(plan.imleo.per_cycle_kg)} kg"
    if plan.scenario.calendar.period_days and not plan.missions:
        yield "A mission", f"{figure(plan.imleo.per_mission_kg)} kg"
    if plan.HasField("recovery"):  # Each of its objectives has a gap of its own.
        return
    money = phrases.gap_in_money(plan)
    yield "From the best, at most", phrases.percent(plan.gap) + (f", or {money}" if money else "")


def asked_figures(plan: pb.Plan) -> list[tuple[str, str]]:
    """Returns (title, text) pairs for the limits, bans and extra objectives of a plan's solve.

    An objective is extra unless it is the cost, the launch mass or the launches, which have
    headline figures anyway.
    """
    scenario, limits = plan.scenario, {x.measure: x.at_most for x in plan.options.limits}
    unusual = (n for n in phrases.minimised(plan) if n not in (COST, LAUNCH_MASS, LAUNCHES, *HARMS))
    found = harm_figures(plan) if plan.HasField("recovery") else []
    for name in dict.fromkeys([*unusual, *limits]):
        title, words = (
            measure_in_words(name),
            amount_in_words(name, measure_of(plan, name) or 0, scenario),
        )
        if name in limits:
            title = f"limit on {title}"
            words = f"{amount_in_words(name, limits[name], scenario)}; it is {words}"
        found.append((title[0].upper() + title[1:], words))
    return found + ([("Without", ", ".join(plan.options.without))] if plan.options.without else [])
