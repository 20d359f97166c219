"""Counts, day by day, the crew who are overdue in a recovery."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from spacelane.v1.plan_pb2 import Flight, Plan
from spacelane.v1.scenario_pb2 import Demand, Supply
from spacelane_service.audit.attempts import Attempt, attempts_of, last_kept_day
from spacelane_service.audit.timetable import Timetable

_Tour = tuple[Attempt, Sequence[Supply], Sequence[Demand]]


def overdue_person_days(plan: Plan, times: Timetable, is_fresh: Callable[[Flight], bool]) -> float:
    """Returns the sum of the crew who are overdue, over the days from the last upset on."""
    scenario, upset, total = plan.scenario, times.upsets[-1], 0.0
    tours: list[_Tour] = [(Attempt(0, []), scenario.supplies, scenario.demands)]
    for repeat in plan.missions:
        mission = times.missions[repeat.mission]
        tours += ((x, mission.supplies, mission.demands) for x in attempts_of(repeat, times.upsets))
    demands = [*scenario.demands, *(each for m in scenario.missions for each in m.demands)]
    kept_day = last_kept_day(upset)
    for crew in (each.name for each in scenario.commodities if each.crew):
        if any(each.unlimited and each.item == crew for each in scenario.supplies):
            continue
        homes = {route.origin for route in scenario.routes if route.launch}
        homes.update(each.node for each in demands if each.item == crew and not each.stay_days)
        flown = [(each, each.load[crew]) for each in plan.flights if crew in each.load]
        gone = _running(times, ((f.day, n) for f, n in flown if f.lost))
        gone += _running(
            times, ((f.arrival_day, n) for f, n in flown if f.destination in homes and not f.lost)
        )
        leaving = [(flight, n) for flight, n in flown if flight.origin in homes]
        everyone = _running(times, ((f.day, n) for f, n in leaving))
        earlier = _running(
            times, ((f.day, n) for f, n in leaving if f.day <= kept_day and not is_fresh(f))
        )
        for tour in tours:
            everyone += _unexcused(crew, tour, homes, times.end_day, times)
            earlier += _unexcused(crew, tour, homes, kept_day, times)
        total += (np.maximum(everyone, earlier) - gone).clip(0)[upset.day :].sum()
    return float(total)


def _unexcused(
    crew: str, tour: _Tour, homes: set[str], last_day: int, times: Timetable
) -> NDArray[np.float64]:
    """Returns the crew that a tour supplies away from home, less those it excuses, on each day.

    Only the supplies up to `last_day` count.
    """
    attempt, supplies, demands = tour
    supplied = [
        (time.day, each)
        for each in supplies
        if each.item == crew and each.amount
        for time in times.times_of(each, attempt)
        if not time.is_dropped
    ]
    before_crew = [
        (upset, days)
        for upset, days in attempt.put_off
        if not any(day <= last_kept_day(upset) for day, _ in supplied)
    ]
    asked = (
        (time.day, each.amount)
        for each in demands
        if each.item == crew and not each.stay_days
        for time in times.times_of(each, Attempt(attempt.day, before_crew))
    )
    counted = [(day, each) for day, each in supplied if day <= last_day]
    excused = _running(times, ((day, each.amount) for day, each in counted)) - _running(
        times, asked
    )
    away = _running(times, ((day, x.amount) for day, x in counted if x.node not in homes))
    return away - np.maximum(excused, 0.0)


def _running(times: Timetable, changes: Iterable[tuple[int, float]]) -> NDArray[np.float64]:
    """Returns the sum of some dated amounts up to the end of each day of the campaign."""
    daily = np.zeros(times.end_day)
    for day, amount in changes:
        daily[day : day + 1] += amount
    return np.cumsum(daily)
