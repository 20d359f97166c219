"""Finds where the routes lead and how soon, with no regard for vehicles or propellant."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from spacelane._common.shortest_paths import shortest_paths
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.model import Campaign, Route
from spacelane_service.campaign.windows import window_days


class Arrival(NamedTuple):
    """The first day that an item can reach a node, and its longest wait for a window."""

    day: int
    wait_days: int = 0  # the longest wait for a window on the way
    window: str = ""  # words that name that window


class Departures:
    """Finds how soon an item can reach each node, given the routes' departure days.

    It looks no further than the horizon, or eight cycles past the first.
    """

    def __init__(self, campaign: Campaign) -> None:
        calendar, self._leaving = campaign.calendar, defaultdict[str, list[Route]](list)
        end_day = min(calendar.horizon_days, calendar.first_cycle_end + 8 * calendar.period_days)
        self._days = cache(lambda leg: departure_days(leg, calendar, end_day))
        for leg in (leg for leg in campaign.legs if leg.can_fly):
            self._leaving[leg.origin.name].append(leg)

    def first_arrivals(self, item: str, first_days: Mapping[str, int]) -> dict[str, Arrival]:
        """Returns an item's earliest arrival at each node that the item can reach.

        `first_days` gives the nodes where the item starts, each with the first day it is there.
        """

        def onward(node: str, here: Arrival) -> Iterator[tuple[str, Arrival]]:
            for leg in (leg for leg in self._leaving[node] if item not in leg.barred):
                days = [here.day] if leg.within_cluster and not leg.windows else self._days(leg)
                for day in days[(at := bisect_left(days, here.day)) : at + 1]:
                    there = here._replace(day=day + leg.calendar_days)
                    if leg.windows and day - here.day >= here.wait_days:
                        words = f"The first window that it can take on {leg.name}, on day {day},"
                        there = there._replace(wait_days=day - here.day, window=words)
                    yield leg.destination.name, there

        return shortest_paths({node: Arrival(day) for node, day in first_days.items()}, onward)


def departure_days(leg: Route, calendar: Calendar, end_day: int) -> Sequence[int]:
    """Returns the days before `end_day` on which a leg may leave, in order.

    A leg without windows leaves every `step_days`.
    """
    if not leg.windows:
        return range(0, end_day, calendar.step_days)
    days: list[int] = window_days(leg.windows, calendar.step_days, end_day).tolist()
    return days


def sources_of(campaign: Campaign, item: str) -> dict[str, int]:
    """Returns the nodes where an item is supplied or made, each with the first possible day."""
    first_days = dict[str, int]()
    for process in campaign.processes:
        if item in process.made_kg_per_day:
            first_days.update(dict.fromkeys(sorted(process.nodes) or campaign.nodes, 0))
    supplies = [(supply, 0) for supply in campaign.supplies]
    supplies += [(s, m.first_starts[0]) for m in campaign.missions.values() for s in m.supplies]
    for supply, start_day in supplies:
        if supply.item == item and supply.amount:
            day, node = start_day + (supply.days.first_day if supply.days else 0), supply.node.name
            first_days[node] = min(first_days.get(node, day), day)
    return first_days


def days_from(campaign: Campaign, first_days: Mapping[str, int]) -> dict[str, int]:
    """Returns the first day that each node could be reached if no route had windows.

    `first_days` gives the starting nodes and their days. The nearest nodes come first.
    """
    routes = campaign.legs
    return _soonest(
        ((r.origin.name, r.destination.name, r.calendar_days) for r in routes), first_days
    )


def days_to(campaign: Campaign, node: str) -> dict[str, int]:
    """Returns the fewest flight days to a node from each node that leads there, nearest first."""
    routes = campaign.legs
    return _soonest(
        ((r.destination.name, r.origin.name, r.calendar_days) for r in routes), {node: 0}
    )


def _soonest(legs: Iterable[tuple[str, str, int]], starts: Mapping[str, int]) -> dict[str, int]:
    onward = defaultdict(list)
    for tail, head, days in legs:
        onward[tail].append((head, days))
    return shortest_paths(starts, lambda at, day: ((to, day + days) for to, days in onward[at]))
