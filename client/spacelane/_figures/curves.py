"""Draws line charts of a plan's stocks by day, and of the solver's progress by the second."""

import math
from collections import defaultdict

from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, INK, ORANGE, Sheet, label
from spacelane._history.contents import unit_masses_kg
from spacelane._history.journey import journey_order
from spacelane.v1 import plan_pb2 as pb

_MOST_NODES, _MOST_ITEMS = 8, 12
_Curve = list[tuple[float, float]]


def draw_stocks(plan: pb.Plan) -> Sheet:
    """Returns a chart of the mass of each commodity in stock by day, with a panel for each node."""
    curves = _stock_curves(plan)
    if not curves:
        is_timeless = any(not stock.HasField("day") for stock in plan.stocks)
        text = "This model has no time." if is_timeless else "No commodity waits from day to day."
        return canvas.message_sheet("stocks", text)
    peaks = {
        place: max(kg for _, kg in curve if not math.isnan(kg)) for place, curve in curves.items()
    }
    ranked = sorted(peaks, key=lambda place: -peaks[place])
    largest = list(dict.fromkeys(node for node, _ in ranked))[:_MOST_NODES]
    nodes = [node for node in journey_order(plan.scenario) if node in largest]
    items = list(dict.fromkeys(item for node, item in ranked if node in nodes))[:_MOST_ITEMS]
    unit, unit_kg = canvas.mass_unit(peaks.values())
    sheet, calendar = canvas.new_sheet("stocks", 1.55 * len(nodes) + 0.5), plan.scenario.calendar
    grid = sheet.subplots(len(nodes), squeeze=False, sharex=True)[:, 0]
    for axes, node in zip(grid, nodes, strict=True):
        for index, item in enumerate(items):
            if curve := curves.get((node, item)):
                days, masses = [day for day, _ in curve], [kg / unit_kg for _, kg in curve]
                axes.plot(days, masses, markersize=3.5, **canvas.line_style(index))
        if calendar.period_days:
            axes.axvline(calendar.setup_days, color=INK, linewidth=1, linestyle="--")
        axes.set_title(label(node), loc="left", fontsize=10, fontweight="bold")
        axes.set(ylabel=f"stock ({unit})", ylim=(0, 1.1 * axes.get_ylim()[1]))
        canvas.plain_axes(axes, "xy")
    canvas.day_axis(grid[-1], calendar)
    key: list[tuple[Artist, str]] = [
        (Line2D([], [], markersize=3.5, **canvas.line_style(index)), label(item))
        for index, item in enumerate(items)
    ]
    if calendar.period_days:
        key.append((Line2D([], [], color=INK, linewidth=1, linestyle="--"), "end of the setup"))
    is_cut = any(node not in nodes or item not in items for node, item in curves)
    canvas.legend(sheet, key, "Only the largest stocks are shown." if is_cut else None)
    return sheet


def _stock_curves(plan: pb.Plan) -> dict[tuple[str, str], _Curve]:
    unit_mass_kg, curves = unit_masses_kg(plan), defaultdict[tuple[str, str], _Curve](list)
    for stock in plan.stocks:
        for item in (
            sorted({*stock.load, *stock.arriving}) if stock.days and stock.HasField("day") else ()
        ):
            curve = curves[stock.node, item]
            if curve and curve[-1][0] < stock.day:
                curve.append((stock.day, math.nan))
            curve.append((stock.day, stock.load.get(item, 0) * unit_mass_kg[item]))
            curve.append((stock.day + stock.days, stock.arriving.get(item, 0) * unit_mass_kg[item]))
    return curves


def draw_search(plan: pb.Plan) -> Sheet:
    """Returns a chart of the best objective and the lower bound against the time of the solve."""
    last = pb.SearchPoint(elapsed_s=plan.elapsed_s, objective=plan.objective, bound=plan.bound)
    points = [*plan.history, last] if plan.HasField("objective") else list(plan.history)
    measure, size = canvas.objective_axis(plan, max(plan.objective, plan.bound))
    sheet = canvas.new_sheet("search", 2.8)
    axes, key = sheet.subplots(), []
    for name, field, colour, dashes in (
        ("best plan", "objective", BLUE, "-"),
        ("bound: no plan is better", "bound", ORANGE, "--"),
    ):
        known = [point for point in points if getattr(point, field) > 0]
        times, values = [p.elapsed_s for p in known], [getattr(p, field) / size for p in known]
        (line,) = axes.step(
            times,
            values,
            where="post",
            marker="o",
            markevery=[-1] if known else None,
            color=colour,
            linestyle=dashes,
        )
        key.append((line, name))
    axes.set(xlabel="time (s)", ylabel=measure, xlim=(0, None))
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, high * 0.99), max(high, low * 1.01))
    canvas.plain_axes(axes, "xy")
    canvas.legend(sheet, key)
    return sheet
