"""Checks a plan's mission start days, the order of its missions, and its budgets."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from spacelane.v1 import scenario_pb2 as pb
from spacelane.v1.plan_pb2 import WAY_STARTED_ANEW, MissionRepeat, Plan
from spacelane_service.audit.attempts import has_begun
from spacelane_service.audit.dates import check_date
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.recurrence import occurrences
from spacelane_service.audit.timetable import Timetable


def start(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Checks that each mission repeat is listed once, and starts or is skipped as allowed."""
    due = {key: days for key, days in times.starts.items() if not _is_dropped(days, times)}
    listed = Counter((each.mission, each.repeat) for each in plan.missions)
    for name, repeat in sorted({*due, *listed}):
        if listed[name, repeat] != ((name, repeat) in due):
            text = "The plan must list each of the scenario's repeats once, and no others."
            findings.add("start", f"mission {name}, repeat {repeat}", text)
    for each in plan.missions:
        if not (days := due.get((each.mission, each.repeat))):
            continue
        place = _place(each)
        if times.upsets:
            allowed = (
                (x.flown, x.day, x.setbacks) for x in times.choices(each.mission, each.repeat)
            )
            if (each.flown, each.day, each.setbacks) not in allowed:
                findings.add("start", place, "That is not one of its ways on from the upset.")
        elif each.flown and not (each.HasField("day") and each.day in days):
            findings.add("start", place, "That is not one of the days that it may start on.")
        elif not (each.flown or times.missions[each.mission].HasField("skip_cost")):
            findings.add("start", place, "It has no skip_cost, so it must be flown.")
        given = (each.HasField("day"), each.delay_days, each.earliest_day, each.latest_day)
        true = (each.flown, (each.day - days[0]) * each.flown, days[0], days[-1])
        if given != true or each.repeats != times.repeats(days[0]):
            findings.add("figures", place, "Its delay, span or repeats does not fit its day.")
        check_date(place, each.date, each.day if each.flown else None, times, findings)


def order(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Reports each mission repeat that breaks an `after` link to another mission."""
    days, going_on = _start_days(plan, times), set()
    for each in plan.missions if times.upsets else ():
        kept = times.kept.get(key := (each.mission, each.repeat))
        is_anew = any(
            x.way == WAY_STARTED_ANEW for x in each.setbacks[len(kept.setbacks) if kept else 0 :]
        )
        going_on.update([key] * (has_begun(kept, times.upsets) and not is_anew))
    for name, mission in times.missions.items():
        for link in mission.after:
            other, followed = times.missions[link.mission], days[link.mission]
            for repeat, day in (x for x in days[name].items() if (name, x[0]) not in going_on):
                number = repeat if other.every_days else 0
                if _is_dropped(times.starts.get((other.name, number)), times):
                    continue
                if fault := _link_fault(link, day, followed.get(number)):
                    findings.add("order", f"mission {name}, repeat {repeat}", fault)


def _link_fault(link: pb.Link, day: int, other_day: int | None) -> str | None:
    if other_day is None:
        return f"It follows {link.mission}, which is not flown."
    later = f"It starts {day - other_day} days after {link.mission}"
    if day - other_day < link.min_days:
        return f"{later}; the least is {link.min_days}."
    if link.HasField("max_days") and day - other_day > link.max_days:
        return f"{later}; the most is {link.max_days}."
    return None


def _start_days(plan: Plan, times: Timetable) -> Mapping[str, Mapping[int, int]]:
    """Returns the start day of each flown repeat, by mission name and repeat number.

    In a periodic plan, the starts in the cycle are copied forward up to the last repeat that is
    listed.
    """
    days: dict[str, dict[int, int]] = defaultdict(dict)
    last = max((repeat for _, repeat in times.starts), default=0)
    for each in (each for each in plan.missions if each.flown):
        days[each.mission][each.repeat] = each.day
        if times.is_periodic and each.day >= times.setup_days:
            a_cycle = times.period_days // times.missions[each.mission].every_days
            for cycle, repeat in enumerate(range(each.repeat, last + 1, a_cycle)):
                days[each.mission][repeat] = each.day + cycle * times.period_days
    return days


def _is_dropped(starts: list[int] | None, times: Timetable) -> bool:
    return times.is_cycle_alone and starts is not None and starts[0] < times.setup_days


def _place(each: MissionRepeat) -> str:
    return f"mission {each.mission}, repeat {each.repeat}"


def budget(plan: Plan, spent: Mapping[int, float], times: Timetable, findings: Findings) -> None:
    """Checks each budget period's reported figures, and that the period is not overspent.

    `spent` maps each day of the whole campaign to its spending.
    """
    amounts: dict[int, float] = defaultdict(float)
    if not (times.is_static or times.is_cycle_alone):
        for day, amount in _budgets(plan.scenario):
            amounts[day] += amount
    days, spending = sorted(amounts), defaultdict[int, float](float)
    if [period.day for period in plan.budgets] != days:
        findings.add("figures", "budgets", "Its budget periods are not its scenario's.")
    if not days:
        return
    for day, amount in spent.items():
        spending[days[max(bisect_right(days, day) - 1, 0)]] += amount
    given, carried = {period.day: period for period in plan.budgets}, 0.0
    for day, end_day in zip(days, [*days[1:], 0], strict=True):
        place, there = f"budget of day {day}", amounts[day] + carried
        findings.at_most("budget", place, spending[day], there, "It spends {}, and has {}.")
        if period := given.get(day):
            true = {"amount": amounts[day], "spending": spending[day], "carried_in": carried}
            for name, figure in (true | {"end_day": end_day}).items():
                findings.reported(
                    place, name, getattr(period, name), figure, there if name in true else 0
                )
            check_date(place, period.date, day, times, findings)
        carried = max(there - spending[day], 0) if plan.scenario.economics.carry_over else 0.0


def _budgets(scenario: pb.Scenario) -> Iterator[tuple[int, float]]:
    calendar = scenario.calendar
    horizon = calendar.setup_days + calendar.period_days * (calendar.cycles or 1)
    for each in scenario.economics.budgets:
        yield from ((day, each.amount) for day in occurrences(each, calendar, horizon))
