"""Checks a scenario's calendar, and that every cycle of a periodic model is the same."""

from datetime import date
from itertools import groupby

import numpy as np

from spacelane._common.paths import entries
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.convert import to_calendar
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.windows import window_days
from spacelane_service.checks import ranges
from spacelane_service.checks.faults import Faults

OR_EXPAND = "or use the time-expanded model."


def check_calendar(calendar: pb.Calendar, faults: Faults) -> None:
    """Adds a fault for each invalid field of a calendar, or if the calendar has no days."""
    faults.number("calendar", calendar, "setup_days", ranges.DAY)
    faults.number("calendar", calendar, "period_days", ranges.INTERVAL)
    faults.number("calendar", calendar, "cycles", ranges.CYCLES)
    faults.number("calendar", calendar, "step_days", ranges.INTERVAL)
    if calendar.start and not _is_date(calendar.start):
        faults.add("calendar.start", "This is not a date. Write it as YYYY-MM-DD.")
    if calendar.setup_days == 0 and not calendar.HasField("period_days"):
        faults.add(
            "calendar.setup_days",
            "The campaign has no days. Give setup_days, or period_days and cycles.",
        )


def check_repeats(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds a fault for each part of a scenario that would make a periodic model's cycles differ."""
    if faults.under("calendar.setup_days") or faults.under("calendar.period_days"):
        return
    calendar = to_calendar(scenario.calendar)
    if not calendar.period_days:
        faults.add("calendar.period_days", f"A periodic model needs this. Give it, {OR_EXPAND}")
        return
    if calendar.step_days > 0:
        _divides("calendar.step_days", calendar.step_days, calendar, faults)
    for path, route in entries("routes", scenario.routes):
        for at, window in entries(f"{path}.windows", route.windows):
            check_recurs(at, window, calendar, faults)
    for path, supply in entries("supplies", scenario.supplies):
        if supply.HasField("day") or not supply.unlimited:
            check_recurs(path, supply, calendar, faults)
    for path, demand in entries("demands", scenario.demands):
        check_recurs(path, demand, calendar, faults)
        ends = demand.day + demand.stay_days
        if (
            not (demand.every_days or demand.every_years)
            and demand.day < calendar.setup_days < ends
        ):
            faults.add(
                f"{path}.stay_days",
                f"It happens once and ends on day {ends}, but the cycles start on day "
                f"{calendar.setup_days}. Shorten it, lengthen calendar.setup_days, {OR_EXPAND}",
            )
    for path, launcher in entries("launchers", scenario.launchers):
        if launcher.first_day > calendar.setup_days:
            faults.add(
                f"{path}.first_day",
                f"It is after the cycles start, on day {calendar.setup_days}, so the cycles "
                f"differ. Make it earlier, lengthen calendar.setup_days, {OR_EXPAND}",
            )
        if launcher.turnaround_days > 0:
            _divides(f"{path}.turnaround_days", launcher.turnaround_days, calendar, faults)
        if launcher.HasField("last_day"):
            faults.add(f"{path}.last_day", f"The cycles repeat for ever. Remove this, {OR_EXPAND}")
        for at, outage in entries(f"{path}.outages", launcher.outages):
            if outage.day + outage.days > calendar.setup_days:
                faults.add(
                    at,
                    f"It lasts until day {outage.day + outage.days - 1}, but the cycles start on "
                    f"day {calendar.setup_days} and must all be the same. Shorten it, lengthen "
                    f"calendar.setup_days, {OR_EXPAND}",
                )


def check_open_windows(scenario: pb.Scenario, campaign: Campaign, faults: Faults) -> None:
    """Adds a fault for each route whose windows are open on different days in different cycles.

    A window with `open_days` may spill into one cycle and not into the next.
    """
    calendar = campaign.calendar
    setup, period, step = calendar.setup_days, calendar.period_days, calendar.step_days
    paths = {route.name: path for path, route in entries("routes", scenario.routes)}
    for leg in campaign.legs:
        if not (step and any(window.open_days for window in leg.windows)):
            continue
        # A cycle only gains from the spans that repeat, and only loses those that open once.
        first = window_days(leg.windows, step, setup + period)
        repeating = [window for window in leg.windows if window.opens.is_steady]
        settled = window_days(repeating, step, setup + 3 * period) - 2 * period
        if len(odd := np.setxor1d(first[first >= setup], settled[settled >= setup])):
            faults.add(
                f"{paths[leg.name]}.windows",
                f"With open_days, day {odd[0]} differs from the same day of later cycles. "
                f"Open the first window a period earlier, shorten open_days, {OR_EXPAND}",
            )


def check_windows_agree(
    scenario: pb.Scenario, campaign: Campaign, end_day: int, faults: Faults
) -> None:
    """Adds a fault where two windows of a route share a day but differ in their figures."""
    paths = {route.name: path for path, route in entries("routes", scenario.routes)}
    for name, group in groupby(campaign.legs, lambda leg: leg.name):
        if len(legs := list(group)) > 1:
            step = campaign.calendar.step_days
            opened = np.concatenate([window_days(leg.windows, step, end_day) for leg in legs])
            days, counts = np.unique(opened, return_counts=True)
            if len(twice := days[counts > 1]):
                faults.add(
                    f"{paths[name]}.windows",
                    f"Two windows are open on day {twice[0]} with different delta_v_km_s, "
                    "flight_days or c3_km2_s2. Make them agree, or give one a route of its own.",
                )


def _is_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _divides(path: str, days: int, calendar: Calendar, faults: Faults) -> bool:
    if calendar.period_days % days:
        faults.add(
            path,
            f"{days} days do not divide the period of {calendar.period_days}, so the cycles "
            f"differ. Give a divisor of the period, {OR_EXPAND}",
        )
    return calendar.period_days % days == 0


def check_recurs(
    path: str, event: pb.Window | pb.Supply | pb.Demand, calendar: Calendar, faults: Faults
) -> None:
    """Adds a fault if a window, supply or demand is not the same in every cycle.

    An event that happens only once is allowed if it falls in the setup.
    """
    if faults.under(f"{path}.day") or faults.under(f"{path}.every_days"):
        return
    if event.every_years or event.times:
        name = "every_years" if event.every_years else "times"
        remedy = "Give every_days" if event.every_years else "Remove this"
        faults.add(f"{path}.{name}", f"With {name} the cycles would differ. {remedy}, {OR_EXPAND}")
        return
    if not event.every_days:
        if event.day >= calendar.setup_days:
            faults.add(
                f"{path}.day",
                f"It happens once, on day {event.day}, but the cycles start on day "
                f"{calendar.setup_days} and must all be the same. Add every_days, lengthen "
                f"calendar.setup_days, {OR_EXPAND}",
            )
        return
    latest = calendar.setup_days + event.every_days - 1
    if _divides(f"{path}.every_days", event.every_days, calendar, faults) and event.day > latest:
        faults.add(
            f"{path}.day",
            f"It first falls on day {event.day}, so the first cycle differs from later ones. "
            f"Start it by day {latest}, lengthen calendar.setup_days, {OR_EXPAND}",
        )
