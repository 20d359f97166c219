"""Draws stacked bar charts of a plan's launch mass and of its propellant budget."""

from collections import Counter
from collections.abc import Mapping

from matplotlib.patches import Patch

from spacelane._figures import canvas
from spacelane._figures.canvas import Sheet, label
from spacelane._history.masses import Masses, launched, propellant_budget
from spacelane.v1 import plan_pb2 as pb

_MOST_BARS = 20


def draw_launch_mass(plan: pb.Plan) -> Sheet:
    """Returns a bar chart of the mass of each item that a plan launches, split by phase."""
    if not (masses := launched(plan)):
        return canvas.message_sheet("launch-mass", "Nothing is launched.")
    return _bars("launch-mass", {"": masses}, "launched in the whole campaign")


def draw_propellant(plan: pb.Plan) -> Sheet:
    """Returns bar charts of where a plan's propellant comes from and where it goes."""
    sources, fates = propellant_budget(plan)
    if not (sources and fates):
        return canvas.message_sheet("propellant", "No propellant is used.")
    panels = {"Where it comes from": sources, "Where it goes": fates}
    return _bars("propellant", panels, "propellant in the whole campaign")


def _bars(name: str, panels: Mapping[str, Masses], measure: str) -> Sheet:
    panels = {title: _few(masses) for title, masses in panels.items()}
    bars = [parts for masses in panels.values() for parts in masses.values()]
    kinds = list(dict.fromkeys(kind for parts in bars for kind in parts))
    styles = {kind: canvas.bar_style(index) for index, kind in enumerate(kinds)}
    longest_kg = max(sum(parts.values()) for parts in bars) or 1.0
    unit, unit_kg = canvas.mass_unit([longest_kg])
    sheet = canvas.new_sheet(name, 0.27 * len(bars) + 0.45 * len(panels) + 0.4)
    heights = [len(masses) for masses in panels.values()]
    grid = sheet.subplots(len(panels), squeeze=False, sharex=True, height_ratios=heights)[:, 0]
    for axes, (title, masses) in zip(grid, panels.items(), strict=True):
        for y, parts in enumerate(masses.values()):
            end = 0.0
            for kind in filter(parts.__contains__, kinds):
                axes.barh(y, parts[kind] / unit_kg, left=end, **styles[kind])
                end += parts[kind] / unit_kg
            text = f"{canvas.short_number(end)} {unit}"
            canvas.bar_end(axes, end, y, text)
        axes.set_yticks(range(len(masses)), [label(bar, 36) for bar in masses])
        axes.set(xlim=(0, 1.14 * longest_kg / unit_kg), ylim=(len(masses) - 0.4, -0.6))
        axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
        canvas.plain_axes(axes, "x")
    grid[-1].set_xlabel(f"{measure} ({unit})")
    canvas.legend(sheet, [(Patch(**styles[kind]), label(kind)) for kind in kinds])
    return sheet


def _few(masses: Masses) -> Masses:
    """Returns a bar chart's masses, with the lightest bars merged if there are too many bars."""
    if len(masses) <= _MOST_BARS:
        return masses
    kept = sorted(masses, key=lambda bar: -sum(masses[bar].values()))[: _MOST_BARS - 1]
    others: Counter[str] = Counter()
    for bar in masses.keys() - set(kept):
        others.update(masses[bar])
    return {**{bar: masses[bar] for bar in kept}, f"{len(masses) - len(kept)} others": dict(others)}
