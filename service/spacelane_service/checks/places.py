"""Checks a scenario's nodes, clusters, routes, supplies and demands."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter

from spacelane._common.entries import demands_in, supplies_in
from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.legs import figures_of
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.items import Commodities, check_continuous
from spacelane_service.checks.recurrence import check_recurrence


def check_places(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds the faults in a scenario's nodes, clusters, routes, supplies and demands."""
    if not scenario.nodes:
        faults.add("nodes", "This is missing. List the orbits and surfaces of the campaign.")
    for path, node in entries("nodes", scenario.nodes):
        faults.choice(path, node, "storage")
    cluster_of = _clusters(scenario, faults)
    commodities = {commodity.name: commodity for commodity in scenario.commodities}
    counted = {name: commodity.integer for name, commodity in commodities.items()}
    counted.update({vehicle.name: True for vehicle in scenario.vehicles})
    for path, route in entries("routes", scenario.routes):
        _route_ends(path, route, cluster_of, scenario.calendar, faults)
        _route_figures(path, route, commodities, counted, faults)
        for at, window in entries(f"{path}.windows", route.windows):
            check_recurrence(at, window, scenario.calendar, faults)
    _instant_loops(scenario, cluster_of, faults)
    for path, supply in supplies_in(scenario):
        _delivery(path, supply, cluster_of, counted, faults)
        check_recurrence(path, supply, scenario.calendar, faults)
    keeps_nothing = {node.name for node in scenario.nodes if node.storage == pb.STORAGE_NONE}
    for path, demand in demands_in(scenario):
        _delivery(path, demand, cluster_of, counted, faults)
        check_recurrence(path, demand, scenario.calendar, faults)
        faults.number(path, demand, "stay_days", ranges.INTERVAL)
        if demand.HasField("stay_days") and demand.node in keeps_nothing:
            faults.add(
                f"{path}.stay_days",
                f"Nothing can stay at {quoted(demand.node)}, whose storage is none. "
                "Give the node storage, or remove this.",
            )


def _clusters(scenario: pb.Scenario, faults: Faults) -> dict[str, str]:
    """Checks the clusters, and returns the field path of each node's cluster by node name.

    A node that is in no cluster maps to its own path.
    """
    cluster_of = {node.name: path for path, node in entries("nodes", scenario.nodes)}
    for path, cluster in entries("clusters", scenario.clusters):
        faults.number(path, cluster, "sweeps", ranges.SWEEPS)
        if not cluster.nodes:
            faults.add(f"{path}.nodes", "This is missing. List its nodes, innermost first.")
        faults.references(f"{path}.nodes", cluster.nodes, cluster_of, "node")
        for index, name in enumerate(cluster.nodes):
            other = cluster_of.get(name, path)
            if other.startswith("nodes."):
                cluster_of[name] = path
            elif other != path:
                faults.add(
                    f"{path}.nodes.{index}", f"{quoted(name)} is in {other} too. Keep it in one."
                )
    return cluster_of


def _route_ends(
    path: str, route: pb.Route, cluster_of: Mapping[str, str], calendar: pb.Calendar, faults: Faults
) -> None:
    origin = faults.reference(f"{path}.origin", route.origin, cluster_of, "node")
    destination = faults.reference(f"{path}.destination", route.destination, cluster_of, "node")
    if not (origin and destination):
        return
    if route.origin == route.destination:
        faults.add(f"{path}.destination", "This is the route's origin. Name another node.")
    if cluster_of[route.origin] == cluster_of[route.destination]:
        return
    if not route.windows and not calendar.HasField("step_days"):
        faults.add(
            f"{path}.windows",
            "A route between clusters needs days to leave on. "
            "Give it windows, set calendar.step_days, or put both its nodes in one cluster.",
        )


def _route_figures(
    path: str, route: pb.Route, commodities: Commodities, items: Collection[str], faults: Faults
) -> None:
    faults.number(path, route, "delta_v_km_s", ranges.DELTA_V)
    faults.number(path, route, "flight_days", ranges.DAY)
    faults.number(path, route, "max_mass_kg", ranges.MASS)
    faults.number(f"{path}.cost", route.cost, "per_kg", ranges.COST)
    for item, cost in sorted(route.cost.per_item.items()):
        faults.reference(f"{path}.cost.per_item.{item}", item, items, "commodity or vehicle")
        faults.in_range(f"{path}.cost.per_item.{item}", cost, ranges.COST)
    if len(route.windows) > limits.MAX_WINDOWS:
        faults.add(f"{path}.windows", f"Give at most {limits.MAX_WINDOWS:,}; use every_days.")
    for at, window in entries(f"{path}.windows", route.windows):
        faults.number(at, window, "open_days", ranges.DAY)
        faults.number(at, window, "delta_v_km_s", ranges.DELTA_V)
        faults.number(at, window, "flight_days", ranges.DAY)
    if route.HasField("aerocapture"):
        at = f"{path}.aerocapture"
        faults.reference(f"{at}.shield", route.aerocapture.shield, commodities, "commodity")
        faults.number(at, route.aerocapture, "mass_fraction", ranges.PROPER_FRACTION)
    if route.HasField("entry"):
        check_continuous(f"{path}.entry.shield", route.entry.shield, "used up", commodities, faults)
        faults.number(f"{path}.entry", route.entry, "mass_fraction", ranges.PROPER_FRACTION)


def _instant_loops(scenario: pb.Scenario, cluster_of: Mapping[str, str], faults: Faults) -> None:
    instant: dict[tuple[str, str], str] = {}
    for path, route in entries("routes", scenario.routes):
        origin, destination = cluster_of.get(route.origin), cluster_of.get(route.destination)
        days = [figures_of(route, window)[1] for window in route.windows] or [route.flight_days]
        if origin and destination and origin != destination and 0 in days:
            instant[origin, destination] = path
    while True:
        order: TopologicalSorter[str] = TopologicalSorter()
        for origin, destination in instant:
            order.add(destination, origin)
        try:
            order.prepare()
        except CycleError as error:
            loop = error.args[1]
            faults.add(
                f"{instant.pop((loop[0], loop[1]))}.flight_days",
                f"Routes of 0 days form a loop: {' -> '.join(loop[:10])}. "
                "Give one of them flight_days, or put their nodes in one cluster.",
            )
        else:
            return


def _delivery(
    path: str,
    delivery: pb.Supply | pb.Demand,
    nodes: Collection[str],
    counted: Mapping[str, bool],
    faults: Faults,
) -> None:
    faults.reference(f"{path}.node", delivery.node, nodes, "node")
    faults.reference(f"{path}.item", delivery.item, counted, "commodity or vehicle")
    if isinstance(delivery, pb.Supply) and delivery.unlimited == delivery.HasField("amount"):
        faults.add(f"{path}.amount", "Give either an amount or `unlimited: true`.")
    elif counted.get(delivery.item):
        faults.number(path, delivery, "amount", ranges.COUNT, required=_is_demand(delivery))
        if delivery.amount in ranges.COUNT and not delivery.amount.is_integer():
            faults.add(
                f"{path}.amount", f"{quoted(delivery.item)} is counted. Give a whole number."
            )
    else:
        faults.number(path, delivery, "amount", ranges.MASS, required=_is_demand(delivery))


def _is_demand(delivery: pb.Supply | pb.Demand) -> bool:
    return isinstance(delivery, pb.Demand)
