"""Looks up the delta-v values and vehicle designs of a scenario that a plan flew with."""

from collections.abc import Iterator

from spacelane._common.paths import entries
from spacelane.v1.plan_pb2 import Plan
from spacelane_service.program.parameters import Parameter


def delta_vs(plan: Plan) -> Iterator[tuple[Parameter, bool]]:
    """Yields each delta-v of a route or window as a Parameter, and whether the plan flies it."""
    for path, route in entries("routes", plan.scenario.routes):
        flown = [flight for flight in plan.flights if flight.route == route.name]
        windows = entries(f"{path}.windows", route.windows)
        speeds = {at: each.delta_v_km_s for at, each in windows if each.HasField("delta_v_km_s")}
        if len(speeds) < max(len(route.windows), 1):
            speeds[path] = route.delta_v_km_s
        for at, speed in speeds.items():
            is_flown = any(not f.HasField("delta_v_km_s") or f.delta_v_km_s == speed for f in flown)
            if speed and (is_flown or at == path):
                words = f"on {route.name}" if at == path else f"on {route.name} in this window"
                yield (
                    Parameter("delta-v", route.name, f"{at}.delta_v_km_s", speed, "km/s", words),
                    is_flown,
                )


def is_as_given(plan: Plan, vehicle: str) -> bool:
    """Returns whether a vehicle type's design is fixed by the scenario, not chosen or kept."""
    own = next(each for each in plan.scenario.vehicles if each.name == vehicle)
    is_kept = any(design.vehicle == vehicle for design in plan.keep.designs)
    return own.HasField("fixed") and len(own.propulsion) == 1 and not is_kept
