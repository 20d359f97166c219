"""Lists the start days that missions choose among, and the supplies and demands of each start."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from spacelane._common.recurrence import Recurrence
from spacelane._common.tours import Tour, tours_of, upsets_of
from spacelane.v1.plan_pb2 import WAY_DROPPED, WAY_STARTED_LATE, MissionRepeat
from spacelane_service.campaign.model import Campaign, Delivery, Mission, Start, Ways

Repeats = Mapping[tuple[str, int], Sequence[Start]]
"""The possible starts of each mission repeat, in order, by mission name and repeat number."""


def repeat_count(mission: Mission, horizon_days: int, end_day: int) -> int:
    """Returns how many repeats of a mission can start before `end_day` and fit the horizon."""
    end = min(end_day, horizon_days - mission.reach_days)
    earliest = Recurrence(mission.first_starts[0], mission.every_days)
    return int(min(len(earliest.before(end)), mission.times))


def repeats_before(campaign: Campaign, end_day: int) -> Repeats:
    """Returns the possible starts of every mission repeat that can begin before `end_day`."""
    horizon_days, repeats = campaign.calendar.horizon_days, {}
    for name, mission in campaign.missions.items():
        firsts = mission.first_starts
        for repeat in range(repeat_count(mission, horizon_days, end_day)):
            shift = repeat * mission.every_days
            left = firsts[: bisect_left(firsts, horizon_days - mission.reach_days - shift)]
            repeats[name, repeat] = [
                Start(name, repeat, d + shift, d - firsts[0], d > firsts[0]) for d in left
            ]
    return repeats


def ways_before(campaign: Campaign, end_day: int) -> Mapping[tuple[str, int], Ways]:
    """Returns the choices of every mission repeat that can begin before `end_day`."""
    if campaign.recovery:
        return campaign.recovery.ways
    return {
        key: Ways(starts, starts, campaign.missions[key[0]].skip_cost is not None)
        for key, starts in repeats_before(campaign, end_day).items()
    }


def record_of(campaign: Campaign, ways: Ways, start: Start | None) -> MissionRepeat:
    """Returns a plan's record of a repeat that takes a start, or is not flown if that is None."""
    first, past = ways.usual[0], ways.past or MissionRepeat()
    record = MissionRepeat(
        mission=first.mission,
        repeat=first.repeat,
        flown=start is not None,
        day=start and start.day,
        delay_days=start and start.delay_days,
        earliest_day=first.day,
        latest_day=ways.usual[-1].day,
        setbacks=past.setbacks,
    )
    if campaign.recovery and (way := start.way if start else ways.skip):
        record.setbacks.add(
            upset=len(campaign.recovery.keep.earlier.upsets),
            way=way,
            from_day=None if way in (WAY_STARTED_LATE, WAY_DROPPED) else past.day,
            day=start and start.day,
        )
    return record


def tours_at(campaign: Campaign, ways: Ways, start: Start | None) -> list[Tour]:
    """Returns the tours of a repeat that takes a start, or is not flown if that is None."""
    if not campaign.recovery:
        return [Tour(start.day)] if start else []
    return tours_of(record_of(campaign, ways, start), upsets_of(campaign.recovery.keep))


def with_entries(campaign: Campaign, end_day: int) -> Campaign:
    """Returns the campaign with the supplies and demands of every mission start added.

    Only the repeats that can begin before `end_day` are included.
    """
    if campaign.recovery or not campaign.missions:
        return campaign
    starts = [start for each in repeats_before(campaign, end_day).values() for start in each]
    supplies = (x for s in starts for x in entries_at(s, campaign.missions[s.mission].supplies))
    demands = (x for s in starts for x in entries_at(s, campaign.missions[s.mission].demands))
    return replace(
        campaign, supplies=(*campaign.supplies, *supplies), demands=(*campaign.demands, *demands)
    )


def entries_at(start: Start, entries: Sequence[Delivery]) -> Iterator[Delivery]:
    """Yields copies of a mission's supplies or demands, shifted to one possible start day.

    Each copy records `start`, since it applies only if that start is chosen.
    """
    for entry in entries:
        assert entry.days
        yield replace(entry, days=entry.days.later(start.day), start=start)
