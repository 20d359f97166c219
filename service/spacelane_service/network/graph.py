"""Defines the network whose arcs are flights and holds (waits at a node), for every model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spacelane_service.campaign.items import Life
from spacelane_service.campaign.missions import Repeats, ways_before
from spacelane_service.campaign.model import Campaign, Capacity, Node, Route, Storage, Ways
from spacelane_service.network.batches import Batches

TIMELESS = -1
"""The day given to every vertex in the static model, which has no time."""

PHASE_END = -1
"""The slot of a vertex where the setup or the cycle ends, just before slot 0 of its day."""

FlightKey = tuple[str, int, int]
"""A route name, a day and a slot, which identify a departure in any scenario that has it."""


class Vertex(NamedTuple):
    """A node at one moment, given as a day and a slot (a numbered step within that day)."""

    node: str
    day: int
    slot: int


@dataclass(eq=False, slots=True)
class Arc:
    """A flight along a route or, if it has no route, a hold (a wait at a node).

    In a periodic model, a flight of the cycle may have twins: copies that leave in the setup phase
    with the same load.
    """

    origin: Node
    route: Route | None
    days: float
    tail: Vertex
    head: Vertex
    twins: tuple[Vertex, ...] = ()  # in the setup
    merged: int = 1  # arcs of the time-expanded network that the static model sums into this one
    crossings: int = 0  # cycle boundaries that it crosses

    @property
    def departures(self) -> tuple[Vertex, ...]:
        """Returns the arc's start vertex, and those of its copies (twins) in the setup phase."""
        return (self.tail, *self.twins)

    @property
    def has_capacity_limit(self) -> bool:
        """Returns whether the arc's load must fit in the vehicles aboard.

        This is so on any flight but a launch, and on holds where storage is `vehicles`.
        """
        return not self.route.launch if self.route else self.origin.storage is Storage.VEHICLES

    @property
    def burns(self) -> bool:
        """Returns whether the arc is a flight whose delta-v is above zero."""
        return self.route is not None and self.route.delta_v_km_s > 0

    @property
    def keys(self) -> list[FlightKey]:
        """Returns the (route name, day, slot) of each departure of this flight, earliest first.

        A flight has several departures if it has copies in the setup phase. An arc that only waits
        at a node has none.
        """
        route = self.route
        return [flight_key(route, v.day, v.slot) for v in self.departures[::-1]] if route else []


def capacities_on(campaign: Campaign, arc: Arc) -> Iterator[Capacity]:
    """Yields the capacities, such as seats or power, that apply on a flight or a wait."""
    for capacity in campaign.capacities:
        if arc.route.name in capacity.routes if arc.route else arc.origin.name in capacity.nodes:
            yield capacity


def flight_key(route: Route, day: int, slot: int) -> FlightKey:
    """Returns the route name, day and slot that identify a departure across scenarios.

    A route between clusters always leaves from the last slot, whichever that is, so its key has
    slot 0.
    """
    return route.name, day, slot if route.within_cluster else 0


class Occurrence(NamedTuple):
    """One occurrence of a supply or a demand: an amount of an item at a vertex.

    In the static model, all the occurrences of a supply or a demand are summed into one.
    """

    number: int  # its index in the campaign's list
    vertex: Vertex
    item: str
    amount: float


class Stay(NamedTuple):
    """A requirement that an item be present throughout one hold (a wait at a node).

    It comes from the demands that have `stay_days`.
    """

    arc: Arc
    item: str
    times: Mapping[int, int]  # how many occurrences of each demand, by its index
    in_tanks_of: str  # the vehicle type whose own tanks must hold it, if any


