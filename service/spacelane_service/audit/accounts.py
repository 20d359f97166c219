"""Prices a plan afresh, and checks its charges, cost and deliveries against the result."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from spacelane.v1.plan_pb2 import Charge, Cost, Delivery, Flight, Plan, Purchase, Shortfall
from spacelane.v1.scenario_pb2 import Payment
from spacelane_service.audit.criteria import check_criteria
from spacelane_service.audit.figures import Flown, check_date
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.missions import budget
from spacelane_service.audit.money import launch_price, price_of, terms_of
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.starts import moved
from spacelane_service.audit.timetable import Timetable

Dated = Flight | Purchase | Shortfall | Charge | Delivery
Key = tuple[str, str, int | None, int]
"""Identifies a charge or a delivery by its kind, name, day and number of repeats."""

_SPENDING = ("launches", "routes", "purchases", "development", "payments")
_KINDS = [field.name for field in Cost.DESCRIPTOR.fields if field.name not in ("currency", "total")]


def check_accounts(plan: Plan, flights: Flown, physics: Physics, findings: Findings) -> None:
    """Checks a plan's cost, budgets, objective, charges and deliveries against its replay."""
    times, charged = physics.times, defaultdict[Key, float](float)
    for key, amount in _charges(plan, flights, physics):
        charged[key] += amount
    earned = defaultdict[Key, float](float)
    for key, amount in _of_missions(plan, times):
        (earned if key[0] == "income" else charged)[key] += amount
    cost, rounding = _check_cost(plan, {**charged, **earned}, times, findings)
    is_asked = plan.scenario.economics.budgets or plan.options.objectives or plan.options.limits
    spent = _by_real_day(charged, times) if is_asked else {}
    budget(plan, spent, times, findings)
    check_criteria(plan, cost, rounding, spent, times, findings)
    # A plan saved in an earlier format lists neither charges nor deliveries.
    if not (plan.charges or plan.deliveries or plan.format_version > 2):
        return
    given = [
        ((c.kind, c.name, _day(c), c.repeats), c.amount) for c in (*plan.charges, *plan.income)
    ]
    _same("sum", given, [*charged.items(), *earned.items()], findings)
    given = [(_demand_key(d), d.amount) for d in plan.deliveries]
    given += [(_demand_key(s), s.short_by) for s in plan.shortfalls]
    _same("delivery and shortfall", given, _demanded(times), findings)
    listed: list[Charge | Delivery] = [*plan.charges, *plan.income, *plan.deliveries]
    for each in listed:
        if not (each.amount > 0 or (isinstance(each, Charge) and each.kind == "forgone_income")):
            findings.add(
                "amounts", "totals", f"A charge or delivery is {each.amount}, not above 0."
            )
        check_date(f"day {each.day}", each.date, _day(each), times, findings)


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


def _of_missions(plan: Plan, times: Timetable) -> Iterator[tuple[Key, float]]:
    def on(kind: str, name: str, day: int) -> Key:
        return kind, name, None if times.is_static else day, times.repeats(day)

    def sums(listed: Iterable[Payment], start_day: int) -> Iterator[tuple[int, float]]:
        for each in listed:
            yield from (
                (d, each.amount) for d in times.days_of(moved(each, start_day), times.end_day)
            )

    for each in plan.missions:
        name, mission = each.mission, times.missions[each.mission]
        earliest = times.starts[name, each.repeat][0]
        yield from ((on("forgone_income", name, d), x) for d, x in sums(mission.income, earliest))
        if not each.flown:
            yield on("skips", name, earliest), mission.skip_cost
            continue
        yield on("delays", name, each.day), mission.delay_cost * (each.day - earliest)
        yield from ((on("payments", name, d), x) for d, x in sums(mission.payments, each.day))
        for day, amount in sums(mission.income, each.day):
            yield on("income", name, day), amount
            yield on("forgone_income", name, day), -amount


def _by_real_day(charged: Mapping[Key, float], times: Timetable) -> dict[int, float]:
    spent = defaultdict[int, float](float)
    for (kind, _, day, repeats), amount in charged.items():
        if kind in _SPENDING and amount:
            for cycle in range(repeats):
                spent[(day or 0) + cycle * times.period_days] += amount
    return spent


def _check_cost(
    plan: Plan, charged: Mapping[Key, float], times: Timetable, findings: Findings
) -> tuple[float, float]:
    """Checks a plan's reported costs, and returns the true total and a scale for rounding.

    The total is discounted. The scale sets the tolerance of later comparisons with the total.
    """
    growth, kinds = (
        1 + plan.scenario.economics.discount_rate,
        dict.fromkeys([*_KINDS, "income"], 0.0),
    )
    cycles = range(times.cycles if times.is_periodic else 1)
    all_cycles = sum(growth ** (-cycle * times.period_days / 365) for cycle in cycles)
    for (kind, _, day, repeats), amount in charged.items():
        years = (times.end_day - 1 if day is None else day) / 365
        kinds[kind] += amount * growth**-years * (all_cycles if repeats > 1 else 1)
    income = kinds.pop("income")
    total, spending = sum(kinds.values()), sum(kinds[kind] for kind in _SPENDING)
    if plan.HasField("net_present_value") or (
        plan.missions and plan.scenario.HasField("economics")
    ):
        given, scale = plan.net_present_value, income + spending
        findings.reported("totals", "net_present_value", given, income - spending, scale)
    if plan.HasField("cost") or plan.scenario.HasField("economics"):
        for kind, cost in (*kinds.items(), ("total", total)):
            given = getattr(plan.cost, kind)
            findings.reported("totals", f"cost.{kind}", given, cost, (total + income) / 1000)
        if plan.cost.currency != plan.scenario.economics.currency:
            findings.add("figures", "totals", "Its currency is not its scenario's.")
    return total, income / 1000


def _demanded(times: Timetable) -> Iterator[tuple[Key, float]]:
    for mission, number, demand in times.demands:
        days = times.days_of(demand, times.end_day)
        which, what = f"{mission} demands.{number}".strip(), f"{demand.item} at {demand.node}"
        if not times.is_static:
            for day in days:
                if day >= times.setup_days or not times.is_cycle_alone:
                    yield (which, what, day, times.repeats(day)), demand.amount
        elif not demand.stay_days:
            yield (which, what, None, 1), len(days) * demand.amount


def _demand_key(of: Delivery | Shortfall) -> Key:
    which = f"{of.mission} demands.{of.demand}".strip()
    return which, f"{of.item} at {of.node}", _day(of), of.repeats


def _same(
    what: str,
    given: Iterable[tuple[Key, float]],
    true: Iterable[tuple[Key, float]],
    findings: Findings,
) -> None:
    sums = defaultdict[Key, list[float]](lambda: [0.0, 0.0])
    for side, amounts in enumerate((given, true)):
        for key, amount in amounts:
            sums[key][side] += amount
    rounding = 1e-6 * max((abs(pair[1]) for pair in sums.values()), default=0)
    for (kind, name, day, repeats), (listed, replayed) in sums.items():
        when = "" if day is None else f", day {day}"
        when += "" if repeats == 1 else f", {repeats} times"
        findings.reported(f"{kind}, {name}{when}", f"the {what}", listed, replayed, rounding)


def _day(event: Dated) -> int | None:
    return event.day if event.HasField("day") else None
