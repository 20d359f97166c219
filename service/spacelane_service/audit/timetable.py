"""Works out, independently of the optimiser, the days and slots on which things may happen."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from spacelane.v1 import options_pb2
from spacelane.v1 import scenario_pb2 as pb
from spacelane.v1.plan_pb2 import Flight, Keep, MissionRepeat
from spacelane_service.audit.attempts import (
    Attempt,
    Time,
    attempts_of,
    choices,
    last_kept_day,
    once,
    times_of,
)
from spacelane_service.audit.recurrence import Event, occurrences
from spacelane_service.audit.starts import Entry, Listed, moved, repeats_of

BEFORE_CYCLE = -1
"""The slot number given to the stock that is carried into a cycle, just before slot 0."""


def is_always_there(supply: pb.Supply) -> bool:
    """Returns whether a supply is unlimited and undated, and so available on any event day."""
    return supply.unlimited and not supply.HasField("day")


class Leg(NamedTuple):
    """Holds a flight's delta-v, flight time and launch energy, before any margin is added."""

    delta_v_km_s: float
    flight_days: float
    c3_km2_s2: float | None


def lift_kg(launcher: pb.Launcher, route: str, leg: Leg) -> float | None:
    """Returns what one launch lifts on a departure, or None if the launcher cannot fly it."""
    if route in launcher.capacity_kg:
        return launcher.capacity_kg[route]
    for low, high in pairwise(launcher.performance):
        if leg.c3_km2_s2 is not None and low.c3_km2_s2 <= leg.c3_km2_s2 <= high.c3_km2_s2:
            slope = (high.capacity_kg - low.capacity_kg) / (high.c3_km2_s2 - low.c3_km2_s2)
            return low.capacity_kg + slope * (leg.c3_km2_s2 - low.c3_km2_s2)
    return None


