"""Simulates a SpaceNet file's missions event by event, as SpaceNet itself does."""

import math
from datetime import date, timedelta
from functools import partial

from spacelane._spacenet.catalogue import Catalogue, is_crew
from spacelane._spacenet.demand_models import Outline, eva_count, outline
from spacelane._spacenet.history import Element, Flight, History
from spacelane._spacenet.records import Record
from spacelane._spacenet.transports import Transports
from spacelane._spacenet.world import World

_REFERENCES = ("vehicle", "element", "source", "container", "origin", "destination")
_TIME_PRECISION_DAYS = 0.05  # SpaceNet rounds times to this.


def replay(catalogue: Catalogue, g0_m_s2: float) -> History:
    """Simulates a SpaceNet file's missions, and returns where each element and resource went.

    `g0_m_s2` is the standard gravity for all burns except those of launches.
    """
    return _Replay(catalogue, g0_m_s2).run()


def start_date(catalogue: Catalogue) -> date | None:
    """Returns the earliest start date of a SpaceNet scenario and its missions, or None."""
    dates = (record.date("startDate") for record in (catalogue.root, *catalogue.missions))
    return min((when.date() for when in dates if when), default=None)


def _start_times(catalogue: Catalogue) -> list[float]:
    """Returns the start time of each mission, in days from the scenario's start date.

    The first mission starts at the start of its day. No other mission starts before its own date,
    and summer time does not move any mission by a day.
    """
    dates = [mission.date("startDate") for mission in catalogue.missions]
    first, start = min(filter(None, dates), default=None), start_date(catalogue)
    times = [
        (when - first) / timedelta(1) + (first.date() - start).days
        if when and first and start
        else 0
        for when in dates
    ]
    own_days = [(when.date() - start).days if when and start else 0 for when in dates]
    rounded = (round(time) if abs(time - round(time)) < 0.05 else time for time in times)
    return list(map(max, rounded, own_days))


