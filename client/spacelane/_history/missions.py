"""What a plan's chosen starts make of its missions."""

from copy import copy
from typing import TypeVar

from spacelane._common.unrolling import is_periodic
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Demand, Mission, Supply

Entry = TypeVar("Entry", Supply, Demand)


def demands_of(plan: pb.Plan) -> list[Demand]:
    """The scenario's own, and those of the missions that are flown, on their real days."""
    return [
        *plan.scenario.demands,
        *(_moved(plan, d, day) for m, day in _flown(plan) for d in m.demands),
    ]


def supplies_of(plan: pb.Plan) -> list[Supply]:
    """Likewise."""
    return [
        *plan.scenario.supplies,
        *(_moved(plan, s, day) for m, day in _flown(plan) for s in m.supplies),
    ]


def length_days(mission: Mission) -> int:
    """From its start to the first time of its last entry, or the end of its last stay."""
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
