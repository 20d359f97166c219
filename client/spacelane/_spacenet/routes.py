"""Turns replayed flights into routes, with a leg for each stage and a window for each departure."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from spacelane._spacenet.account import Account
from spacelane._spacenet.builder import Builder
from spacelane._spacenet.history import Element, Flight, History, Moment, Spot, Waypoint
from spacelane._spacenet.records import Record
from spacelane.v1 import scenario_pb2 as pb


class _Leg(NamedTuple):
    first_burn: int
    engine: str | None
    delta_v_km_s: float


@dataclass(eq=False)
class Service:
    """A group of matching SpaceNet flights on different days, imported as one chain of routes."""

    legs: tuple[_Leg, ...]
    flights: list[Flight] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)  # from its origin to its destination
    routes: list[str] = field(default_factory=list)


class Routes:
    """Adds the routes for replayed flights to a scenario, and maps replayed places to nodes."""

    def __init__(self, builder: Builder, history: History, items: dict[Element, str]) -> None:
        self._builder, self._items = builder, items
        self._sites = {flight.trip.origin for flight in history.flights if flight.trip.is_launch}
        spots = [flow.spot for flow in history.flows]
        spots += [stop.spot for element in items for stop in element.stops]
        self._breaks = {spot for spot in spots if isinstance(spot, Waypoint)}
        services: dict[Hashable, Service] = {}
        alike_today: Counter[Hashable] = Counter()
        for flight in history.flights:
            legs = self._legs(flight)
            kind = (flight.trip[:3], legs, flight.arrives.day - flight.leaves.day, _lift_kg(flight))
            alike_today[kind, flight.leaves.day] += 1
            key = kind, alike_today[kind, flight.leaves.day]
            services.setdefault(key, Service(legs)).flights.append(flight)
        self.services = list(services.values())
        self._service_of = {flight: s for s in self.services for flight in s.flights}
        for service in self.services:
            self._add(service)
        for edge in builder.catalogue.edges.values():
            if own := [s for s in self.services if s.flights[0].trip.edge is edge]:
                _account_for(edge, own, builder.account)
            elif len(set(builder.catalogue.ends(edge))) == 1:
                builder.account.leave_out("edge", edge.name, "it ends where it starts")
            else:
                builder.account.leave_out("edge", edge.name, "no mission takes it")

    def place(self, spot: Spot, moment: Moment) -> tuple[str, int]:
        """Returns the scenario's node and day for a place and moment of the replay.

        Every leg of a flight leaves on the flight's first day.
        """
        if not isinstance(spot, Waypoint):
            return self._builder.node(spot), moment.day
        flight, service = spot.flight, self._service_of[spot.flight]
        is_over = spot.burns_done >= len(flight.burns) and not self._needs_coast(flight)
        if flight.trip.is_launch or is_over:
            return service.nodes[-1], flight.arrives.day
        legs_done = sum(leg.first_burn < spot.burns_done for leg in service.legs)
        return service.nodes[legs_done], flight.leaves.day

    def _needs_coast(self, flight: Flight) -> bool:
        """Returns whether a flight to a launch site needs an extra last leg with no burn.

        A launch site has an unlimited supply of every resource, so what is brought home is demanded
        at a waypoint just short of the site.
        """
        end = Waypoint(flight, len(flight.burns))
        return flight.trip.destination in self._sites and end in self._breaks

    def _legs(self, flight: Flight) -> tuple[_Leg, ...]:
        """Splits a flight into legs, and returns each leg's engine and total delta-v.

        A new leg starts wherever the engine or the stack of elements changes.
        """
        legs: list[_Leg] = []
        for at, burn in enumerate(() if flight.trip.is_launch else flight.burns):
            leg = _Leg(
                at, self._items[burn.engine] if burn.engine else None, burn.delta_v_m_s / 1000
            )
            if legs and legs[-1].engine == leg.engine and Waypoint(flight, at) not in self._breaks:
                leg = legs[-1]._replace(delta_v_km_s=legs.pop().delta_v_km_s + leg.delta_v_km_s)
            legs.append(leg)
        if not legs or self._needs_coast(flight):
            legs.append(_Leg(len(flight.burns), None, 0))
        return tuple(leg._replace(delta_v_km_s=round(leg.delta_v_km_s, 12)) for leg in legs)

    def _add(self, service: Service) -> None:
        builder, scenario, first = self._builder, self._builder.scenario, service.flights[0]
        edge, origin, destination, _ = first.trip
        ends = builder.node(origin), builder.node(destination)
        is_back = origin is not builder.catalogue.ends(edge)[0]
        name = builder.place_names(service, edge.name + (" back" if is_back else ""))
        waypoints = [
            builder.place_names((service, "after", n), f"{name[:40]} after leg {n}")
            for n in range(1, len(service.legs))
        ]
        scenario.nodes.extend(pb.Node(name=w, storage=pb.STORAGE_NONE) for w in waypoints)
        service.nodes = [ends[0], *waypoints, ends[1]]
        for n, (leg, pair) in enumerate(zip(service.legs, pairwise(service.nodes), strict=True), 1):
            route = scenario.routes.add(
                name=builder.place_names((service, n), f"{name[:44]} leg {n}")
                if waypoints
                else name,
                origin=pair[0],
                destination=pair[1],
                launch=first.trip.is_launch,
                delta_v_km_s=leg.delta_v_km_s,
                propulsion=[leg.engine] if leg.engine else [],
                windows=[pb.Window(day=flight.leaves.day) for flight in service.flights],
            )
            service.routes.append(route.name)
            if not (route.launch or route.delta_v_km_s):
                route.cost.SetInParent()  # It is meant to be free.
        route.flight_days = first.arrives.day - first.leaves.day
        if (lift_kg := _lift_kg(first)) is None:
            return
        if route.launch:
            scenario.launchers.add(name=name, capacity_kg={route.name: lift_kg}, max_launches=1)
        else:
            route.max_mass_kg = lift_kg


def _lift_kg(flight: Flight) -> float | None:
    """Returns the most mass that a flight can carry, or None if it has no known limit."""
    if flight.trip.edge.get("maxCargo") is not None:
        return flight.trip.edge.number("maxCargo")
    return None if flight.spare_kg is None else math.ceil(flight.launched_kg + flight.spare_kg)


def _account_for(edge: Record, services: list[Service], account: Account) -> None:
    trip, has_burns = services[0].flights[0].trip, bool(edge.records("burns"))
    if trip.is_launch:
        lifts = {f"{kg:,.0f}": 0 for s in services if (kg := _lift_kg(s.flights[0])) is not None}
        result = f"launches of up to {' and '.join(lifts)} kg" if lifts else "launches of any mass"
        account.keep("edge", edge.name, result, "its ascent is not flown" if has_burns else "")
        return
    burns = [burn for service in services for flight in service.flights for burn in flight.burns]
    is_scaled, is_shared = any(b.is_scaled for b in burns), any(b.is_shared for b in burns)
    routes = sum(len(service.routes) for service in services)
    account.keep(
        "edge",
        edge.name,
        "a route" if routes == 1 else f"{routes} routes",
        "with no burns, it is free" if not has_burns and edge.is_a("space") else "",
        "thrusters' burns are scaled to the main engine" if is_scaled else "",
        "stages share a burn just as in the file" if is_shared else "",
    )
