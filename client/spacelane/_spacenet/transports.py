"""Simulates the flights, launches and surface drives of SpaceNet missions."""

from functools import partial

from spacelane._spacenet.burns import Action, Burns
from spacelane._spacenet.catalogue import is_crew, is_on_earth
from spacelane._spacenet.history import Element, Flight, Stop
from spacelane._spacenet.records import Record
from spacelane._spacenet.world import World

# Burns come before the arrival, and that before the mission's own events at the same time.
_BURN, _ARRIVAL = -2, -1
_SLACK_KG = 0.01


class Transports:
    """Simulates departures, burns and arrivals during a replay of SpaceNet missions."""

    def __init__(self, world: World, g0_m_s2: float) -> None:
        self._world, self._history = world, world.history
        self._burns = Burns(world.history, world.stocks, world.remove, g0_m_s2)

    def depart(self, event: Record, mission: Record, named: list[Element]) -> None:
        """Starts a transport event for the named elements, and schedules its burns and arrival."""
        history, trip = self._history, self._world.catalogue.trip(event)
        for element in named:
            if element.place is not trip.origin:
                history.flaw(f"{element.name} is not at {trip.origin.name}, so it stays behind.")
        named = [element for element in named if element.place is trip.origin]
        aboard = history.with_contents(named)
        for element in named:
            element.carrier = None
        place: Record | Flight = trip.origin
        if aboard and trip.origin is not trip.destination:
            place = flight = Flight(trip, history.now, history.now, named, aboard)
            arrive = partial(self._arrive, flight, mission)
            flight.arrives = self._world.schedule(history.now.time + trip.days, _ARRIVAL, arrive)
            flight.launched_kg = sum(element.total_kg for element in aboard)
            history.flights.append(flight)
            self._check_loads(flight)
            for element in aboard:
                element.place, element.stops[-1].leaves = flight, history.now
        if aboard:
            self._schedule_burns(event, trip.edge, aboard, place)

    def burn_in_place(self, event: Record, named: list[Element]) -> None:
        """Simulates a burn event that is not part of a transport, where its elements now are."""
        edges = self._world.catalogue.edges.values()
        known = {burn.id: burn for edge in edges for burn in edge.records("burns")}
        is_reference = isinstance(event.get("burn"), str)
        burn = known.get(event.text("burn")) if is_reference else event.record("burn")
        if burn is None:
            self._history.flaw(f"{event.name} has a burn that is not defined, and is left out.")
        elif named and (place := named[0].place):
            self._burn(burn, event, self._history.with_contents(named), place)

    def _schedule_burns(
        self, event: Record, edge: Record, aboard: list[Element], place: Record | Flight
    ) -> None:
        """Schedules each burn of an edge, with the staging sequence that the event gives it.

        A sequence names its burn or, in older files, has the same position in its list as the burn.
        """
        burns, sequences = edge.records("burns"), event.records("burnStageSequence")
        by_id = {burn.id: burn for burn in burns}
        paired = {
            (one.find("burn", by_id) if one.get("burn") else burn): one
            for one, burn in zip(sequences, burns, strict=False)
        }
        for burn in burns:
            time = self._history.now.time + min(burn.days("time"), edge.days("duration"))
            sequence = paired.get(burn) or event.record("no actions")
            self._world.schedule(time, _BURN, partial(self._burn, burn, sequence, aboard, place))

    def _burn(
        self, burn: Record, sequence: Record, aboard: list[Element], place: Record | Flight
    ) -> None:
        elements = self._history.elements
        actions = [
            Action(action.is_a("stage"), elements[action.text("element")])
            for action in sequence.records("actions")
            if action.text("element") in elements
        ]
        self._burns.play(burn, actions, self._history.with_contents(aboard), place)
        if isinstance(place, Flight):
            place.launched_kg = sum(element.total_kg for element in self._history.at(place))

    def _arrive(self, flight: Flight, mission: Record) -> None:
        node, stocks = flight.trip.destination, self._world.stocks
        if flight.trip.is_launch:
            flight.spare_kg = self._burns.spare_lift_kg(flight)
        for element in self._history.at(flight):
            if is_on_earth(node):
                stocks.deliver(element)
            is_destination = node.id == mission.text("destination")
            element.place = node
            element.stops.append(Stop(node, self._history.now, flight, is_destination))
            element.stops[-1].kept_kg = dict(element.stock_kg)
        stocks.note_inflow(node)

    def _check_loads(self, flight: Flight) -> None:
        edge, crew = flight.trip.edge, [e for e in flight.aboard if is_crew(e.record) and e.carrier]
        loads = [
            (edge, "maxCargo", flight.launched_kg),
            (edge, "maxCrew", len(crew)),
        ]
        for carrier in dict.fromkeys(e.carrier for e in flight.aboard if e.carrier):
            inner = self._history.with_contents([carrier])[1:]
            seated = [element for element in crew if element.carrier is carrier]
            cargo_kg = sum(element.total_kg for element in inner if element not in crew)
            loads += [(carrier.record, "maxCargoMass", cargo_kg)]
            loads += [(carrier.record, "maxCrew", len(seated))]
        for record, key, load in loads:
            if load > (limit := record.number(key, load)) + _SLACK_KG:
                self._history.flaw(f"{record.name} takes {load:,g}, over its {key} of {limit:,g}.")
