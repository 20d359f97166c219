"""Lists what arrives at and leaves each node of a plan, in time order and through every cycle."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import NamedTuple

from spacelane._base.errors import invalid
from spacelane._common.recurrence import days_of
from spacelane._common.unrolling import unrolled
from spacelane._history.missions import demands_of
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Demand


class Place(NamedTuple):
    """A node at one moment of a plan, given by a day and a slot.

    Slots number the successive rounds of flights within one day.
    """

    day: int
    slot: int
    node: str


@dataclass
class Stop:
    """A record of what arrives, flies on, waits and is delivered at one node at one moment.

    Supplies are not recorded: whatever leaves without having arrived was supplied there.
    """

    place: Place
    arrivals: list[pb.Flight | pb.Stock] = field(default_factory=list)
    flights: list[tuple[pb.Flight, Place]] = field(default_factory=list)
    holds: list[tuple[pb.Stock, Place]] = field(default_factory=list)
    taken: dict[str, float] = field(default_factory=dict)  # by demands

    @property
    def departures(self) -> list[pb.Flight | pb.Stock]:
        """Returns the flights that leave this node now, followed by the stocks that wait there."""
        return [*(flight for flight, _ in self.flights), *(stock for stock, _ in self.holds)]

    def take(self, item: str, amount: float) -> None:
        """Records that an amount of an item is delivered to demands at this node and moment."""
        self.taken[item] = self.taken.get(item, 0.0) + amount


def stops(plan: pb.Plan, end_day: int) -> Iterator[Stop]:
    """Yields a record of the arrivals and departures at each node and moment before `end_day`.

    Each record comes after all the records that send anything to it.
    """
    found = _Stops(plan, end_day).stops
    for _, group in groupby(sorted(found), lambda place: place.day):
        feeders: dict[Place, list[Place]] = {place: [] for place in group}
        for place in feeders:
            for _, head in (*found[place].flights, *found[place].holds):
                if head in feeders:
                    feeders[head].append(place)
        try:
            order = list(TopologicalSorter(feeders).static_order())
        except CycleError:
            raise invalid("flights", "These fly in a loop in no time. Verify the plan.") from None
        yield from (found.pop(place) for place in order)


class _Stops:
    def __init__(self, plan: pb.Plan, end_day: int) -> None:
        self.stops: dict[Place, Stop] = {}
        self._calendar, self._end_day = plan.scenario.calendar, end_day
        clusters = plan.scenario.clusters
        cluster = {node: each.nodes[0] for each in clusters for node in each.nodes}
        self._last_slot = defaultdict(
            int, {node: (each.sweeps or 2) - 1 for each in clusters for node in each.nodes}
        )
        for flight in unrolled(plan, plan.flights, end_day):
            origin, destination = flight.origin, flight.destination
            is_local = cluster.get(origin, origin) == cluster.get(destination, destination)
            head = Place(flight.arrival_day, flight.slot if is_local else 0, destination)
            self._at(Place(flight.day, flight.slot, origin)).flights.append((flight, head))
            self._at(head).arrivals += [] if flight.lost else [flight]
        # The stock that opens a cycle only passes on what the holds before it bring.
        for stock in unrolled(plan, (s for s in plan.stocks if not s.opens_cycle), end_day):
            head = Place(stock.day + stock.days, 0 if stock.days else stock.slot + 1, stock.node)
            self._at(Place(stock.day, stock.slot, stock.node)).holds.append((stock, head))
            self._at(head).arrivals.append(stock)
        for demand in (demands := demands_of(plan)):
            if not demand.stay_days:
                for day in days_of(demand, self._calendar, end_day):
                    self._last(demand.node, day).take(demand.item, demand.amount)
        for short in unrolled(plan, plan.shortfalls, end_day):
            self._last(short.node, short.day).take(short.item, -short.short_by)
        stays = [demand for demand in demands if demand.stay_days]
        for short in plan.recovery.short_stays:
            days = plan.scenario.demands[short.demand].stay_days
            stays.append(
                Demand(
                    node=short.node,
                    item=short.item,
                    amount=-short.short_by,
                    day=short.day,
                    stay_days=days,
                )
            )
        self._take_last_stays(stays)

    def _at(self, place: Place) -> Stop:
        if place.day >= self._end_day:
            return Stop(place)
        return self.stops.get(place) or self.stops.setdefault(place, Stop(place))

    def _last(self, node: str, day: int) -> Stop:
        return self._at(Place(day, self._last_slot[node], node))

    def _take_last_stays(self, stays: list[Demand]) -> None:
        """Records items as delivered if they must still be at a node after its last modelled day.

        `stays` are the demands that need an item to remain at a node for some days, such as crew at
        a base.
        """
        last_days = Counter[str]()
        for place in self.stops:
            last_days[place.node] = max(last_days[place.node], place.day)
        for stay in stays:
            begun = days_of(stay, self._calendar, self._end_day)
            last_days[stay.node] = max([last_days[stay.node], *begun[-1:]])
        for stay in stays:
            day = last_days[stay.node]
            if not (stop := self._last(stay.node, day)).holds:
                begun = days_of(stay, self._calendar, day + 1)
                going_on = sum(day < start + stay.stay_days for start in begun)
                stop.take(stay.item, going_on * stay.amount)