@dataclass(frozen=True, eq=False)
class Network:
    """A campaign's flights, waits at nodes, supplies and demands, laid out in time as a graph."""

    campaign: Campaign
    span: range  # the days that are written out
    arcs: tuple[Arc, ...]
    grants: tuple[Occurrence, ...]  # of supplies that are free
    offers: tuple[Occurrence, ...]  # of supplies that have a price
    needs: tuple[Occurrence, ...]
    stays: tuple[Stay, ...] = ()
    # In the fully periodic model, the vehicles that may cross the boundary.
    boundary_fleet: Mapping[str, float] = field(default_factory=dict)
    is_static: bool = False
    is_periodic: bool = False
    is_flyable: bool = True

    @cached_property
    def has_later_cycles(self) -> bool:
        """Returns whether any flight leaves after the first cycle, as in a time-expanded model."""
        end = self.campaign.calendar.first_cycle_end
        return any(arc.route and arc.tail.day >= end for arc in self.arcs)

    @cached_property
    def vertices(self) -> Mapping[Vertex, int]:
        """Returns the index of each vertex of the network.

        The vertices that only supplies and demands touch come last.
        """
        found = [arc.tail for arc in self.arcs] + [arc.head for arc in self.arcs]
        found += [twin for arc in self.arcs if arc.twins for twin in arc.twins]
        found += [vertex for vertex, _, _ in self.all_supplies()]
        found += [need.vertex for need in self.needs]
        return {vertex: number for number, vertex in enumerate(dict.fromkeys(found))}

    @cached_property
    def vertex_days(self) -> NDArray[np.int64]:
        """Returns the day of each vertex, by the vertex's index."""
        return np.array([vertex.day for vertex in self.vertices], np.int64)

    @cached_property
    def ways(self) -> Mapping[tuple[str, int], Ways]:
        """Returns the choices of each mission repeat, by mission name and repeat number.

        Only the repeats whose earliest start falls within the network's days are included.
        """
        every = ways_before(self.campaign, self.span.stop)
        return {key: ways for key, ways in every.items() if ways.usual[0].day in self.span}

    @cached_property
    def mission_repeats(self) -> Repeats:
        """Returns the possible starts of each of those repeats. In a recovery there may be none."""
        return {key: ways.starts for key, ways in self.ways.items()}

    @cached_property
    def lives(self) -> Mapping[str, Life]:
        """Returns the life of each vehicle type that wears out, in flights or in days.

        The static and fully periodic models are only bounds and ignore lives, so they have none.
        """
        vehicles = self.campaign.vehicles.values()
        return {each.name: each.life for each in vehicles if each.life and self.is_flyable}

    @cached_property
    def batches(self) -> Mapping[str, Batches]:
        """Returns the batches of each vehicle type that has a life in days."""
        return {
            name: Batches(
                (at.day for at, item, _ in self.all_supplies() if item == name), life.days
            )
            for name, life in self.lives.items()
            if life.days
        }

    def batches_aboard(self, arc: Arc, vehicle: str) -> list[int]:
        """Returns the days of the batches of a type that may be aboard an arc, the newest first."""
        day, days = arc.tail.day, arc.route.calendar_days if arc.route else int(arc.days)
        return self.batches[vehicle].alive(day, day + days, (day - twin.day for twin in arc.twins))

    @cached_property
    def fresh(self) -> frozenset[FlightKey]:
        """Returns the departures on the day of a loss that a recovery plans afresh.

        They are those that the lost stack could have reached, unless they have a loss of their own.
        """
        recovery = self.campaign.recovery
        if not (recovery and recovery.keep.upset.HasField("flight")):
            return frozenset()
        keep, routes = recovery.keep, self.campaign.routes
        today = [arc for arc in self.arcs if arc.tail.day == keep.upset.day]
        lost = {
            flight_key(routes[f.route], f.day, f.slot)
            for f in keep.flights
            if f.lost and f.route in routes
        }
        own = keep.upset.route in routes and flight_key(
            routes[keep.upset.route], keep.upset.day, keep.upset.slot
        )
        reached = {arc.head for arc in today if own in arc.keys}
        while more := {arc.head for arc in today if arc.tail in reached} - reached:
            reached |= more
        return frozenset(key for arc in today if arc.tail in reached for key in arc.keys) - lost

    def all_supplies(self, alternatives_too: bool = True) -> Iterator[tuple[Vertex, str, float]]:
        """Yields the vertex, item and amount of every supply, whether free or priced.

        Without `alternatives_too`, each mission repeat gives only the supplies of its earliest
        start.
        """
        for number, vertex, item, amount in (*self.grants, *self.offers):
            supply = self.campaign.supplies[number]
            if (alternatives_too or not supply.is_alternative) and not supply.only_pays:
                yield vertex, item, amount

    def repeats(self, day: int) -> int:
        """Returns how many times an event on the given day happens in the whole campaign.

        This is the number of cycles for a day in a periodic model's cycle, and otherwise 1.
        """
        calendar = self.campaign.calendar
        return calendar.cycles if self.is_periodic and day >= calendar.setup_days else 1
