"""Turns a campaign's day numbers into calendar dates."""

from datetime import date, timedelta

from spacelane.v1.scenario_pb2 import Calendar


def date_of(calendar: Calendar, day: int | None) -> str:
    """Returns the date of a campaign day as YYYY-MM-DD, or "" if the day has no date.

    It has none if the day is None, the calendar has no start, or the date would be past 9999.
    """
    if not calendar.start or day is None:
        return ""
    try:
        return (date.fromisoformat(calendar.start) + timedelta(day)).isoformat()
    except (OverflowError, ValueError):
        return ""


def day_in_words(calendar: Calendar, day: int) -> str:
    """Returns a day as text like `day 30 (2031-03-04)`, or `day 30` if the day has no date."""
    dated = date_of(calendar, day)
    return f"day {day} ({dated})" if dated else f"day {day}"
