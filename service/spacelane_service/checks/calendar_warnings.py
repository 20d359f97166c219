"""Warns of launch rates and budgets that a scenario's calendar makes misleading."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cache

from spacelane._common.budgets import budget_days
from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane._common.recurrence import Recurrence
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.events import event_days, scheduled_days
from spacelane_service.campaign.missions import with_entries
from spacelane_service.campaign.model import Campaign
from spacelane_service.checks.faults import Fault

_FAR_FEWER = 3  # Warn if the calendar allows this many times fewer launches than the rate.


def unreachable_rates(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    """Yields a warning for each launcher with far too few days to fly on to reach its rate.

    The rate is `max_launches` in `per_days` days. A launcher whose routes have windows is left out,
    as the windows are meant to limit it.
    """
    calendar, end_day = campaign.calendar, campaign.calendar.first_cycle_end
    events = cache(lambda: event_days(with_entries(campaign, end_day), end_day, periodic=False))
    for launcher in campaign.launchers:
        routes, span = campaign.legs_of(launcher), launcher.per_days
        is_on_grid = 0 < calendar.step_days <= _FAR_FEWER * span
        has_own_days = launcher.turnaround_days or any(route.windows for route in routes)
        if span == 1 or is_on_grid or has_own_days:
            continue
        days = {
            day
            for route in routes
            for day in scheduled_days(route, calendar, end_day) or events()[route.origin.cluster]
            if day >= launcher.first_day
        }
        rounds, free_day = 0, 0
        for day in sorted(days):
            if day >= free_day:
                rounds, free_day = rounds + 1, day + span
        if launcher.max_launches and 0 < _FAR_FEWER * rounds * span < end_day - launcher.first_day:
            yield (
                f"{launcher.path}.max_launches",
                f"It cannot reach its rate of {launcher.max_launches:,} in {span:,} days. "
                "It flies only on days when something else happens, and those allow it "
                f"{rounds * launcher.max_launches:,} in {end_day - launcher.first_day:,} days. "
                "Give a short calendar.step_days, or give max_launches for the whole time from one "
                "such day to the next.",
            )


def cut_budgets(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    """Yields a warning for each budget that starts midway through a repeating budget's period.

    Such a budget ends that period early, so its unspent money is lost unless `carry_over` is set.
    """
    budgets = scenario.economics.budgets
    repeated = (each for each in budgets if Recurrence.of(each, scenario.calendar).repeats)
    days = sorted({day for each in repeated for day in budget_days(each, scenario)})
    for path, budget in entries("economics.budgets", budgets):
        at = bisect_left(days, budget.day)
        if at and budget.day not in days[at : at + 1] and not scenario.economics.carry_over:
            began = day_in_words(scenario.calendar, days[at - 1])
            yield (
                f"{path}.day",
                f"It ends the budget period that began on {began}, so what is left of that is "
                f"lost, and the rest of the period has only this {budget.amount:,.10g}. To add to "
                "that period, give it the period's first day. Or set economics.carry_over.",
            )
