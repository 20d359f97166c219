"""Presents a plan's schedule and budgets as tables for people to read."""

from collections import Counter
from functools import partial

from spacelane._common.dates import date_of
from spacelane._common.unrolling import horizon_days, unrolled
from spacelane._common.words import figure, quantity
from spacelane._history import availability
from spacelane._history.roles import counted_items
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

_MOST_PERIODS = 30


def repeat_names(repeats: list[pb.MissionRepeat]) -> list[str]:
    """Returns a name for each repeat of a mission, such as "crew 2".

    Repeats are numbered from 1, and only if their mission has more than one.
    """
    counts = Counter(each.mission for each in repeats)
    return [
        f"{each.mission} {each.repeat + 1}" if counts[each.mission] > 1 else each.mission
        for each in repeats
    ]


def unflown(repeat: pb.MissionRepeat) -> str:
    """Returns the word for a repeat that is not flown: "skipped", "dropped" or "given up"."""
    if not repeat.setbacks:
        return "skipped"
    return "dropped" if repeat.setbacks[-1].way == pb.WAY_DROPPED else "given up"


def schedule(plan: pb.Plan) -> Table:
    """Returns a table of when each mission starts, in order of time, with skipped missions last."""
    on, rows = partial(when, plan), []
    named = zip(repeat_names(list(plan.missions)), plan.missions, strict=True)
    for name, each in sorted(named, key=lambda p: (not p[1].flown, p[1].day, p[1].earliest_day)):
        span = " to ".join(map(on, sorted({each.earliest_day, each.latest_day})))
        late = f"{each.delay_days:,}" if each.delay_days else "-"
        cycles = f", in each of {each.repeats:,} cycles" if each.repeats > 1 else ""
        rows.append((name, on(each.day) if each.flown else unflown(each), late, span + cycles))
    return Table(("mission", "starts", "days late", "could start"), rows, "<<><")


def orders(plan: pb.Plan) -> Table:
    """Returns a table of when a plan orders each thing that has a lead time, and when it comes."""
    rows, counted = [], counted_items(plan.scenario)
    for each in availability.orders(plan):
        what = quantity(each.amount, each.item, each.item in counted)
        cycles = [each]
        if each.repeats > 1 and not each.order_day:  # Several cycles' orders may fall on day 0.
            cycles = list(unrolled(plan, [each], horizon_days(plan.scenario.calendar)))
        for at, own in enumerate(cycles):
            left = each.repeats - at if own.order_day or len(cycles) == 1 else 1
            times = f", in each of {left:,} cycles" if left > 1 else ""
            rows.append(
                (
                    what,
                    when(plan, own.order_day),
                    "never" if own.cancelled else when(plan, own.day) + times,
                )
            )
            if own.order_day:
                break
    return Table(("order", "placed", "comes"), rows, "<<<")


def outages(plan: pb.Plan) -> Table:
    """Returns a table of the days on which launchers are grounded or have been retired."""
    rows = [
        (x.launcher, when(plan, x.day), "retired" if x.is_retired else when(plan, x.end_day))
        for x in availability.groundings(plan)
    ]
    return Table(("launcher", "stops", "flies again"), rows, "<<<")


def when(plan: pb.Plan, day: int) -> str:
    """Returns a day as its date, or as `day 30` if the calendar has no dates."""
    return date_of(plan.scenario.calendar, day) or f"day {day:,}"


def budgets(plan: pb.Plan) -> Table:
    """Returns a table of the money given, spent and left in each of a plan's budget periods."""
    carries = plan.scenario.economics.carry_over
    rows: list[tuple[str, ...]] = [
        (
            each.date or f"day {each.day:,}",
            figure(each.amount),
            *([figure(each.carried_in)] if carries else []),
            figure(each.spending),
            figure(max(each.amount + each.carried_in - each.spending, 0)),
        )
        for each in plan.budgets[:_MOST_PERIODS]
    ]
    if plan.budgets[_MOST_PERIODS:]:
        rows.append((f"and {len(plan.budgets) - _MOST_PERIODS:,} more",))
    columns = ("from", "budget", *(["carried in"] if carries else []), "spending", "left")
    return Table(columns, rows, "<".ljust(len(columns), ">"))
