"""Works out, independently of the optimiser, the days on which something falls."""

from collections.abc import Sequence
from datetime import date, timedelta

from spacelane.v1 import scenario_pb2 as pb

Event = pb.Window | pb.Supply | pb.Demand | pb.Payment | pb.Budget


def occurrences(event: Event, calendar: pb.Calendar, end_day: int) -> Sequence[int]:
    """Returns the days before end_day on which an entry of a scenario falls."""
    if event.every_days:
        last = event.day + (event.times - 1) * event.every_days if event.times else end_day
        return range(event.day, min(last + 1, end_day), event.every_days)
    days: list[int] = []
    day: int | None = event.day
    while day is not None and day < end_day and not 0 < event.times == len(days):
        days.append(day)
        years = event.every_years * len(days)
        day = _anniversary(date.fromisoformat(calendar.start), event.day, years) if years else None
    return days


def _anniversary(start: date, day: int, years: int) -> int | None:
    if day > (date.max - start).days or (start + timedelta(day)).year + years > date.max.year:
        return None
    first = start + timedelta(day)
    try:
        return (first.replace(year=first.year + years) - start).days
    except ValueError:  # 29 February
        return (date(first.year + years, 3, 1) - start).days
