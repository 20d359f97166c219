"""Prices the whole of a plan, and checks its charges, its cost and its deliveries against that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from spacelane.v1 import options_pb2
from spacelane.v1.plan_pb2 import Charge, Cost, Delivery, Flight, Plan, Purchase, Shortfall
from spacelane_service.audit.figures import Flown, check_date
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.money import launch_price, price_of, terms_of
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.timetable import Timetable, occurrences

Dated = Flight | Purchase | Shortfall | Charge | Delivery
Key = tuple[str, str, int | None, int]
"""A kind, a name, a day and the repeats."""

_KINDS = [field.name for field in Cost.DESCRIPTOR.fields if field.name not in ("currency", "total")]


def check_accounts(plan: Plan, flights: Flown, physics: Physics, findings: Findings) -> None:
    times, charged = physics.times, defaultdict[Key, float](float)
    for key, amount in _charges(plan, flights, physics):
        charged[key] += amount
    _check_cost(plan, charged, times, findings)
    # A file of an earlier format lists neither.
    if not (plan.charges or plan.deliveries or plan.format_version > 2):
        return
    given = [((c.kind, c.name, _day(c), c.repeats), c.amount) for c in plan.charges]
    _same("charge", given, charged, findings)
    given = [(_demand_key(d.demand, d, d.repeats), d.amount) for d in plan.deliveries]
    given += [(_demand_key(s.demand, s, s.repeats), s.short_by) for s in plan.shortfalls]
    _same("delivery and shortfall", given, dict(_demanded(times)), findings)
    listed: list[Charge | Delivery] = [*plan.charges, *plan.deliveries]
    for each in listed:
        if not each.amount > 0:
            findings.add("amounts", "totals", f"A charge or a delivery is of {each.amount}.")
        check_date(f"day {each.day}", each.date, each.day, times, findings)


def _charges(plan: Plan, flights: Flown, physics: Physics) -> Iterator[tuple[Key, float]]:
    times = physics.times

    def on(kind: str, name: str, event: Dated) -> Key:
        return kind, name, _day(event), times.repeats(event.day)

    for flight, true in flights:
        yield on("launches", flight.launcher, flight), launch_price(flight, physics)
        yield on("routes", flight.route, flight), true.route_cost
    trades: list[Purchase | Shortfall] = [*plan.purchases, *plan.shortfalls]
    for trade in trades:
        rule, _, amount, listed = terms_of(trade, plan)
        if listed:
            yield on(f"{rule}s", trade.item, trade), amount * price_of(listed)
    # Development is owed for the types that fly, in this future or in another of its hedge.
    flown = {name for flight in plan.flights for name, count in flight.vehicles.items() if count}
    for vehicle in plan.scenario.vehicles:
        is_owed = vehicle.name in flown or vehicle.name in plan.shared_development
        if is_owed and not (times.is_cycle_alone and times.setup_days):
            yield ("development", vehicle.name, 0, 1), vehicle.development_cost


def _check_cost(
    plan: Plan, charged: Mapping[Key, float], times: Timetable, findings: Findings
) -> None:
    growth, kinds = 1 + plan.scenario.economics.discount_rate, dict.fromkeys(_KINDS, 0.0)
    cycles = range(times.cycles if times.is_periodic else 1)
    all_cycles = sum(growth ** (-cycle * times.period_days / 365) for cycle in cycles)
    for (kind, _, day, repeats), amount in charged.items():
        years = (times.end_day - 1 if day is None else day) / 365
        kinds[kind] += amount * growth**-years * (all_cycles if repeats > 1 else 1)
    total = sum(kinds.values())
    is_mass = plan.options.objective == options_pb2.OBJECTIVE_LAUNCH_MASS
    findings.reported("totals", "objective", plan.objective, plan.imleo_kg if is_mass else total)
    if plan.HasField("cost") or plan.scenario.HasField("economics"):
        for kind, cost in (*kinds.items(), ("total", total)):
            given = getattr(plan.cost, kind)
            findings.reported("totals", f"cost.{kind}", given, cost, total / 1000)
        if plan.cost.currency != plan.scenario.economics.currency:
            findings.add("figures", "totals", "Its currency is not its scenario's.")


def _demanded(times: Timetable) -> Iterator[tuple[Key, float]]:
    for number, demand in enumerate(times.scenario.demands):
        days, what = occurrences(demand, times.end_day), f"{demand.item} at {demand.node}"
        if not times.is_static:
            for day in days:
                if day >= times.setup_days or not times.is_cycle_alone:
                    yield (f"demands.{number}", what, day, times.repeats(day)), demand.amount
        elif not demand.stay_days:
            yield (f"demands.{number}", what, None, 1), len(days) * demand.amount


def _demand_key(number: int, of: Delivery | Shortfall, repeats: int) -> Key:
    return f"demands.{number}", f"{of.item} at {of.node}", _day(of), repeats


def _same(
    what: str, given: Sequence[tuple[Key, float]], true: Mapping[Key, float], findings: Findings
) -> None:
    sums = defaultdict[Key, float](float)
    for key, amount in given:
        sums[key] += amount
    for key in {**true, **sums}:
        kind, name, day, repeats = key
        place = (
            f"{kind}, {name}"
            + f", day {day}" * (day is not None)
            + f", {repeats} times" * (repeats != 1)
        )
        findings.reported(place, f"the {what}", sums[key], true.get(key, 0.0))


def _day(event: Dated) -> int | None:
    return event.day if event.HasField("day") else None
