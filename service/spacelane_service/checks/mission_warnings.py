"""Warns of missions and mission start days that a plan can never choose."""

from bisect import bisect_left
from collections.abc import Iterator

from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.missions import repeat_count, repeats_before
from spacelane_service.campaign.model import Campaign, Delivery, Mission, Payment
from spacelane_service.campaign.serving import Serving
from spacelane_service.checks.faults import Fault

_MOST_STARTS_TRIED = 3000


def mission_warnings(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    """Yields warnings of missions that never repeat, never pay, or have unusable start days."""
    calendar, missions = campaign.calendar, campaign.missions
    if not missions:
        return
    followed = {link.mission for mission in missions.values() for link in mission.after}
    serving = Serving(campaign)
    repeats, tried = repeats_before(campaign, calendar.first_cycle_end), 0
    for path, listed in entries("missions", scenario.missions):
        mission = missions[listed.name]
        if listed.times > 1 and not listed.every_days:
            yield f"{path}.times", "Without every_days it happens once. Give every_days."
        if mission.name not in followed and _only_costs(mission, campaign):
            yield (
                f"{path}.skip_cost",
                "Flying it gains no more than it pays, so it will always be skipped. Give it "
                "income, or a skip_cost of what it is worth; or remove this, to make it fly.",
            )
        starts = [s for (name, _), own in repeats.items() if name == mission.name for s in own]
        yield from _cut_short(mission, campaign)
        if (tried := tried + len(starts)) <= _MOST_STARTS_TRIED:
            lost = [(start, why) for start in starts if (why := serving.unserved(start))]
            for start, why in lost[:1]:
                more = f", nor {len(lost) - 1:,} more of its {len(starts):,}" if lost[1:] else ""
                yield (
                    f"{path}.{'on_days' if listed.on_days else 'day'}",
                    f"No flight can serve its start on {day_in_words(scenario.calendar, start.day)}"
                    f"{more}: {why.item} cannot be at {why.node} by "
                    f"{day_in_words(scenario.calendar, why.day)}. "
                    "Line its starts up with the windows.",
                )


def _cut_short(mission: Mission, campaign: Campaign) -> Iterator[Fault]:
    """Yields a warning for each entry of a mission that may fall fewer times than its `times`."""
    end_day, firsts = campaign.calendar.horizon_days, mission.first_starts
    shift = (repeat_count(mission, end_day, end_day) - 1) * mission.every_days
    last_start = shift + firsts[bisect_left(firsts, end_day - mission.reach_days - shift) - 1]
    entries: list[Delivery | Payment] = [*mission.supplies, *mission.demands]
    for entry in (*entries, *mission.payments, *mission.income):
        if not (days := entry.days) or days.times < 2:
            continue
        if not days.repeats:
            yield f"{entry.path}.times", "It has no interval, so it falls once. Give every_days."
        elif (fallen := len(days.later(last_start).before(end_day))) < days.times:
            yield (
                f"{entry.path}.times",
                f"If the mission starts on {campaign.day_in_words(last_start)}, only {fallen:,} of "
                f"these {days.times:,} times fall before the campaign ends, and the rest are "
                "dropped. Lengthen the calendar, or allow only earlier starts.",
            )


def _only_costs(mission: Mission, campaign: Campaign) -> bool:
    """Returns whether skipping a mission is always better than flying it.

    That is so if it leaves nothing for other missions and, whenever it starts, its income and the
    skip cost that it avoids come to less than it costs.
    """
    if (
        mission.skip_cost is None
        or mission.leaves_something
        or any(each.days.repeats for each in mission.income)
    ):
        return False
    days = mission.first_starts[-1] - mission.first_starts[0] + mission.reach_days
    paid = sum(each.amount for each in mission.payments) / (1 + campaign.discount_rate) ** min(
        days / 365, 99
    )
    gain = mission.skip_cost + sum(each.amount for each in mission.income)
    return bool(gain < paid or (not gain and mission.demands))