class _Replay:
    """Schedules the events of a SpaceNet file's missions, and plays them in order of time."""

    def __init__(self, catalogue: Catalogue, g0_m_s2: float) -> None:
        self._catalogue, self._world = catalogue, World(catalogue)
        self._history, self._transports = self._world.history, Transports(self._world, g0_m_s2)

    def run(self) -> History:
        catalogue, world = self._catalogue, self._world
        for node in catalogue.nodes.values():
            for record in catalogue.members(node, "contents"):
                world.create(record, node, None, None)
        starts = sorted(zip(_start_times(catalogue), catalogue.missions, strict=True), key=_first)
        for at, (start, mission) in enumerate(starts):
            for event in mission.records("events"):
                self._schedule(start + event.days("missionTime"), event, mission)
            if catalogue.demand_models(mission) and mission.get("destination"):
                days_to_next = starts[at + 1][0] - start if starts[at + 1 :] else None
                figures = outline(catalogue, mission, days_to_next)
                supply = partial(self._supply_mission, mission, figures)
                world.schedule(start + figures.arrival_day, math.inf, supply)
        return world.run()

    def _schedule(self, time: float, event: Record, mission: Record) -> None:
        self._world.schedule(time, event.number("priority"), partial(self._play, event, mission))

    def _supply_mission(self, mission: Record, figures: Outline) -> None:
        node = mission.find("destination", self._catalogue.nodes)
        models = self._catalogue.demand_models(mission)
        demands = [
            d for model in models for d in self._world.demands(model, figures.days, 0, figures)
        ]
        self._world.stocks.use(node, demands)

    def _play(self, event: Record, mission: Record) -> None:
        if self._waits(event, mission):
            return
        world, container = self._world, self._history.elements.get(event.text("container"))
        if event.is_a("create"):
            place = (container and container.place) or self._place(event)
            for record in self._catalogue.members(event, "elements"):
                world.create(
                    record, place, mission, container if container and container.place else None
                )
            return
        named = self._named(event, "vehicle", "element", "source")
        if event.is_a("transport"):
            self._transports.depart(event, mission, named)
            if event.get("vehicle"):
                for vehicle in named:
                    days = self._catalogue.trip(event).days
                    self._work_for(vehicle, event.text("transportState"), days)
        elif event.is_a("move") and not event.is_a("remove"):
            for element in named:
                if container and container.place is not element.place:
                    self._history.flaw(f"{element.name} is not where {container.name} is.")
                else:
                    world.move(element, container)
        elif event.is_a("remove"):
            for element in named:
                world.remove(element)
        elif event.is_a("reconfigure"):
            for element in named:
                world.enter_state(element, event.text("stateType") or event.text("stateIndex"))
        elif event.is_a("burn"):
            self._transports.burn_in_place(event, named)
        elif event.is_a("exploration", "crewedeva", "evaevent"):
            self._explore(event, named)
        else:
            self._handle_resources(event, named)

    def _handle_resources(self, event: Record, named: list[Element]) -> None:
        stocks = self._world.stocks
        amounts = self._catalogue.amounts(event.records("resources") + event.records("demands"))
        if event.is_a("consume", "demand"):
            source = named[0] if named else None
            stocks.use((source and source.place) or self._place(event), amounts, source)
        elif event.is_a("add") and (found := self._named(event, "container")):
            stocks.add(found[0], amounts)
        elif (
            event.is_a("transfer") and len(ends := self._named(event, "origin", "destination")) == 2
        ):
            if ends[0].place is ends[1].place:
                stocks.transfer(ends[0], ends[1], amounts)
            else:
                self._history.flaw(f"{ends[0].name} is not where {ends[1].name} is.")
        else:
            self._history.flaw(f"the event {event.name} ({event.text('type')}) is left out.")

    def _explore(self, event: Record, vehicles: list[Element]) -> None:
        world, now, eva_days = self._world, self._history.now.time, event.days("evaDuration")
        states = [
            (member, entry.text("stateIndex"))
            for entry in event.records("elementStates")
            for member in self._named(entry, "element")
        ]
        days = event.days("duration") if event.is_a("exploration") else eva_days
        end, place = world.schedule(now + days, 0, lambda: None), self._place(event)
        inside = [e for e in self._history.with_contents(vehicles) if is_crew(e.record)]
        for element in (*vehicles, *inside, *(member for member, _ in states)):
            if element.place is place:
                element.stops[-1].explores_until = end
            else:
                self._history.flaw(f"{element.name} is not at {place.name} to explore it.")
        amounts = self._catalogue.amounts(
            event.records("additionalDemands") + event.records("resources")
        )

        def walk() -> None:
            world.stocks.use(place, amounts)
            for member, state in states:
                self._work_for(member, state, eva_days)

        if not event.is_a("exploration"):
            walk()
        elif self._catalogue.root.record("configuration").is_true("detailedEva", True):
            walks = eva_count(event)
            gap_days = max(days - walks * eva_days, 0) / (walks + 1)
            for number in range(walks):
                world.schedule(now + gap_days + number * (gap_days + eva_days), 0, walk)

    def _work_for(self, element: Element, state: str, days: float) -> None:
        """Puts an element in a state, and schedules a return to its old state after `days`."""
        before = element.state
        self._world.enter_state(element, state)
        if element.state is not before:
            back = partial(setattr, element, "state", before)
            self._world.schedule(self._history.now.time + days, -1, back)

    def _waits(self, event: Record, mission: Record) -> bool:
        """Postpones an event whose elements are still on their way, and returns whether it did.

        The event is scheduled again for when the last of them arrives at its node.
        """
        keys = [*event.ids("elements"), *map(event.text, _REFERENCES)]
        places = [e.place for key in keys if (e := self._history.elements.get(key))]
        arrivals = [
            place.arrives.time
            for place in places
            if isinstance(place, Flight) and place.trip.destination.id == event.text("location")
        ]
        if not arrivals:
            return False
        if max(arrivals) > self._history.now.time + _TIME_PRECISION_DAYS:
            self._history.flaw(f"{event.name} comes before its elements do, so it waits for them.")
        self._schedule(max(arrivals), event, mission)
        return True

    def _named(self, event: Record, *keys: str) -> list[Element]:
        """Returns the elements that an event refers to and that exist at this point of the replay.

        Their ids are read from the event's `elements` list and from the fields `keys`. An element
        that does not exist now is noted as a mistake in the file.
        """
        found = []
        for key in dict.fromkeys([*event.ids("elements"), *filter(None, map(event.text, keys))]):
            if (element := self._history.elements.get(key)) and element.place:
                found.append(element)
            elif key not in self._catalogue.nodes:
                name = (element or event.find("elements", self._catalogue.elements, key)).name
                self._history.flaw(f"{event.name} needs {name}, which does not then exist.")
        return found

    def _place(self, event: Record) -> Record:
        return event.find("location", self._catalogue.nodes)


def _first(pair: tuple[float, Record]) -> float:
    return pair[0]
