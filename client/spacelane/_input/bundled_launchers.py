"""Leaves out of a scenario the figures of the bundled launchers that it has no route for.

A scenario with no launch energy loses their performance curves. Those would change no plan, but
they would make it a scenario of format 4, which older servers refuse, and would part it from the
study folders that were saved before the curves were bundled. A scenario that has a launch energy
and no route to low orbit loses their capacities to low orbit.
"""

from copy import copy

from spacelane._common.paths import entries
from spacelane._input.examples import BUNDLED
from spacelane._input.sources import Sources
from spacelane.v1.scenario_pb2 import Scenario


def without_idle_figures(scenario: Scenario, sources: Sources) -> Scenario:
    """Returns a copy of a scenario without those figures, or the scenario itself if it has none."""
    departures = (each for route in scenario.routes for each in (route, *route.windows))
    has_c3 = any(each.HasField("c3_km2_s2") for each in departures)
    routes, idle = {route.name for route in scenario.routes}, list[tuple[int, str]]()
    for index, (path, launcher) in enumerate(entries("launchers", scenario.launchers)):
        if has_c3:
            unknown = [name for name in launcher.capacity_kg if name not in routes]
            idle += ((index, x) for x in unknown if _is_bundled(f"{path}.capacity_kg.{x}", sources))
        elif launcher.capacity_kg and launcher.performance:
            idle += [(index, "")] * _is_bundled(f"{path}.performance", sources)
    if not idle:
        return scenario
    scenario = copy(scenario)
    for index, route_name in reversed(idle):
        launcher = scenario.launchers[index]
        if not route_name:
            launcher.ClearField("performance")
        elif launcher.capacity_kg.pop(route_name) and not (
            launcher.capacity_kg or launcher.performance
        ):
            del scenario.launchers[index]
    return scenario


def _is_bundled(path: str, sources: Sources) -> bool:
    source = sources.get(path)
    return source is not None and str(source.place.file).startswith(BUNDLED)
