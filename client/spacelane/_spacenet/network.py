"""SpaceNet's nodes and edges, as nodes and routes."""

from spacelane._spacenet.catalogue import Catalogue, Names
from spacelane._spacenet.timeline import Timeline, flight_days
from spacelane.v1 import scenario_pb2 as pb


def add_network(
    scenario: pb.Scenario, catalogue: Catalogue, timeline: Timeline, notes: list[str]
) -> None:
    for node in catalogue.nodes.values():
        storage = pb.STORAGE_UNLIMITED if node.is_a("surface") else pb.STORAGE_VEHICLES
        scenario.nodes.add(name=catalogue.node_name(node), storage=storage)
    notes.append(
        "A surface can store anything; an orbit only what fits in the vehicles parked there."
    )
    names = Names()
    for edge in catalogue.edges.values():
        origin, destination = (edge.find(end, catalogue.nodes) for end in ("origin", "destination"))
        if origin is destination:
            notes.append(f"{edge.name} ends where it starts, and is left out.")
            continue
        route = scenario.routes.add(
            name=names(edge, edge.name),
            origin=catalogue.node_name(origin),
            destination=catalogue.node_name(destination),
            launch=catalogue.is_launch(edge),
            flight_days=flight_days(edge),
        )
        burns = edge.records("burns")
        if route.launch:
            notes.append(f"{route.name} is a launch: its mass is IMLEO, and it needs no burn.")
        elif burns:
            route.delta_v_km_s = round(sum(burn.number("deltaV") for burn in burns) / 1000, 9)
            notes.append("The burns of an edge are summed into one, with no staging on the way.")
        else:
            notes.append(f"{route.name} has no burns, so flying it is free. Give it a delta-v.")
        if edge.get("maxCargo") is not None:
            route.max_mass_kg = edge.number("maxCargo")
            notes.append("maxCargo limits all the mass on a flight. maxCrew is not carried over.")
        if route.flight_days != edge.days("duration"):
            notes.append(
                f"{route.name} takes {edge.days('duration'):g} days, "
                f"rounded up to {route.flight_days:g}."
            )
        if timeline.departures and edge not in timeline.departures:
            notes.append(f"No mission flies {route.name}, so it has one window, on day 0.")
        for day in sorted(timeline.departures.get(edge, [0])) if timeline.departures else ():
            route.windows.add(day=day)
