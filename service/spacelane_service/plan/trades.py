"""Lists for a plan what a solution buys, and what it leaves undelivered."""

from collections.abc import Iterable, Sequence
from typing import Any

from spacelane._common.dates import date_of
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar
from spacelane_service.campaign.model import Delivery
from spacelane_service.network.graph import Occurrence
from spacelane_service.plan.totals import day_of
from spacelane_service.program.milp import Floats
from spacelane_service.program.part import Part
from spacelane_service.program.trades import Trade

# A later stage of a recovery may use the leeway in an earlier harm, which is no real shortage.
_ROUNDING = 1e-8


def purchases(part: Part, calendar: Calendar, values: Floats) -> list[pb.Purchase]:
    """Returns a Purchase for each amount that a solution buys from a supply, in order of day."""
    supplies, starts, found = part.campaign.supplies, part.schedule.starts, []
    comings = {
        (each.mission, each.entry, each.placed): grant.vertex.day
        for grant in part.network.grants
        if (each := supplies[grant.number]).placed
        if not each.start or values[starts[each.start]] > 0.5
    }
    for offer, amount, price in _in_order(part.purchases, values):
        supply, day = supplies[offer.number], day_of(offer.vertex)
        ordered = _ordered(supply, day, calendar)
        if supply.placed:
            coming = comings.get((supply.mission, supply.entry, supply.placed))
            day, ordered["cancelled"] = day if coming is None else coming, coming is None
        found.append(
            pb.Purchase(
                **listed_as("supply", supplies, offer.number),
                node=offer.vertex.node,
                item=offer.item,
                day=day,
                date=date_of(calendar, day),
                repeats=part.problem.network.repeats(offer.vertex.day),
                amount=amount,
                cost=amount * price,
                **ordered,
            )
        )
    return sorted(found, key=lambda each: each.day)


def shortfalls(
    part: Part, calendar: Calendar, values: Floats, trades: Iterable[Trade]
) -> list[pb.Shortfall]:
    """Returns a Shortfall for each delivery that a solution leaves short, in order of day."""
    demands, recovery = part.campaign.demands, part.campaign.recovery
    upset, standing = (
        (len(recovery.keep.earlier.upsets), recovery.standing[1]) if recovery else (0, ())
    )
    return [
        pb.Shortfall(
            **listed_as("demand", part.campaign.demands, need.number),
            node=need.vertex.node,
            item=need.item,
            day=day_of(need.vertex),
            date=date_of(calendar, day_of(need.vertex)),
            repeats=0 if part.problem.elastic else part.problem.network.repeats(need.vertex.day),
            amount=standing[demands[need.number].entry].amount if standing else need.amount,
            upset=upset if demands[need.number].harm else None,
            short_by=amount,
            cost=amount * price,
        )
        for need, amount, price in _in_order(trades, values)
        if amount > _ROUNDING * need.amount or not demands[need.number].harm
    ]


def listed_as(field: str, listed: Sequence[Delivery], number: int) -> dict[str, Any]:
    """Returns the keyword arguments that tie a Purchase or Shortfall to its scenario entry.

    `field` maps to the index of the supply or demand, and "mission" to the name of any mission that
    lists it.
    """
    entry = listed[number]
    return {field: entry.entry, "mission": entry.mission}


def _ordered(supply: Delivery, day: int | None, calendar: Calendar) -> dict[str, Any]:
    if supply.lead_days is None or day is None:
        return {}
    order_day, number = supply.order_for(day)
    return {
        "order_day": order_day,
        "order_date": date_of(calendar, order_day),
        "order_number": number,
    }


def _in_order(trades: Iterable[Trade], values: Floats) -> list[tuple[Occurrence, float, float]]:
    taken = [
        (occurrence, min(amount, occurrence.amount), trade.price or 0.0)
        for trade in trades
        for occurrence, amount in zip(
            trade.occurrences, values[trade.columns].tolist(), strict=True
        )
        if amount > 0
    ]
    return sorted(taken, key=lambda entry: (entry[0].vertex.day, entry[0].number))
