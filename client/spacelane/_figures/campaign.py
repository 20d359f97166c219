"""Draws a plan's flights on a chart with a row for each node and with time running across."""

import math
from collections.abc import Iterator
from itertools import groupby

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from spacelane._figures import canvas
from spacelane._figures.canvas import GREY, INK, PALE, SMALL_PT, Sheet, colour, label
from spacelane._figures.stays import Stay, stays
from spacelane._figures.time_axis import TimeAxis
from spacelane._history.journey import journey_order
from spacelane._show.phrases import phase_name
from spacelane.v1 import plan_pb2 as pb

_COLUMNS = 27
_MOST_PANELS = 8
# The height of a node's row in inches, and that of a row of numbers as a share of it.
_ROW_IN, _STRIP_ROW = 0.42, 0.5
_WIDEST_PT = 7.0
_PLANT = "#CDEBDD"


def draw_campaign(plan: pb.Plan) -> Sheet:
    """Returns a chart of a plan's flights between nodes over time, with heavier ones wider."""
    if not plan.flights:
        return canvas.message_sheet("campaign", "Nothing flies.")
    return _Chart(plan).draw()


class _Chart:
    """Lays out and draws the chart of a plan's flights, in panels that each cover some days."""

    def __init__(self, plan: pb.Plan) -> None:
        self._plan, self._axis = plan, TimeAxis(plan)
        ends = [name for flight in plan.flights for name in (flight.origin, flight.destination)]
        shown = {*ends, *(stock.node for stock in plan.stocks)}
        listed = [node for node in journey_order(plan.scenario) if node in shown]
        downward = list(dict.fromkeys([*listed, *sorted(shown)]))
        self._rows = {name: y for y, name in enumerate(reversed(downward))}
        flown = {name for flight in plan.flights for name in flight.vehicles}
        self._vehicles = [design.vehicle for design in plan.designs if design.vehicle in flown]
        self._heaviest_kg = max(flight.mass_kg for flight in plan.flights) or 1.0
        self._unit, self._unit_kg = canvas.mass_unit([self._heaviest_kg])
        self._strip = [-0.9 - _STRIP_ROW * row for row in range(len(self._vehicles) + 2)]
        self._top = len(self._rows) + 0.1
        has_days = plan.flights[0].HasField("day")
        self._parked = [stays(plan, self._axis, name) for name in self._vehicles if has_days]
        working = {(total.process, total.node) for total in plan.processes if total.made_kg}
        self._at_work = [
            stay
            for process in plan.scenario.processes
            if has_days
            for stay in stays(plan, self._axis, process.driver)
            if (process.name, stay[0]) in working
        ]

    def draw(self) -> Sheet:
        spans = self._axis.panels(_COLUMNS)
        shown = spans[:_MOST_PANELS]
        sheet = canvas.new_sheet(
            "campaign", len(shown) * (self._top - self._strip[-1] + 0.7) * _ROW_IN
        )
        columns = max(right - left for left, right in shown)
        for axes, (left, right) in zip(
            sheet.subplots(len(shown), squeeze=False)[:, 0], shown, strict=True
        ):
            self._frame(axes, left, columns)
            self._days(axes, left, right)
            self._phases(axes, left, right)
            self._stocks(axes, left, right)
            self._flights(axes, left, right)
        note = "The journey runs down, and a day's flights left to right. Wider is heavier. "
        note += "Days are not to scale."
        if len(spans) > len(shown):
            count = sum(x < shown[-1][1] for x in self._axis.columns.values())
            note = f"The first {count:,} of {len(self._plan.flights):,} flights.\n{note}"
        canvas.legend(sheet, self._key(), note)
        return sheet

    def _frame(self, axes: Axes, left: float, columns: float) -> None:
        names = [
            *map(label, self._rows),
            "day",
            f"mass ({self._unit})",
            *map(label, self._vehicles),
        ]
        axes.set_yticks([*self._rows.values(), *self._strip], names)
        for text in axes.get_yticklabels()[len(self._rows) :]:
            text.set_fontsize(SMALL_PT)
        axes.set(xlim=(left, left + columns), ylim=(self._strip[-1] - 0.4, self._top), xticks=[])
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)

    def _days(self, axes: Axes, left: float, right: float) -> None:
        axes.hlines(list(self._rows.values()), left, right, color=PALE, linewidth=1, zorder=1)
        has_days = self._plan.flights[0].HasField("day")
        for band in self._axis.bands:
            start, end = max(band.left, left), min(band.right, right)
            if end > start:
                bottom, top = self._strip[-1] - 0.3, self._top - 0.65
                axes.fill_between([start, end], bottom, top, color="#F4F4F4", linewidth=0, zorder=0)
                day = f"{band.day:,}" if has_days else "all"
                self._figure(axes, (start + end) / 2, self._strip[0], day, fontweight="bold")

    def _phases(self, axes: Axes, left: float, right: float) -> None:
        phases = groupby(self._plan.flights, lambda flight: phase_name(self._plan, flight))
        starts = [
            (name, self._axis.boundary(next(flights).day)) for name, flights in phases if name
        ]
        for (name, start), (_, end) in zip(starts, [*starts[1:], ("", right)], strict=False):
            if left < start < right:
                axes.axvline(start, color=INK, linewidth=1, linestyle="--")
            start, end = max(start, left), min(end, right)
            room = (end - start) / (axes.get_xlim()[1] - left) * 100  # in characters
            if text := next((t for t in (name, name.split(" of ")[0]) if len(t) < room), None):
                axes.text(
                    start + 0.2, self._top - 0.3, text, va="center", fontweight="bold", color=INK
                )

    def _stocks(self, axes: Axes, left: float, right: float) -> None:
        def in_panel(found: list[Stay]) -> Iterator[tuple[int, list[float]]]:
            for node, start, end in found:
                if start < right and end > left:
                    yield self._rows[node], [max(start, left), min(end, right)]

        for y, span in in_panel(self._at_work):
            axes.fill_between(span, y - 0.24, y + 0.24, color=_PLANT, linewidth=0, zorder=0.5)
        for index, parked in enumerate(self._parked):
            offset = 0.3 * (index + 0.5) / len(self._parked) - 0.15
            for y, span in in_panel(parked):
                axes.plot(span, [y + offset] * 2, ":", color=colour(index), linewidth=2)

    def _flights(self, axes: Axes, left: float, right: float) -> None:
        for index, flight in enumerate(self._plan.flights):
            start, end = self._axis.span(index)
            if end > left and start < right:
                self._line(axes, flight, (start, end), (left, right))
            if left <= start + 0.5 < right:
                mass = canvas.short_number(flight.mass_kg / self._unit_kg)
                counts = (str(flight.vehicles.get(name) or "\u00b7") for name in self._vehicles)
                for y, text in zip(self._strip[1:], [mass, *counts], strict=True):
                    self._figure(axes, start + 0.5, y, text)

    def _line(
        self, axes: Axes, flight: pb.Flight, span: tuple[float, float], panel: tuple[float, float]
    ) -> None:
        low, high = self._rows[flight.origin], self._rows[flight.destination]
        xs = max(span[0], panel[0]), min(span[1], panel[1])
        ys = [low + (high - low) * (x - span[0]) / (span[1] - span[0]) for x in xs]
        width_pt = max(_WIDEST_PT * math.sqrt(flight.mass_kg / self._heaviest_kg), 1.2)
        aboard = [colour(i) for i, name in enumerate(self._vehicles) if name in flight.vehicles]
        axes.plot(
            xs, ys, color=[*aboard, GREY][0], linewidth=width_pt, solid_capstyle="round", zorder=3
        )
        stripe = 7 / width_pt  # Dashes are measured in line widths.
        for place, other in enumerate(aboard[1:], 1):
            dashes = (stripe * place, (stripe, stripe * (len(aboard) - 1)))
            axes.plot(xs, ys, color=other, linewidth=width_pt, linestyle=dashes, zorder=3)
        if xs[0] == span[0]:
            axes.plot(
                xs[0], ys[0], "o", color="white", markeredgecolor=INK, markersize=4.5, zorder=4
            )

    def _figure(self, axes: Axes, x: float, y: float, text: str, **style: str) -> None:
        size_pt = 8 if len(text) <= 4 or style else 6
        axes.text(x, y, text, {"fontsize": size_pt, **style}, ha="center", va="center", color=INK)

    def _key(self) -> list[tuple[Artist, str]]:
        key: list[tuple[Artist, str]] = [
            (Line2D([], [], color=colour(index), linewidth=4), label(name))
            for index, name in enumerate(self._vehicles)
        ]
        if any(not flight.vehicles for flight in self._plan.flights):
            key.append((Line2D([], [], color=GREY, linewidth=4), "no vehicle"))
        dot = Line2D([], [], marker="o", color="white", markeredgecolor=INK, markersize=4.5)
        key.append((dot, "departure"))
        if any(self._parked):
            key.append((Line2D([], [], color=INK, linestyle=":", linewidth=2), "parked stage"))
        if self._at_work:
            key.append((Patch(color=_PLANT), "plant at work"))
        return key
