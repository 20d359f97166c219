"""Turns the cargo and crew limits of replayed SpaceNet missions into a scenario's capacities."""

from collections import defaultdict

from spacelane._spacenet.builder import Builder
from spacelane._spacenet.catalogue import is_crew
from spacelane._spacenet.history import Element
from spacelane._spacenet.routes import Service

_Shares = tuple[tuple[str, float], ...]


def add_limits(builder: Builder, services: list[Service], items: dict[Element, str]) -> None:
    """Adds capacities for cargo mass, seats and crew per flight on the imported routes."""
    _add_holds(builder, services, items)
    if not (crew := {name: 1 for element, name in items.items() if is_crew(element.record)}):
        return
    # SpaceNet counts only the crew who are inside a carrier.
    seated = [s for s in services if not any(is_crew(e.record) for f in s.flights for e in f.stack)]
    seats = {name: count for e, name in items.items() if (count := e.record.number("maxCrew"))}
    builder.limit("seats", crew, seats, [route for service in seated for route in service.routes])
    limited = [s for s in seated if s.flights[0].trip.edge.get("maxCrew") is not None]
    cabins = dict(filter(None, (_add_cabin(builder, service) for service in limited)))
    builder.limit("crew of a flight", crew, cabins, [r for s in limited for r in s.routes])


def _add_cabin(builder: Builder, service: Service) -> tuple[str, float] | None:
    """Adds a weightless "cabin" item that provides the crew seats on a group of flights.

    Only an item can provide a capacity, so a cabin goes with each flight of `service`. Returns the
    item's name and number of seats, or None if the flights' SpaceNet edge has no seats.
    """
    if not (seats := service.flights[0].trip.edge.number("maxCrew")):
        return None
    scenario, name = (
        builder.scenario,
        builder.item_names(service, f"{service.routes[0][:44]} cabin"),
    )
    builder.counted(name, 0).only_on.extend(service.routes)
    for flight in service.flights:
        scenario.supplies.add(node=service.nodes[0], item=name, amount=1, day=flight.leaves.day)
        scenario.demands.add(node=service.nodes[-1], item=name, amount=1, day=flight.arrives.day)
    return name, seats


def _add_holds(builder: Builder, services: list[Service], items: dict[Element, str]) -> None:
    """Limits the cargo mass on each imported route to what the route's vehicles can carry.

    The elements that the SpaceNet file lists as a flight's stack provide the capacity, and use none
    of it. All other cargo counts against it.
    """
    routes: dict[tuple[_Shares, _Shares], list[str]] = defaultdict(list)
    for service in services:
        stack = {items[e]: e for flight in service.flights for e in flight.stack if e in items}
        holds = {name: kg for name, e in stack.items() if (kg := _hold_kg(builder, e))}
        cargo = {n: e.mass_kg for e, n in items.items() if n not in stack and not is_crew(e.record)}
        if holds:
            cargo |= builder.cargo_shares()
        elif builder.cargo_shares():
            edge = service.flights[0].trip.edge
            builder.account.notes.append(
                f"Nothing on {edge.name} has a hold, so resources may fly on it without one."
            )
        if cargo:
            routes[tuple(cargo.items()), tuple(sorted(holds.items()))] += service.routes
    for (used, provided), names in routes.items():
        name = f"cargo on {names[0]}" if len(routes) > 1 else "cargo"
        builder.limit(name, dict(used), dict(provided), names)


def _hold_kg(builder: Builder, element: Element) -> float:
    """Returns an element's cargo capacity in kg, counting any tank that is not for propellant."""
    hold_kg, tank = element.record.number("maxCargoMass"), element.tank
    if tank and element.most_kg and builder.resource(tank.resource) not in builder.propellants:
        hold_kg += tank.capacity_kg
    return hold_kg
