"""Puts missions' supplies and demands on the days that a plan chose for those missions."""

from copy import copy
from typing import TypeVar

from spacelane._common.unrolling import is_periodic
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Demand, Mission, Supply

Entry = TypeVar("Entry", Supply, Demand)


def demands_of(plan: pb.Plan) -> list[Demand]:
    """Returns the demands of a plan's scenario and its flown missions, on their campaign days."""
    return [
        *plan.scenario.demands,
        *(_moved(plan, d, day) for m, day in _flown(plan) for d in m.demands),
    ]


def supplies_of(plan: pb.Plan) -> list[Supply]:
    """Returns the supplies of a plan's scenario and its flown missions, on their campaign days."""
    return [
        *plan.scenario.supplies,
        *(_moved(plan, s, day) for m, day in _flown(plan) for s in m.supplies),
    ]


def length_days(mission: Mission) -> int:
    """Returns the days from a mission's start to its last supply, demand, payment or income.

    An entry that repeats counts at its first time, and a stay counts to its end.
    """
    days = [each.day + each.stay_days for each in mission.demands]
    days += [each.day for each in mission.supplies]
    return max([0, *days, *(each.day for each in (*mission.payments, *mission.income))])


def _flown(plan: pb.Plan) -> list[tuple[Mission, int]]:
    missions = {mission.name: mission for mission in plan.scenario.missions}
    return [
        (missions[m.mission], m.day) for m in plan.missions if m.flown and m.mission in missions
    ]


def _moved(plan: pb.Plan, entry: Entry, start_day: int) -> Entry:
    real, calendar = copy(entry), plan.scenario.calendar
    real.day += start_day
    if is_periodic(plan) and start_day >= calendar.setup_days:
        real.every_days = calendar.period_days
    return real
