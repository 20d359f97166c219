"""Writes out a periodic plan's repeating cycle, once for each time that it happens."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from spacelane._common.dates import date_of
from spacelane._common.entries import supplies_in
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar, Scenario

Entry = TypeVar("Entry", pb.Flight, pb.Stock, pb.Purchase, pb.Shortfall, pb.Delivery)


def horizon_days(calendar: Calendar) -> int:
    """Returns the length of the whole campaign in days: the setup and all the cycles."""
    return calendar.setup_days + calendar.period_days * (calendar.cycles or 1)


def is_periodic(plan: pb.Plan) -> bool:
    """Returns whether a plan lists one cycle that repeats, and not every day of the campaign."""
    periodic = (options_pb2.MODEL_PARTIALLY_PERIODIC, options_pb2.MODEL_FULLY_PERIODIC)
    return plan.options.model in periodic and plan.scenario.calendar.period_days > 0


def unrolled(plan: pb.Plan, entries: Iterable[Entry], end_day: int) -> Iterator[Entry]:
    """Yields a copy of each of a repeating plan's entries for every occurrence before `end_day`.

    The entries are flights, stocks, purchases, shortfalls or deliveries. The copies come cycle by
    cycle, each with its own day and date.
    """
    calendar = plan.scenario.calendar
    listed: list[Entry] = list(entries)
    cycle: list[Entry] = [e for e in listed if is_periodic(plan) and e.day >= calendar.setup_days]
    last_day = min(end_day, horizon_days(calendar))
    later: range = range(
        calendar.period_days, last_day - calendar.setup_days, calendar.period_days or 1
    )
    for shift in [0, *later] if cycle else [0]:
        for entry in cycle if shift else listed:
            if entry.day + shift < end_day:
                copy = type(entry)()
                copy.CopyFrom(entry)
                copy.repeats = 1
                if shift:
                    _shift(copy, shift, plan.scenario)
                yield copy


def unrolled_missions(plan: pb.Plan, end_day: int) -> Iterator[pb.MissionRepeat]:
    """Yields each repeat of a plan's missions that could start before `end_day`, in every cycle.

    Each is a copy, with its own repeat number, days and date.
    """
    calendar = plan.scenario.calendar
    every_days = {mission.name: mission.every_days for mission in plan.scenario.missions}
    for each in plan.missions:
        last_day = min(end_day, horizon_days(calendar)) - each.earliest_day
        for shift in range(0, last_day, calendar.period_days or 1)[: max(each.repeats, 1)]:
            copy = pb.MissionRepeat()
            copy.CopyFrom(each)
            copy.repeats = 1
            copy.repeat += shift // (every_days.get(each.mission) or 1)
            copy.earliest_day += shift
            copy.latest_day += shift
            if each.flown:
                copy.day += shift
                copy.date = date_of(calendar, copy.day)
            yield copy


def flights_in_full(plan: pb.Plan) -> list[pb.Flight]:
    """Returns the flights of a plan's whole campaign, numbered as for the loss of one.

    A periodic plan's cycles are written out, without the flights that would land after the last.
    """
    end_day = horizon_days(plan.scenario.calendar)
    return [each for each in unrolled(plan, plan.flights, end_day) if each.arrival_day < end_day]


def past_of(plan: pb.Plan, day: int) -> pb.Keep:
    """Returns a plan's designs, and the decisions that it takes before a day."""
    longest_lead = max((each.lead_days for _, each in supplies_in(plan.scenario)), default=0)
    bought = unrolled(plan, plan.purchases, day + longest_lead if is_periodic(plan) else 2**31)
    return pb.Keep(
        designs=plan.designs,
        until_day=day,
        flights=unrolled(plan, plan.flights, day),
        purchases=(each for each in bought if order_day(each) < day),
        shortfalls=unrolled(plan, plan.shortfalls, day),
        missions=(each for each in unrolled_missions(plan, day) if each.flown and each.day < day),
    )


def order_day(purchase: pb.Purchase) -> int:
    """Returns the day on which a purchase is ordered and paid for."""
    return purchase.order_day if purchase.HasField("order_day") else purchase.day


def _shift(entry: Entry, days: int, scenario: Scenario) -> None:
    calendar = scenario.calendar
    entry.day += days
    entry.date = date_of(calendar, entry.day)
    if isinstance(entry, pb.Flight):
        entry.arrival_day += days
        entry.arrival_date = date_of(calendar, entry.arrival_day)
    if isinstance(entry, pb.Flight | pb.Stock):
        parts: list[pb.Cohort | pb.OwnTanks] = [*entry.ages, *entry.own_tanks]
        for part in (part for part in parts if part.HasField("batch_day")):
            part.batch_day += days
    if isinstance(entry, pb.Purchase) and entry.HasField("order_day"):
        _shift_order(entry, days, scenario)


def _shift_order(purchase: pb.Purchase, days: int, scenario: Scenario) -> None:
    if purchase.order_day or purchase.mission:  # A mission orders nothing before it starts.
        purchase.order_day += days
    else:
        supply = scenario.supplies[purchase.supply]
        purchase.order_day = max(purchase.day - supply.lead_days, 0)
        is_always_there = supply.unlimited and not supply.HasField("day")
        purchase.order_number += days if is_always_there else days // (supply.every_days or 1)
    if purchase.order_day:
        purchase.order_number = 0
    purchase.order_date = date_of(scenario.calendar, purchase.order_day)
