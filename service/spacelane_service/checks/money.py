"""Checks a scenario's economics, budgets and prices."""

import math
from collections.abc import Iterator
from typing import Any

from spacelane._common.budgets import budget_days
from spacelane._common.dates import day_in_words
from spacelane._common.entries import supplies_in
from spacelane._common.paths import entries
from spacelane._common.unrolling import horizon_days
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.recurrence import check_recurrence


def check_money(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds the faults in a scenario's discount rate, currency, prices and budgets."""
    faults.number("economics", scenario.economics, "discount_rate", ranges.DISCOUNT)
    _inflation(scenario, faults)
    _lead_times(scenario, faults)
    if len(scenario.economics.currency) > limits.MAX_NAME_LENGTH:
        faults.add("economics.currency", f"Shorten it to {limits.MAX_NAME_LENGTH} characters.")
    for path, entry, field in prices_in(scenario):
        faults.number(path, entry, field, ranges.COST, required=field == "amount")
        if entry.HasField(field) and not scenario.HasField("economics"):
            faults.add(
                f"{path}.{field}",
                "A price needs economics. Add `economics: {currency: M$}`, or remove this.",
            )
        if isinstance(entry, pb.Payment):
            check_recurrence(path, entry, scenario.calendar, faults)
    for path, demand in entries("demands", scenario.demands):
        if demand.HasField("stay_days") and demand.HasField("shortfall_cost"):
            faults.add(f"{path}.shortfall_cost", "A stay cannot fall short. Remove one of the two.")
    periods = 0
    for path, budget in entries("economics.budgets", scenario.economics.budgets):
        _budget(path, budget, scenario.calendar, faults)
        if not (faults.under(path) or faults.under("calendar")):
            periods += len(budget_days(budget, scenario))
        if periods > limits.MAX_BUDGET_PERIODS:
            text = f"They make over {limits.MAX_BUDGET_PERIODS:,} periods. Use a longer every_days."
            faults.add("economics.budgets", text)
            return


def prices_in(scenario: pb.Scenario) -> Iterator[tuple[str, Any, str]]:
    """Yields (path, message, field name) for each price field that requires `economics`.

    The field is yielded whether or not the scenario sets it.
    """
    yield from ((path, supply, "cost") for path, supply in supplies_in(scenario))
    for listing, field in (
        ("launchers", "cost"),
        ("vehicles", "development_cost"),
        ("demands", "shortfall_cost"),
        ("missions", "delay_cost"),
        ("missions", "skip_cost"),
    ):
        yield from ((path, x, field) for path, x in entries(listing, getattr(scenario, listing)))
    for path, mission in entries("missions", scenario.missions):
        for listing in ("payments", "income"):
            sums = entries(f"{path}.{listing}", getattr(mission, listing))
            yield from ((at, each, "amount") for at, each in sums)


def _inflation(scenario: pb.Scenario, faults: Faults) -> None:
    faults.number("economics", scenario.economics, "inflation_rate", ranges.DISCOUNT)
    if faults.under(path := "economics.inflation_rate") or faults.under("calendar"):
        return
    years = horizon_days(scenario.calendar) / 365
    if years * math.log1p(scenario.economics.inflation_rate) > math.log(limits.MAX_INFLATION):
        text = f"In {years:,.0f} years it multiplies prices over {limits.MAX_INFLATION:,.0f} times."
        faults.add(path, f"{text} It is a fraction: write 3% as 0.03, or as `3 %`.")
    is_uneven = scenario.economics.inflation_rate or any(s.lead_days for s in scenario.supplies)
    if is_uneven and scenario.calendar.cycles > limits.MAX_UNEVEN_CYCLES:
        text = "With inflation or lead times, a plan lists the charges of every cycle."
        faults.add("calendar.cycles", f"{text} Give at most {limits.MAX_UNEVEN_CYCLES:,}.")


def _lead_times(scenario: pb.Scenario, faults: Faults) -> None:
    for path, supply in supplies_in(scenario):
        faults.number(path, supply, "lead_days", ranges.DAY)
        if supply.HasField("lead_days") and not supply.HasField("cost"):
            text = "Only what is bought is ordered. Give the supply a cost, which may be 0."
            faults.add(f"{path}.lead_days", text)
        elif path.startswith("missions.") and supply.lead_days > supply.day >= 0:
            faults.add(
                f"{path}.lead_days",
                f"It would be ordered before its mission starts, as it comes on day {supply.day}. "
                "Shorten this, or start the mission earlier and give its entries later days.",
            )


def _budget(path: str, budget: pb.Budget, calendar: pb.Calendar, faults: Faults) -> None:
    faults.number(path, budget, "amount", ranges.COST, required=True)
    check_recurrence(path, budget, calendar, faults)
    if budget.day >= horizon_days(calendar) and not faults.under("calendar"):
        faults.add(
            f"{path}.day",
            f"It first falls on {day_in_words(calendar, budget.day)}, past the horizon. "
            "Move it earlier, or lengthen the calendar.",
        )
