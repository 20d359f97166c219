"""Checks that a plan shares the decisions that it must with another plan.

The other is an earlier plan that is partly kept, or the plan for another possible future.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from spacelane.v1.plan_pb2 import Cohort, Design, Flight, Keep, MissionRepeat, OwnTanks, Plan
from spacelane_service.audit.criteria import may_fall_short
from spacelane_service.audit.findings import Findings, figure
from spacelane_service.audit.money import order_of
from spacelane_service.audit.physics import contents
from spacelane_service.audit.recovery import planned_afresh
from spacelane_service.audit.timetable import Timetable, is_always_there

Trade = tuple[str, str, int, int]
"""A node, an item, the day of an order or shortfall, and the number of the order."""

Sums = dict[Trade, float]


def keep(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Reports where a plan departs from the decisions that it must keep of an earlier plan."""
    kept, until_day = plan.keep, plan.keep.until_day
    _same_designs("keep", plan.designs, kept.designs, findings)
    is_fresh = planned_afresh(kept, times)
    before = (x for x in kept.flights if x.arrival_day < times.end_day and not is_fresh(x))
    flown = [flight for flight in plan.flights if not is_fresh(flight)]
    _same_flights("keep", flown, before, until_day, findings, keeps_ages=bool(times.upsets))
    if sum(x.lost for x in plan.flights) != sum(x.lost for x in flown if x.day < until_day):
        findings.add("keep", "flights", "Only a flight that is kept can have been lost.")
    if not times.upsets:  # A recovery's starts are checked with its ways.
        starts = [each for each in kept.missions if each.mission in times.missions]
        _same_starts("keep", plan.missions, starts, until_day, findings)
    ordered, _ = _trades(
        Keep(purchases=(x for x in kept.purchases if x.HasField("order_day") or times.upsets))
    )
    for mine, theirs, word in zip(
        _trades(plan), _trades(kept), ("purchase", "shortfall"), strict=True
    ):
        possible = {
            key: amount
            for key, amount in theirs.items()
            if (word == "purchase" and key in ordered) or _has_price(word, key, plan, times)
        }
        end = kept.upset.day if times.upsets and word == "shortfall" else until_day
        _same_sums("keep", word, mine, possible, end, findings)


def agreement(plan: Plan, other: Plan, known_day: int, findings: Findings) -> None:
    """Reports where the plans for two futures differ before the day that tells them apart."""
    _same_designs("agreement", plan.designs, other.designs, findings)
    _same_flights("agreement", plan.flights, other.flights, known_day, findings)
    _same_starts("agreement", plan.missions, other.missions, known_day, findings)
    for mine, theirs, word in zip(
        _trades(plan), _trades(other), ("purchase", "shortfall"), strict=True
    ):
        _same_sums("agreement", word, mine, theirs, known_day, findings)
    for payer, flier in ((plan, other), (other, plan)):
        paid = {*payer.shared_development, *(name for f in payer.flights for name in f.vehicles)}
        flown = {*flier.shared_development, *(name for f in flier.flights for name in f.vehicles)}
        for vehicle in payer.scenario.vehicles:
            if vehicle.development_cost and vehicle.name in flown - paid:
                text = "One future flies it, and the other does not pay for its development."
                findings.add(
                    "agreement", f"design of {vehicle.name}", text, vehicle.development_cost
                )


def _same_designs(
    rule: str, mine: Sequence[Design], theirs: Sequence[Design], findings: Findings
) -> None:
    others = {design.vehicle: design for design in theirs}
    for design in mine:
        other = others.get(design.vehicle, design)
        sizes = ((d.dry_mass_kg, d.propellant_kg, d.payload_kg) for d in (design, other))
        if design.propulsion != other.propulsion or not all(map(_is_close, *sizes)):
            findings.add(rule, f"design of {design.vehicle}", "It is not the same design.")


def _same_flights(
    rule: str,
    mine: Iterable[Flight],
    theirs: Iterable[Flight],
    until_day: int,
    findings: Findings,
    keeps_ages: bool = True,
) -> None:
    unmatched: dict[tuple[str, int], list[Flight]] = defaultdict(list)
    for flight in theirs:
        if flight.day < until_day:
            unmatched[flight.route, flight.day].append(flight)
    odd = set()
    for flight in (flight for flight in mine if flight.day < until_day):
        alike = unmatched[flight.route, flight.day]
        if match := next(
            (other for other in alike if _is_same(flight, other, rule, keeps_ages)), None
        ):
            alike.remove(match)
        else:
            odd.add((flight.route, flight.day))
    for route, day in sorted(odd.union(key for key, left in unmatched.items() if left)):
        text = f"It leaves before day {until_day}, so its launcher and load must be the same."
        findings.add(rule, f"flight {route}, day {day}", text)


