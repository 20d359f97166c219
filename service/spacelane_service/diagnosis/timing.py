"""The causes that lie in the calendar: a missed window, and a setup that is too short."""

from collections.abc import Iterator

from spacelane._common.dates import day_in_words
from spacelane_service.campaign.model import Route
from spacelane_service.campaign.reach import Departures, departure_days, sources_of
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble


def missed_window(trouble: Trouble) -> str | None:
    """Of the first demand whose item cannot be there in time, whatever else is so."""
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


def longer_setup(trouble: Trouble) -> Iterator[Ladder]:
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
    calendar = trouble.campaign.calendar
    for leg, day in _twinless(trouble):
        wraps = (day + leg.calendar_days - calendar.setup_days) // calendar.period_days
        return (
            f"The setup is too short: the cycle's flight on {leg.name}, on day {day}, wraps round, "
            f"and its twin in the setup would leave on day {day - wraps * calendar.period_days}."
        )
    return f"The setup is too short: {calendar.setup_days} days cannot get the first cycle ready."


def _twinless(trouble: Trouble) -> Iterator[tuple[Route, int]]:
    """The cycle's departures whose earliest twin would leave before day 0."""
    calendar = trouble.campaign.calendar
    for leg in (leg for leg in trouble.campaign.legs if not leg.within_cluster):
        for day in departure_days(leg, calendar, calendar.first_cycle_end):
            wraps = (day + leg.calendar_days - calendar.setup_days) // calendar.period_days
            if day >= calendar.setup_days and day < wraps * calendar.period_days:
                yield leg, day
                break
