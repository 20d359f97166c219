"""Leaves the bundled launchers' performance curves out of a scenario that has no launch energy.

The curves would change no plan there. But they would make it a scenario of format 4, which older
servers refuse, and would part it from the study folders that were saved before they were bundled.
"""

from spacelane._common.paths import entries
from spacelane._input.examples import BUNDLED
from spacelane._input.sources import Sources
from spacelane.v1.scenario_pb2 import Scenario


def idle_curves(scenario: Scenario, sources: Sources) -> list[int]:
    """Returns the indexes of the launchers with a bundled curve that no route can use."""
    curves = [
        index
        for index, (path, launcher) in enumerate(entries("launchers", scenario.launchers))
        if launcher.performance and launcher.capacity_kg
        if (source := sources.get(f"{path}.performance"))
        if str(source.place.file).startswith(BUNDLED)
    ]
    departures = (each for route in scenario.routes for each in (route, *route.windows))
    return [] if curves and any(x.HasField("c3_km2_s2") for x in departures) else curves
