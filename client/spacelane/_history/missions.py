"""Puts missions' supplies and demands on the days that a plan chose for those missions."""

from collections.abc import Iterator
from copy import copy
from typing import TypeVar

from spacelane._common.recurrence import Recurrence
from spacelane._common.tours import Tour, tours_of
from spacelane._common.unrolling import horizon_days, is_periodic
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Demand, Mission, Supply

Entry = TypeVar("Entry", Supply, Demand)


def demands_of(plan: pb.Plan) -> list[Demand]:
    """Returns the demands of a plan's scenario and its missions, on their campaign days."""
    found = list(plan.scenario.demands)
    for mission, tour in tours_in(plan):
        found += (real for each in mission.demands for real in _real(plan, each, tour))
    return found


def supplies_of(plan: pb.Plan) -> list[Supply]:
    """Returns the supplies of a plan's scenario and its missions, on their campaign days."""
    found = list(plan.scenario.supplies)
    for mission, tour in tours_in(plan):
        found += (real for each in mission.supplies for real in _real(plan, each, tour))
    return found


def tours_in(plan: pb.Plan) -> list[tuple[Mission, Tour]]:
    """Returns each attempt that a plan makes at a repeat of a mission."""
    missions = {mission.name: mission for mission in plan.scenario.missions}
    return [
        (missions[each.mission], tour)
        for each in plan.missions
        if each.mission in missions
        for tour in tours_of(each, plan.recovery.upsets)
    ]


def end_of(mission: Mission, tour: Tour) -> int:
    """Returns the day on which a tour is broken off, or by which each entry has fallen once."""
    if tour.abort:
        return tour.abort.day
    start = tour.start_day
    days = [tour.day_of(start + x.day, is_demand=True) + x.stay_days for x in mission.demands]
    days += (tour.day_of(start + each.day) for each in mission.supplies)
    days += (tour.day_of(start + each.day) for each in (*mission.payments, *mission.income))
    return max([start, *days])


def _real(plan: pb.Plan, entry: Entry, tour: Tour) -> Iterator[Entry]:
    """Yields a mission's entry on its real days, which a setback may space unevenly."""
    real, calendar = copy(entry), plan.scenario.calendar
    if not (tour.delays or tour.abort):
        real.day += tour.start_day
        if is_periodic(plan) and tour.start_day >= calendar.setup_days:
            real.every_days = calendar.period_days
        yield real
        return
    days = Recurrence.of(entry, calendar)
    for day in tour.times(days, horizon_days(calendar), isinstance(entry, Demand)).values():
        real = copy(entry)
        real.day, real.times = day, 1
        if isinstance(real, Demand) and real.stay_days and tour.abort:
            real.stay_days = min(real.stay_days, tour.abort.day - day)
        yield real
