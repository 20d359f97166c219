"""Works out when missions may start, and shifts their supplies and demands to a start day."""

from collections.abc import Iterator
from copy import copy
from itertools import count
from typing import Generic, NamedTuple, TypeVar

from spacelane.v1 import scenario_pb2 as pb

Entry = TypeVar("Entry", pb.Supply, pb.Demand, pb.Payment)


class Listed(NamedTuple, Generic[Entry]):
    """A supply, demand or payment, with its mission's name (if any) and its index in its list.

    Its days count from the start of the campaign, not from the start of the mission.
    """

    mission: str
    number: int
    entry: Entry


def repeats_of(mission: pb.Mission, calendar: pb.Calendar, end_day: int) -> Iterator[list[int]]:
    """Yields a list of possible start days for each repeat of a mission, in order.

    It stops at the first repeat that cannot start before end_day. A day is left out if the mission
    would then run past the horizon.
    """
    horizon = calendar.setup_days + calendar.period_days * (calendar.cycles or 1)
    step = mission.step_days or calendar.step_days or 1
    last = mission.by_day if mission.HasField("by_day") else mission.day
    firsts = sorted(set(mission.on_days)) or range(mission.day, last + 1, step)
    reach = reach_of(mission)
    for repeat in count():
        days = (day + repeat * mission.every_days for day in firsts)
        left = [day for day in days if day + reach < horizon]
        is_over = repeat == mission.times > 0 or (repeat and not mission.every_days)
        if is_over or not left or left[0] >= end_day:
            return
        yield left


def reach_of(mission: pb.Mission) -> int:
    """Returns the days from a mission's start to the last first time of an entry, or stay's end."""
    offsets = [0, *(each.day + each.stay_days for each in mission.demands)]
    offsets += [e.day for es in (mission.supplies, mission.payments, mission.income) for e in es]
    return max(offsets)


def moved(entry: Entry, start_day: int, every_days: int = 0) -> Entry:
    """Returns a copy of a mission's supply, demand or payment, shifted by a start day.

    For a start in the cycle of a periodic model, pass the period as `every_days`.
    """
    real = copy(entry)
    real.day += start_day
    if every_days:
        real.every_days = every_days
    return real
