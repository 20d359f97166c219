"""Splits a Route message into legs: one for each set of figures among its windows."""

import math
from collections.abc import Iterator, Mapping, Sequence

from spacelane._common.recurrence import Recurrence
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.launchers import Launcher
from spacelane_service.campaign.model import Node, Route, Shield, Window


def to_legs(
    path: str,
    route: pb.Route,
    scenario: pb.Scenario,
    nodes: Mapping[str, Node],
    launchers: Sequence[Launcher],
) -> Iterator[Route]:
    """Yields a Route for each distinct delta-v, flight time and C3 among a route's windows."""
    origin, destination = nodes[route.origin], nodes[route.destination]
    is_local = origin.cluster is destination.cluster
    by_figures: dict[tuple[float, float, float | None], list[Window]] = {}
    for window in route.windows or [pb.Window()]:
        delta_v_km_s, days = figures_of(route, window)
        figures = delta_v_km_s, days if is_local else math.ceil(days), c3_of(route, window)
        alike = by_figures.setdefault(figures, [])
        alike += [Window(Recurrence.of(window, scenario.calendar), window.open_days)] * bool(
            route.windows
        )
    has_own = any(w.HasField("delta_v_km_s") or w.HasField("flight_days") for w in route.windows)
    is_mass_the_cost = route.launch and not scenario.HasField("economics")
    items: list[pb.Commodity | pb.Vehicle] = [*scenario.commodities, *scenario.vehicles]
    for (delta_v_km_s, days, c3_km2_s2), windows in by_figures.items():
        yield Route(
            name=route.name,
            origin=origin,
            destination=destination,
            launch=route.launch,
            delta_v_km_s=delta_v_km_s * (1 + scenario.margins.delta_v_fraction),
            flight_days=days,
            windows=tuple(windows),
            aerocapture=_shield(route.aerocapture),
            entry=_shield(route.entry),
            cost_per_kg=route.cost.per_kg if route.cost.HasField("per_kg") else is_mass_the_cost,
            cost_per_item=dict(sorted(route.cost.per_item.items())),
            max_mass_kg=route.max_mass_kg if route.HasField("max_mass_kg") else math.inf,
            barred=frozenset(item.name for item in items if is_barred(item, route.name)),
            systems=tuple(
                system.name
                for system in scenario.propulsion
                if (not route.propulsion or system.name in route.propulsion)
                and not (is_local and system.thrust_n)
            ),
            launchers={x: lift for x in launchers if (lift := x.lift(route.name, c3_km2_s2))},
            c3_km2_s2=c3_km2_s2,
            listed_delta_v_km_s=delta_v_km_s if has_own else None,
            path=path,
        )


def figures_of(route: pb.Route, window: pb.Window) -> tuple[float, float]:
    """Returns the delta-v (km/s) and flight days of a route in one of its windows.

    The window's own figures override the route's. No margin or rounding is applied.
    """
    return (
        (window if window.HasField("delta_v_km_s") else route).delta_v_km_s,
        (window if window.HasField("flight_days") else route).flight_days,
    )


def c3_of(route: pb.Route, window: pb.Window) -> float | None:
    """Returns the launch energy of a route in one of its windows, or None if it has none."""
    return next((x.c3_km2_s2 for x in (window, route) if x.HasField("c3_km2_s2")), None)


def is_barred(item: pb.Commodity | pb.Vehicle, route: str) -> bool:
    """Returns whether an item's `never_on` or `only_on` list keeps the item off a route."""
    return route in item.never_on or (bool(item.only_on) and route not in item.only_on)


def _shield(shield: pb.HeatShield) -> Shield | None:
    return Shield(shield.shield, shield.mass_fraction) if shield.shield else None