class Timetable:
    """Holds a scenario's event days, departures and mission starts under a given model."""

    def __init__(
        self,
        scenario: pb.Scenario,
        model: options_pb2.Model.ValueType,
        chosen: Sequence[MissionRepeat] = (),
        keep: Keep | None = None,
    ) -> None:
        calendar = scenario.calendar
        self.scenario = scenario
        self.routes = {route.name: route for route in scenario.routes}
        self.storage = {node.name: node.storage for node in scenario.nodes}
        self.setup_days, self.period_days = calendar.setup_days, calendar.period_days
        self.cycles = (calendar.cycles or 1) if calendar.period_days else 1
        self.is_static = model == options_pb2.MODEL_STATIC
        self.is_cycle_alone = model == options_pb2.MODEL_FULLY_PERIODIC
        self.is_periodic = self.is_cycle_alone or model == options_pb2.MODEL_PARTIALLY_PERIODIC
        # A periodic plan lists one cycle.
        self.end_day = self.setup_days + self.period_days * (1 if self.is_periodic else self.cycles)
        self._cluster: dict[str, tuple[str, ...]] = {name: (name,) for name in self.storage}
        self.sweeps = dict.fromkeys(self.storage, 1)
        for cluster in scenario.clusters:
            self._cluster.update(dict.fromkeys(cluster.nodes, tuple(cluster.nodes)))
            self.sweeps.update(dict.fromkeys(cluster.nodes, cluster.sweeps or 2))
        self.missions = {mission.name: mission for mission in scenario.missions}
        # The days that each repeat may start on.
        self.starts = {
            (name, repeat): days
            for name, mission in self.missions.items()
            for repeat, days in enumerate(repeats_of(mission, calendar, self.end_day))
        }
        self.supplies = list(self._real("", scenario.supplies, 0))
        self.demands = list(self._real("", scenario.demands, 0))
        self.upsets = [*keep.earlier.upsets, keep.upset] if keep and keep.HasField("upset") else []
        self.kept = {(x.mission, x.repeat): x for x in (keep.missions if keep else ())}
        # In a recovery: the orders that never come, and the stays that an abort cuts short.
        self.cancelled, self.aborted_stays = (
            list[Listed[pb.Supply]](),
            list[tuple[pb.Demand, int]](),
        )
        for each in chosen:
            if self.upsets and each.mission in self.missions:
                self._add_attempts(each)
            elif each.flown and (mission := self.missions.get(each.mission)):
                self.supplies += self._real(mission.name, mission.supplies, each.day)
                self.demands += self._real(mission.name, mission.demands, each.day)
        self._scheduled = {n: self._open_days(r, self.end_day) for n, r in self.routes.items()}
        events = self._event_days()
        for node, day in self._days_of_recovery(keep) if keep and self.upsets else ():
            events[self._cluster[node]].update([day] * (day < self.end_day))
        # Each event day of a cluster, with the next.
        self._events = {
            cluster: dict(pairwise([*sorted(days), self.end_day]))
            for cluster, days in events.items()
        }

    def days_of(self, event: Event, end_day: int) -> Sequence[int]:
        """Returns the days before end_day on which a window, supply, demand or payment falls."""
        return occurrences(event, self.scenario.calendar, end_day)

    def events(self, node: str) -> dict[int, int]:
        """Returns a map from each day on which something can happen at a node to the next such day.

        The last such day maps to the end day.
        """
        return self._events[self._cluster[node]]

    def is_local(self, route: pb.Route) -> bool:
        """Returns whether both ends of a route are in the same cluster."""
        return self._cluster[route.origin] == self._cluster[route.destination]

    def leg(self, flight: Flight) -> Leg:
        """Returns a flight's delta-v and flight time, from the window of its departure day.

        In the static model flights have no day, so the figures that the flight states are used.
        """
        route = self.routes[flight.route]
        usual = self._leg(route, pb.Window())
        if not self.is_static:
            return self._scheduled[route.name].get(flight.day, usual)
        stated = (flight.delta_v_km_s, flight.flight_days)
        c3 = flight.c3_km2_s2 if flight.HasField("c3_km2_s2") else None
        return Leg(*(stated if flight.HasField("flight_days") else usual[:2]), c3)

    def calendar_days(self, flight: Flight) -> int:
        """Returns the days that a flight takes on the calendar, which is 0 inside a cluster."""
        return 0 if self.is_local(self.routes[flight.route]) else int(self.leg(flight).flight_days)

    def leaves_on(self, route: pb.Route) -> dict[int, Leg] | dict[int, int]:
        """Returns a mapping whose keys are the days on which a route may be flown."""
        anytime = self.is_local(route) and not route.windows
        return self.events(route.origin) if anytime else self._scheduled[route.name]

    def slots(self, route: pb.Route) -> range:
        """Returns the slots (numbered steps within a day) in which a route may be flown."""
        sweeps, order = self.sweeps[route.origin], self._cluster[route.origin]
        if not self.is_local(route):
            return range(sweeps - 1, sweeps)
        return range(
            0 if order.index(route.origin) < order.index(route.destination) else 1, sweeps, 2
        )

    def folded(self, day: int) -> int:
        """Returns the day in the first cycle that is equivalent to a day in any cycle.

        A day in the setup phase, or in a calendar with no cycles, is returned unchanged.
        """
        if day < self.setup_days or not self.period_days:
            return day
        return self.setup_days + (day - self.setup_days) % self.period_days

    def crossings(self, day: int) -> int:
        """Returns which cycle a day falls in, counting from 0, or 0 for a day in the setup."""
        return max(day - self.setup_days, 0) // self.period_days

    def repeats(self, day: int) -> int:
        """Returns how many times a plan's event on a given day happens in the whole campaign.

        That is the number of cycles for a day in a periodic plan's cycle, and otherwise 1.
        """
        return self.cycles if self.is_periodic and day >= self.setup_days else 1

    def merged_flights(self, flight: Flight) -> int:
        """Returns how many dated departures one flight of the static model stands for."""
        route, leg = self.routes[flight.route], self.leg(flight)
        last, usual = self.end_day - self.calendar_days(flight), self._leg(route, pb.Window())
        own = self._scheduled[route.name]
        days = sum(day < last and own.get(day, usual) == leg for day in self.leaves_on(route))
        return len(self.slots(route)) * days

    def merged_holds(self, node: str) -> Counter[int]:
        """Counts the possible waits at a node over the campaign, by their length in days.

        The static model, which has no days, merges the waits of each length into one arc.
        """
        events = self.events(node)
        holds = Counter({0: len(events) * (self.sweeps[node] - 1)})
        if self.storage[node] != pb.STORAGE_NONE:
            holds.update(later - day for day, later in events.items() if later < self.end_day)
        return holds

    def choices(self, name: str, repeat: int) -> list[MissionRepeat]:
        """Returns each record of its start and setbacks that a repeat may have in a recovery."""
        usual, kept = self.starts[name, repeat], self.kept.get((name, repeat))
        calendar = self.scenario.calendar
        return list(choices(self.missions[name], usual, kept, self.upsets, calendar, self.end_day))

    def times_of(self, entry: Entry, attempt: Attempt) -> Iterator[Time]:
        """Yields each time of an entry in one attempt at its mission, dropped or not."""
        return times_of(entry, attempt, self.scenario.calendar, self.end_day)

    def _add_attempts(self, repeat: MissionRepeat) -> None:
        mission = self.missions[repeat.mission]
        for attempt in attempts_of(repeat, self.upsets):
            for number, supply in enumerate(mission.supplies):
                for time in self.times_of(supply, attempt):
                    real = once(
                        supply, time.order_day + supply.lead_days if time.is_dropped else time.day
                    )
                    if supply.HasField("cost") and real.day - time.order_day != real.lead_days:
                        real.lead_days = real.day - time.order_day
                    if not time.is_dropped:
                        self.supplies.append(Listed(mission.name, number, real))
                    elif time.is_ordered and time.order_day <= last_kept_day(self.upsets[-1]):
                        self.cancelled.append(Listed(mission.name, number, real))
            for number, demand in enumerate(mission.demands):
                for time in (t for t in self.times_of(demand, attempt) if not t.is_dropped):
                    self.demands.append(Listed(mission.name, number, once(demand, time.day)))
                    if attempt.aborted_by and demand.stay_days:
                        self.aborted_stays.append((self.demands[-1].entry, attempt.aborted_by.day))

    def _days_of_recovery(self, keep: Keep) -> Iterator[tuple[str, int]]:
        """Yields the node and day of the earlier plan's events, and of every repeat's every way."""
        for listed in (each for each in keep.event_days if each.node in self.storage):
            yield from ((listed.node, day) for day in listed.days)
        for name, repeat in self.starts:
            mission, records = self.missions[name], self.choices(name, repeat)
            for attempt in (each for x in records for each in attempts_of(x, self.upsets)):
                for supply in mission.supplies:
                    times = self.times_of(supply, attempt)
                    yield from ((supply.node, t.day) for t in times if not t.is_dropped)
                for demand in mission.demands:
                    for time in (t for t in self.times_of(demand, attempt) if not t.is_dropped):
                        yield from ((demand.node, time.day + n) for n in (0, demand.stay_days))

    def _real(self, mission: str, entries: Iterable[Entry], day: int) -> Iterator[Listed[Entry]]:
        recurs = self.is_periodic and day >= self.setup_days
        for number, entry in enumerate(entries):
            real = moved(entry, day, self.period_days * recurs) if mission else entry
            yield Listed(mission, number, real)

    def _grid(self, first_day: int, end_day: int) -> range:
        step = self.scenario.calendar.step_days
        return range(-(-first_day // step) * step, end_day, step) if step else range(0)

    def _leg(self, route: pb.Route, window: pb.Window) -> Leg:
        delta_v = window.delta_v_km_s if window.HasField("delta_v_km_s") else route.delta_v_km_s
        days = window.flight_days if window.HasField("flight_days") else route.flight_days
        c3 = route.c3_km2_s2 if route.HasField("c3_km2_s2") else None
        c3 = window.c3_km2_s2 if window.HasField("c3_km2_s2") else c3
        return Leg(delta_v, days if self.is_local(route) else math.ceil(days), c3)

    def _open_days(self, route: pb.Route, end_day: int, once_too: bool = True) -> dict[int, Leg]:
        if not route.windows:
            grid = () if self.is_local(route) else self._grid(0, end_day)
            return dict.fromkeys(grid, self._leg(route, pb.Window()))
        days = {}
        for window in (w for w in route.windows if once_too or (w.every_days and not w.times)):
            walked, leg = 0, self._leg(route, window)
            for day in self.days_of(window, end_day):
                closes = min(day + window.open_days + 1, end_day)
                days.update(dict.fromkeys([day, *self._grid(max(day, walked), closes)], leg))
                walked = closes
        return days

    def _event_days(self) -> dict[tuple[str, ...], set[int]]:
        setup, period, end = self.setup_days, self.period_days, self.end_day
        everywhere = {0, *self._grid(0, end), *(range(setup, end, period) if period else ())}
        events = {cluster: set(everywhere) for cluster in self._cluster.values()}
        for supply in self.scenario.supplies:
            if not is_always_there(supply):
                events[self._cluster[supply.node]].update(self.days_of(supply, end))
        for demand in self.scenario.demands:
            events[self._cluster[demand.node]].update(self.days_of(demand, end))
            if demand.stay_days:
                events[self._cluster[demand.node]].update(self._stay_ends(demand))
        for entry, stay_days in self._mission_events():
            days = self.days_of(entry, end)
            events[self._cluster[entry.node]].update(
                days, (d + stay_days for d in days if d + stay_days < end)
            )
        for name, route in self.routes.items():
            events[self._cluster[route.origin]].update(self._scheduled[name])
            if not self.is_local(route):
                events[self._cluster[route.destination]].update(self._arrival_days(route))
            elif not route.windows:
                leg = self._leg(route, pb.Window())
                for launcher in self.scenario.launchers:
                    if launcher.turnaround_days and lift_kg(launcher, name, leg) is not None:
                        turns = range(0, end, launcher.turnaround_days)
                        events[self._cluster[route.origin]].update(turns)
        return {
            cluster: days | {self.folded(day) for day in days} for cluster, days in events.items()
        }

    def _mission_events(self) -> Iterator[tuple[pb.Supply | pb.Demand, int]]:
        """Yields each mission's supplies and demands on their real days, with the days of any stay.

        It covers every possible start of each mission, whether or not the plan chose that start.
        """
        for (name, _), days in self.starts.items():
            mission = self.missions[name]
            for day in days:
                yield from ((moved(supply, day), 0) for supply in mission.supplies)
                yield from ((moved(demand, day), demand.stay_days) for demand in mission.demands)

    def _arrival_days(self, route: pb.Route) -> set[int]:
        setup, period = self.setup_days, self.period_days
        before = setup if self.is_periodic else self.end_day
        landings = (day + int(leg.flight_days) for day, leg in self._scheduled[route.name].items())
        days = {day for day in landings if day < before}
        two_cycles = self._open_days(route, setup + 2 * period, once_too=False) if period else {}
        for day, leg in two_cycles.items():
            if day >= setup and two_cycles.get(day + period) == leg:
                days.update(range(self.folded(day + int(leg.flight_days)), self.end_day, period))
        return days

    def _stay_ends(self, demand: pb.Demand) -> set[int]:
        ends = {day + demand.stay_days for day in self.days_of(demand, self.end_day)}
        is_endless = demand.every_days and not demand.times
        if is_endless and self.period_days and not self.period_days % demand.every_days:
            first = demand.day + demand.stay_days
            cycles = range(self.setup_days, self.end_day)
            ends.update(cycles[(first - self.setup_days) % demand.every_days :: demand.every_days])
        return {day for day in ends if day < self.end_day}
