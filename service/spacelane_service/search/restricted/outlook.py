"""Answers questions about a plan, from which the search chooses what to replan next."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from spacelane_service.program.milp import Floats
from spacelane_service.search.layout import NOWHERE
from spacelane_service.search.restricted.opening import Move
from spacelane_service.search.restricted.timetable import Call, Flights, Repeat, Starts, Timetable


class Outlook:
    """A view of a plan around one focus day, used to choose the flights and missions to replan.

    By default the focus day is drawn at random from the days on which the plan flies.
    """

    def __init__(
        self,
        timetable: Timetable,
        values: Floats,
        draw: random.Random | None = None,
        day: int | None = None,
    ) -> None:
        self.timetable, self.values, self.draw = timetable, values, draw or random.Random(0)
        self.flown = Flights(timetable.flown(values).tolist())
        self.flown_days = sorted({int(timetable.days[flight]) for flight in self.flown})
        self.days = timetable.event_days
        self.day = self.draw.choice(self.flown_days or self.days) if day is None else day

    def nearest(self, days: Iterable[int]) -> list[int]:
        """Returns days in order of their distance from the focus day, but a little shuffled."""
        return sorted(days, key=lambda day: abs(day - self.day) * self.draw.uniform(0.5, 1.5))

    def nearest_repeats(self) -> list[Repeat]:
        """Returns all mission occurrences, nearest the focus day first, but a little shuffled."""

        def distance(repeat: Repeat) -> float:
            at = self.draw.choice(repeat.chosen(self.values) or range(len(repeat.options)))
            after = self.day - repeat.options[at].day
            return (
                max(-after, after - repeat.mission.reach_days, 0) * self.draw.uniform(0.3, 1.7)
                + self.draw.random()
            )

        return sorted(self.timetable.repeats, key=distance)

    def skipped_repeat(self) -> Repeat | None:
        """Returns a random mission occurrence that the plan skips, or None if it skips none.

        An occurrence that is dear to skip is drawn more often.
        """
        skipped = self.timetable.skipped(self.values)
        weights = [1e-9 + each.skip_price for each in skipped]
        return self.draw.choices(skipped, weights)[0] if skipped else None

    def trips(self, flights: Iterable[int]) -> Flights:
        """Returns the plan's whole chains of connecting flights that include any of `flights`.

        Only flights that the plan uses are returned.
        """
        found = set(self.flown.intersection(flights))
        pending = list(found)
        while pending:
            arc = self.timetable.arcs[pending.pop()]
            for call in (Call(arc.tail, True), Call(arc.head, False)):
                met = self.flown.intersection(self.timetable.direct(call)) - found
                found |= met
                pending += met
        return Flights(found)

    def trips_of(self, repeat: Repeat) -> Flights:
        """Returns the flights of the plan that serve one occurrence of a mission.

        These are the chains of connecting flights that are just in time for its deliveries and
        pickups, or nearest to them.
        """
        calls = [call for at in repeat.chosen(self.values) for call in repeat.options[at].calls]
        nearest = (flight for call in calls for flight in self._nearest_flown(call))
        return self.trips(self.timetable.just_in_time(calls).union(nearest))

    def _nearest_flown(self, call: Call) -> list[int]:
        """Returns the plan's last flight in before a delivery, or first flight out after a pickup.

        The list has that one flight's number, or is empty if there is none.
        """
        arcs, node = self.timetable.arcs, call.vertex.node
        if call.is_delivery:
            before = (
                f for f in self.flown if arcs[f].head.node == node and arcs[f].head <= call.vertex
            )
            return sorted(before)[-1:]
        return sorted(
            f for f in self.flown if arcs[f].tail.node == node and arcs[f].tail >= call.vertex
        )[:1]

    def carriers(self, flights: Iterable[int]) -> frozenset[int]:
        """Returns the indexes of the vehicle types and launchers the plan uses on `flights`."""
        used = np.flatnonzero(self.values[: len(self.timetable.flight_of)] > 0.5)
        aboard = used[np.isin(self.timetable.flight_of[used], list(flights))]
        return frozenset(self.timetable.carrier_of[aboard].tolist()) - {NOWHERE}

    def other_options(self, repeat: Repeat, most: int) -> list[int]:
        """Returns the indexes of up to `most` alternative start days for a mission occurrence.

        They are drawn at random, most often near the start that the plan has chosen.
        """
        chosen = repeat.chosen(self.values)
        now = chosen[0] if chosen else self.draw.choice(allowed_options(repeat, self.values, {}))
        others = [at for at in range(len(repeat.options)) if at not in chosen]
        others.sort(key=lambda at: (abs(at - now) + 1) * self.draw.expovariate(1))
        return others[:most]

    def pushed(self, repeat: Repeat, at: int) -> Iterator[tuple[Repeat, int]]:
        """Yields the changes of start day that follow from moving a mission to start option `at`.

        Each is a mission occurrence with the index of its new start, and the first is (repeat, at).
        A mission that must precede or follow a moved one moves only if it has to, and then to the
        nearest start that fits.
        """
        moved, pending = {repeat}, [(repeat, at)]
        while pending:
            repeat, at = pending.pop()
            yield repeat, at
            day = repeat.options[at].day
            for other, first, last in repeat.spans_of_linked(day):
                chosen = other.chosen(self.values)
                fits = [n for n, each in enumerate(other.options) if first <= each.day <= last]
                is_needed = chosen or other in repeat.leaders
                if is_needed and fits and other not in moved and not set(chosen) & set(fits):
                    moved.add(other)
                    pending.append((other, min(fits, key=lambda n: abs(n - (chosen or [0])[0]))))


def starting(timetable: Timetable, repeat: Repeat, at: int, earlier: int = 0) -> Move:
    """Returns the choices to replan so that a mission can begin on its start option `at`.

    These are that start, the flights that are just in time for its deliveries and pickups, and the
    `earlier` departures before each launch.
    """
    flights = timetable.just_in_time(repeat.options[at].calls)
    flights |= timetable.earlier_launches(flights, earlier)
    return Move(timetable.with_connections(flights), Starts([(repeat, at)]))


def allowed_options(repeat: Repeat, values: Floats, days: Mapping[Repeat, int]) -> list[int]:
    """Returns the indexes of the start days that suit a mission occurrence's prerequisites.

    If no start day suits them, it returns them all. A prerequisite mission starts on the day that
    `days` gives it, or else as it does in the plan.
    """
    first, last = -math.inf, math.inf
    for link in repeat.mission.after:
        for leader in (each for each in repeat.leaders if each.mission.name == link.mission):
            own = (
                [days[leader]]
                if leader in days
                else [leader.options[at].day for at in leader.chosen(values)]
            )
            for day in own:
                first, last = max(first, day + link.min_days), min(last, day + link.max_days)
    every = range(len(repeat.options))
    return [at for at in every if first <= repeat.options[at].day <= last] or list(every)


def copied(plan: Outlook, repeat: Repeat, at: int) -> list[Move]:
    """Returns the choices to replan so that a mission can move, with its flights, to a new day.

    `at` is the index of the new start day. The choices are that start, the mission's present
    flights, and their copies shifted in time. For a mission that the plan skips, they are the start
    and the flights that are just in time for it.
    """
    chosen, trips = repeat.chosen(plan.values), plan.trips_of(repeat)
    if not (chosen and trips):
        return [starting(plan.timetable, repeat, at)]
    by_days = repeat.options[at].day - repeat.options[chosen[0]].day
    flights = trips | plan.timetable.shifted(trips, by_days)
    routes = {plan.timetable.arcs[flight].route for flight in trips}
    timely = plan.timetable.just_in_time(repeat.options[at].calls)
    flights |= {flight for flight in timely if plan.timetable.arcs[flight].route in routes}
    return [Move(flights, Starts([(repeat, at)]), plan.carriers(trips))]
