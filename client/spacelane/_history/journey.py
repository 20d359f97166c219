"""Sorts a scenario's nodes into the order in which a journey from launch meets them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from spacelane._common.entries import supplies_in
from spacelane._common.shortest_paths import shortest_paths
from spacelane._history.roles import launch_sites
from spacelane.v1.scenario_pb2 import Route, Scenario


def journey_order(scenario: Scenario) -> list[str]:
    """Returns the names of a scenario's nodes, in the order that a journey from launch meets them.

    A node comes after all the nodes that lead to it, and so a splashdown comes last. Among nodes
    that lead to one another, the one that takes least delta-v to reach comes first.
    """
    pads = launch_sites(scenario)
    leaving: dict[str, list[Route]] = defaultdict(list)
    for route in scenario.routes:
        if route.launch or route.destination not in pads:
            leaving[route.origin].append(route)
    listed = [node.name for node in scenario.nodes]
    before = Counter(reached for node in listed for reached in _distances([node], leaving))
    distances = _distances(pads or {supply.node for _, supply in supplies_in(scenario)}, leaving)
    return sorted(listed, key=lambda n: (n not in distances, before[n], distances.get(n, (0.0, 0))))


def _distances(
    starts: Iterable[str], leaving: dict[str, list[Route]]
) -> dict[str, tuple[float, int]]:
    """Returns the least delta-v from `starts` to each reachable node, and the flights it takes."""

    def onward(node: str, cost: tuple[float, int]) -> Iterator[tuple[str, tuple[float, int]]]:
        return ((r.destination, (cost[0] + r.delta_v_km_s, cost[1] + 1)) for r in leaving[node])

    return shortest_paths(dict.fromkeys(sorted(starts), (0.0, 0)), onward)
