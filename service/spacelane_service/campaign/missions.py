"""Lists the start days that missions choose among, and the supplies and demands of each start."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from spacelane._common.recurrence import Recurrence
from spacelane_service.campaign.model import Campaign, Delivery, Mission, Start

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
            repeats[name, repeat] = [Start(name, repeat, d + shift, d - firsts[0]) for d in left]
    return repeats


def with_entries(campaign: Campaign, end_day: int) -> Campaign:
    """Returns the campaign with the supplies and demands of every mission start added.

    Only the repeats that can begin before `end_day` are included.
    """
    if not campaign.missions:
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
    for index, entry in enumerate(entries):
        assert entry.days
        yield replace(entry, days=entry.days.later(start.day), start=start, entry=index)
