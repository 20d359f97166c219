"""Holds what all the figures share: the sheet, colours, styles, axes, labels and legend."""

import io
import math
import warnings
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, Locator, MaxNLocator

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.dates import date_of
from spacelane._common.measure_words import measure_in_words
from spacelane._common.measures import COST, LAUNCH_MASS, unit_of
from spacelane._show.phrases import minimised
from spacelane._show.table import printable
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.scenario_pb2 import Calendar

# Okabe and Ito's palette, which readers with any kind of colour blindness can tell apart.
BLUE, ORANGE, GREEN = "#0072B2", "#E69F00", "#009E73"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", "#D55E00", "#000000")
# Blue is kept for missions. The later ones are from Paul Tol's muted palette, which is as safe.
_MONEY_COLOURS = {
    **dict(zip(SPENDING_KINDS, COLOURS[1:], strict=False)),
    "shortfalls": "#882255",
    "delays": "#999933",
    "skips": "#332288",
    "forgone_income": "#BBBBBB",
    "income": "#44AA99",
    "spending": "#555555",
}
INK, GREY, PALE = "#222222", "#8C8C8C", "#E4E4E4"
MARKERS = "os^Dv<>PX"
DASHES = ("-", "--", "-.", ":")
HATCHES = ("", "///", "...", "xxx", "\\\\\\")
WIDTH_IN = 10.5
SMALL_PT = 9
_LONGEST_LABEL = 26
_MOST_CYCLE_LINES = 40


class Sheet(Figure):
    """A matplotlib figure that a notebook can show without pyplot."""

    def svg(self) -> str:
        """Returns the figure as a Scalable Vector Graphics element, for use inside a web page."""
        text = io.StringIO()
        style: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": self.get_label()}
        # The text stays text, so the viewer's fonts supply the glyphs that matplotlib's lack.
        with matplotlib.rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.savefig(
                text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        return text.getvalue()[text.getvalue().index("<svg") :]

    def _repr_svg_(self) -> str:
        return self.svg()


def new_sheet(name: str, height_in: float) -> Sheet:
    """Returns an empty figure of the standard width, labelled with a name."""
    sheet = Sheet(figsize=(WIDTH_IN, height_in), layout="constrained")
    sheet.set_label(name)
    return sheet


def message_sheet(name: str, text: str) -> Sheet:
    """Returns a figure that holds only a line of text, for when there is nothing to draw."""
    sheet = new_sheet(name, 0.5)
    sheet.text(0.01, 0.5, text, va="center", color=INK)
    return sheet


def label(text: object, longest: int = _LONGEST_LABEL) -> str:
    """Returns a user's text as a label: printable, and cut in the middle if it is too long.

    Dollar signs are escaped, so that matplotlib does not read the text as mathematics.
    """
    plain = printable(str(text))
    half = (longest - 1) // 2
    short = plain if len(plain) <= longest else f"{plain[:half]}\u2026{plain[-half:]}"
    return short.replace("$", r"\$")


def colour(index: int) -> str:
    """Returns the palette's colour for a series, starting again when the colours run out."""
    return COLOURS[index % len(COLOURS)]


def line_style(index: int) -> dict[str, Any]:
    """Returns the colour, dashes and marker of a series, so that lines differ in more than hue."""
    dashes = DASHES[index % len(DASHES)]
    return {"color": colour(index), "linestyle": dashes, "marker": MARKERS[index % len(MARKERS)]}


def bar_style(index: int) -> dict[str, Any]:
    """Returns the colour and hatching of a series, so that bars differ in more than hue."""
    hatch = HATCHES[index % len(HATCHES)]
    return {"facecolor": colour(index), "hatch": hatch, "edgecolor": "white", "linewidth": 0}


def money_style(kind: str) -> dict[str, Any]:
    """Returns the bar style for a kind of cost or income, which is the same in every chart."""
    return bar_style(list(_MONEY_COLOURS).index(kind)) | {"facecolor": _MONEY_COLOURS[kind]}


def bar_end(axes: Axes, x: float, y: float, text: str) -> None:
    """Writes text just to the right of the point (x, y), where a horizontal bar ends."""
    style: dict[str, Any] = {"va": "center", "fontsize": SMALL_PT, "color": INK}
    axes.annotate(text, (x, y), (4, 0), textcoords="offset points", **style)


def mass_unit(masses_kg: Iterable[float]) -> tuple[str, float]:
    """Returns the symbol and the size in kg of the unit, t or kg, that suits some masses."""
    return ("t", 1000.0) if max(masses_kg, default=0) >= 10_000 else ("kg", 1.0)


def cost_label(currency: str) -> str:
    """Returns the label of a cost axis, which names the currency if there is one."""
    return f"cost ({label(currency) or 'in the unit of the prices'})"


def objective_axis(plan: Plan, most: float) -> tuple[str, float]:
    """Returns the label of an axis for a plan's objective, and the divisor for its values.

    `most` is the largest value to be drawn, which decides whether a mass is shown in t or in kg.
    """
    if (measure := minimised(plan)[0]) == LAUNCH_MASS:
        unit, unit_kg = mass_unit([most])
        return f"launch mass ({unit})", unit_kg
    if measure == COST:
        return cost_label(plan.scenario.economics.currency), 1.0
    return label(f"{measure_in_words(measure)} ({unit_of(measure, plan.scenario)})", 60), 1.0


def short_number(value: float) -> str:
    """Returns a number as short text: whole from 100 up, and else to three figures at most."""
    return (
        f"{value:,.0f}"
        if abs(value) >= 100
        else f"{value:.3g}"
        if abs(value) >= 0.1
        else f"{value:.1g}"
    )


def plain_axes(axes: Axes, grid: str = "") -> None:
    """Removes the top and right borders of a chart, and adds pale grid lines.

    `grid` names the axes that measure something, and so get grid lines and thousands separators:
    "x", "y" or "xy".
    """
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    for name in grid:
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.grid(color=PALE)
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))


