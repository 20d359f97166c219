"""Draws each depot's stock over time, against its capacity."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from spacelane._common.unrolling import horizon_days
from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, INK, Sheet, label
from spacelane._history.stores import Store, depot_days, stores
from spacelane.v1 import plan_pb2 as pb

_MOST_PANELS = 12
_STOCK: dict[str, Any] = {"facecolor": "#A9CFE7", "edgecolor": BLUE, "linewidth": 1}
_CAPACITY: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1.3}


def draw_depots(plan: pb.Plan) -> Sheet:
    """Returns a figure with a panel for each depot, showing its stock and its capacity by day."""
    calendar, end_day = plan.scenario.calendar, depot_days(plan)
    if not (found := stores(plan)):
        return canvas.message_sheet("depots", "No stock with a capacity is held overnight.")
    shown = found[:_MOST_PANELS]
    columns = 1 if len(shown) < 4 else 2
    rows = -(-len(shown) // columns)
    sheet = canvas.new_sheet("depots", 1.5 * rows + 0.6)
    key: list[tuple[Artist, str]] = [
        (Patch(**_STOCK), "in stock or in use"),
        (Line2D([], [], **_CAPACITY), "capacity"),
    ]
    first_day = min(store.levels[0].day for store in shown)
    margin = 0.015 * (end_day - first_day)
    for at, store in enumerate(shown):
        axes = sheet.add_subplot(rows, columns, at + 1)
        _panel(axes, store)
        axes.set_xlim(first_day - margin, end_day + margin)
        lines = canvas.cycle_lines(axes, calendar, first_day, end_day)
        canvas.day_axis(axes, calendar, most_ticks=10 // columns)
        if at < len(shown) - columns:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
    notes = [f"The first {len(shown)} of {len(found):,}."] if found[len(shown) :] else []
    if end_day < horizon_days(calendar):
        notes.append("Later cycles are like these.")
    canvas.legend(sheet, [*key, *lines], " ".join(notes) or None)
    return sheet


def _panel(axes: Axes, store: Store) -> None:
    most = max(max(each.amount, each.amount_at_end, each.capacity) for each in store.levels)
    unit, size = canvas.mass_unit([most]) if store.is_kg else ("", 1.0)
    points: list[tuple[int, float, float]] = []
    for level in store.levels:
        if points and points[-1][0] < level.day:
            points += [(points[-1][0], 0, 0), (level.day, 0, 0)]
        points.append((level.day, level.amount / size, level.capacity / size))
        points.append((level.end_day, level.amount_at_end / size, level.capacity / size))
    days, amounts, capacities = zip(*points, strict=True)
    axes.fill_between(days, amounts, **_STOCK)
    axes.plot(days, [capacity or float("nan") for capacity in capacities], **_CAPACITY)
    title = f"{label(store.node, 20)}: {label(store.name)}"
    axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
    axes.set(ylabel=unit, ylim=(0, 1.12 * most / size))
    canvas.plain_axes(axes, "xy")
