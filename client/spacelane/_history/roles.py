"""Works out the roles of a scenario's nodes and items, such as launch sites, homes and crew."""

import re

from spacelane._common.entries import demands_in, supplies_in
from spacelane.v1.scenario_pb2 import Scenario

_PEOPLE = re.compile(r"crew|naut|pilot|passenger|people|person|tourist", re.IGNORECASE)
_THEIR_ROOM = re.compile(r"seat|berth|bunk", re.IGNORECASE)
_HARDWARE = re.compile(r"module|capsule|vehicle|habitat|lander|cabin|suit|quarters", re.IGNORECASE)


def counted_items(scenario: Scenario) -> list[str]:
    """Returns the names of the items that come in whole units: integer commodities and vehicles."""
    return [c.name for c in scenario.commodities if c.integer] + [v.name for v in scenario.vehicles]


def crew_of(scenario: Scenario) -> list[str]:
    """Returns the names of the commodities that are people.

    These are the commodities marked `crew`. If none is marked, they are the counted commodities
    that are named like people, need a seat, or consume supplies.
    """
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
    """Returns the names of the nodes from which a launch route leaves."""
    return {route.origin for route in scenario.routes if route.launch}


def homes(scenario: Scenario) -> set[str]:
    """Returns the nodes that count as home: launch sites, and places of return like a splashdown.

    A place of return is a node that no route leaves, with a demand for crew or for an item that is
    supplied away from the launch sites.
    """
    sites, origins = launch_sites(scenario), {route.origin for route in scenario.routes}
    returning = {s.item for _, s in supplies_in(scenario) if s.node not in sites}.union(
        crew_of(scenario)
    )
    ends = {d.node for _, d in demands_in(scenario) if d.item in returning and not d.stay_days}
    return sites | (ends - origins)


def sources(scenario: Scenario) -> set[tuple[str, str]]:
    """Returns a (node, item) pair for each item that a node supplies or produces."""
    found = {(supply.node, supply.item) for _, supply in supplies_in(scenario)}
    for process in scenario.processes:
        nodes = process.nodes or [node.name for node in scenario.nodes]
        found.update((node, item) for node in nodes for item, kg in process.outputs.items() if kg)
    return found
