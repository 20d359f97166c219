"""Checks what only a recovery has: stand-downs, development, shortages and the three harms."""

import math
from collections import defaultdict
from collections.abc import Callable

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.attempts import last_kept_day
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.overdue import overdue_person_days
from spacelane_service.audit.timetable import Timetable, lift_kg


def planned_afresh(keep: pb.Keep, times: Timetable) -> Callable[[pb.Flight], bool]:
    """Returns a test of whether a flight leaves from where the lost stack could have been."""
    upset, reached = keep.upset, set[tuple[str, int]]()

    def departure(route: str, slot: int) -> tuple[str, int]:
        return route, slot if route in times.routes and times.is_local(times.routes[route]) else 0

    def landing(name: str, slot: int) -> list[tuple[str, int]]:
        route = times.routes[name]
        takes_days = times.calendar_days(pb.Flight(route=name, day=upset.day))
        return [] if takes_days else [(route.destination, departure(name, slot)[1])]

    fresh = set()
    pending = landing(upset.route, upset.slot) if upset.route in times.routes else []
    while pending:
        node, slot = here = pending.pop()
        if here in reached or slot >= times.sweeps[node]:
            continue
        reached.add(here)
        pending.append((node, slot + 1))
        for name, route in times.routes.items():
            leg = times.leg(pb.Flight(route=name, day=upset.day))
            lifts = (lift_kg(each, name, leg) for each in times.scenario.launchers)
            is_open = route.origin == node and upset.day in times.leaves_on(route)
            is_open &= leg.c3_km2_s2 is None or any(kg is not None for kg in lifts)
            if is_open and slot in times.slots(route):
                fresh.add(departure(name, slot))
                pending += landing(name, slot)
    fresh -= {departure(x.route, x.slot) for x in keep.flights if x.lost and x.day == upset.day}
    return lambda flight: flight.day == upset.day and departure(flight.route, flight.slot) in fresh


def check_shortages(plan: pb.Plan, times: Timetable, findings: Findings) -> None:
    """Checks each demand and stay outside missions that a recovery leaves short."""
    counted = {c.name for c in plan.scenario.commodities if c.integer}
    counted.update(each.name for each in plan.scenario.vehicles)
    now = len(times.upsets) - 1
    for is_stay, own, kept in (
        (False, plan.shortfalls, plan.keep.shortfalls),
        (True, plan.recovery.short_stays, plan.keep.earlier.short_stays),
    ):
        listed, missing = (
            [x for x in own if is_stay or x.HasField("upset")],
            defaultdict[object, float](float),
        )
        earlier = [x for x in kept if x.HasField("upset")]
        if sorted(map(str, earlier)) != sorted(str(x) for x in listed if x.upset < now):
            findings.add("keep", "shortfalls", "What earlier recoveries left short must stay so.")
        for each in listed:
            place = f"shortfall of {each.item} at {each.node}, day {each.day}"
            demand = dict(enumerate(plan.scenario.demands)).get(each.demand)
            if not (
                demand
                and (demand.node, demand.item, "") == (each.node, each.item, each.mission)
                and bool(demand.stay_days) == is_stay
                and each.day in times.days_of(demand, times.end_day)
            ):
                findings.add("shortfall", place, "The scenario has no such demand on that day.")
                continue
            is_open = each.day + max(demand.stay_days - 1, 0) >= times.upsets[now].day
            if each.upset == now and (demand.HasField("shortfall_cost") or not is_open):
                findings.add("shortfall", place, "It has a price, or was over before the upset.")
            is_whole = each.item not in counted or each.short_by % 1 == 0
            if not (0 < each.short_by < math.inf and is_whole and not each.cost):
                findings.add("amounts", place, "Its amount or its cost is out of range.")
            missing[each.demand, each.day] += each.short_by
            text = "It comes to {}, but only {} is due."
            findings.at_most(
                "shortfall", place, missing[each.demand, each.day], demand.amount, text
            )


def check_recovery(plan: pb.Plan, times: Timetable, findings: Findings) -> None:
    """Checks a recovery's stand-downs, its development, and the harm that it reports."""
    if not times.upsets:
        return
    is_fresh = planned_afresh(plan.keep, times)
    for flight in (each for each in plan.flights if each.launcher):
        for upset in (each for each in times.upsets if each.launcher == flight.launcher):
            days_after = flight.day - upset.day
            if 0 < days_after <= upset.stand_down_days or (not days_after and is_fresh(flight)):
                text = f"Its launcher stands down after the loss on day {upset.day}."
                findings.add("stand_down", place_of(flight), text)
    flown = {name for flight in plan.flights for name in flight.vehicles}
    for vehicle in plan.scenario.vehicles if last_kept_day(plan.keep.upset) >= 0 else ():
        pays = vehicle.name in flown or vehicle.name in plan.shared_development
        if vehicle.development_cost and pays != (vehicle.name in plan.keep.developed):
            text = "A recovery pays for just the development that the earlier plan paid for."
            findings.add("keep", f"design of {vehicle.name}", text)
    lost, overrun = _lost_and_overrun(plan, times)
    for name, true in (
        ("overdue", overdue_person_days(plan, times, is_fresh)),
        ("lost", lost),
        ("overrun", overrun),
        ("total_lost", plan.keep.earlier.total_lost + lost),
        ("total_overrun", plan.keep.earlier.total_overrun + overrun),
    ):
        findings.reported("recovery", name, getattr(plan.recovery, name), true, 1e-3)
    listed = sum(each.count * (each.end_day - each.day) for each in plan.recovery.overdue_crew)
    findings.reported("recovery", "the sum of overdue_crew", listed, plan.recovery.overdue)


def _lost_and_overrun(plan: pb.Plan, times: Timetable) -> tuple[float, float]:
    now, lost, overrun = len(times.upsets) - 1, 0.0, 0.0
    for repeat in plan.missions:
        for each in (each for each in repeat.setbacks if each.upset == now):
            if each.way in (pb.WAY_DROPPED, pb.WAY_GIVEN_UP):
                lost += 1
            elif each.way == pb.WAY_STARTED_LATE:
                counted = [times.starts[repeat.mission, repeat.repeat][-1]]
                counted += (earlier.day for earlier in repeat.setbacks if earlier.upset < now)
                overrun += max(each.day - max(counted), 0)
            else:
                overrun += each.day - each.from_day
    crew = {each.name for each in plan.scenario.commodities if each.crew}
    for short in (*plan.shortfalls, *plan.recovery.short_stays):
        if short.HasField("upset") and short.upset == now:
            demand = plan.scenario.demands[short.demand]
            if demand.stay_days and demand.item not in crew:
                days = short.day + demand.stay_days - max(short.day, times.upsets[now].day)
                overrun += days * short.short_by / demand.amount
            else:
                lost += short.short_by / demand.amount
    return lost, overrun
