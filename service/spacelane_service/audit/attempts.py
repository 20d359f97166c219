"""Works out what a recovery's missions may do, and on which days their entries then fall."""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar, Demand, Mission
from spacelane_service.audit.recurrence import occurrences
from spacelane_service.audit.starts import Entry, moved, reach_of


class Attempt(NamedTuple):
    """One tour of a repeat: its first start, each upset that put it off, and any that ended it."""

    day: int
    put_off: list[tuple[pb.Upset, int]]
    aborted_by: pb.Upset | None = None


class Time(NamedTuple):
    """One time that an entry of an attempt falls."""

    number: int  # among the times of that entry
    day: int
    order_day: int  # of a supply
    is_dropped: bool
    is_ordered: bool  # It was not dropped before the day of its order.


def last_kept_day(upset: pb.Upset) -> int:
    """Returns the last day whose flights, orders and starts an upset leaves as they were."""
    return upset.day if upset.HasField("flight") else upset.day - 1


def attempts_of(repeat: pb.MissionRepeat, upsets: Sequence[pb.Upset]) -> list[Attempt]:
    """Returns the attempts that a repeat has made, or is to make, in order."""
    found, is_going = list[Attempt](), False
    for each in (each for each in repeat.setbacks if each.HasField("from_day")):
        found += [] if is_going else [Attempt(each.from_day, [])]
        if is_going := each.way == pb.WAY_PUT_OFF:
            found[-1].put_off.append((upsets[each.upset], each.day - each.from_day))
        else:
            found[-1] = found[-1]._replace(aborted_by=upsets[each.upset])
    return found + [Attempt(repeat.day, [])] * (repeat.flown and not is_going)


def times_of(entry: Entry, attempt: Attempt, calendar: Calendar, end_day: int) -> Iterator[Time]:
    """Yields each time of an attempt's entry, including those that are dropped."""

    def first_open_day(upset: pb.Upset) -> int:
        return upset.day if isinstance(entry, Demand) else last_kept_day(upset) + 1

    for number, day in enumerate(occurrences(moved(entry, attempt.day), calendar, end_day)):
        order_day = day - getattr(entry, "lead_days", 0)
        for upset, days in attempt.put_off:
            day, order_day = (d + days * (d >= first_open_day(upset)) for d in (day, order_day))
        end = first_open_day(attempt.aborted_by) if attempt.aborted_by else end_day
        yield Time(number, day, order_day, day >= min(end, end_day), order_day < end)


def once(entry: Entry, day: int) -> Entry:
    """Returns a copy of an entry that falls only on one day of the campaign."""
    single = copy(entry)
    single.day = day
    for name in ("every_days", "every_years", "times"):
        single.ClearField(name)  # type: ignore[arg-type]
    return single


def has_begun(kept: pb.MissionRepeat | None, upsets: Sequence[pb.Upset]) -> bool:
    """Returns whether a repeat of the earlier plan is under way, or done, at the last upset."""
    if not (kept and kept.flown):
        return False
    return bool(attempts_of(kept, upsets)[-1].put_off) or kept.day <= last_kept_day(upsets[-1])


def choices(
    mission: Mission,
    usual: Sequence[int],
    kept: pb.MissionRepeat | None,
    upsets: Sequence[pb.Upset],
    calendar: Calendar,
    end_day: int,
) -> Iterator[pb.MissionRepeat]:
    """Yields the start and setbacks of each record that a repeat may have after the last upset."""
    before, now = list(kept.setbacks) if kept else [], upsets[-1]
    is_begun = has_begun(kept, upsets)

    def record(day: int | None, way: pb.Way.ValueType = pb.WAY_UNSPECIFIED) -> pb.MissionRepeat:
        was = kept.day if kept and is_begun else None
        setback = pb.Setback(upset=len(upsets) - 1, way=way, from_day=was, day=day)
        return pb.MissionRepeat(
            flown=day is not None, day=day, setbacks=before + [setback] * bool(way)
        )

    def steps_after(day: int) -> range:
        step = mission.step_days or calendar.step_days
        return range(day + step, end_day - reach_of(mission), step) if step else range(0)

    late = steps_after(usual[-1])
    if kept and before and not kept.flown:
        yield record(None)
    elif not (kept and is_begun):
        yield from (record(day) for day in usual if day > last_kept_day(now))
        if mission.HasField("skip_cost") and not before:
            yield record(None)
            return
        yield from (record(day, pb.WAY_STARTED_LATE) for day in late if day > last_kept_day(now))
        yield record(None, pb.WAY_DROPPED)
    elif (attempt := attempts_of(kept, upsets)[-1]).day in (*usual, *late):
        yield record(kept.day)
        if _is_unfinished(mission, attempt, now, calendar, end_day):
            yield from (record(day, pb.WAY_PUT_OFF) for day in steps_after(kept.day))
            after = max(kept.day, last_kept_day(now))
            yield from (record(d, pb.WAY_STARTED_ANEW) for d in (*usual, *late) if d > after)
            yield record(None, pb.WAY_GIVEN_UP)


def _is_unfinished(
    mission: Mission, attempt: Attempt, upset: pb.Upset, calendar: Calendar, end_day: int
) -> bool:
    def days(entry: Entry) -> list[int]:
        return [t.day for t in times_of(entry, attempt, calendar, end_day) if not t.is_dropped]

    others = [day for each in mission.supplies for day in days(each)]
    others += (day for each in (*mission.payments, *mission.income) for day in days(each))
    return any(day > last_kept_day(upset) for day in others) or any(
        day >= upset.day or day + each.stay_days > upset.day
        for each in mission.demands
        for day in days(each)
    )
