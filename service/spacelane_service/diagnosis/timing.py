"""Finds causes of infeasibility in the calendar, such as a missed window or a short setup."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

from spacelane._common.dates import day_in_words
from spacelane_service.campaign.model import Campaign, Route
from spacelane_service.campaign.reach import Departures, departure_days, sources_of
from spacelane_service.campaign.serving import Serving, Unserved
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble


def missed_window(trouble: Trouble) -> str | None:
    """Returns a message about the first demand that is due before its item can arrive, or None.

    Only windows and flight times are considered, so the demand fails whatever else is changed.
    """
    campaign, calendar = trouble.campaign, trouble.scenario.calendar
    due = sorted((d for d in trouble.scenario.demands if d.amount), key=lambda demand: demand.day)
    timetable = Departures(campaign)
    arrivals = {
        item: timetable.first_arrivals(item, sources_of(trouble.campaign, item))
        for item in {demand.item for demand in due}
    }
    for demand in due:
        is_required = (
            not demand.HasField("shortfall_cost") and demand.day < campaign.calendar.horizon_days
        )
        first = arrivals[demand.item].get(demand.node)
        if is_required and first and first.day > demand.day:
            late = "1 day" if first.day == demand.day + 1 else f"{first.day - demand.day:,} days"
            by = f"{first.window} arrives" if first.window else "The quickest way arrives"
            return (
                f"The first arrival of {demand.item} at {demand.node} is "
                f"{day_in_words(calendar, first.day)}; the demand is "
                f"{day_in_words(calendar, demand.day)}. {by} {late} "
                f"late, so it cannot be there before day {first.day}."
            )
    return None


def unserved_demand(trouble: Trouble) -> str | None:
    """Returns a message about a required mission or demand that no flight can serve, or None."""
    campaign = trouble.campaign
    for each in Serving(campaign).hopeless():
        due = campaign.day_in_words(each.day)
        if each.mission:
            return (
                f"No flight can serve any start of {each.mission}, which must be flown. With its "
                f"first start, {each.item} cannot be at {each.node} by {due}."
            )
        if late := _late_supply(campaign, each):
            return late
    return None


def _late_supply(campaign: Campaign, demand: Unserved) -> str | None:
    """Returns a message if a demand's item is supplied too late to be flown to it, or None."""
    departures = Departures(campaign)

    def is_too_late(node: str, day: int) -> bool:
        first = departures.first_arrivals(demand.item, {node: day}).get(demand.node)
        return not first or first.day > demand.day

    for node, day in sources_of(campaign, demand.item).items():
        last_day = bisect_left(range(day), True, key=partial(is_too_late, node)) - 1
        if last_day >= 0 and node != demand.node:
            return (
                f"{demand.item} is supplied at {node} on {campaign.day_in_words(day)}, "
                f"{days_after(day - last_day)} the last flight that could take it to {demand.node} "
                f"by {campaign.day_in_words(demand.day)} has left."
            )
    return None


def days_after(days: int) -> str:
    """Returns a number of days as a phrase such as `1 day after` or `30 days after`."""
    return "1 day after" if days == 1 else f"{days:,} days after"


def longer_setup(trouble: Trouble) -> Iterator[Ladder]:
    """Yields one list of changes that lengthen the setup phase, the shortest setup first."""
    calendar = trouble.campaign.calendar
    period, ends = calendar.period_days, set[int]()
    for leg, day in _twinless(trouble):
        ends.update((day + leg.calendar_days - period + 1, day + 1))
    ends.update(calendar.setup_days + cycles * period for cycles in (1, 2))
    yield [
        Change(
            f"lengthen the setup from {calendar.setup_days} days to {days}",
            "calendar.setup_days",
            days,
        )
        for days in sorted(ends)
        if days > calendar.setup_days
    ]


def short_setup(trouble: Trouble) -> str:
    """Returns a message that says why the setup phase is too short for the first cycle."""
    calendar = trouble.campaign.calendar
    for leg, day in _twinless(trouble):
        wraps = (day + leg.calendar_days - calendar.setup_days) // calendar.period_days
        return (
            f"The setup is too short: the cycle's flight on {leg.name}, on day {day}, lands in a "
            "later cycle, and its twin in the setup would leave on day "
            f"{day - wraps * calendar.period_days}."
        )
    return f"The setup is too short: {calendar.setup_days} days cannot get the first cycle ready."


def _twinless(trouble: Trouble) -> Iterator[tuple[Route, int]]:
    """Yields (route, day) for each departure in the cycle that the setup is too short for.

    A flight that lands in a later cycle needs copies (twins) that leave in the setup phase, so that
    the first cycle gets the same arrivals. These are the flights whose earliest copy would leave
    before day 0. Only the first such day is yielded for each version of a route.
    """
    calendar = trouble.campaign.calendar
    for leg in (leg for leg in trouble.campaign.legs if not leg.within_cluster):
        for day in departure_days(leg, calendar, calendar.first_cycle_end):
            wraps = (day + leg.calendar_days - calendar.setup_days) // calendar.period_days
            if day >= calendar.setup_days and day < wraps * calendar.period_days:
                yield leg, day
                break
