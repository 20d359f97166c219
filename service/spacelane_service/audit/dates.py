"""Checks the calendar dates that a plan gives beside its days."""

from datetime import date

from spacelane_service.audit.findings import Findings
from spacelane_service.audit.timetable import Timetable


def check_date(
    place: str, given: str, day: int | None, times: Timetable, findings: Findings
) -> None:
    """Reports a date that is not the calendar date of a given day of the campaign."""
    start = times.scenario.calendar.start
    ordinal = date.fromisoformat(start).toordinal() + day if start and day is not None else 0
    true = date.fromordinal(ordinal).isoformat() if 0 < ordinal <= date.max.toordinal() else ""
    if given != true:
        findings.add("figures", place, f"It gives a date as {given!r}, but that is {true!r}.")
