"""Checks that an item demanded with `stay_days` remains at its node for all of those days."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from spacelane.v1.plan_pb2 import Plan, Stock
from spacelane.v1.scenario_pb2 import Demand
from spacelane_service.audit.attempts import once
from spacelane_service.audit.findings import Findings, figure
from spacelane_service.audit.physics import Replayed
from spacelane_service.audit.timetable import BEFORE_CYCLE, Timetable


def staying(demand: Demand, day: int, slot: int, times: Timetable) -> float:
    """Returns the amount that a demand with `stay_days` needs to have at its node at a time.

    The time is a day and a slot, which is a step within that day.
    """
    last_slot = times.sweeps[demand.node] - 1
    starts = times.days_of(demand, day + 1)
    recent = starts[-(demand.stay_days // (demand.every_days or 1) + 2) :]
    covering = (
        (start, last_slot) <= (day, slot) < (start + demand.stay_days, 0) for start in recent
    )
    return demand.amount * sum(covering)


def reliefs(plan: Plan, times: Timetable) -> list[tuple[Demand, int]]:
    """Returns the stays, or parts of stays, that recoveries drop, each with its upset's day."""
    found = list(times.aborted_stays)
    for each in plan.recovery.short_stays:
        found.append(
            (once(plan.scenario.demands[each.demand], each.day), times.upsets[each.upset].day)
        )
        found[-1][0].amount = each.short_by
    return found


def stay(
    plan: Plan, stocks: Sequence[tuple[Stock, Replayed]], times: Timetable, findings: Findings
) -> None:
    """Reports each time that less of an item waits at a node than `stay_days` demands require."""
    stays: dict[tuple[str, str, str], list[Demand]] = defaultdict(list)
    for _, _, demand in times.demands:
        if demand.stay_days and not times.is_static:
            stays[demand.node, demand.item, demand.in_tanks_of].append(demand)
    holds: dict[tuple[str, int, int], list[tuple[Stock, Replayed]]] = defaultdict(list)
    for stock, true in stocks:
        holds[stock.node, stock.day, BEFORE_CYCLE if stock.opens_cycle else stock.slot].append(
            (stock, true)
        )
    dropped = reliefs(plan, times)
    for (node, item, owner), demands in stays.items():
        eased = [
            x for x in dropped if (x[0].node, x[0].item, x[0].in_tanks_of) == (node, item, owner)
        ]
        for day, slot in _holds(node, times):
            asked = max(
                sum(staying(demand, when, slot, times) for demand in demands)
                for when in _like_days(day, max(d.stay_days for d in demands), times)
            )
            whole = asked
            for part, since in eased:
                end = times.events(node)[day] if slot == times.sweeps[node] - 1 else day
                asked -= staying(part, day, slot, times) * (day >= since or end > since)
            there = [_kept(*each, item, owner) for each in holds.get((node, day, slot), ())]
            leaving, arriving = (sum(each[end] for each in there) for end in (0, 1))
            if findings.exceeds(
                asked, least := min(leaving, arriving), max(leaving, arriving, whole * bool(eased))
            ):
                where = f" in the tanks of {owner}" if owner else ""
                text = f"{figure(asked)} of {item} must stay{where}, and {figure(least)} does."
                findings.add("stay", f"{node}, day {day}", text, asked - least)


def _kept(stock: Stock, true: Replayed, item: str, owner: str) -> tuple[float, float]:
    """Returns what a stock has of an item at its start and its end, in `owner`'s tanks if any."""
    if not owner:
        ends = ({**true.common, **stock.vehicles}, {**true.arriving, **stock.vehicles})
        return ends[0].get(item, 0), ends[1].get(item, 0)
    pairs = zip(stock.own_tanks, true.own_arriving, strict=True)
    own = [(t.load.get(item, 0), end.get(item, 0)) for t, end in pairs if t.vehicle == owner]
    return sum(start for start, _ in own), sum(end for _, end in own)


def _holds(node: str, times: Timetable) -> Iterator[tuple[int, int]]:
    if times.is_periodic:
        yield times.setup_days, BEFORE_CYCLE
    for day, next_day in times.events(node).items():
        if day >= times.setup_days or not times.is_cycle_alone:
            goes_on = times.is_periodic or next_day < times.end_day
            yield from ((day, slot) for slot in range(times.sweeps[node] - 1 + goes_on))


def _like_days(day: int, longest_days: int, times: Timetable) -> list[int]:
    """Returns the campaign days on which to check a wait at a node against `stay_days` demands.

    That is `day` itself, unless the wait is in a periodic plan's cycle. Such a wait recurs, so it
    is checked in the first cycle and in a cycle so late that every stay has begun.
    """
    if not times.is_periodic or day < times.setup_days:
        return [day]
    late = day + times.period_days * (2 + longest_days // times.period_days)
    return [late] if times.is_cycle_alone else [day, late]
