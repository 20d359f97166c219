"""Puts the business case of a plan with income into words."""

from collections.abc import Iterator

from spacelane._common.dates import date_of
from spacelane._history.returns import HIGHEST_RATE, LOWEST_RATE, Returns, returns_of
from spacelane._show import phrases
from spacelane.v1 import plan_pb2 as pb


def business_figures(plan: pb.Plan) -> Iterator[tuple[str, str, str]]:
    """Yields the name, the value and an explanation of each figure of a plan's business case."""
    if not (returns := returns_of(plan)):
        return

    def when(day: int) -> str:
        return date_of(plan.scenario.calendar, day) or f"day {day:,}"

    yield "Internal rate of return", *_rate(returns)
    if returns.payback_day is None:
        yield "Payback", "never", "The campaign ends before its income has covered its spending."
    elif returns.peak_cash:
        covered = "From then on, the income so far covers the spending so far, with no discount."
        yield "Payback", when(returns.payback_day), covered
    else:
        yield "Payback", "not needed", "The income so far always covers the spending so far."
    deepest = f"Spending is furthest ahead of income on {when(returns.peak_day)}."
    peak = phrases.money(plan, returns.peak_cash)
    yield "Peak cash needed", peak, deepest if returns.peak_cash else ""


def _rate(returns: Returns) -> tuple[str, str]:
    rates = [f"{100 * rate:,.1f}%" for rate in returns.rates]
    if len(rates) == 1:
        return rates[0], "At this yearly discount rate, the plan's net present value would be 0."
    if rates:
        return "no single rate", (
            f"The net present value is 0 at {' and at '.join(rates)} a year, because the cash flow "
            "changes direction more than once. Judge the plan by its net present value."
        )
    if not returns.has_deficit:
        return "none", "No day has more spending than income, so nothing is invested."
    if not returns.has_surplus:
        return "none", "No day has more income than spending, so nothing is returned."
    return "none", (
        f"No yearly discount rate from {LOWEST_RATE:.1%} to {HIGHEST_RATE:,.0%} makes the net "
        "present value 0."
    )
