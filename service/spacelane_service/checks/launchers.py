"""Checks a scenario's launchers, and the launch energies of its routes."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.legs import c3_of, figures_of
from spacelane_service.campaign.model import Campaign
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Fault, Faults


def check_launchers(scenario: pb.Scenario, items: Collection[str], faults: Faults) -> None:
    """Adds the faults in a scenario's launchers and launch energies. `items` names its items."""
    routes = {route.name: route for route in scenario.routes}
    for path, launcher in entries("launchers", scenario.launchers):
        _capacities(path, launcher, routes, faults)
        _performance(f"{path}.performance", launcher, faults)
        _days(path, launcher, faults)
        faults.references(f"{path}.carries", launcher.carries, items, "commodity or vehicle")
    for path, route in entries("routes", scenario.routes):
        _energies(path, route, faults)


def has_delta_v(route: pb.Route) -> bool:
    """Returns whether a route, or any of its windows, has a delta-v."""
    return bool(route.delta_v_km_s or any(figures_of(route, each)[0] for each in route.windows))


def has_c3(route: pb.Route) -> bool:
    """Returns whether a route, or any of its windows, has a launch energy."""
    return any(each.HasField("c3_km2_s2") for each in route.windows) or route.HasField("c3_km2_s2")


def _capacities(
    path: str, launcher: pb.Launcher, routes: Mapping[str, pb.Route], faults: Faults
) -> None:
    if not (launcher.capacity_kg or launcher.performance):
        text = "This is missing. Give it by route: {launch: 95 t}. Or give a performance curve."
        faults.add(f"{path}.capacity_kg", text)
    for name, capacity_kg in sorted(launcher.capacity_kg.items()):
        at = f"{path}.capacity_kg.{name}"
        faults.in_range(at, capacity_kg, ranges.MASS)
        if not faults.reference(at, name, routes, "route"):
            continue
        if not routes[name].launch:
            faults.add(at, f"{quoted(name)} is not a launch route. Give it `launch: true`.")
        elif has_delta_v(routes[name]):
            faults.add(
                at,
                f"{quoted(name)} has a delta-v, and a launcher's capacity already allows for that. "
                "Remove the route's delta_v_km_s.",
            )


def _performance(path: str, launcher: pb.Launcher, faults: Faults) -> None:
    points = list(entries(path, launcher.performance))
    if points and not 2 <= len(points) <= limits.MAX_TABLE_POINTS:
        faults.add(path, f"Give from 2 to {limits.MAX_TABLE_POINTS:,} points.")
        return
    for at, point in points:
        faults.number(at, point, "c3_km2_s2", ranges.C3, required=True)
        faults.number(at, point, "capacity_kg", ranges.MASS, required=True)
    for (_, before), (at, point) in pairwise([] if faults.under(path) else points):
        if point.c3_km2_s2 <= before.c3_km2_s2:
            text = f"It is not above the {before.c3_km2_s2:g} of the point before."
            faults.add(f"{at}.c3_km2_s2", f"{text} List the points in rising order of C3.")


def _days(path: str, launcher: pb.Launcher, faults: Faults) -> None:
    faults.number(path, launcher, "max_launches", ranges.COUNT, required=True)
    for name in ("per_days", "turnaround_days"):
        faults.number(path, launcher, name, ranges.INTERVAL)
    for name in ("first_day", "last_day"):
        faults.number(path, launcher, name, ranges.DAY)
    if len(launcher.outages) > limits.MAX_OUTAGES:
        faults.add(f"{path}.outages", f"Give at most {limits.MAX_OUTAGES:,}.")
        return
    for at, outage in entries(f"{path}.outages", launcher.outages):
        faults.number(at, outage, "day", ranges.DAY)
        faults.number(at, outage, "days", ranges.INTERVAL, required=True)


def _energies(path: str, route: pb.Route, faults: Faults) -> None:
    if not has_c3(route):
        return
    owners: list[tuple[str, pb.Route | pb.Window]] = [(path, route)]
    owners += entries(f"{path}.windows", route.windows)
    first = next(f"{at}.c3_km2_s2" for at, each in owners if each.HasField("c3_km2_s2"))
    if not route.launch:
        faults.add(first, "Only a launch has a C3. Give the route `launch: true`, or remove this.")
    elif has_delta_v(route):
        text = "A launcher supplies the whole C3, so the route can have no delta-v."
        faults.add(first, f"{text} Put any later burn on a route of its own.")
    for at, each in owners:
        faults.number(at, each, "c3_km2_s2", ranges.C3)
        if isinstance(each, pb.Window) and c3_of(route, each) is None:
            text = "Another window of this route has a C3, so all must."
            faults.add(f"{at}.c3_km2_s2", f"{text} Give it here, or on the route.")


def idle_launchers(scenario: pb.Scenario, campaign: Campaign) -> Iterator[Fault]:
    """Yields warnings of launchers that never fly, and of launch routes with no launcher."""
    for path, route in entries("routes", scenario.routes):
        legs = [leg for leg in campaign.legs if leg.name == route.name]
        if not any(leg.can_fly for leg in legs):
            text = "No launcher reaches its C3, so it is never flown."
            yield path, f"{text} Give a launcher a performance that covers it."
        is_free = route.launch and not (has_c3(route) or legs[0].launchers or legs[0].cost_per_kg)
        if campaign.launchers and is_free:
            text = "No launcher names it, so it lifts any mass for free."
            yield path, f"{text} Add it to a launcher's capacity_kg."
    energetic = {route.name for route in scenario.routes if has_c3(route)}
    for launcher in campaign.launchers:
        if launcher.first_day >= campaign.calendar.horizon_days:
            text = "It is past the horizon, so it never flies. Move it earlier."
            yield f"{launcher.path}.first_day", text
        if launcher.last_day < launcher.first_day:
            text = "It is before first_day, so the launcher never flies. Move one of the two."
            yield f"{launcher.path}.last_day", text
        for name in sorted(energetic.intersection(launcher.ratings)):
            if launcher.performance:
                yield (
                    launcher.ratings[name].path,
                    "This capacity is used whatever the route's C3, in place of the performance "
                    "curve. To use the curve, remove this, or give the route another name.",
                )
