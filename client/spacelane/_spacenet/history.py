"""Records a replay of a SpaceNet file's missions: where each element and resource went."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane._spacenet.catalogue import Resource, Tank, Trip, is_on_earth
from spacelane._spacenet.records import Record


@dataclass(eq=False)
class Moment:
    """The time of an event in a SpaceNet replay, both exact and as a whole day of the scenario."""

    time: float  # in days from the start
    day: int = 0  # settled once the whole order of events is known


class Burn(NamedTuple):
    """The delta-v that one engine gives during a replayed flight."""

    engine: Element | None  # None for a coast, or where nothing aboard can burn
    delta_v_m_s: float
    is_scaled: bool = False  # A thruster burn was converted to the main engine's delta-v.
    is_shared: bool = False  # The next stage finishes it.


@dataclass(eq=False)
class Flight:
    """One replayed flight, launch or surface drive, with its times, elements and burns."""

    trip: Trip
    leaves: Moment
    arrives: Moment
    stack: list[Element]  # the elements that are not inside another
    aboard: list[Element]
    burns: list[Burn] = field(default_factory=list)
    launched_kg: float = 0  # the mass aboard once the last burn is over
    spare_kg: float | None = None  # how much more a launch's stages could lift


class Waypoint(NamedTuple):
    """A point part-way through a flight, marked by the number of burns made so far."""

    flight: Flight
    burns_done: int


Spot = Record | Waypoint


@dataclass(eq=False)
class Stop:
    """One visit of an element to a node or a point in a flight, with what it did there."""

    spot: Spot
    arrives: Moment
    by: Flight | None = None  # None where it is created
    is_destination: bool = False  # of the mission that brought it
    leaves: Moment | None = None
    is_working: bool = False  # it uses or makes something here
    explores_until: Moment | None = None
    kept_kg: dict[Resource, float] = field(default_factory=dict)  # what it holds throughout
    last_handled: Moment | None = None  # when what it holds last changed


@dataclass(eq=False)
class Element:
    """A SpaceNet vehicle, container, payload or crew member, with its state in a replay."""

    record: Record
    mission: Record | None
    mass_kg: float
    tank: Tank | None
    stops: list[Stop]
    place: Record | Flight | None  # None once it is removed
    carrier: Element | None = None
    state: Record | None = None
    stock_kg: dict[Resource, float] = field(default_factory=dict)
    most_kg: dict[Resource, float] = field(default_factory=dict)
    has_burned: bool = False  # other than in a launch
    is_spent_in_launch: bool = False

    @property
    def name(self) -> str:
        """Returns the element's name in the SpaceNet file."""
        return self.record.name

    @property
    def total_kg(self) -> float:
        """Returns the mass of the element and its resources, without elements that it carries."""
        return self.mass_kg + sum(self.stock_kg.values())

    @property
    def is_round_trip(self) -> bool:
        """Returns whether the element visits a node twice, or travels to Earth's surface."""
        spots = [end_of(stop.spot) for stop in self.stops]
        return len(set(spots)) < len(spots) or any(map(is_on_earth, spots[1:]))


class Flow(NamedTuple):
    """A mass of a resource that is used, left or made at one place and moment of a replay."""

    spot: Spot
    moment: Moment
    resource: Resource
    mass_kg: float  # used or left there; below 0, it appears there
    is_packed: bool = True  # False if nothing that the missions carry meets it


@dataclass
class History:
    """Holds the moments, elements, flights, resource flows and notes of a replay of missions."""

    moments: list[Moment] = field(default_factory=lambda: [Moment(0)])
    elements: dict[str, Element] = field(default_factory=dict)
    flights: list[Flight] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    model_kg: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # by name
    notes: list[str] = field(default_factory=list)
    falls_short: bool = False

    @property
    def now(self) -> Moment:
        """Returns the latest moment that the replay has reached."""
        return self.moments[-1]

    def at(self, place: Record | Flight | None) -> list[Element]:
        """Returns the elements that are now at a node or aboard a flight."""
        return [element for element in self.elements.values() if element.place is place]

    def with_contents(self, outer: list[Element]) -> list[Element]:
        """Returns the given elements, followed by all the elements nested inside them."""
        found = list(dict.fromkeys(outer))
        for carrier in found:
            found += [e for e in self.at(carrier.place) if e.carrier is carrier and e not in found]
        return found

    def flaw(self, text: str) -> None:
        """Adds a note of a mistake in the file's own missions, dated with the current day."""
        self.notes.append(f"In the file, on day {self.now.time:g}, {text}")


def spot_of(place: Record | Flight) -> Spot:
    """Returns the current position of something that is at a node or aboard a flight.

    This is the node itself, or a `Waypoint` that counts the burns made so far on the flight.
    """
    return Waypoint(place, len(place.burns)) if isinstance(place, Flight) else place


def end_of(spot: Spot) -> Record:
    """Returns the destination node of a point in mid-flight, or `spot` itself if it is a node."""
    return spot.flight.trip.destination if isinstance(spot, Waypoint) else spot
