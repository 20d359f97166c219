"""Draws a campaign's timeline to scale, with a lane for each vehicle and for the crew."""

from collections.abc import Iterator
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import offset_copy

from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, GREY, INK, SMALL_PT, Sheet, label
from spacelane._history.journey import journey_order
from spacelane._history.missions import demands_of
from spacelane._history.units import ENDS, FLIGHTS, Step
from spacelane._show.lanes import Lane, Timeline
from spacelane.v1 import plan_pb2 as pb

# Paul Tol's light palette, which is made to lie behind text and to suit colour-blind readers.
_PLACES = ("#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00")
_HATCHES = ("", "..", "\\\\")
_IN_FLIGHT: dict[str, Any] = {"facecolor": "#E8E8E8", "edgecolor": GREY, "linewidth": 0.6}
_HOP = "same-day flight"
# Each mark has a place of its own, in points from its day and lane, so that none hides another.
_MARKS: dict[str, tuple[dict[str, Any], float, float]] = {
    "launched": ({"marker": "^", "color": INK, "markersize": 6}, -5, 0),
    _HOP: ({"marker": "|", "color": INK, "markersize": 14, "markeredgewidth": 1.5}, 0, 0),
    "refuelled": ({"marker": "v", "color": BLUE, "markersize": 5}, 0, 9),
    "delivered": ({"marker": "o", "color": INK, "markersize": 5}, 6, 0),
    "landed": ({"marker": "s", "color": INK, "markersize": 5}, 6, 0),
    "abandoned": ({"marker": "x", "color": "#B2182B", "markersize": 6, "markeredgewidth": 2}, 6, 0),
    "lost": ({"marker": "X", "color": "#B2182B", "markersize": 8}, 6, 0),
}
_LANE_IN, _BAR = 0.3, 0.58
_CHARACTER_IN, _DATE_IN = 0.085, 0.8  # generous, since the viewer picks the font


def draw_timeline(plan: pb.Plan, shown: Timeline, name: str = "timeline") -> Sheet:
    """Returns a chart of where each vehicle and crew is on each day, with a lane for each."""
    if not plan.flyable:
        return canvas.message_sheet(name, "This is not a plan that can be flown.")
    if not shown.lanes:
        return canvas.message_sheet(name, "No vehicle or crew is away in these days.")
    sheet = canvas.new_sheet(name, _LANE_IN * len(shown.lanes) + 0.9)
    axes, days = sheet.subplots(), shown.end_day - shown.first_day
    sides = [label(lane.name) for lane in shown.lanes], [_fate(lane) for lane in shown.lanes]
    width_in = canvas.WIDTH_IN - 0.8 - _CHARACTER_IN * sum(max(map(len, side)) for side in sides)
    bars = [
        (y, step, max(step.day, shown.first_day), min(step.end_day, shown.end_day))
        for y, lane in enumerate(shown.lanes)
        for step in (lane.steps[:-1] if lane.steps[-1].event in ENDS else lane.steps)
    ]
    bars = [bar for bar in bars if bar[3] > bar[2]]
    styles = _place_styles(plan)
    for y, step, start, end in bars:
        is_flight = step.event in FLIGHTS
        style = _IN_FLIGHT if is_flight else styles[step.node]
        axes.barh(y, end - start, _BAR, start, zorder=2, **style)
        room = (end - start) / days * width_in / _CHARACTER_IN
        texts = [label(step.node)]
        if is_flight:
            to = f"to {label(step.destination)}"
            texts = [f"{label(step.route)} {to}", to]
        if text := next((text for text in texts if len(text) < room), None):
            axes.text((start + end) / 2, y, text, ha="center", va="center_baseline", fontsize=8)
    _frame(axes, shown, *sides)
    canvas.day_axis(axes, plan.scenario.calendar, most_ticks=int(width_in / _DATE_IN))
    waited = {step.node for _, step, _, _ in bars if step.event not in FLIGHTS}
    key: list[tuple[Artist, str]] = [
        (Patch(**style), f"at {label(node)}") for node, style in styles.items() if node in waited
    ]
    if any(step.event in FLIGHTS for _, step, _, _ in bars):
        key.append((Patch(**_IN_FLIGHT), "in flight"))
    key += _marks(axes, shown)
    key += canvas.cycle_lines(axes, plan.scenario.calendar, shown.first_day, shown.end_day)
    canvas.legend(sheet, key, label(" ".join(shown.cuts), 120) or None)
    return sheet


def _place_styles(plan: pb.Plan) -> dict[str, dict[str, Any]]:
    """Returns the bar style of each node, which is the same whichever span of days is drawn."""
    used = {stock.node for stock in plan.stocks} | {d.node for d in demands_of(plan)}
    return {
        node: {
            "facecolor": _PLACES[at % len(_PLACES)],
            "hatch": _HATCHES[at // len(_PLACES) % len(_HATCHES)],
            "edgecolor": "white",
            "linewidth": 0,
        }
        for at, node in enumerate(n for n in journey_order(plan.scenario) if n in used)
    }


def _frame(axes: Axes, shown: Timeline, names: list[str], fates: list[str]) -> None:
    margin = 0.02 * (shown.end_day - shown.first_day)
    axes.set(xlim=(shown.first_day - margin, shown.end_day + margin), ylim=(len(names) - 0.4, -0.7))
    axes.set_yticks(range(len(names)), names, fontsize=SMALL_PT)
    for y in range(1, len(names), 2):
        axes.axhspan(y - 0.5, y + 0.5, color="#F7F7F7", linewidth=0, zorder=0)
    canvas.plain_axes(axes, "x")
    right = axes.secondary_yaxis("right")
    right.set_yticks(range(len(fates)), fates, fontsize=SMALL_PT, color="#555555")
    for each in (axes, right):
        each.spines[["left", "right"]].set_visible(False)
        each.tick_params(axis="y", length=0)


def _marks(axes: Axes, shown: Timeline) -> Iterator[tuple[Artist, str]]:
    for kind, (style, right_pt, up_pt) in _MARKS.items():
        points = [
            (step.day, y)
            for y, lane in enumerate(shown.lanes)
            for step in lane.steps
            if _mark_of(step) == kind and step.day >= shown.first_day
        ]
        if points:
            moved = offset_copy(
                axes.transData, axes.get_figure(root=True), right_pt, up_pt, "points"
            )
            axes.plot(*zip(*points, strict=True), linestyle="none", transform=moved, **style)
            yield Line2D([], [], linestyle="none", **style), kind


def _mark_of(step: Step) -> str:
    return _HOP if step.event == "flown" and step.day == step.end_day else step.event


def _fate(lane: Lane) -> str:
    last = lane.steps[-1]
    if last.event in FLIGHTS:
        return f"bound for {label(last.destination, 16)}"
    if last.event == "lost":
        return f"lost, bound for {label(last.node, 16)}"
    return f"{last.event if last.event in ENDS else 'still'} at {label(last.node, 16)}"
