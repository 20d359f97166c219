"""Works out the budget periods of a scenario, and the money that each period is given."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from spacelane._common.dates import date_of
from spacelane._common.recurrence import days_of
from spacelane._common.unrolling import horizon_days
from spacelane.v1.scenario_pb2 import Budget, Scenario

SPENDING_KINDS = ("launches", "purchases", "development", "routes", "payments")
"""The kinds of charge that are money paid out, and so count against a budget."""


def budget_amounts(scenario: Scenario) -> dict[int, float]:
    """Returns the money granted for each budget period, by the period's first day, in order."""
    amounts: dict[int, float] = defaultdict(float)
    for budget in scenario.economics.budgets:
        for day in budget_days(budget, scenario):
            amounts[day] += budget.amount
    return dict(sorted(amounts.items()))


def budget_days(budget: Budget, scenario: Scenario) -> Sequence[int]:
    """Returns the days within the campaign on which a budget grants its amount."""
    return days_of(budget, scenario.calendar, horizon_days(scenario.calendar))


def year_days(scenario: Scenario) -> list[int]:
    """Returns the campaign day on which each calendar year begins, starting with day 0.

    If the scenario has no dates, a year is 365 days.
    """
    calendar, yearly = scenario.calendar, Budget(every_days=365)
    if date_of(calendar, horizon_days(calendar)):
        new_year = 1 - date.fromisoformat(calendar.start).timetuple().tm_yday
        yearly = Budget(day=new_year, every_years=1)
    return [max(day, 0) for day in budget_days(yearly, scenario)]
