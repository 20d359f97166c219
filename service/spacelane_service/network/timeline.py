"""Lists a campaign's flights, waits at nodes, supplies and demands on their calendar days."""

from collections.abc import Iterator
from itertools import pairwise

from spacelane_service.campaign.events import event_days, scheduled_days
from spacelane_service.campaign.model import Campaign, Node, Route, Storage
from spacelane_service.network.graph import Occurrence, Vertex
from spacelane_service.network.stays import Staying


class Timeline:
    """Lists a campaign's flights, holds, supplies and demands from day 0 to an end day."""

    def __init__(self, campaign: Campaign, end_day: int, periodic: bool) -> None:
        self._campaign = campaign
        self._end_day = end_day
        self._events = event_days(campaign, end_day, periodic)

    def flights(self) -> Iterator[tuple[Route, Vertex, Vertex]]:
        """Yields the route, tail and head of every flight that leaves before the end day.

        A flight may arrive after the end day.
        """
        for route in (leg for leg in self._campaign.legs if leg.can_fly):
            days = scheduled_days(route, self._campaign.calendar, self._end_day)
            slots, is_local, late = route.slots, route.within_cluster, route.calendar_days
            for day in self._events[route.origin.cluster] if days is None else sorted(days):
                for slot in slots:
                    head = Vertex(route.destination.name, day + late, slot if is_local else 0)
                    yield route, Vertex(route.origin.name, day, slot), head

    def holds(self) -> Iterator[tuple[Node, Vertex, Vertex]]:
        """Yields the node, start and end of every wait at a node that starts before the end day.

        The last wait at a node runs to the end day.
        """
        for node in self._campaign.nodes.values():
            last = node.cluster.sweeps - 1
            for day, next_day in pairwise([*self._events[node.cluster], self._end_day]):
                for slot in range(last):
                    yield node, Vertex(node.name, day, slot), Vertex(node.name, day, slot + 1)
                if node.storage is not Storage.NONE:
                    yield node, Vertex(node.name, day, last), Vertex(node.name, next_day, 0)

    def grants(self, first_day: int = 0) -> tuple[Occurrence, ...]:
        """Returns the occurrences of the free supplies, from `first_day` on."""
        return tuple(self._supplied(first_day, priced=False))

    def offers(self, first_day: int = 0) -> tuple[Occurrence, ...]:
        """Returns the occurrences of the supplies that have a price, from `first_day` on."""
        return tuple(self._supplied(first_day, priced=True))

    def needs(self, first_day: int = 0) -> tuple[Occurrence, ...]:
        """Returns the occurrences of the demands that take an item away, from `first_day` on."""
        return tuple(
            Occurrence(index, Vertex(d.node.name, day, d.node.cluster.sweeps - 1), d.item, d.amount)
            for index, d in enumerate(self._campaign.demands)
            if d.days and d.amount and not d.stay_days
            for day in d.days.before(self._end_day)
            if day >= first_day
        )

    def outlasting_stays(self) -> Iterator[Occurrence]:
        """Yields a demand on a node's last modelled day for each item that must remain longer.

        It stands in for the rest of a demand with `stay_days` that has not ended by that day.
        """
        for index, d in enumerate(self._campaign.demands):
            last = Vertex(d.node.name, self._events[d.node.cluster][-1], d.node.cluster.sweeps - 1)
            if d.stay_days and d.amount and d.stretch.until_day is None:
                staying = Staying({index: d}, self._end_day)
                for times in staying.times_covering(last, last.day).values():
                    yield Occurrence(index, last, d.item, d.amount * times)

    def _supplied(self, first_day: int, priced: bool) -> Iterator[Occurrence]:
        for index, supply in enumerate(self._campaign.supplies):
            if supply.amount and (supply.price is not None) == priced:
                events, node = self._events[supply.node.cluster], supply.node.name
                for day in supply.days.before(self._end_day) if supply.days else events:
                    if day >= first_day:
                        yield Occurrence(index, Vertex(node, day, 0), supply.item, supply.amount)
