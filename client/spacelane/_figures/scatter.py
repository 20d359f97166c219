"""Draws the results of any table of cases as scatter plots, one for each input."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from spacelane._figures import canvas, study_axes
from spacelane._figures.canvas import BLUE, Sheet
from spacelane._figures.results import currency_of, is_mass

_MOST_ACROSS = 3
_NO_PLAN: dict[str, Any] = {"marker": "x", "color": canvas.COLOURS[5], "linestyle": "none"}


def draw_scatter(results: pd.DataFrame, paths: Sequence[str], y: str) -> Sheet:
    """Returns a scatter plot of a study's column `y` against each of some inputs, side by side.

    A case that is not proven optimal is hollow, and one with no plan is a cross on the axis.
    """
    has_plan = results[y].notna()
    if not has_plan.any():
        return canvas.message_sheet(y, "No case has a plan.")
    is_kg = y.endswith("_kg") or (
        y in ("objective", "cost") and is_mass(results[has_plan], y).all()
    )
    unit, size = canvas.mass_unit(results[y][has_plan]) if is_kg else ("", 1.0)
    across = 2 if len(paths) == 4 else min(len(paths), _MOST_ACROSS)
    down = -(-len(paths) // across)
    sheet = canvas.new_sheet(f"{y}-scatter", 0.3 + 2.9 * down)
    panels = sheet.subplots(down, across, sharey=True, squeeze=False).ravel()
    dot: dict[str, Any] = {"marker": "o", "color": BLUE, "linestyle": "none", "markersize": 4}
    hollow: dict[str, Any] = dot | {"markerfacecolor": "white"}
    is_proven = results.status == "OPTIMAL"
    for at, (axes, path) in enumerate(zip(panels, paths, strict=False)):
        xs, ticks = study_axes.positions(results[path])
        for style, chosen in ((dot, has_plan & is_proven), (hollow, has_plan & ~is_proven)):
            axes.plot(xs[chosen], results[y][chosen] / size, **style)
        if len(crosses := xs[~has_plan]):
            on_axis = axes.get_xaxis_transform()
            axes.plot(crosses, 0 * crosses, transform=on_axis, clip_on=False, **_NO_PLAN)
        canvas.plain_axes(axes, "y" if ticks else "xy")
        study_axes.input_axis(axes, path, ticks, xs, across)
        if at % across == 0:
            axes.set_ylabel(study_axes.result_label(y, unit, currency_of(results)))
    for axes in panels[len(paths) :]:
        axes.remove()
    key: list[tuple[Artist, str]] = []
    key += [(Line2D([], [], **hollow), "not proven")] if (has_plan & ~is_proven).any() else []
    key += [] if has_plan.all() else [(Line2D([], [], **_NO_PLAN), "no plan")]
    canvas.legend(sheet, key)
    return sheet
