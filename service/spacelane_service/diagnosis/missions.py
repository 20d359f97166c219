"""Proposes changes to an infeasible scenario's missions: later starts, looser links and skips."""

from collections.abc import Iterator

from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane._common.recurrence import Recurrence
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble

_MOST_RUNGS = 200


def later_starts(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each mission, a list of changes that let it start later."""
    calendar = trouble.campaign.calendar
    for path, listed in entries("missions", trouble.scenario.missions):
        mission = trouble.campaign.missions[listed.name]
        first, last = mission.first_starts[0], mission.first_starts[-1]
        end_day = calendar.horizon_days
        if trouble.is_periodic:  # No repeat may straddle two phases.
            lasts = [
                Recurrence(first, mission.every_days).before(end)[-1:]
                for end in (calendar.setup_days, calendar.first_cycle_end)
            ]
            ends = zip(lasts, (calendar.setup_days, calendar.first_cycle_end), strict=True)
            end_day = min(end - (day - first) for days, end in ends for day in days)
        if listed.on_days or not (step_days := listed.step_days or calendar.step_days):
            continue
        yield [
            Change(
                f"let {listed.name} start as late as "
                f"{day_in_words(trouble.scenario.calendar, day)}, "
                f"a by_day {day - max(listed.by_day, listed.day):,} days later",
                f"{path}.by_day",
                day,
                f"{listed.name} must start too soon",
                size=(day - last) / calendar.horizon_days,
            )
            for day in range(last + step_days, end_day - mission.reach_days, step_days)[
                :_MOST_RUNGS
            ]
        ]


def looser_links(trouble: Trouble) -> Iterator[Ladder]:
    """Yields lists of changes that ease the least or most days between two linked missions."""
    missions, horizon_days = trouble.campaign.missions, trouble.campaign.calendar.horizon_days
    for path, listed in entries("missions", trouble.scenario.missions):
        for at, link in entries(f"{path}.after", listed.after):
            own, others = (
                missions[name].first_starts[:_MOST_RUNGS] for name in (listed.name, link.mission)
            )
            gaps = sorted({day - other for day in own for other in others if day >= other})
            cause = f"{listed.name} cannot follow {link.mission} as its link asks"
            most = link.max_days if link.HasField("max_days") else horizon_days
            for field, now, days in (
                ("min_days", link.min_days, [gap for gap in reversed(gaps) if gap < link.min_days]),
                ("max_days", most, [gap for gap in gaps if gap > most]),
            ):
                yield [
                    Change(
                        f"let {listed.name} start {gap:,} days after {link.mission} "
                        f"instead of {now:,}",
                        f"{at}.{field}",
                        gap,
                        cause,
                        size=abs(gap - now) / horizon_days,
                    )
                    for gap in days
                ]


def skipped_missions(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each mission that must be flown, a change that lets it be skipped.

    Such a cure shows which mission cannot be flown, when no other cure does.
    """
    for path, listed in entries("missions", trouble.scenario.missions):
        if trouble.scenario.HasField("economics") and not listed.HasField("skip_cost"):
            words = f"let {listed.name} be skipped (give your own skip_cost)"
            yield [Change(words, f"{path}.skip_cost", 0, f"{listed.name} cannot be flown")]
