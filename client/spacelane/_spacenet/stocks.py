"""Tracks resources in a replay as SpaceNet does, meeting demands from containers at their place."""

from collections.abc import Iterable

from spacelane._spacenet.catalogue import Resource, is_on_earth
from spacelane._spacenet.history import Element, Flight, Flow, History, Moment, spot_of
from spacelane._spacenet.records import Record

Amounts = Iterable[tuple[Resource, float]]
_SCIENCE = "6"  # Demands for this class of supply need it present, and do not use it up.
_TRACE_KG = 1e-9


class Stocks:
    """Tracks the resources that elements hold in a replay, and records where they are used."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._last_inflows: dict[Record | Flight, Moment] = {}

    def note_inflow(self, place: Record | Flight) -> None:
        """Records the current time as the last at which anything arrived or was made at a place."""
        self._last_inflows[place] = self._history.now

    def add(self, element: Element, amounts: Amounts) -> None:
        """Puts new resources into an element, and records that they appear at its place."""
        for resource, mass_kg in amounts:
            if element.place and mass_kg > 0:
                self._change(element, resource, mass_kg)
                self.record(element.place, resource, -mass_kg)
                self.note_inflow(element.place)

    def transfer(self, origin: Element, destination: Element, amounts: Amounts) -> None:
        """Moves resources between two elements, noting a flaw if the origin holds too little."""
        for resource, mass_kg in amounts:
            if not 0 <= mass_kg <= origin.stock_kg.get(resource, 0) + 0.01:
                self._history.flaw(f"{origin.name} has too little {resource.name} to transfer.")
            elif mass_kg:
                self._change(origin, resource, -mass_kg)
                self._change(destination, resource, mass_kg)

    def use(
        self,
        place: Record | Flight,
        amounts: list[tuple[Resource, float]],
        first: Element | None = None,
        *,
        is_gradual: bool = False,
    ) -> None:
        """Takes demanded resources out of the elements at a place, and records the consumption.

        The element `first` is drawn on before the others. A negative amount is production. Any
        amount that the elements lack is recorded as not packed. With `is_gradual`, the use is dated
        at the latest arrival at the place, as the resources must have come by then.
        """
        due = self._last_inflows.get(place) if is_gradual else None
        holders = sorted(self._history.at(place), key=lambda element: element is not first)
        made: dict[Resource, float] = {}
        for resource, mass_kg in amounts:
            made[resource] = made.get(resource, 0) + max(-mass_kg, 0)
        for wanted, mass_kg in amounts:
            mass_kg -= sum(kg for _, kg in _take(made, wanted, mass_kg))
            for holder in holders:
                for resource, taken_kg in _take(dict(holder.stock_kg), wanted, mass_kg):
                    mass_kg -= taken_kg
                    if not wanted.is_in(_SCIENCE):
                        self._change(holder, resource, -taken_kg)
                        self.record(place, resource, taken_kg, due)
            self.record(place, wanted, max(mass_kg, 0), due, is_packed=False)
        for resource, mass_kg in made.items():
            self._store(holders, resource, mass_kg)

    def deliver(self, element: Element) -> None:
        """Records the resources left in an element as delivered to the element's current place.

        An element that has made a burn is skipped, as its leftover fuel was not meant as a
        delivery.
        """
        if element.place and not element.has_burned:
            stop = element.stops[-1]
            for resource, mass_kg in element.stock_kg.items():
                self.record(element.place, resource, mass_kg, stop.last_handled or stop.arrives)

    def record(
        self,
        place: Record | Flight,
        resource: Resource,
        mass_kg: float,
        moment: Moment | None = None,
        *,
        is_packed: bool = True,
    ) -> None:
        """Adds to the history a mass of a resource used at a place, or made there if negative.

        Tiny amounts are ignored, and so is anything on Earth's surface.
        """
        nodes = place.trip[1:3] if isinstance(place, Flight) else [place]
        if abs(mass_kg) > _TRACE_KG and not all(map(is_on_earth, nodes)):
            flow = Flow(spot_of(place), moment or self._history.now, resource, mass_kg, is_packed)
            self._history.flows.append(flow)

    def _change(self, element: Element, resource: Resource, mass_kg: float) -> None:
        held_kg = element.stock_kg[resource] = max(element.stock_kg.get(resource, 0) + mass_kg, 0)
        element.most_kg[resource] = max(element.most_kg.get(resource, 0), held_kg)
        if not (stop := element.stops[-1]).leaves:
            stop.kept_kg[resource] = min(stop.kept_kg.get(resource, 0), held_kg)
            stop.last_handled = self._history.now

    def _store(self, holders: list[Element], resource: Resource, mass_kg: float) -> None:
        for holder in holders:
            stored_kg = min(mass_kg, _room_kg(holder, resource))
            self.add(holder, [(resource, stored_kg)])
            mass_kg -= stored_kg
        if mass_kg > _TRACE_KG:
            self._history.notes.append(
                f"Some {resource.name} is made where no container has room for it, and is lost."
            )


def _take(stock_kg: dict[Resource, float], wanted: Resource, mass_kg: float) -> Amounts:
    """Removes up to `mass_kg` of a wanted resource from a stock, and returns what was taken."""
    taken = []
    for resource, held_kg in stock_kg.items():
        if (part_kg := min(held_kg, mass_kg)) > 0 and resource.meets(wanted):
            stock_kg[resource] -= part_kg
            mass_kg -= part_kg
            taken.append((resource, part_kg))
    return taken


def _room_kg(element: Element, resource: Resource) -> float:
    limit_kg = element.record.number("maxCargoMass") if element.record.is_a("container") else 0
    if element.tank and element.tank.resource == resource:
        limit_kg = element.tank.capacity_kg
    return max(limit_kg - sum(element.stock_kg.values()), 0)
