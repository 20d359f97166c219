"""Checks a scenario's route restrictions, vehicle lives, launchers, capacities and margins."""

from collections.abc import Collection

from spacelane._common.entries import demands_in
from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.checks import ranges
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.launchers import check_launchers

_ITEM = "commodity or vehicle"
_THROUGH_ZERO = "Taylor's curve passes through zero, so"
_OR_TABLE = "Size it with `fixed` or `table`."


def check_hardware(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds the faults in route restrictions, vehicles, launchers, capacities and margins."""
    listed: list[tuple[str, pb.Commodity | pb.Vehicle]] = [
        *entries("commodities", scenario.commodities),
        *entries("vehicles", scenario.vehicles),
    ]
    items = dict.fromkeys(item.name for _, item in listed)
    routes = {route.name: route for route in scenario.routes}
    for path, item in listed:
        faults.references(f"{path}.only_on", item.only_on, routes, "route")
        faults.references(f"{path}.never_on", item.never_on, routes, "route")
        if item.only_on and item.never_on:
            faults.add(f"{path}.never_on", "It has only_on too. Keep one of the two.")
    systems = dict.fromkeys(system.name for system in scenario.propulsion)
    for path, route in entries("routes", scenario.routes):
        faults.references(f"{path}.propulsion", route.propulsion, systems, "propulsion system")
    for path, system in entries("propulsion", scenario.propulsion):
        faults.references(f"{path}.carries", system.carries, items, _ITEM)
    _vehicles(scenario, faults)
    check_launchers(scenario, items, faults)
    for path, capacity in entries("capacities", scenario.capacities):
        _capacity(path, capacity, scenario, items, faults)
    for name in ("delta_v_fraction", "dry_mass_fraction", "reserve_fraction"):
        faults.number("margins", scenario.margins, name, ranges.FRACTION)


def _vehicles(scenario: pb.Scenario, faults: Faults) -> None:
    needs_engines = {name for v in scenario.vehicles if v.tank_only for name in v.propulsion}
    needs_engines.update(s.name for s in scenario.propulsion if s.HasField("thrust_n"))
    nodes = dict.fromkeys(node.name for node in scenario.nodes)
    routes = dict.fromkeys(route.name for route in scenario.routes)
    for path, vehicle in entries("vehicles", scenario.vehicles):
        faults.references(f"{path}.refuels_at", vehicle.refuels_at, nodes, "node")
        faults.references(f"{path}.life.routes", vehicle.life.routes, routes, "route")
        _life(f"{path}.life", vehicle, faults)
        if vehicle.HasField("taylor") and (
            shared := needs_engines.intersection(vehicle.propulsion)
        ):
            faults.add(
                f"{path}.taylor",
                f"{_THROUGH_ZERO} it cannot use {quoted(min(shared))}, which has thrust_n or "
                f"tank_only vehicles: an engine would weigh nothing. {_OR_TABLE}",
            )
    vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
    for path, supply in entries("supplies", scenario.supplies):
        vehicle = vehicles.get(supply.item, pb.Vehicle())
        if supply.unlimited and (vehicle.tank_only or vehicle.HasField("development_cost")):
            field = "tank_only" if vehicle.tank_only else "development_cost"
            faults.add(
                f"{path}.unlimited",
                f"{quoted(supply.item)} has {field}, so its supply must be finite. Give an amount.",
            )
        if supply.unlimited and vehicle.life.days and not supply.HasField("day"):
            text = f"{quoted(supply.item)} has a life in days, which counts from its supply."
            faults.add(f"{path}.day", f"{text} Give this day, and perhaps every_days.")
    for path, demand in demands_in(scenario):
        if demand.in_tanks_of:
            _full_vehicle(f"{path}.in_tanks_of", demand, scenario, faults)


def _life(path: str, vehicle: pb.Vehicle, faults: Faults) -> None:
    life = vehicle.life
    faults.number(path, life, "flights", ranges.LIFE)
    faults.number(path, life, "days", ranges.INTERVAL)
    if vehicle.HasField("life") and not life.HasField("flights"):
        if life.routes:
            text = "This is missing. Say how many flights on those routes it lasts."
            faults.add(f"{path}.flights", text)
        elif not life.HasField("days"):
            faults.add(f"{path}.flights", "This is missing. Give flights, days or both.")


def _full_vehicle(path: str, demand: pb.Demand, scenario: pb.Scenario, faults: Faults) -> None:
    vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
    if not demand.HasField("stay_days"):
        faults.add(path, "Only a stay can be met by a vehicle's tanks. Give stay_days.")
    if not faults.reference(path, demand.in_tanks_of, vehicles, "vehicle"):
        return
    vehicle, name = vehicles[demand.in_tanks_of], quoted(demand.in_tanks_of)
    if not vehicle.refuels_at:
        faults.add(path, f"{name} has no tanks of its own. Give that vehicle refuels_at.")
    systems = (each for each in scenario.propulsion if each.name in vehicle.propulsion)
    if other := next((each.name for each in systems if demand.item not in each.mixture), None):
        text = f"{name} may have the system {quoted(other)}, which burns no {quoted(demand.item)}."
        faults.add(path, f"{text} Demand one of its propellants, or name another vehicle.")


def _capacity(
    path: str, capacity: pb.Capacity, scenario: pb.Scenario, items: Collection[str], faults: Faults
) -> None:
    if not capacity.used_by:
        faults.add(f"{path}.used_by", "This is missing. Say what uses it: {crew: 1}.")
    launchers, systems = (
        [each.name for each in x] for x in (scenario.launchers, scenario.propulsion)
    )
    providers = dict.fromkeys([*items, *launchers, *systems])
    for field, known, kind in (
        ("used_by", items, _ITEM),
        ("provided_by", providers, "commodity, vehicle, launcher or propulsion system"),
    ):
        for name, amount in sorted(getattr(capacity, field).items()):
            faults.reference(f"{path}.{field}.{name}", name, known, kind)
            faults.in_range(f"{path}.{field}.{name}", amount, ranges.ROOM)
    for name in sorted(capacity.provided_by):
        at = f"{path}.provided_by.{name}"
        if name not in items and name in launchers and name in systems:
            faults.add(at, "A launcher and a propulsion system both have this name. Rename one.")
        if any(name in system.mixture for system in scenario.propulsion):
            faults.add(at, "A propellant cannot provide a capacity, as it is burned. Remove this.")
        if any(v.name == name and v.HasField("taylor") for v in scenario.vehicles):
            faults.add(
                at,
                f"{_THROUGH_ZERO} a massless vehicle would provide this for nothing. {_OR_TABLE}",
            )
    faults.number(path, capacity, "at_node", ranges.ROOM)
    nodes = dict.fromkeys(node.name for node in scenario.nodes)
    places = nodes | dict.fromkeys(route.name for route in scenario.routes)
    faults.references(f"{path}.also_at", capacity.also_at, nodes, "node")
    faults.references(f"{path}.only_at", capacity.only_at, places, "route or node")
    if capacity.also_at and capacity.only_at:
        faults.add(f"{path}.also_at", "It has only_at too. List these nodes there instead.")
