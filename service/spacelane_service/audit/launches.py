"""Checks each launch in a plan against its launcher's capacity and launch rate."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from spacelane.v1.plan_pb2 import Flight
from spacelane.v1.scenario_pb2 import Launcher
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.physics import Physics, Replayed, contents
from spacelane_service.audit.timetable import Timetable, lift_kg


def lift(flight: Flight, true: Replayed, physics: Physics, findings: Findings) -> None:
    """Checks that a flight has the launcher that its route needs, able to lift its load."""
    place, leg = place_of(flight), physics.times.leg(flight)
    lifts = {name: lift_kg(each, flight.route, leg) for name, each in physics.launchers.items()}
    able = {name: kg for name, kg in lifts.items() if kg is not None}
    if (flight.c3_km2_s2 if flight.HasField("c3_km2_s2") else None) != leg.c3_km2_s2:
        findings.add("figures", place, "Its c3_km2_s2 is not its window's.")
    if not (flight.launcher in able and (launcher := physics.launchers[flight.launcher])):
        if able or flight.launcher or flight.launches or leg.c3_km2_s2 is not None:
            findings.add("lift", place, f"Its launcher must be one of {sorted(able)}.")
        return
    if flight.launches < 1 or (flight.launches > 1 and not physics.times.is_static):
        findings.add("lift", place, "Each entry is one launch, or in the static model several.")
    aboard = sorted(name for name, amount in contents(flight).items() if amount)
    if not aboard:
        findings.add("lift", place, "The launch is empty.")
    for name in aboard:
        if launcher.carries and name not in launcher.carries:
            findings.add("lift", place, f"Its launcher does not carry {name}.")
    capacity_kg = flight.launches * able[flight.launcher]
    findings.at_most(
        "lift", place, true.mass_kg, capacity_kg, "It has {} kg; the launcher lifts {}."
    )
    spare_kg = max(capacity_kg - true.mass_kg, 0)
    findings.reported(place, "spare_kg", flight.spare_kg, spare_kg, capacity_kg)


def launch_rate(flights: Sequence[Flight], times: Timetable, findings: Findings) -> None:
    """Reports each launcher that flies before its first day or more often than it may."""
    for launcher in times.scenario.launchers:
        own = sorted((f.day, f.launches) for f in flights if f.launcher == launcher.name)
        place, span, most = (
            f"launcher {launcher.name}",
            launcher.per_days or 1,
            launcher.max_launches,
        )
        if times.is_static:
            fullest, most = sum(count for _, count in own), most * math.ceil(times.end_day / span)
            if launcher.turnaround_days:
                most = min(most, math.ceil(times.end_day / launcher.turnaround_days))
        else:
            if own and own[0][0] < launcher.first_day:
                text = f"It launches on day {own[0][0]}, but its first_day is {launcher.first_day}."
                findings.add("launch_rate", place, text)
            _out_of_service(launcher, [day for day, _ in own], findings)
            close, first_day = _fullest_span(own, launcher.turnaround_days, times)
            if close > 1:
                text = f"Its launch on day {first_day} is too close to another."
                findings.add("turnaround", place, text, close - 1)
            fullest, first_day = _fullest_span(own, span, times)
            place += f", {span} days from day {first_day}"
        if fullest > most:
            text = f"It makes {fullest} launches; the limit is {most}."
            findings.add("launch_rate", place, text, fullest - most)


def _out_of_service(launcher: Launcher, days: Sequence[int], findings: Findings) -> None:
    for day in days:
        is_retired = launcher.HasField("last_day") and day > launcher.last_day
        if is_retired or any(0 <= day - each.day < each.days for each in launcher.outages):
            when = "after its last_day" if is_retired else "in an outage"
            text = f"It launches on day {day}, {when}."
            findings.add("outage", f"launcher {launcher.name}", text)


def _fullest_span(
    own: Sequence[tuple[int, int]], span_days: int, times: Timetable
) -> tuple[int, int]:
    """Returns a launcher's most launches in any `span_days` days, and the first of those days.

    `own` lists the launcher's (day, launches) in order. A periodic plan's cycle is taken to repeat
    for ever.
    """
    days, sums = [day for day, _ in own], [0, *accumulate(count for _, count in own)]

    def before(day: int) -> int:
        if not times.is_periodic:
            return sums[bisect_left(days, day)]
        each_cycle = sums[-1] - sums[bisect_left(days, times.setup_days)]
        return sums[bisect_left(days, times.folded(day))] + each_cycle * times.crossings(day)

    spans = ((before(day + span_days) - before(day), day) for day in days)
    return max(spans, key=lambda span: span[0], default=(0, 0))
