"""Indexes a program's possible flights and mission starts, and the flights each start needs."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.launchers import Launcher
from spacelane_service.campaign.model import Mission, Start, Storage
from spacelane_service.network.graph import Arc, Network, Vertex
from spacelane_service.program.build import Program
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.search.layout import NOWHERE, Layout

_MOST_SPREAD = 4

Flights = frozenset[int]


class Call(NamedTuple):
    """A delivery to, or a pickup from, one vertex (a node at a time) of the network."""

    vertex: Vertex
    is_delivery: bool


class Option(NamedTuple):
    """A possible start day of a mission occurrence, with its columns, deliveries and pickups."""

    day: int
    columns: list[int]  # one in each part of the program
    calls: frozenset[Call]


@dataclass(eq=False)
class Repeat:
    """One occurrence of a mission, with its possible starts and its links to other missions.

    If the program plans several futures at once, it stands for that occurrence in all of them.
    """

    mission: Mission
    number: int
    options: list[Option]  # in order of day
    skips: list[int]  # the columns that leave it out
    skip_price: float = 0.0  # what leaving it out adds to the objective
    is_barred: bool = False  # if it has no start left, as when a kept past skips it
    leaders: list["Repeat"] = field(default_factory=list)  # those that it must follow
    followers: list["Repeat"] = field(default_factory=list)

    def chosen(self, values: Floats) -> list[int]:
        """Returns the indexes of the start days that a plan chooses for this mission occurrence.

        The list is empty if the occurrence is skipped. It has several only in a plan for several
        futures.
        """
        columns, indexes = self._columns
        return sorted(set(indexes[values[columns] > 0.5].tolist()))

    def spans_of_linked(self, day: int) -> Iterator[tuple["Repeat", float, float]]:
        """Yields the start windows of the missions that must precede or follow this one.

        Each is (mission occurrence, first day, last day), given that this one starts on `day`.
        """
        for leader in self.leaders:
            for link in self.mission.after:
                if link.mission == leader.mission.name:
                    yield leader, day - link.max_days, day - link.min_days
        for follower in self.followers:
            for link in follower.mission.after:
                if link.mission == self.mission.name:
                    yield follower, day + link.min_days, day + link.max_days

    @cached_property
    def _columns(self) -> Numbers:
        return np.array([(c, at) for at, each in enumerate(self.options) for c in each.columns]).T


Starts = frozenset[tuple[Repeat, int]]
"""A set of mission starts, each as a repeat and the index of one of its options."""


class Timetable:
    """An index of all the flights and mission starts that a program can choose from.

    A flight is one departure on one route, and is shared by all the campaigns or futures that the
    program plans. Flights are numbered in order of time.
    """

    def __init__(self, layout: Layout) -> None:
        program = layout.program
        stacks = [stack for stack in program.stacks if stack.sample.route]
        arcs = {_key(arc): arc for stack in stacks for arc in stack.arcs}
        numbers = {key: number for number, key in enumerate(sorted(arcs))}
        self.arcs = [arcs[key] for key in numbers]
        self.days = np.array([arc.tail.day for arc in self.arcs], np.int64)
        self.flight_of = np.full(program.milp.width, NOWHERE)  # the flight of each column
        self.carrier_of = np.full(program.milp.width, NOWHERE)  # the type that each column counts
        of_arcs = {arc: numbers[_key(arc)] for stack in stacks for arc in stack.arcs}
        self.flight_of[:] = [of_arcs.get(arc, NOWHERE) if arc else NOWHERE for arc in layout.arcs]
        for number, columns in enumerate(program.carrier_counts.values()):
            self.carrier_of[columns] = number
        self.repeats = _repeats(program)
        firsts = (repeat.options[0].day for repeat in self.repeats)
        self.event_days = sorted({*self.days.tolist(), *firsts}) or [0]
        self._network = program.problem.network
        self._lanes: dict[str, list[int]] = defaultdict(list)  # each route's flights
        self._into: dict[str, dict[str, list[tuple[Vertex, int]]]] = defaultdict(dict)
        self._out_of: dict[str, dict[str, list[tuple[Vertex, int]]]] = defaultdict(dict)
        for flight, arc in enumerate(self.arcs):
            self._lanes[route := _key(arc)[2]].append(flight)
            self._into[arc.head.node].setdefault(route, []).append((arc.head, flight))
            for tail in arc.departures:
                self._out_of[tail.node].setdefault(route, []).append((tail, flight))
        for lanes in (*self._into.values(), *self._out_of.values()):
            for lane in lanes.values():
                lane.sort()
        self._path_flights = cache(self._search_paths)
        self._served: dict[int, list[tuple[Repeat, int]]] = defaultdict(list)
        for repeat in self.repeats:
            for at, option in enumerate(repeat.options):
                for call in (call for call in option.calls if call.is_delivery):
                    for flight in self.direct(call):
                        self._served[flight].append((repeat, at))

    def just_in_time(self, calls: Iterable[Call]) -> Flights:
        """Returns the latest flights that reach each delivery, and the earliest from each pickup.

        Every leg of each path is included.
        """
        return Flights().union(*map(self._path_flights, calls))

    def direct(self, call: Call) -> list[int]:
        """Returns each route's last flight to a delivery, or its first flight from a pickup."""
        (node, day, _), found = call.vertex, []
        lanes = (self._into if call.is_delivery else self._out_of).get(node, {})
        setup_days = self._network.campaign.calendar.setup_days
        for lane in lanes.values():
            if call.is_delivery:
                at = bisect_right(lane, (call.vertex, len(self.arcs))) - 1
                found += [lane[at][1]] if at >= 0 else []
                is_wrapped = day >= setup_days and (at < 0 or lane[at][0].day < setup_days)
                found += [lane[-1][1]] if self._network.is_periodic and is_wrapped else []
            else:
                at = bisect_left(lane, (call.vertex, 0))
                if at == len(lane) and self._network.is_periodic:
                    at = bisect_left(lane, (Vertex(node, setup_days, 0), 0))
                found += [flight for _, flight in lane[at : at + 1]]
        return found

    def earlier_launches(self, flights: Iterable[int], count: int) -> Flights:
        """Returns the `count` previous departures on the route of each launch in `flights`.

        The flights that must connect with those departures are included. A turnaround spreads over
        several departures the launches that one could have had, so those count as one.
        """
        found: set[int] = set()
        for flight in flights:
            if (route := self.arcs[flight].route) and route.launch:
                lane = self._lanes[route.name]
                at = bisect_left(lane, flight)
                spread = max((_spread(each) for each in route.launchers), default=1)
                found.update(lane[max(at + 1 - (count + 1) * spread, 0) : at])
        return self.with_connections(found)

    def with_connections(self, flights: Iterable[int]) -> Flights:
        """Returns `flights` and the flights that meet them at nodes where nothing can wait."""
        found, nodes = set(flights), self._network.campaign.nodes
        pending = list(found)
        while pending:
            arc = self.arcs[pending.pop()]
            for call in (Call(arc.tail, True), Call(arc.head, False)):
                if nodes[call.vertex.node].storage is Storage.NONE:
                    met = {f for f in self.direct(call) if self.meets(f, call)} - found
                    found |= met
                    pending += met
        return Flights(found)

    def onward(self, flights: Iterable[int]) -> Flights:
        """Returns `flights` and all their onward connections that leave on the day of arrival.

        It also returns the flights that meet any of these at nodes where nothing can wait.
        """
        found = set(flights)
        pending = list(found)
        while pending:
            call = Call(self.arcs[pending.pop()].head, False)
            met = {flight for flight in self.direct(call) if self.meets(flight, call)} - found
            found |= met
            pending += met
        return self.with_connections(found)

    def starts_served_by(self, flights: Iterable[int]) -> Starts:
        """Returns the mission starts whose deliveries would arrive on one of `flights`.

        A flight counts if it is the last on its route to arrive in time for the delivery.
        """
        return frozenset(start for flight in flights for start in self._served.get(flight, ()))

    def meets(self, flight: int, call: Call) -> bool:
        """Returns whether a flight arrives on a delivery's day, or leaves on a pickup's day."""
        arc = self.arcs[flight]
        return (arc.head if call.is_delivery else arc.tail).day == call.vertex.day

    def shifted(self, flights: Iterable[int], by_days: int) -> Flights:
        """Returns `flights` moved by `by_days` days, each to the nearest departure on its route."""
        found = set()
        for flight in flights:
            day, slot, route = _key(self.arcs[flight])
            lane = self._lanes[route]
            at = bisect_left(lane, (day + by_days, slot), key=lambda f: _key(self.arcs[f])[:2])
            near = lane[max(at - 1, 0) : at + 1]
            found.add(min(near[::-1], key=lambda f: abs(self.days[f] - day - by_days)))
        return Flights(found)

    def between(self, first_day: int, last_day: int) -> Flights:
        """Returns the flights that leave from `first_day` to `last_day`, inclusive."""
        return Flights(range(*np.searchsorted(self.days, [first_day, last_day + 1])))

    def whole_days(self, flights: Iterable[int]) -> Flights:
        """Returns every flight that leaves on the same day as any of `flights`."""
        days = {int(self.days[flight]) for flight in flights}
        return Flights().union(*(self.between(day, day) for day in days))

    def skipped(self, values: Floats) -> list[Repeat]:
        """Returns the mission occurrences that a plan does not fly, though they could start."""
        return [each for each in self.repeats if not (each.chosen(values) or each.is_barred)]

    def flown(self, values: Floats) -> Numbers:
        """Returns the numbers of the flights that carry anything in a plan, in order of time."""
        used = self.flight_of[values[: len(self.flight_of)] > 1e-6]
        return np.unique(used[used != NOWHERE])

    def _search_paths(self, call: Call) -> Flights:
        """Returns the latest flights on each path to a delivery, or the earliest from a pickup.

        No path passes a node twice.
        """
        found: set[int] = set()
        pending = deque([(call, {call.vertex.node})])
        while pending:
            here, passed = pending.popleft()
            for flight in self.direct(here):
                arc = self.arcs[flight]
                ends = arc.departures if call.is_delivery else (arc.head,)
                if flight not in found and ends[0].node not in passed:
                    found.add(flight)
                    pending += ((Call(end, call.is_delivery), passed | {end.node}) for end in ends)
        return Flights(found)


