"""Draws a Pareto front, and a plan's margins."""

from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from spacelane._common import measures
from spacelane._common.dates import date_of
from spacelane._common.measure_words import measure_in_words
from spacelane._figures import canvas
from spacelane._figures.canvas import Sheet, label
from spacelane._show.explanation import margin_name
from spacelane.v1.explanation_pb2 import Explanation
from spacelane.v1.plan_pb2 import STATUS_OPTIMAL
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.trades_pb2 import Front

_MOST_NUMBERED, _MOST_BARS, _WIDEST_PERCENT = 20, 25, 100


def draw_front(front: Front, scenario: Scenario, bounds: list[float]) -> Sheet:
    """Returns a chart of a Pareto front, with its first measure on y and its second on x.

    `bounds` holds each point's lower bound on the first measure. With income, the net present
    value is drawn in place of the cost.
    """
    if not front.points:
        return canvas.message_sheet("front", "There is no plan.")
    sheet = canvas.new_sheet("front", 4.2)
    canvas.plain_axes(axes := sheet.subplots(), "xy")
    series, sizes = [], []
    for name, axis in zip(front.of, (axes.yaxis, axes.xaxis), strict=True):
        values, unit, size = (
            [p.measures[name] for p in front.points],
            measures.unit_of(name, scenario),
            1.0,
        )
        if name == measures.COST and front.points[0].HasField("net_present_value"):
            name, values = measures.NET_PRESENT_VALUE, [p.net_present_value for p in front.points]
            if axis is axes.yaxis:  # The gap in the cost is how much higher the value may be.
                bounds = [p.net_present_value + p.absolute_gap for p in front.points]
        if unit == "kg":
            unit, size = canvas.mass_unit(values)
        words = label(measure_in_words(name), 50)
        if measures.is_whole(name):
            axis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
            unit = "" if name == measures.LAUNCHES or scenario.calendar.start else "day"
        if measures.mission_of(name) and scenario.calendar.start:
            axis.set_major_formatter(
                FuncFormatter(lambda d, _: date_of(scenario.calendar, round(d)))
            )
        axis.set_label_text(f"{words} ({label(unit)})" if unit else words)
        series.append([value / size for value in values])
        sizes.append(size)
    ys, xs = series
    axes.step(xs, ys, where="pre", color=canvas.GREY, linewidth=1)
    faces = [canvas.BLUE if p.status == STATUS_OPTIMAL else "white" for p in front.points]
    axes.scatter(xs, ys, facecolors=faces, edgecolors=canvas.BLUE, zorder=3)
    for number, (x, y) in enumerate(
        zip(xs, ys, strict=True) if len(xs) <= _MOST_NUMBERED else (), 1
    ):
        axes.annotate(str(number), (x, y), (5, 5), textcoords="offset points", size=canvas.SMALL_PT)
    if "white" in faces:
        floors = [bound / sizes[0] for bound in bounds]
        axes.vlines(xs, floors, ys, color=canvas.BLUE, linewidth=1)
        hollow = Line2D([], [], marker="o", color=canvas.BLUE, markerfacecolor="white", linewidth=0)
        canvas.legend(sheet, [(hollow, "not proven, with a line to its bound")])
    axes.margins(0.06, 0.1)
    return sheet


def draw_margins(explanation: Explanation) -> Sheet:
    """Returns a bar chart of how far each input can worsen, in per cent, before a plan fails."""
    margins = [each for each in explanation.margins if each.HasField("fraction")][:_MOST_BARS]
    if not margins:
        return canvas.message_sheet("margins", "No input was found to have a limited margin.")
    sheet = canvas.new_sheet("margins", 0.27 * len(margins) + 0.8)
    canvas.plain_axes(axes := sheet.subplots(), "x")
    widths = [min(100 * each.fraction, _WIDEST_PERCENT) for each in margins]
    axes.barh(range(len(margins)), widths, **canvas.bar_style(0))
    for y, (each, width) in enumerate(zip(margins, widths, strict=True)):
        text = f"{canvas.short_number(100 * each.fraction)}%" if width >= 0.01 else "none"
        canvas.bar_end(axes, width, y, text if each.exact else f"at least {text}")
    axes.set_yticks(range(len(margins)), [label(margin_name(each), 48) for each in margins])
    axes.set(xlim=(0, 1.2 * max(*widths, 1)), ylim=(len(margins) - 0.4, -0.6))
    axes.set_xlabel("how far it can move the wrong way (%)")
    return sheet
