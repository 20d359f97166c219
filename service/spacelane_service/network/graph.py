"""A network of flights and holds, however its time is folded."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from spacelane_service.campaign.items import Life
from spacelane_service.campaign.missions import Repeats, repeats_before
from spacelane_service.campaign.model import Campaign, Capacity, Node, Route, Storage

TIMELESS = -1
"""The day of every vertex in the static model."""

PHASE_END = -1
"""The slot of a vertex where the setup or the cycle ends, just before slot 0 of its day."""

FlightKey = tuple[str, int, int]
"""A route, a day and a slot. They name one departure in any scenario that has it."""


class Vertex(NamedTuple):
    node: str
    day: int
    slot: int


@dataclass(eq=False, slots=True)
class Arc:
    """A flight, or a hold if it has no route. One load leaves its tail and each of its twins."""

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
        return (self.tail, *self.twins)

    @property
    def has_capacity_limit(self) -> bool:
        return not self.route.launch if self.route else self.origin.storage is Storage.VEHICLES

    @property
    def burns(self) -> bool:
        return self.route is not None and self.route.delta_v_km_s > 0

    @property
    def keys(self) -> list[FlightKey]:
        """Of each departure of a flight, the earliest first."""
        route = self.route
        return [flight_key(route, v.day, v.slot) for v in self.departures[::-1]] if route else []


def capacities_on(campaign: Campaign, arc: Arc) -> Iterator[Capacity]:
    for capacity in campaign.capacities:
        if arc.route.name in capacity.routes if arc.route else arc.origin.name in capacity.nodes:
            yield capacity


def flight_key(route: Route, day: int, slot: int) -> FlightKey:
    """A route between clusters leaves from the last slot, whichever that is."""
    return route.name, day, slot if route.within_cluster else 0


class Occurrence(NamedTuple):
    """One time that a supply or a demand falls; in the static model, all of them together."""

    number: int  # its index in the campaign's list
    vertex: Vertex
    item: str
    amount: float


class Stay(NamedTuple):
    """What one hold must carry for the stays that cover it."""

    arc: Arc
    item: str
    times: Mapping[int, int]  # how many occurrences of each demand, by its index


@dataclass(frozen=True, eq=False)
class Network:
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
        """Whether cycles after the first are written out, as in the time-expanded model."""
        end = self.campaign.calendar.first_cycle_end
        return any(arc.route and arc.tail.day >= end for arc in self.arcs)

    @cached_property
    def vertices(self) -> Mapping[Vertex, int]:
        """Each with its number. Those that only supplies and demands touch come last."""
        found = [arc.tail for arc in self.arcs] + [arc.head for arc in self.arcs]
        found += [twin for arc in self.arcs if arc.twins for twin in arc.twins]
        found += [vertex for vertex, _, _ in self.all_supplies()]
        found += [need.vertex for need in self.needs]
        return {vertex: number for number, vertex in enumerate(dict.fromkeys(found))}

    @cached_property
    def mission_repeats(self) -> Repeats:
        """Those that choose their starts."""
        every = repeats_before(self.campaign, self.span.stop)
        return {key: starts for key, starts in every.items() if starts[0].day in self.span}

    @cached_property
    def lives(self) -> Mapping[str, Life]:
        """By vehicle type. The two bounds ignore them."""
        vehicles = self.campaign.vehicles.values()
        return {each.name: each.life for each in vehicles if each.life and self.is_flyable}

    def all_supplies(self, alternatives_too: bool = True) -> Iterator[tuple[Vertex, str, float]]:
        """Without the alternatives, each repeat of a mission has only its earliest start's."""
        for number, vertex, item, amount in (*self.grants, *self.offers):
            if alternatives_too or not self.campaign.supplies[number].is_alternative:
                yield vertex, item, amount

    def repeats(self, day: int) -> int:
        """How often what happens on a day happens in the whole campaign."""
        calendar = self.campaign.calendar
        return calendar.cycles if self.is_periodic and day >= calendar.setup_days else 1

    def present_value(self, day: int, repeats: int) -> float:
        """What a price of 1 on a day, and on as many of the cycles, comes to on day 0."""
        calendar = self.campaign.calendar
        if not (rate := self.campaign.discount_rate):
            return repeats
        log_daily = -math.log1p(rate) / 365
        first = math.exp(log_daily * (calendar.horizon_days - 1 if day == TIMELESS else day))
        if repeats == 1 or not (log_cycle := log_daily * calendar.period_days):
            return first * repeats
        return first * math.expm1(log_cycle * repeats) / math.expm1(log_cycle)
