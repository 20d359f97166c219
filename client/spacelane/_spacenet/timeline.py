"""Plays the missions' events, to learn where each element goes and on which whole days."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from spacelane._spacenet.catalogue import Catalogue
from spacelane._spacenet.records import Record


@dataclass
class Stay:
    node: Record
    from_day: int
    mission: Record  # that brought it, or created it
    edge: Record | None = None  # that it came by; None where it was created
    to_day: int | None = None
    came_loose: bool = False  # not inside another element


@dataclass
class Journey:
    element: Record
    stays: list[Stay]
    edges: list[Record] = field(default_factory=list)  # flown, if only part of the way
    states: list[tuple[int, Record]] = field(default_factory=list)  # each from its day


def flight_days(edge: Record) -> int:
    return max(math.ceil(edge.days("duration") - 1e-9), 1)


class Timeline:
    def __init__(self, catalogue: Catalogue) -> None:
        self.journeys: dict[str, Journey] = {}
        self.departures: dict[Record, set[int]] = defaultdict(set)
        self.other_events: list[tuple[int, Record]] = []
        self.last_day = 0
        self._catalogue = catalogue
        self._containers: dict[str, str] = {}
        for node in catalogue.nodes.values():
            self._create(node, "contents", node, node.id, 0, node)
        arrivals: list[tuple[float, int]] = []
        day = 0
        for time, _, mission, event in sorted(self._events(), key=lambda entry: entry[:2]):
            # Flights are rounded up, so what followed a landing may have to wait for it.
            day = max(day, math.floor(time + 1e-6), *(d for t, d in arrivals if t <= time + 1e-6))
            if event.is_a("transport"):
                edge = event.find("edge", catalogue.edges)
                self._fly(event, edge, day, mission)
                arrivals.append((time + edge.days("duration"), day + flight_days(edge)))
            else:
                self._play(event, day, mission)
            self.last_day = max(self.last_day, day + math.ceil(event.days("duration")))
        self.last_day = max([self.last_day, *(landed for _, landed in arrivals)])

    def _events(self) -> Iterator[tuple[float, float, Record, Record]]:
        missions = self._catalogue.missions
        dates = [record.date_days("startDate") for record in (self._catalogue.root, *missions)]
        first = min((date for date in dates if date is not None), default=0.0)
        for mission, date in zip(missions, dates[1:], strict=True):
            for event in mission.records("events"):
                time = (0 if date is None else date - first) + event.days("missionTime")
                yield round(time, 6), event.number("priority"), mission, event

    def _play(self, event: Record, day: int, mission: Record) -> None:
        if event.is_a("create"):
            node = event.find("location", self._catalogue.nodes)
            self._create(event, "elements", node, event.text("container"), day, mission)
        elif event.is_a("remove"):
            for journey in self._with_contents(event.ids("elements")):
                self._end(journey, day)
        elif event.is_a("move"):
            self._containers.update(dict.fromkeys(event.ids("elements"), event.text("container")))
        elif event.is_a("reconfigure"):
            for name in event.ids("elements") or [event.text("element")]:
                if name in self.journeys:
                    _enter_state(
                        self.journeys[name], day, event.get("stateIndex"), event.text("stateType")
                    )
        else:
            self.other_events.append((day, event))

    def _create(
        self, source: Record, key: str, node: Record, container: str, day: int, mission: Record
    ) -> None:
        for name in source.ids(key):
            if name not in self.journeys:
                element = source.find(key, self._catalogue.elements, name)
                self.journeys[name] = Journey(element, [Stay(node, day, mission)])
                self._containers[name] = container
                _enter_state(self.journeys[name], day, element.get("currentStateIndex"), "")
                self._create(element, "contents", node, name, day, mission)

    def _fly(self, event: Record, edge: Record, day: int, mission: Record) -> None:
        self.departures[edge].add(day)
        destination = edge.find("destination", self._catalogue.nodes)
        stack = [*event.ids("elements"), *filter(None, [event.text("vehicle")])]
        staged = [
            action.text("element")
            for burn in event.records("burnStageSequence")
            for action in burn.records("actions")
            if action.is_a("stage")
        ]
        dropped = self._with_contents(staged)
        for journey in self._with_contents(stack):
            journey.edges.append(edge)
            self._end(journey, day)
            if not any(journey is other for other in dropped):
                is_loose = journey.element.id in stack
                arrival = day + flight_days(edge)
                journey.stays.append(Stay(destination, arrival, mission, edge, came_loose=is_loose))
        self._containers.update(dict.fromkeys(stack, ""))

    def _with_contents(self, names: list[str]) -> list[Journey]:
        found = list(dict.fromkeys(names))
        for name in found:
            found += [
                n for n, outer in self._containers.items() if outer == name and n not in found
            ]
        return [self.journeys[name] for name in found if name in self.journeys]

    def _end(self, journey: Journey, day: int) -> None:
        if journey.stays[-1].to_day is None:
            journey.stays[-1].to_day = day


def _enter_state(journey: Journey, day: int, index: object, kind: str) -> None:
    for at, state in enumerate(journey.element.records("states")):
        if at == index or (kind and state.text("type") == kind):
            journey.states.append((day, state))
            return
