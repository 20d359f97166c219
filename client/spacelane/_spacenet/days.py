"""Finds where replayed elements must stay, and assigns each replayed moment a whole day."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from spacelane._spacenet.catalogue import is_drive, is_on_earth
from spacelane._spacenet.history import Element, History, Moment, Stop, end_of
from spacelane._spacenet.records import Record


class Stay(NamedTuple):
    """A requirement that a SpaceNet element remain at one stop until a given moment."""

    stop: Stop
    until: Moment
    is_vital: bool  # Without it the trip could be skipped, so it lasts a day at least.


def stays_of(element: Element) -> Iterator[Stay]:
    """Yields the visits in an element's journey at which it must stay, not just pass through."""
    stops, is_round_trip = element.stops, element.is_round_trip
    for at, stop in enumerate(stops):
        until = stop.leaves or stop.explores_until
        if not until or len(stops) == 1 or is_on_earth(end_of(stop.spot)):
            continue
        is_turn = 0 < at < len(stops) - 1 and _is_turn(*stops[at - 1 : at + 2])
        is_goal = is_round_trip and stop.is_destination and not _is_driven(stops[at + 1 :][:1])
        is_vital = bool(stop.explores_until) or is_turn or is_goal
        if is_vital or is_round_trip or stop.is_destination or stop.is_working:
            yield Stay(stop, until, is_vital)


def settle_days(history: History) -> None:
    """Assigns a whole day of the scenario to every event of a replay, keeping their order.

    An event falls on the day that contains its time, unless that would break the order. Flights
    within one day may not form a loop, so a flight that would close a loop lands a day later.
    """
    begun: dict[Moment, list[Moment]] = defaultdict(list)
    for element in history.elements.values():
        for stay in stays_of(element):
            if stay.is_vital:
                begun[stay.until].append(stay.stop.arrives)
    landings = {flight.arrives: flight for flight in history.flights}
    within_a_day: dict[Record, set[Record]] = defaultdict(set)
    day, most_late = 0, 0
    for moment in history.moments:
        own_day = math.floor(moment.time)
        day = max(day, own_day, *(start.day + 1 for start in begun[moment]))
        if (flight := landings.get(moment)) and flight.leaves.day == day:
            if flight.trip.origin in _reached(within_a_day, flight.trip.destination):
                day += 1
            else:
                within_a_day[flight.trip.origin].add(flight.trip.destination)
        moment.day, most_late = day, max(most_late, day - own_day)
    if most_late:
        history.notes.append(
            f"A visit or a return within one day takes until the next, so some events are up to "
            f"{most_late} day{'s' if most_late > 1 else ''} late. "
            "Their order and their masses are kept."
        )


def _is_turn(before: Stop, stop: Stop, after: Stop) -> bool:
    """Returns whether `stop` is the turning point of an out-and-back flight.

    It is if `before` and `after` are at the same node, or are both on Earth, unless the element
    drives both to and from `stop`.
    """
    ends = end_of(before.spot), end_of(after.spot)
    return (ends[0] is ends[1] or all(map(is_on_earth, ends))) and not _is_driven([stop, after])


def _is_driven(stops: list[Stop]) -> bool:
    return all(stop.by and is_drive(stop.by.trip.edge) for stop in stops)


def _reached(onward: dict[Record, set[Record]], start: Record) -> list[Record]:
    """Returns the nodes that can be reached from `start` by following `onward`, with `start`."""
    found = [start]
    for node in found:
        found += onward[node].difference(found)
    return found
