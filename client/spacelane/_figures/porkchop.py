"""Draws porkchop plots: the cost of a transfer by departure date and flight time."""

import math
from datetime import date

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import QuadContourSet
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from spacelane._base.errors import invalid
from spacelane._figures.canvas import INK, SMALL_PT, Sheet, legend, message_sheet, new_sheet
from spacelane._transfers.lambert import Floats
from spacelane._transfers.leg import MEASURES, Measure
from spacelane._transfers.planets import Days
from spacelane._transfers.search import RIDGE_DEG, Search
from spacelane._transfers.transfer import Transfer
from spacelane._transfers.windows import Transfers

_MOST_PANELS = 66
_POINTS = 140  # along each side of a panel


def draw_porkchop(transfers: Transfers) -> Sheet:
    """Returns a porkchop plot of each launch window, with a star on the window's best transfer."""
    if not transfers:
        return message_sheet("porkchop", str(transfers))
    if len(transfers) > _MOST_PANELS:
        text = f"A plot has room for {_MOST_PANELS} windows, and this span has {len(transfers)}."
        raise invalid("end", f"{text} Give a shorter span of dates.")
    search = transfers._search
    shaded = search.measure
    lined = MEASURES["c3" if shaded == MEASURES["arrival-v-inf"] else "arrival-v-inf"]
    columns = 2 if len(transfers) == 4 else min(len(transfers), 3)
    rows = math.ceil(len(transfers) / columns)
    sheet = new_sheet("porkchop", 0.8 + rows * (5.5 if columns == 1 else 3.0))
    bests = [getattr(transfer, shaded.field) for transfer in transfers]
    levels = _levels(min(bests), 2 * max(bests), 14)
    for n, transfer in enumerate(transfers):
        axes = sheet.add_subplot(rows, columns, n + 1)
        shading = _draw_window(axes, search, transfer, levels, lined)
        if n % columns == 0:
            axes.set_ylabel("flight, days")
        if n + columns >= len(transfers):
            axes.set_xlabel("departure")
    scale = sheet.colorbar(shading, ax=sheet.axes[:columns], location="top", aspect=60)
    scale.set_label(f"{search.leg}: {shaded.noun}, {shaded.unit}")
    legend(
        sheet,
        [
            (_star(), f"the least {shaded.noun} in up to {search.max_flight_days:,} days"),
            (Line2D([], [], color=INK, linewidth=0.6, ls="--"), f"{lined.noun}, {lined.unit}"),
        ],
    )
    return sheet


def _draw_window(
    axes: Axes, search: Search, best: Transfer, levels: Floats, lined: Measure
) -> QuadContourSet:
    leg, day = search.leg, best.depart.toordinal()
    # Wide enough for both lobes, and not for the next window's.
    early_days, long_days = 0.22 * leg.synodic_days, 0.6 * leg.destination.year_days
    days = _days(day - early_days, day + early_days)
    shortest = max(best.flight_days - long_days, min(best.flight_days, leg.hohmann_days) / 3, 1)
    flights = _days(shortest, min(best.flight_days + long_days, 1.1 * search.max_flight_days + 2))
    arcs = leg.arcs(days, flights[:, None])
    dates = np.array([date.fromordinal(int(day)) for day in days], dtype="datetime64[D]")
    on_ridge = abs(arcs.transfer_angle_deg - 180) <= RIDGE_DEG
    costs = np.ma.masked_where(on_ridge, search.measure.of(arcs))
    shading = axes.contourf(dates, flights, costs, levels, cmap="YlGnBu_r", alpha=0.7)
    others = np.ma.masked_where(costs.filled(np.inf) > levels[-1], lined.of(arcs))
    if others.count():
        steps = _levels(others.min(), np.percentile(others.compressed(), 80), 4)
        lines = axes.contour(
            dates, flights, others, steps, colors=INK, linewidths=0.6, linestyles="--"
        )
        axes.clabel(lines, fontsize=SMALL_PT - 2, fmt="%g")
    axes.add_line(_star()).set_data(np.array([best.depart], dtype=dates.dtype), [best.flight_days])
    least = f"{getattr(best, search.measure.field):.2f} {search.measure.unit}"
    axes.set_title(f"{best.depart}, {best.flight_days:,} days: {least}", fontsize=SMALL_PT)
    ticks = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(ticks)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(ticks, show_offset=False))  # type: ignore[no-untyped-call]
    axes.tick_params(labelsize=SMALL_PT)
    return shading


def _days(first: float, last: float) -> Days:
    return np.unique(np.linspace(first, last, _POINTS).round().astype(np.int64))


def _levels(low: float, high: float, count: int) -> Floats:
    return np.asarray(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high))


def _star() -> Line2D:
    return Line2D([], [], marker="*", markersize=12, color="white", mec=INK, ls="none", zorder=5)
