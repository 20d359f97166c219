"""Draws the S-curves of a risk analysis, and the joint confidence in a date and a sum."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, INK, ORANGE, Sheet
from spacelane.v1.scenario_pb2 import Calendar

Curve = tuple[NDArray[np.float64], NDArray[np.float64]]
"""Values in rising order, and the chance of being at or below each."""

Line = Sequence[tuple[int, float]]
"""The corners of a line of equal joint confidence, each as a day and a sum."""

_MOST_POINTS = 600
_BAND: dict[str, Any] = {"facecolor": ORANGE, "alpha": 0.35, "linewidth": 0}
_PLANNED: dict[str, Any] = {"color": INK, "linewidth": 1, "linestyle": "--"}
_STAR: dict[str, Any] = {"color": INK, "marker": "*", "markersize": 12, "linestyle": "none"}


def draw_spending_curve(curve: Curve, unexamined: float, planned: float, unit: str) -> Sheet:
    """Returns the S-curve of spending, with a band for what was not examined."""
    sheet, axes = _s_curve("spending-curve", curve, unexamined, planned)
    canvas.plain_axes(axes, "x")
    axes.set_xlabel(f"spending ({canvas.label(unit)})")
    axes.set_ylabel("chance of spending at most this")
    return sheet


def draw_finish_curve(curve: Curve, unexamined: float, planned: int, calendar: Calendar) -> Sheet:
    """Returns the S-curve of the finish day, with a band for what was not examined."""
    sheet, axes = _s_curve("finish-curve", curve, unexamined, planned)
    canvas.day_axis(axes, calendar)
    axes.set_ylabel("chance of success by this day")
    return sheet


def draw_joint_confidence(
    points: Sequence[tuple[float, float, float]],
    lines: tuple[Line, Line],
    confidence: float,
    planned: tuple[int, float],
    calendar: Calendar,
    unit: str,
) -> Sheet:
    """Returns a chart of the sequences' finish days and spending, with a line of confidence.

    `lines` has that line from what was examined, and as it would be if all the rest went well.
    """
    axes = (sheet := canvas.new_sheet("joint-confidence", 4.2)).subplots()
    days, sums, chances = np.array([*points, (*planned, 0.0)]).T
    axes.scatter(days, sums, 6 + 900 * np.sqrt(chances), BLUE, alpha=0.35, linewidths=0)
    axes.plot(*planned, **_STAR)
    everything = [*sums, *(amount for line in lines for _, amount in line)]
    (left, right), (bottom, top) = _span(list(days)), _span(everything)
    key: list[tuple[Any, str]] = [(Line2D([], [], **_STAR), "as planned")]
    key.append(
        (
            Line2D([], [], color=BLUE, alpha=0.35, marker="o", linestyle="none"),
            "a sequence, larger if likelier",
        )
    )
    grid = sorted({day for line in lines for day, _ in line} | {right})
    sure, hoped = (
        [min((x for at, x in line if at <= day), default=top) for day in grid] for line in lines
    )
    if lines[1]:
        axes.fill_between(grid, hoped, sure, step="post", **_BAND)
        key.append((Patch(**_BAND), "where the unexamined could move it"))
    if lines[0]:
        first = grid.index(lines[0][0][0])
        axes.step([grid[first], *grid[first:]], [top, *sure[first:]], where="post", color=INK)
        key.insert(2, (Line2D([], [], color=INK), f"{confidence:.0%} joint confidence"))
    axes.set(xlim=(left, right), ylim=(bottom, top), ylabel=f"spending ({canvas.label(unit)})")
    canvas.plain_axes(axes, "y")
    canvas.day_axis(axes, calendar)
    axes.set_xlabel("finish day")
    canvas.legend(sheet, key)
    return sheet


def _s_curve(name: str, curve: Curve, unexamined: float, planned: float) -> tuple[Sheet, Axes]:
    axes = (sheet := canvas.new_sheet(name, 3.2)).subplots()
    values, chances = curve
    left, right = _span([planned, *values[:1], *values[-1:]])
    grid = np.linspace(left, right, _MOST_POINTS)
    grid = np.union1d(grid, values) if len(values) <= _MOST_POINTS else grid
    least = np.append(0, chances)[np.searchsorted(values, grid, "right")]
    axes.fill_between(grid, least, least + unexamined, step="post", **_BAND)
    axes.step(grid, least, where="post", color=BLUE)
    axes.axvline(planned, **_PLANNED)
    axes.set(xlim=(left, right), ylim=(0, 1.02))
    canvas.plain_axes(axes, "y")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    key = [
        (Line2D([], [], color=BLUE), "examined"),
        (Patch(**_BAND), f"not examined: {100 * unexamined:.2g}%"),
    ]
    canvas.legend(sheet, [*key, (Line2D([], [], **_PLANNED), "as planned")])
    return sheet, axes


def _span(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = 0.06 * (high - low) or max(0.05 * high, 5)
    return low - margin, high + margin