def _same_starts(
    rule: str,
    mine: Iterable[MissionRepeat],
    theirs: Iterable[MissionRepeat],
    until_day: int,
    findings: Findings,
) -> None:
    own, other = (
        {
            (each.mission, each.repeat, each.day)
            for each in listed
            if each.flown and each.day < until_day
        }
        for listed in (mine, theirs)
    )
    for name, repeat, day in sorted(own ^ other):
        text = f"It starts on day {day}, before day {until_day}, in only one of the two plans."
        findings.add(rule, f"mission {name}, repeat {repeat}", text)


def _is_same(flight: Flight, other: Flight, rule: str, keeps_ages: bool) -> bool:
    """Returns whether two flights have the same launcher, propulsion system and contents.

    Under the rule "keep", it ignores the own tanks, batches and ages that only one of the flights
    has, since a replan may have given a type own tanks or a life.
    """
    mine, theirs = contents(flight), contents(other)
    is_strict = rule != "keep"
    tanked = {t.vehicle for t in flight.own_tanks} & {t.vehicle for t in other.own_tanks}
    batched = _batched(flight) & _batched(other)
    aged = {each.vehicle for each in other.ages if each.HasField("age") and keeps_ages}
    for amounts, stack in ((mine, flight), (theirs, other)):
        parts = [(t, name, kg) for t in stack.own_tanks for name, kg in t.load.items()]
        parts = [part for part in parts if is_strict or part[0].vehicle in tanked]
        counts = [(c, str(c.age * (c.vehicle in aged)), c.count) for c in stack.ages]
        counts = [count for count in counts if is_strict or count[0].vehicle in batched | aged]
        listed: list[tuple[OwnTanks | Cohort, str, float]] = [*parts, *counts]
        for of, what, amount in listed:
            key = f"{of.vehicle}\0{of.batch_day * (of.vehicle in batched)}\0{what}"
            amounts[key] = amounts.get(key, 0) + amount
    roles = ((each.launcher, each.propulsion, each.lost) for each in (flight, other))
    return len(set(roles)) == 1 and all(
        _is_close(mine.get(name, 0), theirs.get(name, 0), other.mass_kg)
        for name in {*mine, *theirs}
    )


def _batched(flight: Flight) -> set[str]:
    return {each.vehicle for each in flight.ages if each.HasField("batch_day")}


def _trades(of: Plan | Keep) -> tuple[Sums, Sums]:
    bought: Sums = defaultdict(float)
    short: Sums = defaultdict(float)
    for purchase in of.purchases:
        day = purchase.order_day if purchase.HasField("order_day") else purchase.day
        bought[purchase.node, purchase.item, day, purchase.order_number] += purchase.amount
    for shortfall in (each for each in of.shortfalls if not each.HasField("upset")):
        short[shortfall.node, shortfall.item, shortfall.day, 0] += shortfall.short_by
    return bought, short


def _has_price(word: str, key: Trade, plan: Plan, times: Timetable) -> bool:
    node, item, day, number = key
    if word == "shortfall":
        priced = (d for d in plan.scenario.demands if d.HasField("shortfall_cost") and d.amount)
        is_due = any(
            (d.node, d.item) == (node, item) and day in times.days_of(d, day + 1) for d in priced
        )
        return is_due and may_fall_short(plan)
    return any(
        order_of(supply, offered, times) == (day, number)
        for _, _, supply in times.supplies
        if supply.HasField("cost") and (supply.node, supply.item) == (node, item)
        if supply.unlimited or supply.amount
        for offered in (
            times.events(node) if is_always_there(supply) else times.days_of(supply, times.end_day)
        )
    )


def _same_sums(
    rule: str, word: str, mine: Sums, theirs: Sums, until_day: int, findings: Findings
) -> None:
    for key in sorted({*mine, *theirs}):
        (node, item, day, _), own, other = key, mine.get(key, 0.0), theirs.get(key, 0.0)
        if day < until_day and not _is_close(own, other):
            text = f"It is {figure(own)}, but must match the other plan's {figure(other)}."
            findings.add(rule, f"{word} of {item} at {node}, day {day}", text, abs(own - other))


def _is_close(first: float, second: float, stack_kg: float = 0) -> bool:
    return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-10 * stack_kg)
