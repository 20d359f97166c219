"""Prices a plan afresh: what it pays and earns, on which days, and from which field."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from spacelane.v1.plan_pb2 import Flight, Plan, Purchase, Shortfall
from spacelane.v1.scenario_pb2 import Payment, Scenario, Supply
from spacelane_service.audit.attempts import Attempt, Time, attempts_of
from spacelane_service.audit.figures import Flown
from spacelane_service.audit.money import (
    as_ordered,
    launch_price,
    price_of,
    priced_trades,
    terms_of,
)
from spacelane_service.audit.physics import Physics, contents
from spacelane_service.audit.timetable import Timetable

SPENDING = ("launches", "routes", "purchases", "development", "payments")


class Due(NamedTuple):
    """A sum that is paid or earned on a day, and again in later cycles if it has `repeats`."""

    kind: str
    name: str
    day: int | None  # None if the plan is static
    repeats: int
    field: str  # of its price, with every list entry given by its index
    decided_day: int | None
    amount: float


def dues(plan: Plan, flights: Flown, physics: Physics) -> Iterator[Due]:
    """Yields every sum that a plan pays or earns, each in the money of its own day."""
    times, growth = physics.times, 1 + plan.scenario.economics.inflation_rate
    written = (
        *((due, 0) for due in _of_flights(plan, flights, physics)),
        *_of_trades(plan, times),
        *((due, 0) for due in _of_missions(plan, times)),
    )
    for due, lead_days in written:
        if due.day is None or due.decided_day is None or due.kind not in SPENDING:
            yield due
            continue
        is_even = growth == 1 and due.day >= lead_days
        for shift in [0] if is_even else (n * times.period_days for n in range(due.repeats)):
            day, decided = (max(d + shift - lead_days, 0) for d in (due.day, due.decided_day))
            amount, repeats = due.amount * growth ** (day / 365), due.repeats if is_even else 1
            yield due._replace(day=day, decided_day=decided, amount=amount, repeats=repeats)


def by_index(field: str, scenario: Scenario) -> str:
    """Returns a field's path with each name of a list entry replaced by the entry's index."""
    steps = field.split(".")
    held: Any = scenario
    for at in range(0, len(steps) - 1, 2):
        if steps[at] == "cost" or not hasattr(listed := getattr(held, steps[at], ()), "add"):
            break
        if not steps[at + 1].isdigit():
            steps[at + 1] = str(_index(listed, steps[at + 1]))
        held = dict(enumerate(listed)).get(int(steps[at + 1]) if steps[at + 1].isdecimal() else -1)
    return ".".join(steps)


def _index(listed: Iterable[Any], name: str) -> int:
    return next((at for at, each in enumerate(listed) if getattr(each, "name", "") == name), -1)


def _on(
    event: Flight | Purchase | Shortfall, kind: str, name: str, field: str, amount: float
) -> Due:
    day = event.day if event.HasField("day") else None
    return Due(kind, name, day, 0, field, day, amount)


def _of_flights(plan: Plan, flights: Flown, physics: Physics) -> Iterator[Due]:
    scenario, times = plan.scenario, physics.times
    for flight, true in flights:
        field = f"launchers.{_index(scenario.launchers, flight.launcher)}.cost"
        found = [_on(flight, "launches", flight.launcher, field, launch_price(flight, physics))]
        at, aboard = f"routes.{_index(scenario.routes, flight.route)}.cost", contents(flight)
        for item, price in times.routes[flight.route].cost.per_item.items():
            amount = price * aboard.get(item, 0)
            found.append(_on(flight, "routes", flight.route, f"{at}.per_item.{item}", amount))
        by_mass = true.route_cost - sum(each.amount for each in found[1:])
        found.append(_on(flight, "routes", flight.route, f"{at}.per_kg", by_mass))
        yield from (each._replace(repeats=times.repeats(flight.day)) for each in found)
    # Development is owed for the types that fly, in this future or in another of its hedge.
    flown = {name for flight in plan.flights for name, count in flight.vehicles.items() if count}
    for index, vehicle in enumerate(scenario.vehicles):
        is_owed = vehicle.name in flown or vehicle.name in plan.shared_development
        if is_owed and not (times.is_cycle_alone and times.setup_days):
            field = f"vehicles.{index}.development_cost"
            yield Due("development", vehicle.name, 0, 1, field, 0, vehicle.development_cost)


def _of_trades(plan: Plan, times: Timetable) -> Iterator[tuple[Due, int]]:
    for trade in priced_trades(plan):
        rule, number, amount, listed = terms_of(trade, plan)
        field, lead_days = f"demands.{number}.shortfall_cost", 0
        if isinstance(listed, Supply) and isinstance(trade, Purchase):
            field, lead_days = f"supplies.{number}.cost", as_ordered(trade, listed, times).lead_days
        if trade.mission:
            field = f"missions.{_index(plan.scenario.missions, trade.mission)}.{field}"
        if listed:
            due = _on(trade, f"{rule}s", trade.item, field, amount * price_of(listed))
            yield due._replace(repeats=times.repeats(trade.day)), lead_days


def _of_missions(plan: Plan, times: Timetable) -> Iterator[Due]:
    def sums(listed: Iterable[Payment], attempt: Attempt) -> Iterator[tuple[int, Time, float]]:
        for index, each in enumerate(listed):
            real = (time for time in times.times_of(each, attempt) if not time.is_dropped)
            yield from ((index, time, each.amount) for time in real)

    for each in plan.missions:
        mission, starts = times.missions[each.mission], times.starts[each.mission, each.repeat]
        chosen_on = each.day if each.flown else starts[-1]
        found = [
            ("forgone_income", time.day, f"income.{n}.amount", chosen_on, amount)
            for n, time, amount in sums(mission.income, Attempt(starts[0], []))
        ]
        if each.flown:
            delay = mission.delay_cost * (each.day - starts[0])
            found.append(("delays", each.day, "delay_cost", chosen_on, delay))
        else:
            found.append(("skips", starts[0], "skip_cost", chosen_on, mission.skip_cost))
        earned = set()
        for attempt in attempts_of(each, times.upsets):
            for n, time, amount in sums(mission.payments, attempt):
                found.append(("payments", time.day, f"payments.{n}.amount", attempt.day, amount))
            for n, time, amount in sums(mission.income, attempt):
                if (n, time.number) not in earned:
                    earned.add((n, time.number))
                    sum_of = time.day, f"income.{n}.amount", attempt.day
                    found += [("income", *sum_of, amount), ("forgone_income", *sum_of, -amount)]
        at = f"missions.{_index(plan.scenario.missions, each.mission)}"
        for kind, day, field, decided, amount in found:
            due = Due(kind, each.mission, day, times.repeats(day), f"{at}.{field}", decided, amount)
            yield due._replace(day=None, decided_day=None) if times.is_static else due
