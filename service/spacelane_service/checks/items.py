"""Checks a scenario's commodities, propulsion systems, vehicles and processes."""

import math
from collections.abc import Mapping

from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.convert import has_payload_capacity, to_table
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Faults, Range

Commodities = Mapping[str, pb.Commodity]


def check_items(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds the faults in a scenario's commodities, propulsion, vehicles and processes."""
    commodities = {commodity.name: commodity for commodity in scenario.commodities}
    for path, commodity in entries("commodities", scenario.commodities):
        _commodity(path, commodity, faults)
    for path, system in entries("propulsion", scenario.propulsion):
        _propulsion(path, system, commodities, faults)
    for path, vehicle in entries("vehicles", scenario.vehicles):
        _vehicle(path, vehicle, scenario, commodities, faults)
    _fleet(scenario, faults)
    nodes = dict.fromkeys(node.name for node in scenario.nodes)
    for path, process in entries("processes", scenario.processes):
        faults.reference(f"{path}.driver", process.driver, commodities, "commodity")
        faults.references(f"{path}.nodes", process.nodes, nodes, "node")
        faults.number(path, process, "rate", ranges.RATIO, required=True)
        faults.number(path, process, "per_days", ranges.RATE_DAYS)
        _amounts(f"{path}.outputs", process.outputs, ranges.RATIO, "made", commodities, faults)
        _amounts(f"{path}.inputs", process.inputs, ranges.RATIO, "used up", commodities, faults)


def check_continuous(
    path: str, name: str, fate: str, commodities: Commodities, faults: Faults
) -> None:
    """Adds a fault unless a name is that of a commodity measured in kg, not in whole units.

    `fate` says for the message what happens to the commodity, such as "burned".
    """
    if faults.reference(path, name, commodities, "commodity") and commodities[name].integer:
        faults.add(
            path,
            f"{quoted(name)} is an integer commodity, so it cannot be {fate}. "
            "Name a commodity measured in kg.",
        )


def _amounts(
    path: str,
    amounts: Mapping[str, float],
    allowed: Range,
    fate: str,
    commodities: Commodities,
    faults: Faults,
) -> None:
    for name, amount in sorted(amounts.items()):
        check_continuous(f"{path}.{name}", name, fate, commodities, faults)
        faults.in_range(f"{path}.{name}", amount, allowed)


def _commodity(path: str, commodity: pb.Commodity, faults: Faults) -> None:
    faults.number(path, commodity, "loss_per_day", ranges.PROPER_FRACTION)
    faults.number(path, commodity, "unit_mass_kg", ranges.MASS, required=commodity.integer)
    if commodity.integer and commodity.loss_per_day > 0:
        faults.add(
            f"{path}.loss_per_day",
            "An integer commodity cannot have a loss. Remove this, or measure it in kg.",
        )
    if commodity.crew and not commodity.integer:
        faults.add(f"{path}.crew", "Crew are counted. Add `integer: true` and a unit_mass_kg.")
    if not commodity.integer and commodity.HasField("unit_mass_kg"):
        faults.add(
            f"{path}.unit_mass_kg",
            "Only an integer commodity has a unit mass. Remove this, or add `integer: true`.",
        )


def _propulsion(path: str, system: pb.Propulsion, commodities: Commodities, faults: Faults) -> None:
    faults.number(path, system, "isp_s", ranges.ISP)
    faults.number(path, system, "thrust_n", ranges.THRUST)
    faults.number(path, system, "structural_fraction", ranges.PROPER_FRACTION)
    if not system.mixture:
        faults.add(
            f"{path}.mixture", "This is missing. Give parts by mass: {oxygen: 5.5, hydrogen: 1}."
        )
    _amounts(f"{path}.mixture", system.mixture, ranges.PARTS, "burned", commodities, faults)


def _vehicle(
    path: str, vehicle: pb.Vehicle, scenario: pb.Scenario, commodities: Commodities, faults: Faults
) -> None:
    systems = dict.fromkeys(system.name for system in scenario.propulsion)
    if not vehicle.propulsion:
        faults.add(f"{path}.propulsion", "This is missing. List at least one propulsion system.")
    faults.references(f"{path}.propulsion", vehicle.propulsion, systems, "propulsion system")
    if vehicle.HasField("upkeep"):
        check_continuous(f"{path}.upkeep.item", vehicle.upkeep.item, "used up", commodities, faults)
        faults.number(f"{path}.upkeep", vehicle.upkeep, "dry_mass_fraction", ranges.FRACTION)
    if vehicle.HasField("fixed"):
        _size(f"{path}.fixed", vehicle.fixed, faults)
    elif vehicle.HasField("taylor"):
        _taylor(f"{path}.taylor", vehicle.taylor, faults)
    elif vehicle.HasField("table"):
        _table(f"{path}.table.points", vehicle.table, faults)
    else:
        faults.add(path, "It has no design. Give one of `fixed`, `taylor` or `table`.")


def _size(path: str, size: pb.FixedSizing | pb.SizingPoint, faults: Faults) -> None:
    faults.number(path, size, "dry_mass_kg", ranges.MASS, required=True)
    faults.number(path, size, "propellant_kg", ranges.MASS, required=True)
    faults.number(path, size, "payload_kg", ranges.MASS)


def _taylor(path: str, taylor: pb.TaylorSizing, faults: Faults) -> None:
    faults.number(path, taylor, "burn_time_s", ranges.BURN_TIME)
    faults.number(path, taylor, "max_propellant_kg", ranges.POSITIVE_MASS)
    faults.number(path, taylor, "propellant_cap_kg", ranges.MASS)
    faults.number(path, taylor, "dry_kg_per_payload_kg", ranges.RATIO)
    sizes_payload = taylor.HasField("dry_kg_per_payload_kg")
    faults.number(path, taylor, "max_payload_kg", ranges.MASS, required=sizes_payload)


def _table(path: str, table: pb.TableSizing, faults: Faults) -> None:
    if not 0 < len(table.points) <= limits.MAX_TABLE_POINTS:
        faults.add(path, f"Give from 1 to {limits.MAX_TABLE_POINTS:,} points.")
        return
    over_payload = any(point.HasField("payload_kg") for point in table.points)
    seen = set()
    for at, point in entries(path, table.points):
        _size(at, point, faults)
        if over_payload and not point.HasField("payload_kg"):
            faults.add(f"{at}.payload_kg", "Other points have this. Give it for all or for none.")
        if (capacities := (point.payload_kg, point.propellant_kg)) in seen:
            faults.add(at, "An earlier point has the same capacities. Remove one.")
        seen.add(capacities)
    if not faults.under(path) and not to_table(table.points).cells:
        faults.add(
            path,
            "No triangle of the grid has all three corners. "
            "Give the same propellant_kg values for each payload_kg.",
        )


def _fleet(scenario: pb.Scenario, faults: Faults) -> None:
    sized_by_taylor = {n for v in scenario.vehicles if v.HasField("taylor") for n in v.propulsion}
    for path, system in entries("propulsion", scenario.propulsion):
        if system.name in sized_by_taylor and not system.HasField("structural_fraction"):
            faults.add(
                f"{path}.structural_fraction",
                "Taylor sizing needs this. Give the tank mass per kg of propellant, such as 0.079.",
            )
    if any(has_payload_capacity(vehicle) for vehicle in scenario.vehicles):
        fields = {"fixed": "payload_kg", "taylor": "max_payload_kg", "table": "points.0.payload_kg"}
        for path, vehicle in entries("vehicles", scenario.vehicles):
            if (sizing := vehicle.WhichOneof("sizing")) and not has_payload_capacity(vehicle):
                faults.add(
                    f"{path}.{sizing}.{fields[sizing]}",
                    "Another vehicle has a payload capacity, so all must. Give 0 for a bare stage.",
                )
    if math.prod(len(v.propulsion) for v in scenario.vehicles) > limits.MAX_PROPULSION_CHOICES:
        faults.add(
            "vehicles",
            f"Their propulsion systems combine in over {limits.MAX_PROPULSION_CHOICES:,} ways. "
            "List fewer for each.",
        )