def _spread(launcher: Launcher) -> int:
    """Returns how many departures a launcher needs for as many launches as `max_launches`."""
    if not launcher.turnaround_days:
        return 1
    most = min(launcher.max_launches, launcher.per_days // launcher.turnaround_days)
    return min(max(most, 1), _MOST_SPREAD)


def _key(arc: Arc) -> tuple[int, int, str]:
    assert arc.route
    return arc.tail.day, arc.tail.slot, arc.route.name


def _repeats(program: Program) -> list[Repeat]:
    """Returns every occurrence of a program's missions, in order of earliest start day."""
    calls, repeats = defaultdict(set), dict[tuple[str, int], Repeat]()
    columns: dict[tuple[str, int], dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for part in program.parts:
        for start, call in _calls(part.network):
            calls[start[:3]].add(call)
        for start, column in part.schedule.starts.items():
            mission = part.campaign.missions[start.mission]
            repeats.setdefault(start[:2], Repeat(mission, start.repeat, [], []))
            columns[start[:2]][start.day].append(column)
        for key, column in part.schedule.skips.items():
            if key in repeats:  # After an upset, one may have no start left.
                repeats[key].skips.append(column)
                repeats[key].skip_price += program.milp.objective[column]
    for key, repeat in repeats.items():
        by_day = sorted(columns[key].items())
        repeat.is_barred = not any(program.milp.upper[own].any() for _, own in by_day)
        repeat.options += (Option(day, own, frozenset(calls[*key, day])) for day, own in by_day)
        for link in repeat.mission.after:
            is_paired = program.problem.campaign.missions.get(
                link.mission, repeat.mission
            ).every_days
            if leader := repeats.get((link.mission, repeat.number if is_paired else 0)):
                repeat.leaders.append(leader)
                leader.followers.append(repeat)
    return sorted(repeats.values(), key=lambda repeat: repeat.options[0].day)


def _calls(network: Network) -> Iterator[tuple[Start, Call]]:
    """Yields a (start, delivery or pickup) pair for each transport need of each mission start.

    These are at the mission's demands and supplies, and where its required stays begin and end.
    """
    campaign, holds = network.campaign, defaultdict[int, list[Arc]](list)
    for stay in network.stays:
        for number in stay.times:
            holds[number].append(stay.arc)
    for need in network.needs:
        demand = campaign.demands[need.number]
        # A stay that outlasts the horizon has a need at its end, for what is there already.
        if demand.start and (not demand.stay_days or need.number not in holds):
            yield demand.start, Call(need.vertex, True)
    for supply in (*network.grants, *network.offers):
        if start := campaign.supplies[supply.number].start:
            yield start, Call(supply.vertex, False)
    for number, own in holds.items():
        if start := campaign.demands[number].start:
            yield from ((start, call) for call in _ends_of_stays(own))


def _ends_of_stays(holds: list[Arc]) -> set[Call]:
    """Returns the deliveries and pickups that begin and end an item's required stay at a node.

    `holds` is the waiting arcs that the stay covers. Each unbroken run of them has one delivery and
    one pickup. A break within a day does not end a run.
    """
    waits = [arc for arc in holds if arc.tail.day != arc.head.day]
    left, reached = {arc.tail.day for arc in waits}, {arc.head.day for arc in waits}
    return {
        Call(min(arc.tail for arc in holds), True),
        Call(max(arc.head for arc in holds), False),
        *(Call(arc.tail, True) for arc in waits if arc.tail.day not in reached),
        *(Call(arc.head, False) for arc in waits if arc.head.day not in left),
    }
