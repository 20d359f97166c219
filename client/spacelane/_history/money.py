"""A campaign's cost: each charge, and their sums by kind and by year."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from spacelane._common.dates import date_of
from spacelane._common.unrolling import horizon_days
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import YearCost

COST_KINDS = ("launches", "purchases", "development", "routes", "shortfalls")
_YEAR_DAYS = 365  # as in the discount


def cost_of(plan: pb.Plan) -> pb.Cost:
    """In format 1, only routes cost anything."""
    return (
        plan.cost if plan.HasField("cost") else pb.Cost(total=plan.objective, routes=plan.objective)
    )


def has_calendar_years(plan: pb.Plan) -> bool:
    calendar = plan.scenario.calendar
    return bool(date_of(calendar, horizon_days(calendar)))


def years(plan: pb.Plan) -> list[YearCost]:
    """Each from the first to the last that costs anything. The static model has none."""
    if plan.options.model == options_pb2.MODEL_STATIC or not plan.HasField("objective"):
        return []
    calendar, growth = plan.scenario.calendar, 1 + plan.scenario.economics.discount_rate
    start = date.fromisoformat(calendar.start) if has_calendar_years(plan) else None

    def year_of(day: int) -> int:
        return (start + timedelta(day)).year if start else day // _YEAR_DAYS + 1

    by_kind: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    totals: dict[int, float] = defaultdict(float)
    for charge in charges_of(plan):
        for cycle in range(charge.repeats):
            year = year_of(day := charge.day + cycle * calendar.period_days)
            by_kind[year][charge.kind] += charge.amount * growth ** (-day / _YEAR_DAYS)
            totals[year] += charge.amount
    return [
        YearCost(year=year, cost=by_kind[year], undiscounted_cost=totals[year])
        for year in range(year_of(0), max(totals, default=0) + 1)
    ]


def charges_of(plan: pb.Plan) -> Sequence[pb.Charge]:
    """A file of format 1 or 2 lists none, but its flights and trades have their prices."""
    if plan.charges:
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
