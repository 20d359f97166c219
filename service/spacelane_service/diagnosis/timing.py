"""The causes that lie in the calendar: a missed window, and a setup that is too short."""

from collections.abc import Iterator
from typing import NamedTuple

from spacelane._common.dates import day_in_words
from spacelane._common.shortest_paths import shortest_paths
from spacelane_service.campaign.model import Calendar, Route
from spacelane_service.campaign.windows import window_days
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble
from spacelane_service.diagnosis.paths import sources_of


class _Arrival(NamedTuple):
    day: int
    wait_days: int = 0  # the longest wait for a window on the way
    window: str = ""  # and which that was


def missed_window(trouble: Trouble) -> str | None:
    """Of the first demand whose item cannot be there in time, whatever else is so."""
    campaign, calendar = trouble.campaign, trouble.scenario.calendar
    due = sorted((d for d in trouble.scenario.demands if d.amount), key=lambda demand: demand.day)
    arrivals = {item: _first_arrivals(trouble, item) for item in {demand.item for demand in due}}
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
        for day in _departures(leg, calendar, calendar.first_cycle_end):
            wraps = (day + leg.calendar_days - calendar.setup_days) // calendar.period_days
            if day >= calendar.setup_days and day < wraps * calendar.period_days:
                yield leg, day
                break


def _departures(leg: Route, calendar: Calendar, end_day: int) -> list[int]:
    if not leg.windows:
        return list(range(0, end_day, calendar.step_days))
    days: list[int] = window_days(leg.windows, calendar.step_days, end_day).tolist()
    return days


def _first_arrivals(trouble: Trouble, item: str) -> dict[str, _Arrival]:
    calendar = trouble.campaign.calendar
    end_day = min(calendar.horizon_days, calendar.first_cycle_end + 8 * calendar.period_days)

    def onward(node: str, here: _Arrival) -> Iterator[tuple[str, _Arrival]]:
        for leg in trouble.campaign.legs:
            if leg.origin.name != node or item in leg.barred:
                continue
            is_anytime = leg.within_cluster and not leg.windows
            days = [here.day] if is_anytime else _departures(leg, calendar, end_day)
            if (day := next((day for day in days if day >= here.day), None)) is not None:
                there = here._replace(day=day + leg.calendar_days)
                if leg.windows and day - here.day >= here.wait_days:
                    words = f"The first window that it can take on {leg.name}, on day {day},"
                    there = there._replace(wait_days=day - here.day, window=words)
                yield leg.destination.name, there

    sources = sources_of(trouble, item)
    return shortest_paths({node: _Arrival(day) for node, day in sources.items()}, onward)
