"""Checks a plan's purchases and shortfalls, and looks up their prices and those of launches."""

from collections import defaultdict
from collections.abc import Sequence

from spacelane.v1.plan_pb2 import Flight, Plan, Purchase, Shortfall
from spacelane.v1.scenario_pb2 import Demand, Supply
from spacelane_service.audit.criteria import may_fall_short
from spacelane_service.audit.dates import check_date
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.starts import Listed
from spacelane_service.audit.timetable import Timetable, is_always_there


def check_trades(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Checks each purchase and shortfall in a plan against its supply or demand.

    The supply or demand must have a price, fall on that day, and be large enough.
    """
    scenario, taken = plan.scenario, defaultdict[tuple[object, ...], float](float)
    counted = {v.name for v in scenario.vehicles} | {
        c.name for c in scenario.commodities if c.integer
    }
    for trade in priced_trades(plan):
        rule, number, amount, listed = terms_of(trade, plan)
        when = f", day {trade.day}" if trade.HasField("day") else ""
        place = f"{rule} of {trade.item} at {trade.node}{when}"
        if listed is None or (listed.node, listed.item) != (trade.node, trade.item):
            findings.add(rule, place, "The scenario has no such entry with a price.")
        elif rule == "shortfall" and not may_fall_short(plan):
            findings.add(rule, place, "Under this objective every demand must be met.")
        elif not 0 <= amount < 1e18 or (trade.item in counted and amount != round(amount)):
            findings.add(
                "amounts", place, f"Its amount, {amount}, is out of range or must be whole."
            )
        elif not (times_due := _times_due(trade, number, times)):
            findings.add(rule, place, "Its supply or demand does not fall on that day.")
        else:
            key = rule, trade.mission, number, trade.day, getattr(trade, "cancelled", False)
            taken[key] += amount
            if not (isinstance(listed, Supply) and listed.unlimited):
                so_far, most = taken[key], times_due * listed.amount
                findings.at_most(
                    rule, place, so_far, most, "It comes to {}, but the scenario lists only {}."
                )
            findings.reported(place, "cost", trade.cost, amount * price_of(listed))
            findings.reported(place, "repeats", trade.repeats, times.repeats(trade.day))
            if isinstance(trade, Purchase) and isinstance(listed, Supply):
                _check_order(place, trade, as_ordered(trade, listed, times), times, findings)


def priced_trades(plan: Plan) -> list[Purchase | Shortfall]:
    """Returns a plan's purchases and shortfalls, without the shortfalls that recoveries allow."""
    return [*plan.purchases, *(each for each in plan.shortfalls if not each.HasField("upset"))]


def as_ordered(bought: Purchase, supply: Supply, times: Timetable) -> Supply:
    """Returns a purchase's supply, with a longer lead time if a recovery put off its coming."""
    late = (
        each.entry
        for each in (times.supplies if times.upsets and bought.mission else ())
        if (each.mission, each.number, each.entry.day)
        == (bought.mission, bought.supply, bought.day)
        if each.entry.day - each.entry.lead_days == bought.order_day
    )
    return next(late, supply)


def order_of(supply: Supply, day: int, times: Timetable) -> tuple[int, int]:
    """Returns the day on which a supply's offer of a day is ordered, and the order's number.

    The supply's days must count from day 0 of the campaign.
    """
    if day > supply.lead_days or not supply.lead_days:
        return day - supply.lead_days, 0
    return 0, day if is_always_there(supply) else len(times.days_of(supply, day))


def _check_order(
    place: str, bought: Purchase, supply: Supply, times: Timetable, findings: Findings
) -> None:
    is_ordered = supply.HasField("lead_days") and not times.is_static
    true = order_of(supply, bought.day, times) if is_ordered else (None, 0)
    if (bought.order_day if bought.HasField("order_day") else None, bought.order_number) != true:
        findings.add("figures", place, "Its order_day or order_number does not fit its lead time.")
    check_date(place, bought.order_date, true[0], times, findings)


def launch_price(flight: Flight, physics: Physics) -> float:
    """Returns what a flight's launches cost, or 0 if the flight has no launcher."""
    launcher = physics.launchers.get(flight.launcher)
    return flight.launches * launcher.cost if launcher else 0.0


def terms_of(
    trade: Purchase | Shortfall, plan: Plan
) -> tuple[str, int, float, Supply | Demand | None]:
    """Returns (rule name, entry index, amount, scenario entry) for a purchase or shortfall.

    The rule name is "purchase" or "shortfall". The entry is the supply bought from or the demand
    left unmet, or None if there is no such entry with a price.
    """
    if isinstance(trade, Purchase):
        owners = {mission.name: mission.supplies for mission in plan.scenario.missions}
        supplies = owners.get(trade.mission, ()) if trade.mission else plan.scenario.supplies
        is_priced = 0 <= trade.supply < len(supplies) and supplies[trade.supply].HasField("cost")
        return "purchase", trade.supply, trade.amount, supplies[trade.supply] if is_priced else None
    demands, number = plan.scenario.demands, trade.demand
    is_priced = 0 <= number < len(demands) and demands[number].HasField("shortfall_cost")
    is_priced &= not trade.mission
    return "shortfall", number, trade.short_by, demands[number] if is_priced else None


def price_of(listed: Supply | Demand) -> float:
    """Returns the unit price of buying from a supply, or of leaving a demand unmet."""
    return listed.cost if isinstance(listed, Supply) else listed.shortfall_cost


def _times_due(trade: Purchase | Shortfall, number: int, times: Timetable) -> int:
    """Returns how many times a trade's supply or demand occurs on the day of the trade.

    The static model counts the whole horizon. A mission's supply occurs once for each flown repeat.
    """
    days: list[int] = []
    listed: Sequence[Listed[Supply] | Listed[Demand]] = times.demands
    if isinstance(trade, Purchase):
        listed = times.cancelled if trade.cancelled else times.supplies
    for entry in (e.entry for e in listed if (e.mission, e.number) == (trade.mission, number)):
        is_anytime = isinstance(entry, Supply) and is_always_there(entry)
        days += times.events(entry.node) if is_anytime else times.days_of(entry, times.end_day)
    if trade.HasField("day") == times.is_static:
        return 0
    if times.is_static:
        return len(days)
    return 0 if times.is_cycle_alone and trade.day < times.setup_days else days.count(trade.day)
