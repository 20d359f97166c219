"""Draws the results of a sweep or a comparison as line charts, one column against another."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from spacelane._base.errors import invalid
from spacelane._common.paths import quoted, suggestion
from spacelane._figures import canvas, study_axes
from spacelane._figures.canvas import INK, Sheet, label
from spacelane._figures.results import (
    CYCLES,
    MOST_LINES,
    currency_of,
    is_grid,
    is_mass,
    varied,
    with_costs,
)
from spacelane._figures.scatter import draw_scatter
from spacelane._show.phrases import percent

# A model keeps its look from one figure to the next, whichever others are drawn beside it.
_MODEL_STYLES = {"static": 0, "time-expanded": 1, "partially-periodic": 2, "fully-periodic": 3}


def draw_against_missions(results: pd.DataFrame, y: str) -> Sheet:
    """Returns a line chart of a study's column `y` against the number of missions (cycles).

    There is a line for each model, and for each value of any other input that varies.
    """
    others = [path for path in varied(results) if path not in (CYCLES, "model")]
    return draw_against(results, "cycles", y, ["model", *others])


def draw_against(results: pd.DataFrame, x: str, y: str, by: Sequence[str] | None = None) -> Sheet:
    """Returns a line chart of a study's column `y` against its column `x`.

    There is a line for each combination of values in the columns `by`, which by default are all the
    other inputs that vary. A case that is not proven optimal has a hollow marker. Without `by`,
    cases that do not form a grid are drawn as a scatter plot.
    """
    is_scattered = by is None and not is_grid(results)
    by = [path for path in varied(results) if path != x] if by is None else by
    results = with_costs(results)
    for name in (x, y, *by):
        if name not in results.columns:
            raise invalid(
                "", f"There is no column {quoted(name)}. {suggestion(name, results.columns)}"
            )
    if is_scattered:
        return draw_scatter(results, [x], "cost" if y == "objective" else y)
    name = f"{y}-{x}"
    is_time = y == "elapsed_s"
    solved = results[results[y].notna()]
    if solved.empty:
        return canvas.message_sheet(name, "No case has a plan.")
    minimises_mass = is_mass(solved, "objective")
    if y == "objective" and not minimises_mass.all():
        y = "cost"  # The objectives may be in two units, and the costs are in one.
    is_kg = y.endswith("_kg") or (y in ("objective", "cost") and is_mass(solved, y).all())
    unit, size = canvas.mass_unit(solved[y]) if is_kg else ("", 1.0)
    # The gap bounds only the measure that was minimised.
    is_bounded: dict[str, Any] = {"objective": True, "cost": solved.cost == solved.objective}
    is_bounded |= dict.fromkeys(("imleo_kg", "per_mission_kg"), minimises_mass)
    xs, ticks = study_axes.positions(solved[x])
    solved = solved.assign(
        _x=xs,
        _y=solved[y] / size,
        _is_bounded=is_bounded.get(y, False),
    )

    sheet = canvas.new_sheet(name, 3.8)
    axes, key = sheet.subplots(), list[tuple[Artist, str]]()
    groups = list(solved.groupby(list(by), sort=False, dropna=False)) if by else [((), solved)]
    for index, (values, group) in enumerate(groups[:MOST_LINES]):
        look = _MODEL_STYLES.get(str(values[0]), index) if list(by) == ["model"] else index
        style: dict[str, Any] = canvas.line_style(look) | ({"linestyle": "none"} if ticks else {})
        _line(axes, group.sort_values("_x"), style)
        key += (
            [(Line2D([], [], **style), label(", ".join(map(study_axes.word, values)), 50))]
            if by
            else []
        )
    if (unproven := solved[solved.status != "OPTIMAL"]).gap.notna().any():
        hollow = Line2D([], [], color=INK, marker="o", markerfacecolor="white", linestyle="none")
        how = "the bar reaches down to its bound" if unproven._is_bounded.any() else "stopped"
        key.append((hollow, f"not proven, gap up to {percent(unproven.gap.max())}: {how}"))
    canvas.plain_axes(axes, "y" if ticks else "xy")
    study_axes.input_axis(axes, x, ticks, solved._x)
    axes.set_ylabel(study_axes.result_label(y, unit, currency_of(solved)))
    if y == "launches":
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if is_time:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
        low, high = (math.log10(max(time_s, 1e-3)) for time_s in (solved._y.min(), solved._y.max()))
        axes.set_ylim(10 ** math.floor(low - 0.05), 10 ** math.ceil(high + 0.05))
    title = label(", ".join(map(study_axes.heading, by)), 90)
    if len(groups) > MOST_LINES:
        title += f" (the first {MOST_LINES} of {len(groups):,})"
    canvas.legend(sheet, key, title or None)
    return sheet


def _line(axes: Axes, group: pd.DataFrame, style: dict[str, Any]) -> None:
    axes.plot(group._x, group._y, markersize=5 if len(group) < 60 else 2, **style)
    unproven = group[group.status != "OPTIMAL"]
    if len(bounded := unproven[unproven._is_bounded]):
        axes.errorbar(
            bounded._x,
            bounded._y,
            [bounded._y * bounded.gap, 0 * bounded._y],
            fmt="none",
            ecolor=style["color"],
            capsize=3,
            elinewidth=0.8,
        )
    hollow: dict[str, Any] = style | {"linestyle": "none", "markerfacecolor": "white"}
    axes.plot(unproven._x, unproven._y, markersize=6, **hollow)
