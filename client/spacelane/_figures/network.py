"""Draws a scenario's network, with a column for each node and a row for each route."""

from matplotlib.lines import Line2D

from spacelane._figures import canvas
from spacelane._figures.canvas import BLUE, GREY, PALE, SMALL_PT, Sheet, label
from spacelane._history.journey import journey_order
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Route

_MOST_ROUTES = 40
_LEVEL_CHARACTERS = 55  # Node names lie flat if there is room for this many.


def draw_network(plan: pb.Plan) -> Sheet:
    """Returns a chart of the scenario's routes as arrows, with those that a plan flies in blue."""
    flown = {flight.route for flight in plan.flights}
    kept = {
        r.name
        for r in sorted(plan.scenario.routes, key=lambda r: r.name not in flown)[:_MOST_ROUTES]
    }
    routes = [route for route in plan.scenario.routes if route.name in kept]
    if not routes:
        return canvas.message_sheet("network", "There are no routes.")
    ends = [name for route in routes for name in (route.origin, route.destination)]
    listed = [node for node in journey_order(plan.scenario) if node in ends]
    columns = {name: x for x, name in enumerate(dict.fromkeys([*listed, *ends]))}
    names = [label(name, 20) for name in columns]
    is_upright = len(names) * (max(map(len, names)) + 1) > _LEVEL_CHARACTERS

    sheet = canvas.new_sheet("network", 0.27 * len(routes) + (2.0 if is_upright else 0.6))
    axes = sheet.subplots()
    for y, route in enumerate(routes):
        is_flown = route.name in flown
        arrow = {
            "arrowstyle": "-|>",
            "color": BLUE if is_flown else GREY,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        arrow["linewidth"] = 2.2 if is_flown else 0.8
        axes.annotate(
            "", (columns[route.destination], y), (columns[route.origin], y), arrowprops=arrow
        )
    axes.set_xticks(range(len(names)), names, rotation=90 if is_upright else 0)
    axes.set_yticks(range(len(routes)), [label(route.name) for route in routes], fontsize=SMALL_PT)
    axes.set(xlim=(-0.4, len(names) - 0.6), ylim=(len(routes) - 0.4, -0.6))
    axes.xaxis.tick_top()
    axes.xaxis.grid(color=PALE, linewidth=2)
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(range(len(routes)), list(map(_figures, routes)), fontsize=SMALL_PT)
    for each in (axes, figures):
        each.spines[:].set_visible(False)
        each.tick_params(length=0)
    key = [(Line2D([], [], color=BLUE, linewidth=2.2), "flown")]
    key.append((Line2D([], [], color=GREY, linewidth=0.8), "not flown"))
    is_cut = len(routes) < len(plan.scenario.routes)
    canvas.legend(
        sheet, key, f"{len(routes)} of {len(plan.scenario.routes):,} routes" if is_cut else None
    )
    return sheet


def _figures(route: Route) -> str:
    """Returns the text beside a route, with its delta-v, its flight time and what kind it is."""
    parts = ["launch"] if route.launch else []
    if route.delta_v_km_s or not route.launch:
        parts.append(f"\u0394v {route.delta_v_km_s:.4g} km/s")
    parts.append(f"{route.flight_days:g} day{'' if route.flight_days == 1 else 's'}")
    parts += [kind for kind in ("aerocapture", "entry") if getattr(route, kind).shield]
    return ", ".join(parts)
