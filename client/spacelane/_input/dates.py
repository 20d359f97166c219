"""Reads dates as people type them, and turns them into days. An ambiguous date is refused."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import date, timedelta

from spacelane._common.paths import quoted
from spacelane._common.unrolling import horizon_days
from spacelane._input.sources import values_in
from spacelane.v1.scenario_pb2 import Mission, Scenario

DATED = 10**9
"""The offset added to a date's ordinal, so that a field for a day number can hold a date.

Held this way, a date follows its entry through overrides, and stays the same date if an override
moves calendar.start.
"""

DAY_FIELDS = ("day", "first_day", "by_day", "last_day", "on_days")

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_MIDNIGHT = re.compile(r"[t ]0?0:00(:00(\.0+)?)?(z|\+00:?00)?$")
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})([t ]\d+:.*)?")
_DASHES = str.maketrans("\u2010\u2011\u2013\u2212", "----")
_SERIAL_ZERO, _NEAR_DAYS = date(1899, 12, 30), 3650
_REMEDY = "Write it like 2031-03-04 or 4 Mar 2031."


def read_date(text: str) -> date | None:
    """Returns the date that a text gives, or None if the text does not look like a date at all.

    Raises ValueError if the date is ambiguous, incomplete or impossible, or has a time of day.
    """
    plain = unicodedata.normalize("NFKC", text[:100]).translate(_DASHES).strip().lower()
    plain = _MIDNIGHT.sub("", _WEEKDAY.sub("", plain))
    words = re.findall(r"[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", plain))
    months = [n for n, name in enumerate(_MONTHS, 1) for w in words if w[2:] and name.startswith(w)]
    numbers = re.findall(r"\d+", plain)
    if not (_NUMERIC.fullmatch(plain) or (months and numbers)):
        return None
    if ":" in plain:
        raise ValueError(f"{quoted(text)} has a time of day. Give the date alone.")
    years = [number for number in numbers if len(number) == 4]
    rest = [int(number) for number in numbers if len(number) <= 2]
    if len(years) != 1 or len(numbers) + len(words) != 3 or len(rest) + len(months) != 2:
        raise ValueError(f"{quoted(text)} needs a day, a month and a full year. {_REMEDY}")
    month, day = *months, *rest
    if not months and numbers[0] != years[0]:
        if month != day and max(month, day) <= 12:
            raise ValueError(
                f"{quoted(text)} is ambiguous: the day or the month may come first. Write "
                f"{years[0]}-{day:02}-{month:02} or {years[0]}-{month:02}-{day:02}."
            )
        month, day = sorted(rest)
    try:
        return date(int(years[0]), month, day)
    except ValueError:
        raise ValueError(f"There is no such date as {quoted(text)}. {_REMEDY}") from None


def required_date(text: str) -> date:
    """Returns the date that a text gives, or raises ValueError if the text is not a valid date."""
    if not (found := read_date(text)):
        raise ValueError(f"{quoted(text)} is not a date. {_REMEDY}")
    return found


def day_of(when: date, start: str) -> int:
    """Returns the campaign day of a date, counted from `start`, the scenario's calendar.start.

    Raises ValueError if there is no start, or the date is before it.
    """
    if not start:
        raise ValueError(
            "This is a date, but the calendar has no start. Give calendar.start, or a day's number."
        )
    if (day := (when - required_date(start)).days) < 0:
        raise ValueError(f"{when} is before calendar.start, {start}. Move one of the two.")
    return day


def settle_dates(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Replaces each date in a scenario with its day number, and yields any that fail.

    Each failure is the field's path and a description of the fault. A day that looks like a
    spreadsheet's serial number for a date is a failure too.
    """
    for path, entry, field, _ in values_in(scenario):
        if field.name not in DAY_FIELDS:
            continue
        held = getattr(entry, field.name)
        is_relative = path.startswith("missions.") and not isinstance(entry, Mission)
        for index, value in enumerate(held if field.is_repeated else [held]):
            if meant := _as_serial(value, scenario):
                text = f"{value} is past the horizon, and is a spreadsheet's number for {meant}."
                yield f"{path}.{index}" if field.is_repeated else path, f"{text} Write the date."
            if not 0 < value - DATED <= date.max.toordinal():
                continue
            try:
                if is_relative:
                    raise ValueError("This counts from the mission's start. Give a number of days.")
                day = day_of(date.fromordinal(value - DATED), scenario.calendar.start)
            except ValueError as error:
                day = 0
                yield f"{path}.{index}" if field.is_repeated else path, str(error)
            if field.is_repeated:
                held[index] = day
            else:
                setattr(entry, field.name, day)


def _as_serial(day: int, scenario: Scenario) -> date | None:
    """Returns the date meant by a day that looks like a spreadsheet's serial date, or else None.

    The day must be past the horizon, and the date within ten years of the campaign.
    """
    horizon = horizon_days(scenario.calendar)
    try:
        start, when = required_date(scenario.calendar.start), _SERIAL_ZERO + timedelta(day)
    except (ValueError, OverflowError):
        return None
    is_near = -_NEAR_DAYS < (when - start).days < horizon + _NEAR_DAYS
    return when if day >= horizon and is_near else None
