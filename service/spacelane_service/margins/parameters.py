"""Lists the parameters that a plan depends on, and the direction in which each gets worse."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from spacelane._common.entries import demands_in
from spacelane._common.paths import entries
from spacelane._history.roles import counted_items
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.scenario_pb2 import FixedSizing, Scenario
from spacelane_service.campaign.launchers import Launcher
from spacelane_service.plan.performance import delta_vs, is_as_given
from spacelane_service.program.parameters import Parameter
from spacelane_service.solving.instance import Instance

_TIMES = 1000  # Past so many times a parameter, or that share of it, no limit is looked for.
_TIMES_DELTA_V, _LEAST_ISP_SHARE = 5, 0.2  # Further than these, a burn leaves next to nothing.
_SIZES = (
    ("dry-mass", "dry_mass_kg", _TIMES),
    ("tank", "propellant_kg", 0),
    ("payload", "payload_kg", 0),
)


def as_flown(plan: Plan) -> Instance:
    """Returns a plan's problem instance with its schedule fixed and its vehicles as built.

    The designs that fly are written into the scenario, so that their sizes can be varied too.
    """
    scenario, keep = copy(plan.scenario), copy(plan.keep)
    del keep.designs[:]
    for design in plan.designs:
        vehicle = next(each for each in scenario.vehicles if each.name == design.vehicle)
        if not any(vehicle.name in flight.vehicles for flight in plan.flights):
            keep.designs.append(design)
        elif not is_as_given(plan, vehicle.name):
            vehicle.propulsion[:] = [design.propulsion]
            dry_kg = design.dry_mass_kg / (1 + scenario.margins.dry_mass_fraction)
            hold_kg = design.payload_kg if design.HasField("payload_kg") else None
            vehicle.fixed.CopyFrom(
                FixedSizing(
                    dry_mass_kg=dry_kg, propellant_kg=design.propellant_kg, payload_kg=hold_kg
                )
            )
    return replace(Instance.of(plan), scenario=scenario, keep=keep, schedule=plan)


def parameters_of(plan: Plan, scenario: Scenario) -> Iterator[tuple[Parameter, float]]:
    """Yields (parameter, factor) for each scenario parameter that a plan depends on.

    The parameter's value times the factor is the worst value that the search for its margin tries.
    """
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if any(vehicle.name in flight.vehicles for flight in plan.flights):
            for kind, field, times in _SIZES:
                kg, at = getattr(vehicle.fixed, field), f"{path}.fixed.{field}"
                yield Parameter(kind, vehicle.name, at, kg, "kg"), times
            if days := vehicle.life.days:
                at = f"{path}.life.days"
                yield Parameter("life", vehicle.name, at, days, "days", is_whole=True), 1 / days
    for path, system in entries("propulsion", scenario.propulsion):
        if any(flight.propulsion == system.name for flight in plan.flights):
            yield (
                Parameter("isp", system.name, f"{path}.isp_s", system.isp_s, "s"),
                _LEAST_ISP_SHARE,
            )
    yield from ((delta_v, _TIMES_DELTA_V) for delta_v, is_flown in delta_vs(plan) if is_flown)
    for path, listed in entries("launchers", scenario.launchers):
        launcher = Launcher.of(path, listed, ())
        own = (f for f in plan.flights if f.launcher == launcher.name)
        lifts = filter(None, (launcher.lift(f.route, f.c3_km2_s2) for f in own))
        for kg, at, _ in sorted({r for lift in lifts for r in lift.weights}, key=lambda r: r.path):
            yield Parameter("launcher", launcher.name, at, kg, "kg"), 1 / _TIMES
    for path, process in entries("processes", scenario.processes):
        if any(total.process == process.name for total in plan.processes):
            rate = Parameter("rate", process.name, f"{path}.rate", process.rate, "")
            yield rate, 0 if any(process.outputs.values()) else _TIMES
    flown, counted = {each.mission for each in plan.missions if each.flown}, counted_items(scenario)
    unflown = [f"{at}." for at, m in entries("missions", scenario.missions) if m.name not in flown]
    for path, demand in demands_in(scenario):
        if not path.startswith(tuple(unflown)):
            amount = Parameter("demand", demand.item, f"{path}.amount", demand.amount, "kg")
            yield (
                amount._replace(unit="", is_whole=True) if demand.item in counted else amount,
                _TIMES,
            )
