"""Prices a plan afresh: what it pays and earns, on which days, and from which field."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from spacelane.v1.plan_pb2 import Flight, Plan, Purchase, Shortfall
from spacelane.v1.scenario_pb2 import Payment, Scenario, Supply
from spacelane_service.audit.figures import Flown
from spacelane_service.audit.money import launch_price, price_of, terms_of
from spacelane_service.audit.physics import Physics, contents
from spacelane_service.audit.starts import moved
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
    trades: list[Purchase | Shortfall] = [*plan.purchases, *plan.shortfalls]
    for trade in trades:
        rule, number, amount, listed = terms_of(trade, plan)
        field, lead_days = f"demands.{number}.shortfall_cost", 0
        if isinstance(listed, Supply):
            field, lead_days = f"supplies.{number}.cost", listed.lead_days
        if trade.mission:
            field = f"missions.{_index(plan.scenario.missions, trade.mission)}.{field}"
        if listed:
            due = _on(trade, f"{rule}s", trade.item, field, amount * price_of(listed))
            yield due._replace(repeats=times.repeats(trade.day)), lead_days


def _of_missions(plan: Plan, times: Timetable) -> Iterator[Due]:
    def sums(listed: Iterable[Payment], word: str, start: int) -> Iterator[tuple[int, str, float]]:
        for index, each in enumerate(listed):
            for day in times.days_of(moved(each, start), times.end_day):
                yield day, f"{word}.{index}.amount", each.amount

    for each in plan.missions:
        mission, starts = times.missions[each.mission], times.starts[each.mission, each.repeat]
        found = [("forgone_income", *x) for x in sums(mission.income, "income", starts[0])]
        if each.flown:
            delay = mission.delay_cost * (each.day - starts[0])
            found.append(("delays", each.day, "delay_cost", delay))
            found += (("payments", *x) for x in sums(mission.payments, "payments", each.day))
            for day, field, amount in sums(mission.income, "income", each.day):
                found += [("income", day, field, amount), ("forgone_income", day, field, -amount)]
        else:
            found.append(("skips", starts[0], "skip_cost", mission.skip_cost))
        at = f"missions.{_index(plan.scenario.missions, each.mission)}"
        for kind, day, field, amount in found:
            decided = each.day if each.flown else starts[-1]
            due = Due(kind, each.mission, day, times.repeats(day), f"{at}.{field}", decided, amount)
            yield due._replace(day=None, decided_day=None) if times.is_static else due
