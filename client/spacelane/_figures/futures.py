"""Draws how a hedge, which plans for several possible futures at once, fares in each future."""

from matplotlib.artist import Artist
from matplotlib.patches import Patch

from spacelane._figures import canvas
from spacelane._figures.canvas import Sheet, label
from spacelane._show.phrases import in_objective_units
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import FutureOutcome, Hedge, Trial

_BARS = ("hedged", "alone, as if it were known today", "after the plan for the mean inputs")
_MOST_FUTURES = 12
_BAR = 0.27


def draw_futures(hedge: Hedge) -> Sheet:
    """Returns a bar chart that compares three plans' objectives in each possible future.

    The plans are the hedged plan, the best plan for that future alone, and a plan that begins with
    the decisions that suit the mean inputs.
    """
    if not hedge.HasField("objective"):
        return canvas.message_sheet("futures", "There is no hedge.")
    likeliest = sorted(hedge.futures, key=lambda future: -future.probability)[:_MOST_FUTURES]
    names = {future.name for future in likeliest}
    futures, plan = [f for f in hedge.futures if f.name in names], hedge.futures[0].plan
    most = max(result.objective for future in futures for result in _results(future)) or 1.0
    measure, size = canvas.objective_axis(plan, most)
    sheet = canvas.new_sheet("futures", 0.75 * len(futures) + 0.7)
    axes = sheet.subplots()
    for row, future in enumerate(futures):
        for index, result in enumerate(_results(future)):
            y, length = row + (index - 1) * _BAR, result.objective / size
            axes.barh(y, length, 0.9 * _BAR, **canvas.bar_style(index))
            canvas.bar_end(axes, length, y, _words(result, plan))
    labels = [f"{label(future.name)}\n{100 * future.probability:.3g}%" for future in futures]
    axes.set_yticks(range(len(futures)), labels)
    axes.set(xlim=(0, 1.3 * most / size), ylim=(len(futures) - 0.5, -0.5), xlabel=measure)
    canvas.plain_axes(axes, "x")
    key: list[tuple[Artist, str]] = [
        (Patch(**canvas.bar_style(index)), name) for index, name in enumerate(_BARS)
    ]
    is_cut = len(futures) < len(hedge.futures)
    canvas.legend(sheet, key, f"The {len(futures)} likeliest futures." if is_cut else None)
    return sheet


def _results(future: FutureOutcome) -> list[pb.Plan | Trial]:
    return [future.plan, future.alone, future.after_mean_plan]


def _words(result: pb.Plan | Trial, plan: pb.Plan) -> str:
    if not result.HasField("objective"):
        is_proven = result.status == pb.STATUS_INFEASIBLE
        return "it fails: there is no plan" if is_proven else "no plan was found"
    is_unproven = isinstance(result, Trial) and result.status != pb.STATUS_OPTIMAL
    return label(in_objective_units(plan, result.objective)) + (
        ", not proven" if is_unproven else ""
    )
