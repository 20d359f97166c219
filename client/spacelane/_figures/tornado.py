"""Draws a tornado chart: how far each uncertain input moves the result from the base case."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.patches import Patch

from spacelane._figures import canvas
from spacelane._figures.canvas import INK, Sheet, label

_MOST_BARS = 30
_SIDES = ("the input's low case", "the input's high case")


class Swing(NamedTuple):
    """One row of a tornado chart, whose ends are the setting and the result of its two cases."""

    name: str
    ends: Sequence[tuple[str, float | None]]  # A case with no plan has no result.
    is_within_gaps: bool


def draw_tornado(swings: Sequence[Swing], base: float | None, axis: str) -> Sheet:
    """Returns a tornado chart of some swings round the `base` result, with `axis` as its label."""
    if base is None or not swings:
        return canvas.message_sheet("tornado", "The base case has no plan, or no input has ended.")
    shown = swings[:_MOST_BARS]
    sheet = canvas.new_sheet("tornado", 0.5 * len(shown) + 0.9)
    canvas.plain_axes(axes := sheet.subplots(), "x")
    values = [base, *(x for swing in shown for _, x in swing.ends if x is not None)]
    room = 0.22 * ((max(values) - min(values)) or abs(base) or 1)
    for y, swing in enumerate(shown):
        for side, (setting, value) in enumerate(swing.ends):
            at, end = y + 0.4 * side - 0.2, base if value is None else value
            alpha = 0.35 if swing.is_within_gaps else 1
            axes.barh(at, end - base, 0.38, base, alpha=alpha, **canvas.bar_style(side))
            result = "no plan" if value is None else canvas.short_number(value)
            axes.annotate(
                f"{label(setting, 14)}: {result}",
                (end, at),
                (-4 if end < base else 4, 0),
                textcoords="offset points",
                ha="right" if end < base else "left",
                va="center",
                fontsize=canvas.SMALL_PT,
            )
    axes.axvline(base, color=INK, linewidth=1)
    if min(values) < 0 < max(values):
        axes.axvline(0, color=canvas.GREY, linewidth=1, linestyle="--")
    names = [label(s.name, 48) + ("\n(within the gaps)" if s.is_within_gaps else "") for s in shown]
    axes.set_yticks(range(len(shown)), names)
    axes.set(
        xlim=(min(values) - 1.5 * room, max(values) + 1.5 * room), ylim=(len(shown) - 0.4, -0.6)
    )
    cut = f"; the widest {len(shown)} of {len(swings):,} inputs" if swings[len(shown) :] else ""
    axes.set_xlabel(f"{label(axis, 60)}; the base case is {canvas.short_number(base)}{cut}")
    key: list[tuple[Artist, str]] = [
        (Patch(**canvas.bar_style(n)), s) for n, s in enumerate(_SIDES)
    ]
    canvas.legend(sheet, key)
    return sheet
