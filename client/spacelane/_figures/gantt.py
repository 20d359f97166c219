"""Draws missions, orders and outages as a Gantt chart, above the spending and the budget."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.tours import tours_of
from spacelane._common.unrolling import horizon_days, is_periodic, unrolled, unrolled_missions
from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, GREY, INK, SMALL_PT, Sheet, label
from spacelane._history.availability import groundings, orders
from spacelane._history.missions import end_of
from spacelane._history.money import spending_periods
from spacelane._show.schedule import repeat_names, unflown
from spacelane.v1 import plan_pb2 as pb

_MOST_ROWS, _MOST_CYCLES, _MOST_PERIODS = 48, 12, 120
_ROW_IN, _MONEY_IN = 0.25, 2.1
_RED = "#B2182B"
_SPAN: dict[str, Any] = {"facecolor": "#DCE6EF", "edgecolor": "#A9BCCD", "linewidth": 0.6}
_START: dict[str, Any] = {"marker": "D", "color": INK, "markersize": 5, "linestyle": "none"}
_SKIP: dict[str, Any] = {"marker": "x", "color": _RED, "markeredgewidth": 2, "linestyle": "none"}
_LINK: dict[str, Any] = {"color": GREY, "linewidth": 0.9}
_BEFORE: dict[str, Any] = {"color": GREY}
_OLD_START: dict[str, Any] = _START | {"color": GREY, "markersize": 3.5}
_BROKEN: dict[str, Any] = {"facecolor": "#F4C7C3", "edgecolor": _RED, "linewidth": 0.8}
_UPSET: dict[str, Any] = {"color": _RED, "linewidth": 1, "linestyle": "--"}
_ORDERED, _GROUNDED = "on order", "cannot launch"
_WAITS: dict[str, dict[str, Any]] = {
    _ORDERED: {"facecolor": "#CFE8DC", "edgecolor": "#4C8C6B", "linewidth": 0.6},
    _GROUNDED: {"facecolor": "white", "edgecolor": _RED, "hatch": "////", "linewidth": 0.6},
}

_Waits = dict[tuple[str, str], list[tuple[int, int]]]
Key = list[tuple[Artist, str]]


def draw_schedule(plan: pb.Plan, name: str = "schedule") -> Sheet:
    """Returns a Gantt chart of a plan's missions, above bars of its spending against its budget."""
    calendar = plan.scenario.calendar
    end_day = horizon_days(calendar)
    if is_periodic(plan):
        end_day = min(end_day, calendar.setup_days + _MOST_CYCLES * calendar.period_days)
    repeats = sorted(unrolled_missions(plan, end_day), key=_place_in(plan))
    has_money = plan.flyable and plan.scenario.HasField("economics")
    waits = _waits(plan, end_day)
    if not (repeats or plan.budgets or waits):
        return canvas.message_sheet("schedule", "This has no schedule and no budget to show.")
    # A mission's repeats share a row in a cycle, and wherever there would be too many.
    shares_rows = is_periodic(plan) or len(repeats) > _MOST_ROWS
    names = [each.mission for each in repeats] if shares_rows else repeat_names(repeats)
    rows = {name: y for y, name in enumerate(list(dict.fromkeys(names))[:_MOST_ROWS])}
    row_in = _ROW_IN * (1.3 if plan.HasField("recovery") else 1)
    heights = [row_in * len(each) + 0.2 for each in (rows, waits) if each]
    heights += [_MONEY_IN] if has_money else []
    sheet = canvas.new_sheet(name, sum(heights) + 0.7)
    grid = sheet.subplots(len(heights), squeeze=False, sharex=True, height_ratios=heights)[:, 0]
    key: Key = []
    if rows:
        shown = [
            (rows[name], each) for name, each in zip(names, repeats, strict=True) if name in rows
        ]
        key += _missions(grid[0], plan, list(rows), shown)
    if waits:
        key += _draw_waits(grid[int(bool(rows))], waits)
    if has_money:
        key += _spending(grid[-1], plan, end_day)
    for axes, upset in product(grid, plan.recovery.upsets):
        axes.axvline(upset.day, zorder=1, **_UPSET)
    key += [(Line2D([], [], **_UPSET), "an upset")] if plan.recovery.upsets else []
    grid[-1].set_xlim(-0.012 * end_day, 1.012 * end_day)
    periods = [each.day for each in plan.budgets if each.day < end_day]
    canvas.day_axis(grid[-1], calendar, most_ticks=7, periods=periods)
    cuts = (
        [f"The first {len(rows)} of {len(set(names)):,} missions."]
        if len(rows) < len(set(names))
        else []
    )
    if end_day < horizon_days(calendar):
        cuts.append(f"The first {_MOST_CYCLES} cycles.")
    canvas.legend(sheet, key, " ".join(cuts) or None)
    return sheet


