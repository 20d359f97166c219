"""Runs the clock of a SpaceNet replay, and creates, moves and removes its elements."""

import heapq
from collections import defaultdict
from collections.abc import Callable
from itertools import count

from spacelane._base.errors import invalid
from spacelane._spacenet.catalogue import Catalogue, Resource
from spacelane._spacenet.demand_models import Outline, demands_of
from spacelane._spacenet.history import Element, Flight, History, Moment, Stop, spot_of
from spacelane._spacenet.records import Record
from spacelane._spacenet.stocks import Stocks

LAST_DAY = 1_000_000
_MOST_TASKS = 200_000
_MOST_ELEMENTS = 20_000


class World:
    """Holds the state of a SpaceNet replay: its queue of tasks, its elements and their stocks."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.history = catalogue, History()
        self.stocks = Stocks(self.history)
        self._tasks: list[tuple[float, float, int, Moment, Callable[[], object]]] = []
        self._numbers = count()
        self._impulses: set[tuple[Element, str]] = set()

    def schedule(self, time: float, priority: float, task: Callable[[], object]) -> Moment:
        """Queues a task for a time in days, and returns the moment at which it will run.

        Among tasks at the same time, the lowest `priority` runs first.
        """
        if time >= LAST_DAY or (number := next(self._numbers)) > _MOST_TASKS:
            text = f"The scenario lasts over {LAST_DAY:,} days, or has over {_MOST_TASKS:,} events."
            raise invalid("", f"{text} Check its dates and durations.", self.catalogue.root.file)
        moment = Moment(max(round(time, 6), self.history.now.time))
        heapq.heappush(self._tasks, (moment.time, priority, number, moment, task))
        return moment

    def run(self) -> History:
        """Runs all the queued tasks in order of time, and returns the history of the replay."""
        while self._tasks:
            *_, moment, task = heapq.heappop(self._tasks)
            days = moment.time - self.history.now.time
            self.history.moments.append(moment)
            if days:
                self._work(days)
            task()
        for element in self.history.elements.values():
            self.stocks.deliver(element)
        return self.history

    def create(
        self,
        record: Record,
        place: Record | Flight,
        mission: Record | None,
        carrier: Element | None,
    ) -> None:
        """Creates an element at a place, with its fuel, its resources and its nested elements."""
        elements, key = self.history.elements, record.id
        is_own = self.catalogue.elements.get(key) is record
        if is_own and key in elements and elements[key].place:
            if elements[key].place is place:
                self.move(elements[key], carrier)
            else:
                self.history.flaw(f"{record.name} is created, but is already elsewhere.")
            return
        if len(elements) >= _MOST_ELEMENTS:
            raise record.fault(
                "contents", f"This makes over {_MOST_ELEMENTS:,} elements. Use fewer."
            )
        if key in elements:  # a second life, or a second copy of what a template holds
            elements[f"{key} {len(elements)}"] = elements.pop(key)
        stop, tank = Stop(spot_of(place), self.history.now), self.catalogue.tank(record)
        element = Element(
            record, mission, record.number("mass", None), tank, [stop], place, carrier
        )
        elements[key] = element
        self.enter_state(element, record.text("currentStateIndex") or record.text("currentState"))
        fuel = [(tank.resource, tank.load_kg)] if tank else []
        self.stocks.add(element, [*fuel, *self.catalogue.packed(record)])
        for inner in self.catalogue.members(record, "contents"):
            self.create(inner, place, mission, element)

    def move(self, element: Element, carrier: Element | None) -> None:
        """Puts an element inside a carrier, or takes it out of any if `carrier` is None."""
        if carrier in self.history.with_contents([element]):
            self.history.flaw(f"{element.name} is put inside itself.")
        else:
            element.carrier = carrier

    def remove(self, outer: Element) -> None:
        """Removes an element and the elements inside it from the replay, noting where they end."""
        for element in self.history.with_contents([outer]):
            place = element.place
            if isinstance(place, Flight) and place.trip.is_launch:
                element.is_spent_in_launch = True
            elif place:
                self.stocks.deliver(element)
                if isinstance(place, Flight):
                    element.stops.append(Stop(spot_of(place), self.history.now, place))
            element.place = None

    def enter_state(self, element: Element, wanted: str) -> None:
        """Puts an element in the operating state whose index, id or type is `wanted`.

        An element that has no such state is left alone.
        """
        for index, state in enumerate(element.record.records("states")):
            if wanted and wanted.lower() in (
                str(index),
                state.id.lower(),
                state.text("type").lower(),
            ):
                element.state = state
                return

    def demands(
        self, model: Record, days: float, mass_kg: float, mission: Outline | None = None
    ) -> list[tuple[Resource, float]]:
        """Returns each resource that a demand model asks for over `days`, with its mass in kg.

        The masses are also added to the model's running total in the replay's history.
        """
        amounts = demands_of(self.catalogue, model, days, mass_kg, mission)
        self.history.model_kg[model.name] += sum(kg for _, kg in amounts)
        return amounts

    def _work(self, days: float) -> None:
        """Simulates the resources that all elements consumed and produced in the last `days`."""
        by_place: dict[Record | Flight, list[tuple[Resource, float]]] = defaultdict(list)
        for element in self.history.elements.values():
            if not (element.place and element.state):
                continue
            for model in self.catalogue.demand_models(element.state):
                if model.is_a("impulse"):
                    if (element, model.path) in self._impulses:
                        continue
                    self._impulses.add((element, model.path))
                by_place[element.place] += self.demands(model, days, element.mass_kg)
                element.stops[-1].is_working |= element.place is element.stops[-1].spot
        for place, amounts in by_place.items():
            self.stocks.use(place, amounts, is_gradual=True)
