"""The figures that a plan depends on, each with the wrong way for it to move."""

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from spacelane._common.entries import demands_in
from spacelane._common.paths import entries
from spacelane._history.roles import counted_items
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.scenario_pb2 import FixedSizing, Scenario

_TIMES = 1000  # Past so many times a figure, or that share of it, no limit is looked for.
_TIMES_DELTA_V, _LEAST_ISP_SHARE = 5, 0.2  # Further than these, a burn leaves next to nothing.


class Figure(NamedTuple):
    kind: str
    name: str
    path: str  # in the scenario as built
    value: float
    far: float  # the furthest that is tried
    unit: str
    is_whole: bool = False
    is_given: bool = True  # by the plan's own scenario, so that its path can be set there


def as_built(plan: Plan) -> Scenario:
    """Its scenario, with every vehicle type fixed at the plan's design."""
    scenario, designs = copy(plan.scenario), {design.vehicle: design for design in plan.designs}
    for vehicle in (v for v in scenario.vehicles if not _is_given(plan, v.name)):
        design = designs[vehicle.name]
        vehicle.propulsion[:] = [design.propulsion]
        vehicle.fixed.CopyFrom(
            FixedSizing(
                dry_mass_kg=design.dry_mass_kg / (1 + scenario.margins.dry_mass_fraction),
                propellant_kg=design.propellant_kg,
                payload_kg=design.payload_kg if design.HasField("payload_kg") else None,
            )
        )
    return scenario


def figures_of(plan: Plan, scenario: Scenario) -> list[Figure]:
    """What no flight uses, or is 0, has no margin to speak of."""
    found = (*_hardware(plan, scenario), *_flights(plan, scenario), *_amounts(plan, scenario))
    return [figure for figure in found if figure.value]


def _is_given(plan: Plan, name: str) -> bool:
    vehicle = next(each for each in plan.scenario.vehicles if each.name == name)
    is_kept = any(design.vehicle == name for design in plan.keep.designs)
    return vehicle.HasField("fixed") and len(vehicle.propulsion) == 1 and not is_kept


def _hardware(plan: Plan, scenario: Scenario) -> Iterator[Figure]:
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if any(vehicle.name in flight.vehicles for flight in plan.flights):
            for kind, field, times in (
                ("dry-mass", "dry_mass_kg", _TIMES),
                ("tank", "propellant_kg", 0),
                ("payload", "payload_kg", 0),
            ):
                kg, at = getattr(vehicle.fixed, field), f"{path}.fixed.{field}"
                is_given = _is_given(plan, vehicle.name)
                yield Figure(kind, vehicle.name, at, kg, kg * times, "kg", is_given=is_given)
    for path, system in entries("propulsion", scenario.propulsion):
        if any(flight.propulsion == system.name for flight in plan.flights):
            isp_s = system.isp_s
            yield Figure("isp", system.name, f"{path}.isp_s", isp_s, isp_s * _LEAST_ISP_SHARE, "s")


def _flights(plan: Plan, scenario: Scenario) -> Iterator[Figure]:
    for path, route in entries("routes", scenario.routes):
        flown = [flight for flight in plan.flights if flight.route == route.name]
        windows = entries(f"{path}.windows", route.windows)
        speeds = {at: each.delta_v_km_s for at, each in windows if each.HasField("delta_v_km_s")}
        if len(speeds) < max(len(route.windows), 1):
            speeds[path] = route.delta_v_km_s
        for at, speed in speeds.items():
            if any(not f.HasField("delta_v_km_s") or f.delta_v_km_s == speed for f in flown):
                far = speed * _TIMES_DELTA_V
                yield Figure("delta-v", route.name, f"{at}.delta_v_km_s", speed, far, "km/s")
    for path, launcher in entries("launchers", scenario.launchers):
        for route_name, kg in sorted(launcher.capacity_kg.items()):
            if any((f.launcher, f.route) == (launcher.name, route_name) for f in plan.flights):
                at = f"{path}.capacity_kg.{route_name}"
                yield Figure("launcher", launcher.name, at, kg, kg / _TIMES, "kg")


def _amounts(plan: Plan, scenario: Scenario) -> Iterator[Figure]:
    for path, process in entries("processes", scenario.processes):
        if any(total.process == process.name for total in plan.processes):
            far = 0 if any(process.outputs.values()) else process.rate * _TIMES
            yield Figure("rate", process.name, f"{path}.rate", process.rate, far, "")
    skipped = {m.name for m in scenario.missions} - {m.mission for m in plan.missions if m.flown}
    unflown = [f"{at}." for at, m in entries("missions", scenario.missions) if m.name in skipped]
    counted = counted_items(scenario)
    for path, demand in demands_in(scenario):
        if not path.startswith(tuple(unflown)):
            amount, is_whole = demand.amount, demand.item in counted
            unit = "" if is_whole else "kg"
            yield Figure(
                "demand", demand.item, f"{path}.amount", amount, amount * _TIMES, unit, is_whole
            )
