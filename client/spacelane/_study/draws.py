"""Lists the chances that a plan takes, in the order in which an event sequence draws them."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import groupby
from typing import NamedTuple

from spacelane._common.same_day import flights_fed
from spacelane._common.unrolling import flights_in_full
from spacelane.v1.plan_pb2 import Flight, Plan
from spacelane.v1.scenario_pb2 import Risk, Scenario

_Likeness = tuple[object, ...]


class Drawn(NamedTuple):
    """How far an event sequence has got: the day, and what has been drawn up to then."""

    day: int = -1
    risks: int = 0  # how many of the risks, in order of day
    flights: tuple[_Likeness, ...] | None = ()  # of that day; None for those up to the last lost


class Draw(NamedTuple):
    """One chance of an upset: a risk that may come true, or a flight that may be lost."""

    probability: float
    drawn: Drawn  # how far the sequence has got once this is drawn
    risk: Risk | None = None
    flight: int | None = None  # its index in the plan


def has_failure_figures(scenario: Scenario) -> bool:
    """Returns whether a scenario gives anything a chance of failing, or any price a range."""
    chances = [each.failure_probability for each in scenario.launchers]
    chances += (each.failure_probability for each in scenario.routes)
    return any(chances) or bool(scenario.risks or scenario.price_ranges)


def draws_of(plan: Plan, risks: Sequence[Risk], drawn: Drawn) -> Iterator[Draw]:
    """Yields the draws that are still to come in a plan, leaving out those with no chance."""
    scenario, listed = plan.scenario, sorted(risks, key=lambda each: each.day)
    sound = {each.name: 1 - each.failure_probability for each in scenario.launchers}
    open_to = {each.name: 1 - each.failure_probability for each in scenario.routes}
    flights = [(n, f) for n, f in enumerate(flights_in_full(plan)) if f.day >= drawn.day]
    by_day = {day: dict(own) for day, own in groupby(sorted(flights, key=_day), _day)}
    passed = drawn.risks
    for day in sorted({*by_day, *(each.day for each in listed[passed:])}):
        while passed < len(listed) and listed[passed].day == day:
            risk, passed = listed[passed], passed + 1
            yield from [Draw(risk.probability, Drawn(day, passed), risk)] * (risk.probability > 0)
        before = drawn.flights if day == drawn.day else ()
        order = list(_in_order(scenario, own := by_day.get(day, {})))
        if before is None:
            count = max((at + 1 for at, n in enumerate(order) if own[n].lost), default=0)
            before = tuple(_likeness(own[n]) for n in order[:count])
        so_far, unmatched = list(before), Counter(before)
        for number in order:
            flight, likeness = own[number], _likeness(own[number])
            if unmatched[likeness]:
                unmatched[likeness] -= 1
                continue
            so_far.append(likeness)
            chance = 1 - sound.get(flight.launcher, 1) * open_to[flight.route]
            if chance > 0 and not flight.lost:
                yield Draw(chance, Drawn(day, passed, tuple(so_far)), flight=number)


def _day(numbered: tuple[int, Flight]) -> int:
    return numbered[1].day


def _likeness(flight: Flight) -> _Likeness:
    """Returns what a kept flight has in common with its copy in a recovery."""
    aboard = sorted((*flight.vehicles.items(), *flight.load.items()))
    rounded = ((name, f"{amount:.6g}") for name, amount in aboard)
    return flight.route, flight.slot, flight.launcher, flight.propulsion, *rounded


def _in_order(scenario: Scenario, flights: dict[int, Flight]) -> Iterator[int]:
    """Yields the indexes of one day's flights, each after any that could bring it something."""
    routes = {each.name: at for at, each in enumerate(scenario.routes)}
    movers = [*(x.name for x in scenario.launchers), *(x.name for x in scenario.propulsion), ""]

    def rank(number: int) -> tuple[int, ...]:
        each = flights[number]
        mover = movers.index(each.launcher or each.propulsion)
        return routes[each.route], each.slot, mover, not each.lost, number

    graph = TopologicalSorter[int](dict.fromkeys(flights, ()))
    for number, each in flights.items():
        for fed in flights_fed(scenario, each, flights):
            graph.add(fed, number)
    graph.prepare()
    ready: list[tuple[int, ...]] = []
    while graph.is_active():
        for number in graph.get_ready():
            heapq.heappush(ready, rank(number))
        graph.done(number := heapq.heappop(ready)[-1])
        yield number
