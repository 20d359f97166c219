"""Checks a plan's charges, cost and deliveries against those that the audit works out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from spacelane.v1.plan_pb2 import Charge, Cost, Delivery, Flight, Plan, Purchase, Shortfall
from spacelane_service.audit.charges import SPENDING, Due, by_index, dues
from spacelane_service.audit.criteria import check_criteria
from spacelane_service.audit.dates import check_date
from spacelane_service.audit.figures import Flown
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.missions import budget
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.timetable import Timetable

Dated = Flight | Purchase | Shortfall | Charge | Delivery
Key = tuple[str, str, int | None, int]
"""Identifies a charge or a delivery by its kind, name, day and number of repeats."""

_KINDS = [field.name for field in Cost.DESCRIPTOR.fields if field.name not in ("currency", "total")]


def check_accounts(plan: Plan, flights: Flown, physics: Physics, findings: Findings) -> None:
    """Checks a plan's cost, budgets, objective, charges and deliveries against its replay."""
    times, owed = physics.times, list(dues(plan, flights, physics))
    cost, rounding = _check_cost(plan, owed, times, findings)
    is_asked = plan.scenario.economics.budgets or plan.options.objectives or plan.options.limits
    spent = _by_real_day(owed, times) if is_asked else {}
    budget(plan, spent, times, findings)
    check_criteria(plan, cost, rounding, spent, times, findings)
    # A plan saved in an earlier format lists neither charges nor deliveries.
    if not (plan.charges or plan.deliveries or plan.format_version > 2):
        return
    has_origins = plan.format_version > 3

    def key_of(due: Due) -> Key:
        decided = "" if due.decided_day is None else f", decided on day {due.decided_day}"
        origin = f" at the price {due.field}{decided}" if has_origins else ""
        return due.kind, due.name + origin, due.day, due.repeats

    given = [(key_of(_due(c, plan)), c.amount) for c in (*plan.charges, *plan.income)]
    _same("sum", given, ((key_of(due), due.amount) for due in owed), findings)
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


def _due(charge: Charge, plan: Plan) -> Due:
    decided_day = charge.decided_day if charge.HasField("decided_day") else None
    field = by_index(charge.field, plan.scenario)
    return Due(charge.kind, charge.name, _day(charge), charge.repeats, field, decided_day, 0)


def _by_real_day(owed: Iterable[Due], times: Timetable) -> dict[int, float]:
    spent = defaultdict[int, float](float)
    for due in owed:
        if due.kind in SPENDING and due.amount:
            for cycle in range(due.repeats):
                spent[(due.day or 0) + cycle * times.period_days] += due.amount
    return spent


def _check_cost(
    plan: Plan, owed: Iterable[Due], times: Timetable, findings: Findings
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
    inflation = 1 + plan.scenario.economics.inflation_rate
    for due in owed:
        years, yearly = (times.end_day - 1 if due.day is None else due.day) / 365, growth
        if due.day is None and due.kind in SPENDING:
            yearly = max(growth / inflation, 1)
        kinds[due.kind] += due.amount * yearly**-years * (all_cycles if due.repeats > 1 else 1)
    income = kinds.pop("income")
    total, spending = sum(kinds.values()), sum(kinds[kind] for kind in SPENDING)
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