def _place_in(plan: pb.Plan) -> Any:
    """Returns a key function that sorts mission runs by scenario order, then by repeat number."""
    order = {mission.name: at for at, mission in enumerate(plan.scenario.missions)}
    return lambda each: (order.get(each.mission, 0), each.repeat)


def _missions(
    axes: Axes, plan: pb.Plan, names: list[str], shown: Sequence[tuple[int, pb.MissionRepeat]]
) -> Key:
    missions = {mission.name: mission for mission in plan.scenario.missions}
    starts = {(each.mission, each.repeat): (each.day, y) for y, each in shown if each.flown}
    fates: dict[int, list[pb.MissionRepeat]] = {}
    has_links = has_abort = False
    earlier = {(x.mission, x.repeat): x for x in plan.keep.missions if plan.HasField("recovery")}
    for y, each in shown:
        fates.setdefault(y, []).append(each)
        axes.barh(y, each.latest_day - each.earliest_day, 0.72, each.earliest_day, **_SPAN)
        old = earlier.get((each.mission, each.repeat))
        for tour in tours_of(old, plan.keep.earlier.upsets)[-1:] if old and old.flown else ():
            days = end_of(missions[each.mission], tour) - tour.start_day
            axes.barh(y - 0.33, days, 0.16, tour.start_day, zorder=2, **_BEFORE)
            axes.plot(tour.start_day, y - 0.33, zorder=3, **_OLD_START)
        for tour in tours_of(each, plan.recovery.upsets):
            days = end_of(missions[each.mission], tour) - tour.start_day
            axes.barh(
                y,
                days,
                0.34,
                tour.start_day,
                zorder=2,
                **(_BROKEN if tour.abort else {"color": BLUE}),
            )
            has_abort |= tour.abort is not None
        if not each.flown:
            axes.plot(each.earliest_day, y, zorder=4, **_SKIP)
            continue
        axes.plot(each.day, y, zorder=4, **_START)
        for link in missions[each.mission].after:
            repeat = each.repeat if missions[link.mission].every_days else 0
            # If all the repeats follow the same start, only the first gets an arrow.
            if (link.mission, repeat) in starts and (repeat or _is_first(each, shown)):
                arrow = {"arrowstyle": "->", "connectionstyle": "angle,angleA=90,angleB=0", **_LINK}
                if (origin := starts[link.mission, repeat])[0] == each.day:
                    del arrow["connectionstyle"]
                axes.annotate("", (each.day, y), origin, arrowprops=arrow, zorder=3)
                has_links = True
    axes.set_yticks(range(len(names)), [label(name) for name in names], fontsize=SMALL_PT)
    axes.set_ylim(len(names) - 0.4, -0.6)
    canvas.plain_axes(axes, "x")
    right = axes.secondary_yaxis("right")
    right.set_yticks(list(fates), [_fate(own) for own in fates.values()], fontsize=SMALL_PT)
    for side in (axes, right):
        side.spines[["left", "right"]].set_visible(False)
        side.tick_params(axis="y", length=0)
    key: Key = [(Patch(**_SPAN), "could start"), (Line2D([], [], **_START), "starts")]
    key.append((Patch(color=BLUE), "under way"))
    if earlier:
        key.append((Line2D([], [], color=GREY, marker="D", markersize=3.5), "before the upset"))
    if has_abort:
        key.append((Patch(**_BROKEN), "broken off"))
    if has_links:
        key.append((Line2D([], [], **_LINK), "follows"))
    return key + (
        [(Line2D([], [], **_SKIP), "not flown" if earlier else "skipped")]
        if len(starts) < len(shown)
        else []
    )


