"""Checks that each vehicle design in a plan lies on its type's sizing curve."""

import math
from collections.abc import Iterator
from itertools import pairwise

from spacelane.v1 import plan_pb2, scenario_pb2
from spacelane_service.audit.findings import Findings, figure

_EDGE = 1e-7


def check_designs(plan: plan_pb2.Plan, findings: Findings) -> None:
    """Reports each vehicle design whose dry mass or capacities do not fit its sizing.

    Designs that are kept from an earlier plan are not checked.
    """
    vehicles = {vehicle.name: vehicle for vehicle in plan.scenario.vehicles}
    systems = {system.name: system for system in plan.scenario.propulsion}
    built = {design.vehicle for design in plan.keep.designs}  # Kept designs stay as built.
    for design in (design for design in plan.designs if design.vehicle not in built):
        vehicle, place = vehicles[design.vehicle], f"design of {design.vehicle}"
        if vehicle.HasField("taylor"):
            dry_kg = _on_taylor_curve(vehicle.taylor, systems[design.propulsion], design)
        else:
            points = [vehicle.fixed] if vehicle.HasField("fixed") else vehicle.table.points
            table = {(p.propellant_kg, p.payload_kg): p.dry_mass_kg for p in points}
            dry_kg = next(_on_table(table, design.propellant_kg, design.payload_kg), None)
        if dry_kg is None:
            findings.add("design", place, "Its capacities are outside what its sizing allows.")
            continue
        dry_kg *= 1 + plan.scenario.margins.dry_mass_fraction
        if findings.exceeds(dry_kg, design.dry_mass_kg) or findings.exceeds(
            design.dry_mass_kg, dry_kg
        ):
            text = (
                f"Its dry mass is {figure(design.dry_mass_kg)} kg; sizing gives {figure(dry_kg)}."
            )
            findings.add("design", place, text, abs(design.dry_mass_kg - dry_kg))


def _on_taylor_curve(
    taylor: scenario_pb2.TaylorSizing, system: scenario_pb2.Propulsion, design: plan_pb2.Design
) -> float | None:
    tank_kg, most_kg = design.propellant_kg, taylor.max_propellant_kg
    cap_kg = taylor.propellant_cap_kg if taylor.HasField("propellant_cap_kg") else math.inf
    if tank_kg > min(most_kg, cap_kg) * (1 + _EDGE):
        return None
    if design.payload_kg > taylor.max_payload_kg * (1 + _EDGE):
        return None
    return (
        system.structural_fraction * tank_kg * (1 - 0.2 * tank_kg / most_kg)
        + 0.4189 * math.pow(tank_kg * system.isp_s * 9.8 / taylor.burn_time_s, 0.7764) / 9.8
        + taylor.dry_kg_per_payload_kg * design.payload_kg
    )


def _on_table(
    table: dict[tuple[float, float], float], propellant_kg: float, payload_kg: float
) -> Iterator[float]:
    """Yields the dry mass that a sizing table gives for a propellant and payload capacity.

    The table's grid is cut into triangles, and the mass is interpolated in each triangle that
    contains the point. So a point on an edge yields several values, and a point outside yields
    none. In a table with one axis, each line segment counts as a flat triangle.
    """
    tanks, payloads = ({point[axis] for point in table} for axis in (0, 1))
    for m0, m1, u in _spans(tanks, propellant_kg):
        for c0, c1, v in _spans(payloads, payload_kg):
            for side, far, near in (((m1, c0), u, v), ((m0, c1), v, u)):
                if far >= near - _EDGE and all(p in table for p in ((m0, c0), side, (m1, c1))):
                    yield (
                        (1 - far) * table[m0, c0]
                        + (far - near) * table[side]
                        + near * table[m1, c1]
                    )


def _spans(breaks: set[float], value: float) -> Iterator[tuple[float, float, float]]:
    """Yields (low, high, fraction along) for each breakpoint interval that contains a value."""
    for low, high in pairwise(sorted(breaks)) if len(breaks) > 1 else [(*breaks, *breaks)]:
        if low - _EDGE * high <= value <= high * (1 + _EDGE):
            yield low, high, (value - low) / (high - low) if high > low else 0.0
