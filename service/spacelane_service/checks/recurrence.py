"""Checks how often a window, supply, demand, payment or budget falls."""

from spacelane._common.dates import date_of
from spacelane._common.recurrence import Recurring
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.checks import ranges
from spacelane_service.checks.faults import Faults


def check_recurrence(path: str, entry: Recurring, calendar: pb.Calendar, faults: Faults) -> None:
    """Adds the faults in an entry's `day`, `every_days`, `every_years` and `times`."""
    faults.number(path, entry, "day", ranges.DAY)
    faults.number(path, entry, "every_days", ranges.INTERVAL)
    faults.number(path, entry, "every_years", ranges.YEARS)
    faults.number(path, entry, "times", ranges.TIMES)
    if entry.every_years and entry.every_days:
        faults.add(f"{path}.every_years", "It has every_days too. Keep one of the two.")
    elif entry.every_years and not date_of(calendar, entry.day):
        faults.add(f"{path}.every_years", "This needs dates. Give calendar.start, or every_days.")
    has_interval = entry.HasField("every_days") or entry.HasField("every_years")
    if entry.HasField("times") and not (has_interval or isinstance(entry, pb.Payment)):
        text = "This needs an interval. Give every_days or every_years, or remove this."
        faults.add(f"{path}.times", text)
    is_always_there = isinstance(entry, pb.Supply) and entry.unlimited and not entry.HasField("day")
    if is_always_there and (entry.times or entry.every_years):
        text = "An unlimited supply with no day is always there, so it cannot repeat."
        faults.add(f"{path}.day", f"{text} Give its first day.")
