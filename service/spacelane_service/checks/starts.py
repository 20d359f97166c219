"""Checks missions' possible start days: how many there are, and that they fit the calendar."""

from dataclasses import replace

from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane._common.recurrence import Recurrence
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.missions import repeat_count
from spacelane_service.campaign.model import Campaign, Mission
from spacelane_service.checks import limits
from spacelane_service.checks.calendar import OR_EXPAND, check_recurs
from spacelane_service.checks.faults import Faults

_FEWER = "Use a longer step_days, a shorter span, or fewer times."


def check_starts(scenario: pb.Scenario, campaign: Campaign, end_day: int, faults: Faults) -> None:
    """Adds a fault if a mission cannot end within the horizon, or start days are too many.

    The missions' possible start days are counted by arithmetic, without being listed.
    """
    horizon_days, starts, events = campaign.calendar.horizon_days, 0, 0
    for path, listed in entries("missions", scenario.missions):
        mission = campaign.missions[listed.name]
        first, each = mission.first_starts[0], len(mission.first_starts)
        if first + mission.reach_days >= horizon_days:
            faults.add(
                f"{path}.{'on_days' if listed.on_days else 'day'}",
                f"Its earliest start, with its entries, reaches "
                f"{day_in_words(scenario.calendar, first + mission.reach_days)}, and the horizon "
                f"ends with day {horizon_days - 1}. Move it earlier, or lengthen the calendar.",
            )
        if each > limits.MAX_STARTS_A_REPEAT:
            text = f"It has {each:,} starts, and the limit is {limits.MAX_STARTS_A_REPEAT:,}."
            faults.add(path, f"{text} {_FEWER}")
        starts += (own := each * repeat_count(mission, horizon_days, end_day))
        days = [entry.days for entry in (*mission.supplies, *mission.demands) if entry.days]
        days += [payment.days for payment in (*mission.payments, *mission.income)]
        events += own * sum(len(replace(d, first_day=first).before(end_day)) for d in days)
    for count, what, most in (
        (starts, "starts", limits.MAX_STARTS),
        (events, "dated entries", limits.MAX_ARCS),
    ):
        if count > most and not faults.under("missions"):
            text = f"They have {count:,} {what} in all, and the limit is {most:,}."
            faults.add("missions", f"{text} {_FEWER}")


def check_phases(scenario: pb.Scenario, campaign: Campaign, faults: Faults) -> None:
    """Adds a fault for each mission that does not fit a periodic model's identical cycles.

    No repeat of a mission may straddle the setup phase and a cycle, or two cycles.
    """
    calendar = campaign.calendar
    for path, listed in entries("missions", scenario.missions):
        first = campaign.missions[listed.name].first_starts[0]
        check_recurs(
            path, pb.Window(day=first, every_days=listed.every_days or None), calendar, faults
        )
        if listed.every_days and listed.HasField("times"):
            faults.add(f"{path}.times", f"The cycles repeat for ever. Remove this, {OR_EXPAND}")
        for field in ("supplies", "demands", "payments", "income"):
            for at, entry in entries(f"{path}.{field}", getattr(listed, field)):
                for name in ("every_days", "every_years", "times"):
                    if entry.HasField(name) and not faults.under(at):
                        remedy = f"Make the mission repeat instead, {OR_EXPAND}"
                        faults.add(
                            f"{at}.{name}",
                            f"In a periodic model a mission's own entries cannot repeat. {remedy}",
                        )
        if not faults.under(path):
            _check_straddling(path, campaign.missions[listed.name], calendar, faults)


def _check_straddling(path: str, mission: Mission, calendar: Calendar, faults: Faults) -> None:
    first, length = mission.first_starts[0], mission.first_starts[-1] + mission.reach_days
    for phase, end_day in (
        ("the setup", calendar.setup_days),
        ("its cycle", calendar.first_cycle_end),
    ):
        for earliest in Recurrence(first, mission.every_days).before(end_day)[-1:]:
            if (last := earliest - first + length) >= end_day:
                faults.add(
                    path,
                    f"It may start on day {earliest} and may last until day {last}, but {phase} "
                    f"ends with day {end_day - 1}, so it straddles two phases. Give it an earlier "
                    f"by_day, move calendar.setup_days, {OR_EXPAND}",
                )
                return
