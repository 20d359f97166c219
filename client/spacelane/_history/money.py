"""Lists the charges that make up a campaign's cost, and sums them by kind and by year."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from spacelane._common.budgets import SPENDING_KINDS, year_days
from spacelane._common.dates import date_of
from spacelane._common.unrolling import horizon_days
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import YearCost

_KINDS = ("launches", "purchases", "development", "routes", "shortfalls")
_MISSION_KINDS = ("payments", "delays", "skips", "forgone_income")
YEAR_DAYS = 365  # as in the discount


def cost_of(plan: pb.Plan) -> pb.Cost:
    """Returns a plan's total cost, with its breakdown by kind.

    A plan of format 1 has no breakdown, and all its cost is that of routes.
    """
    return (
        plan.cost if plan.HasField("cost") else pb.Cost(total=plan.objective, routes=plan.objective)
    )


def cost_kinds(plan: pb.Plan) -> tuple[str, ...]:
    """Returns the kinds of cost to show for a plan, with those of missions only if it has any."""
    return (*_KINDS, *_MISSION_KINDS) if plan.scenario.missions else _KINDS


def has_income(plan: pb.Plan) -> bool:
    """Returns whether a plan has a net present value and a mission that earns income."""
    return plan.HasField("net_present_value") and any(m.income for m in plan.scenario.missions)


def has_calendar_years(plan: pb.Plan) -> bool:
    """Returns whether every day of a plan has a date, so that its years are calendar years."""
    calendar = plan.scenario.calendar
    return bool(date_of(calendar, horizon_days(calendar)))


def years(plan: pb.Plan) -> list[YearCost]:
    """Returns a plan's cost, spending and income in each year, up to the last year that has any.

    A result of the static model has no years.
    """
    if plan.options.model == options_pb2.MODEL_STATIC or not plan.HasField("objective"):
        return []
    calendar, growth = plan.scenario.calendar, 1 + plan.scenario.economics.discount_rate
    start = date.fromisoformat(calendar.start) if has_calendar_years(plan) else None

    def year_of(day: int) -> int:
        return (start + timedelta(day)).year if start else day // YEAR_DAYS + 1

    found: dict[int, YearCost] = {}
    for day, charge in each_time(plan, [*charges_of(plan), *plan.income]):
        year = found.get(number := year_of(day)) or found.setdefault(number, YearCost(year=number))
        if charge.kind == "income":
            year.income += charge.amount
            continue
        year.cost[charge.kind] += charge.amount * growth ** (-day / YEAR_DAYS)
        year.undiscounted_cost += charge.amount
        if charge.kind in SPENDING_KINDS:
            year.spending[charge.kind] += charge.amount
    return [found.get(n, YearCost(year=n)) for n in range(year_of(0), max(found, default=0) + 1)]


def spending_periods(plan: pb.Plan) -> dict[int, dict[str, float]]:
    """Returns the money spent in each budget period, by the period's first day and then by kind.

    If the plan has no budgets, the periods are years.
    """
    days = [each.day for each in plan.budgets] or year_days(plan.scenario)
    periods: dict[int, dict[str, float]] = {day: defaultdict(float) for day in days}
    for day, charge in each_time(plan, [c for c in charges_of(plan) if c.kind in SPENDING_KINDS]):
        periods[days[max(bisect_right(days, day) - 1, 0)]][charge.kind] += charge.amount
    return periods


def each_time(plan: pb.Plan, charges: Sequence[pb.Charge]) -> Iterator[tuple[int, pb.Charge]]:
    """Yields each day on which each charge is paid, with the charge, over all the cycles."""
    calendar = plan.scenario.calendar
    for charge in charges:
        for cycle in range(min(charge.repeats, calendar.cycles or 1)):
            yield charge.day + cycle * calendar.period_days, charge


def charges_of(plan: pb.Plan) -> Sequence[pb.Charge]:
    """Returns a plan's charges: the dated, undiscounted amounts that make up its cost.

    A plan file of format 1 or 2 lists none, so they are worked out from the prices of its flights,
    purchases, shortfalls and development.
    """
    if plan.charges or plan.format_version > 2:
        return plan.charges
    scenario, amounts = plan.scenario, defaultdict[tuple[int, str, str, int], float](float)
    prices = {launcher.name: launcher.cost for launcher in scenario.launchers}
    owed = {*plan.shared_development, *(name for f in plan.flights for name in f.vehicles)}
    for vehicle in scenario.vehicles:
        if plan.cost.development and vehicle.name in owed:
            amounts[0, "development", vehicle.name, 1] = vehicle.development_cost

    def charge(of: pb.Flight | pb.Purchase | pb.Shortfall, kind: str, name: str, x: float) -> None:
        amounts[of.day if of.HasField("day") else -1, kind, name, of.repeats] += x

    for flight in plan.flights:
        launching = flight.launches * prices.get(flight.launcher, 0.0)
        charge(flight, "launches", flight.launcher, launching)
        charge(flight, "routes", flight.route, flight.cost - launching)
    for bought in plan.purchases:
        charge(bought, "purchases", bought.item, bought.cost)
    for short in plan.shortfalls:
        charge(short, "shortfalls", short.item, short.cost)
    return [
        pb.Charge(
            kind=kind,
            name=name,
            day=day,
            date=date_of(scenario.calendar, day),
            repeats=repeats,
            amount=amount,
        )
        for (number, kind, name, repeats), amount in sorted(amounts.items())
        for day in [None if number < 0 else number]
        if amount > 0
    ]
