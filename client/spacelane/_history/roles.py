"""What a scenario's nodes and items are to a reader: launch sites, homes, crew and units."""

import re

from spacelane._common.entries import demands_in, supplies_in
from spacelane.v1.scenario_pb2 import Scenario

_PEOPLE = re.compile(r"crew|naut|pilot|passenger|people|person|tourist", re.IGNORECASE)
_THEIR_ROOM = re.compile(r"seat|berth|bunk", re.IGNORECASE)
_HARDWARE = re.compile(r"module|capsule|vehicle|habitat|lander|cabin|suit|quarters", re.IGNORECASE)


def counted_items(scenario: Scenario) -> list[str]:
    return [c.name for c in scenario.commodities if c.integer] + [v.name for v in scenario.vehicles]


def crew_of(scenario: Scenario) -> list[str]:
    """Those marked so; or failing any, counted ones that are named so, need a seat, or eat."""
    if marked := [commodity.name for commodity in scenario.commodities if commodity.crew]:
        return marked
    seated = {
        name
        for capacity in scenario.capacities
        for name, use in capacity.used_by.items()
        if use and _THEIR_ROOM.search(capacity.name)
    }
    seated.update(p.driver for p in scenario.processes if p.inputs and not p.nodes)
    return [
        c.name
        for c in scenario.commodities
        if c.integer
        and (c.name in seated or (_PEOPLE.search(c.name) and not _HARDWARE.search(c.name)))
    ]


def launch_sites(scenario: Scenario) -> set[str]:
    return {route.origin for route in scenario.routes if route.launch}


def homes(scenario: Scenario) -> set[str]:
    """Launch sites, and the ends of the line where crew or what was gathered afar come back to."""
    sites, origins = launch_sites(scenario), {route.origin for route in scenario.routes}
    returning = {s.item for _, s in supplies_in(scenario) if s.node not in sites}.union(
        crew_of(scenario)
    )
    ends = {d.node for _, d in demands_in(scenario) if d.item in returning and not d.stay_days}
    return sites | (ends - origins)


def sources(scenario: Scenario) -> set[tuple[str, str]]:
    """Each node with what is supplied or made there."""
    found = {(supply.node, supply.item) for _, supply in supplies_in(scenario)}
    for process in scenario.processes:
        nodes = process.nodes or [node.name for node in scenario.nodes]
        found.update((node, item) for node in nodes for item, kg in process.outputs.items() if kg)
    return found
