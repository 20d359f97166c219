"""Lays out the lanes of a timeline chart. Vehicles or crew with the same history share a lane."""

from dataclasses import astuple, replace
from typing import NamedTuple

from spacelane._common.unrolling import horizon_days
from spacelane._history.itineraries import itineraries
from spacelane._history.roles import counted_items, crew_of, launch_sites
from spacelane._history.units import FLIGHTS, WAITS, Step, Unit, names
from spacelane.v1 import plan_pb2 as pb

_MOST_LANES = 32
_MOST_CYCLES = 12
_BRIEF = 0.1  # of the timeline: a mission that is shorter needs a closer look


class Lane(NamedTuple):
    """One row of a timeline chart: the itinerary shared by some identical vehicles or crew."""

    name: str
    item: str
    steps: list[Step]


class Timeline(NamedTuple):
    """The contents of a timeline chart: its rows, its range of days, and notes on what it omits."""

    lanes: list[Lane]
    first_day: int
    end_day: int
    cuts: list[str]


def timeline(plan: pb.Plan, first_day: int = 0, end_day: int | None = None) -> Timeline:
    """Returns the timeline of a plan's vehicles and crew between two days.

    Without an `end_day`, the timeline covers as much of the campaign as stays legible.
    """
    calendar, horizon = plan.scenario.calendar, horizon_days(plan.scenario.calendar)
    legible = max(first_day, calendar.setup_days) + _MOST_CYCLES * calendar.period_days
    found = itineraries(plan, legible if end_day is None else end_day)
    lanes = [lane for lane in _lanes(plan, found.units) if last_day(lane) >= first_day]
    last, cuts = found.end_day, list(found.cuts)
    if len(lanes) > _MOST_LANES and end_day is None:
        # It stops where the lanes run out, but shows at least a cycle.
        least = max(first_day, calendar.setup_days) + calendar.period_days
        last = min(last, max(lanes[_MOST_LANES].steps[0].day, least))
        lanes = [
            lane._replace(steps=[_until(step, last) for step in lane.steps if step.day < last])
            for lane in lanes
            if lane.steps[0].day < last
        ]
    if last < horizon and end_day is None:
        cuts.append(f"This stops on day {last:,} of {horizon:,}.")
    if len(lanes) > _MOST_LANES:
        cuts.append(f"These are the first {_MOST_LANES} of {len(lanes):,} lanes.")
    return Timeline(lanes[:_MOST_LANES], first_day, last, cuts)


def brief_mission(plan: pb.Plan, whole: Timeline) -> tuple[int, int] | None:
    """Returns the range of days for a zoomed-in chart of the first crewed mission, or None.

    It is None unless the mission is too short to see in the `whole` timeline.
    """
    crews = crew_of(plan.scenario)
    if not (lanes := [lane for lane in whole.lanes if lane.item in crews]):
        return None
    start = lanes[0].steps[0].day
    end = max(last_day(lane) for lane in lanes if lane.steps[0].day == start)
    is_brief = 0 < end - start < _BRIEF * (whole.end_day - whole.first_day)
    margin = (end - start) // 20 + 1
    return (max(start - margin, 0), end + margin) if is_brief else None


def last_day(lane: Lane) -> int:
    """Returns the day on which a lane's activity ends."""
    last = lane.steps[-1]
    if last.event == "refuelled":
        return max(step.end_day for step in lane.steps if step.event != "delivered")
    return last.end_day if last.event in (*FLIGHTS, *WAITS) else last.day


def _until(step: Step, day: int) -> Step:
    return step if step.event in FLIGHTS else replace(step, end_day=min(step.end_day, day))


def _lanes(plan: pb.Plan, units: list[Unit]) -> list[Lane]:
    """Returns a lane for each group of units with the same history, in order of first day.

    A lane starts when its units leave the launch site.
    """
    pads = launch_sites(plan.scenario)
    alike: dict[tuple[object, ...], tuple[list[Unit], list[Step]]] = {}
    for unit in units:
        away = (at for at, s in enumerate(unit.steps) if s.event in FLIGHTS or s.node not in pads)
        if steps := unit.steps[next(away, len(unit.steps)) :]:
            alike.setdefault((unit.item, *map(astuple, steps)), ([], steps))[0].append(unit)
    items = counted_items(plan.scenario)
    lanes = [Lane(names(group), group[0].item, steps) for group, steps in alike.values()]
    return sorted(lanes, key=lambda lane: (lane.steps[0].day, items.index(lane.item)))
