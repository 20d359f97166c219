"""Presents a Pareto front, or a set of alternative architectures, as tables and in words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from spacelane._common import measures
from spacelane._common.dates import date_of
from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._common.words import enum_word, figure
from spacelane._history.money import has_income
from spacelane._show import phrases
from spacelane._show.changes import changes, moved_missions
from spacelane._show.schedule import repeat_names
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2
from spacelane.v1 import trades_pb2 as pb
from spacelane.v1.plan_pb2 import Plan

_MOST_NAMED, _SAME = 4, 1e-6
_USUAL = (measures.COST, measures.LAUNCH_MASS, measures.LAUNCHES)


def points_table(points: Sequence[pb.TradePoint]) -> Table:
    """Returns a table of the plans of a Pareto front or a list of alternatives, one to a row.

    The columns give each plan's figures, such as cost and launch mass, and its solver status.
    """
    found = dict.fromkeys(name for point in points for name in sorted(point.measures))
    names = [*(n for n in measures.OF_THE_WHOLE if n in found), *filter(measures.mission_of, found)]
    is_income = any(point.HasField("net_present_value") for point in points)
    of_income = ["net_present_value", "absolute_gap"] if is_income else []
    rows = [
        [
            p.objective,
            *map(p.measures.get, names),
            p.shortfall_kg,
            _status(p),
            p.gap,
            ", ".join(p.uses),
            p.plan,
            *(getattr(p, name) for name in of_income),
        ]
        for p in points
    ]
    return Table(
        ["objective", *names, "shortfall_kg", "status", "gap", "uses", "plan", *of_income], rows
    )


def uses_table(found: pb.Alternatives) -> Table:
    """Returns a table of whether each alternative uses each vehicle, launcher and process."""
    names = dict.fromkeys(name for each in found.alternatives for name in each.uses)
    rows = [[name, *(name in each.uses for each in found.alternatives)] for name in names]
    return Table(["element", *(str(n + 1) for n in range(len(found.alternatives)))], rows)


def front_verdict(front: pb.Front) -> str:
    """Returns words that say how many points a front has, and whether the front is complete."""
    first, second = map(measure_in_words, front.of)
    count = len(front.points)
    lead = f"{count:,} point{'s' if count > 1 else ''} on the front of {first} and {second}"
    if not front.complete:
        return f"{lead}, so far. Run it again to go on."
    if count == 1:
        lead = f"One plan is the best by both {first} and {second}, so there is no trade"
    return f"{lead}{_within_gap(front.gap)}."


def _within_gap(gap: float) -> str:
    """Returns a clause warning that an optimality gap may hide other plans, or "" if it is tiny."""
    return f", though a gap of {phrases.percent(gap)} may hide others" if gap > _SAME else ""


def front_table(front: pb.Front, plans: Sequence[Plan]) -> Table:
    """Returns a table for people of a front's points, with what changes from one to the next."""
    steps = [
        "",
        *(step_in_words(*pair) for pair in pairwise(zip(front.points, plans, strict=True))),
    ]
    is_short, is_income = any(plan.shortfalls for plan in plans), any(map(has_income, plans))
    rows = [
        (
            number,
            *([phrases.money(plan, point.net_present_value)] if is_income else []),
            *(amount_in_words(name, point.measures[name], plan.scenario) for name in front.of),
            *([f"{figure(point.shortfall_kg)} kg"] if is_short else []),
            _status(point),
            _gap(point, plan, front.of[0]),
            step,
        )
        for number, (point, plan, step) in enumerate(
            zip(front.points, plans, steps, strict=False), 1
        )
    ]
    columns = (
        "",
        *(["net present value"] if is_income else []),
        *map(measure_in_words, front.of),
        *(["not delivered"] if is_short else []),
        "status",
        "gap",
        "from the point before",
    )
    return Table(columns, rows, ">" * (3 + is_short + is_income) + "<><")


def step_in_words(old: tuple[pb.TradePoint, Plan], new: tuple[pb.TradePoint, Plan]) -> str:
    """Returns words for how the plan changes from one point of a front to the next."""
    (was, old_plan), (now, new_plan) = old, new
    parts = [
        *_listed("adds", [name for name in now.uses if name not in was.uses]),
        *_listed("drops", [name for name in was.uses if name not in now.uses]),
    ]
    missions = list(moved_missions(old_plan, new_plan))
    for what, verb in (("added", "flies"), ("skipped", "skips"), ("moved", "moves")):
        parts += _listed(verb, [m[2].removeprefix("mission ") for m in missions if m[1] == what])
    before, after = _short(old_plan), _short(new_plan)
    parts += _listed("delivers less", [n for n in after if after[n] > before[n] * (1 + _SAME)])
    parts += _listed("delivers more", [n for n in before if before[n] > after[n] * (1 + _SAME)])
    flights = Counter(change.what for change in changes(old_plan, new_plan))
    counts = ", ".join(f"{count} {what}" for what, count in sorted(flights.items()))
    return "; ".join([*parts, *([f"flights: {counts}"] if counts else [])])