def day_axis(
    axes: Axes, calendar: Calendar, most_ticks: int = 8, periods: Sequence[int] = ()
) -> None:
    """Sets up the x axis to show campaign days, each above its date if the calendar has dates.

    The ticks fall on `periods`, the first days of some periods, if two or more are given. Otherwise
    they fall on the starts of years, quarters or months, or on round days if there are no dates.
    """

    def words(day: float, _: object) -> str:
        return f"{day:,.0f}\n{date_of(calendar, round(day))}".strip() if day >= 0 else ""

    locator: Locator = MaxNLocator(most_ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    if days := periods if periods[1:] else _round_dates(calendar, *axes.get_xlim(), most_ticks):
        locator = FixedLocator(days[:: math.ceil(len(days) / (most_ticks + 1))])
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(FuncFormatter(words))
    axes.tick_params(axis="x", labelsize=SMALL_PT)
    axes.set_xlabel("day")


def _round_dates(calendar: Calendar, first_day: float, last_day: float, most: int) -> list[int]:
    """Returns the days in a range on which a year begins, for use as ticks on a time axis.

    If there are too few, the starts of quarters or of months are used instead. The list is empty if
    the calendar has no dates, or if the range contains fewer than two such days.
    """
    first, last = (date_of(calendar, max(round(day), 0)) for day in (first_day, last_day))
    if not (first and last):
        return []
    start, years = date.fromisoformat(calendar.start), range(int(first[:4]), int(last[:4]) + 1)
    for months in (12, 3, 1):
        firsts = (date(year, month, 1) for year in years for month in range(1, 13, months))
        days = [(each - start).days for each in firsts if first <= each.isoformat() <= last]
        if len(days) >= min(3, most) or months == 1:
            break
    return days if days[1:] else []


def cycle_lines(
    axes: Axes, calendar: Calendar, first_day: int, end_day: int
) -> list[tuple[Artist, str]]:
    """Draws a vertical line where each cycle starts, and returns the lines' entry in the legend.

    If there are no cycles in the span, or too many, nothing is drawn and the list is empty.
    """
    starts = range(calendar.setup_days, end_day, calendar.period_days or 1)
    days = [day for day in starts if day >= first_day] if calendar.period_days else []
    if not 0 < len(days) <= _MOST_CYCLE_LINES:
        return []
    style: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1}
    for day in days:
        axes.axvline(day, zorder=1, **style)
    return [(Line2D([], [], **style), "a cycle starts")]


def legend(sheet: Figure, entries: Sequence[tuple[Artist, str]], title: str | None = None) -> None:
    """Adds a legend below a figure, where it covers nothing, and makes the figure taller to fit."""
    if entries:
        handles, labels = zip(*entries, strict=True)
        columns = max(1, min(len(entries), 145 // (max(map(len, labels)) + 8)))
        sheet.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=SMALL_PT,
            title=title,
            handlelength=2.6,
        )
        rows = -(-len(entries) // columns) + bool(title)
        sheet.set_figheight(sheet.get_figheight() + 0.22 * rows)
