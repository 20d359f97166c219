"""Works out where a flight's load could get to on the day that the flight leaves."""

from spacelane.v1.plan_pb2 import Flight
from spacelane.v1.scenario_pb2 import Route, Scenario


def flights_fed(scenario: Scenario, flight: Flight, others: dict[int, Flight]) -> list[int]:
    """Returns the keys of the flights of the same day to which a flight could bring something."""
    first = _reach(scenario, flight)
    return [key for key, x in others.items() if first.get(x.origin, x.slot + 1) <= x.slot]


def _reach(scenario: Scenario, flight: Flight) -> dict[str, int]:
    """Returns the first slot of its own day at which a flight's load could be at each node."""
    clusters = {node: each for each in scenario.clusters for node in each.nodes}

    def is_local(origin: str, destination: str) -> bool:
        return origin in clusters and destination in clusters[origin].nodes

    first = {flight.destination: flight.slot * is_local(flight.origin, flight.destination)}
    pending = list(first) if flight.arrival_day == flight.day else []
    while pending:
        node = pending.pop()
        for route in (each for each in scenario.routes if each.origin == node):
            if is_local(node, route.destination):
                nodes = list(clusters[node].nodes)
                is_inward = nodes.index(node) > nodes.index(route.destination)
                slot = first[node] + (first[node] + is_inward) % 2
                if slot >= (clusters[node].sweeps or 2):
                    continue
            elif _takes_days(route):
                continue
            else:
                slot = 0
            if slot < first.get(route.destination, slot + 1):
                first[route.destination] = slot
                pending.append(route.destination)
    return first if flight.arrival_day == flight.day else {}


def _takes_days(route: Route) -> bool:
    own = (x.flight_days if x.HasField("flight_days") else route.flight_days for x in route.windows)
    return all(own) if route.windows else route.flight_days > 0