def alternatives_verdict(found: pb.Alternatives) -> str:
    """Returns a few sentences that sum up a search for alternative architectures.

    They say how many were found, whether more may exist, and which vehicles, launchers and
    processes all of them use.
    """
    count = len(found.alternatives)
    more = "There may be others."
    if any(each.status != plan_pb2.STATUS_OPTIMAL for each in found.alternatives):
        more = "There may be others, and a rank is proven only where it says OPTIMAL."
    elif found.complete:
        more = f"There is no other within the range{_within_gap(found.gap)}."
    if count == 1:
        return f"One architecture. {more}"
    needs = f"Every one needs {', '.join(found.common)}." if found.common else "They share nothing."
    return f"{count:,} architectures. {more} {needs}"


def matrix(found: pb.Alternatives, plans: Sequence[Plan]) -> Table:
    """Returns a table that compares alternative plans side by side, with a column for each.

    The rows give the vehicles, launchers and processes used, the main figures and the schedule.
    """
    if not plans:
        return Table((), [])
    points, first, uses = found.alternatives, plans[0], uses_table(found)
    rows: list[Sequence[object]] = [
        [name, *("yes" if is_used else "-" for is_used in used)] for name, *used in uses.rows
    ]
    if has_income(first):
        rows.append(
            ["net present value", *(phrases.money(first, p.net_present_value) for p in points)]
        )
    for name in dict.fromkeys([*phrases.minimised(first), *_USUAL]):
        if name in points[0].measures and (name != measures.COST or phrases.is_priced(first)):
            amounts = (amount_in_words(name, p.measures[name], first.scenario) for p in points)
            rows.append([measure_in_words(name) + phrases.unless_minimised(first, name), *amounts])
    if any(plan.shortfalls for plan in plans):
        rows.append(["not delivered", *(f"{figure(point.shortfall_kg)} kg" for point in points)])
    best = points[0].objective or 1
    rows.append(["over the best", *(f"{max(p.objective / best - 1, 0):.1%}" for p in points)])
    rows.append(["status", *map(_status, points)])
    rows.append(["gap", *(_gap(point, first, phrases.minimised(first)[0]) for point in points)])
    rows += _schedules(plans)
    return Table(["", *uses.columns[1:]], rows, "<" + ">" * len(plans))


def _gap(point: pb.TradePoint, plan: Plan, measure: str) -> str:
    """Returns a point's gap as a percentage, and in money too if it is of a cost with income."""
    is_money = (
        has_income(plan)
        and measure == measures.COST
        and point.absolute_gap > _SAME * point.objective
    )
    money = f" ({phrases.money(plan, point.absolute_gap)})" if is_money else ""
    share = point.absolute_gap / point.objective if is_money else 0.0
    return phrases.percent(max(point.gap, share)) + money


def _short(plan: Plan) -> dict[str, float]:
    amounts: dict[str, float] = defaultdict(float)
    for each in plan.shortfalls:
        amounts[f"{each.item} to {each.node}"] += each.short_by * each.repeats
    return amounts


def _schedules(plans: Sequence[Plan]) -> Iterator[list[str]]:
    def when(day: int | None) -> str:
        return (
            "-" if day is None else date_of(plans[0].scenario.calendar, day) or f"day {figure(day)}"
        )

    if plans[0].flyable:
        sites = {route.name for route in plans[0].scenario.routes if route.launch}
        launches = ([f.day for f in plan.flights if f.route in sites] for plan in plans)
        yield ["first launch", *(when(min(days, default=None)) for days in launches)]
    for at, name in enumerate(repeat_names(list(plans[0].missions))):
        repeats = (plan.missions[at] for plan in plans)
        yield [f"{name} starts", *(when(m.day) if m.flown else "skipped" for m in repeats)]


def _listed(verb: str, names: Sequence[str]) -> list[str]:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return [f"{verb} {', '.join(names[:_MOST_NAMED])}{more}"] if names else []


def _status(point: pb.TradePoint) -> str:
    return enum_word(plan_pb2.Status, point.status).upper()
