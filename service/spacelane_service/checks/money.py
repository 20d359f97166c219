"""Checks a scenario's economics, budgets and prices."""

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


def _budget(path: str, budget: pb.Budget, calendar: pb.Calendar, faults: Faults) -> None:
    faults.number(path, budget, "amount", ranges.COST, required=True)
    check_recurrence(path, budget, calendar, faults)
    if budget.day >= horizon_days(calendar) and not faults.under("calendar"):
        faults.add(
            f"{path}.day",
            f"It first falls on {day_in_words(calendar, budget.day)}, past the horizon. "
            "Move it earlier, or lengthen the calendar.",
        )