def _waits(plan: pb.Plan, end_day: int) -> _Waits:
    """Returns the spans of each row of orders and of outages, by the row's name and its kind."""
    rows: _Waits = defaultdict(list)
    for bought in unrolled(plan, orders(plan), end_day):
        rows[bought.item, _ORDERED].append((bought.order_day, bought.day - bought.order_day))
    for each in groundings(plan):
        rows[each.launcher, _GROUNDED].append((each.day, each.end_day - each.day))
    return dict(list(rows.items())[:_MOST_ROWS])


def _draw_waits(axes: Axes, rows: _Waits) -> Key:
    for y, ((_, kind), spans) in enumerate(rows.items()):
        lanes = min(len(spans), 3) if kind == _ORDERED else 1  # Orders may overlap.
        for at, (day, days) in enumerate(spans):
            top = y - 0.33 + 0.66 * (at % lanes) / lanes
            axes.barh(top, days, 0.66 / lanes, day, align="edge", **_WAITS[kind])
    axes.set_yticks(range(len(rows)), [label(name) for name, _ in rows], fontsize=SMALL_PT)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    canvas.plain_axes(axes, "x")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    return [(Patch(**_WAITS[kind]), kind) for kind in dict.fromkeys(kind for _, kind in rows)]


def _is_first(each: pb.MissionRepeat, shown: Sequence[tuple[int, pb.MissionRepeat]]) -> bool:
    return each is next(
        other for _, other in shown if other.flown and other.mission == each.mission
    )


def _fate(repeats: Sequence[pb.MissionRepeat]) -> str:
    """Returns a mission's label on the Gantt chart: its start date, "skipped" or "2 of 3 flown"."""
    if not (flown := [each for each in repeats if each.flown]):
        return unflown(repeats[0])
    if len(repeats) > 1:
        return f"{len(flown)} of {len(repeats)} flown"
    late = f", {flown[0].delay_days:,} days late" if flown[0].delay_days else ""
    return (flown[0].date or f"day {flown[0].day:,}") + late


def _spending(axes: Axes, plan: pb.Plan, end_day: int) -> Key:
    periods = {day: kinds for day, kinds in spending_periods(plan).items() if day < end_day}
    edges = [0, *list(periods)[1:], end_day][: _MOST_PERIODS + 1]
    spent = list(periods.values())[:_MOST_PERIODS]
    lefts = [left + 0.06 * (right - left) for left, right in pairwise(edges)]
    widths = [0.88 * (right - left) for left, right in pairwise(edges)]
    tops, key = [0.0] * len(spent), Key()
    for kind in SPENDING_KINDS:
        if any(amounts := [kinds.get(kind, 0.0) for kinds in spent]):
            axes.bar(lefts, amounts, widths, tops, align="edge", **canvas.money_style(kind))
            tops = [top + amount for top, amount in zip(tops, amounts, strict=True)]
            key.append((Patch(**canvas.money_style(kind)), kind))
    if budgets := plan.budgets[: len(spent)]:
        lines = {"budget": ([each.amount for each in budgets], "-")}
        if any(each.carried_in for each in budgets):
            lines["with carry-over"] = [each.amount + each.carried_in for each in budgets], ":"
        for name, (amounts, dashes) in lines.items():
            style: dict[str, Any] = {"color": _RED, "linewidth": 1.6, "linestyle": dashes}
            axes.stairs(amounts, edges, baseline=None, **style)
            key.append((Line2D([], [], **style), name))
    canvas.plain_axes(axes, "y")
    axes.set_ylabel(f"spending ({label(plan.scenario.economics.currency) or 'as priced'})")
    # Money that is carried over for years would dwarf the bars.
    highest = max([*tops, *(each.amount for each in budgets)], default=0)
    axes.set_ylim(0, min(axes.get_ylim()[1], 1.6 * highest) or None)
    return key
