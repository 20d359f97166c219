"""Checks that flights and stocks are at times that exist, and within the limits on their number."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from spacelane.v1 import scenario_pb2
from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.stacks import Replayed
from spacelane_service.audit.timetable import Timetable, occurrences


def check_times(plan: Plan, times: Timetable, findings: Findings) -> None:
    for flight in plan.flights:
        if fault := _flight_fault(flight, times):
            findings.add("timetable", place_of(flight), fault)
    for stock in plan.stocks:
        overnight = stock.days or stock.opens_cycle
        if overnight and times.storage[stock.node] == scenario_pb2.STORAGE_NONE:
            findings.add("storage", place_of(stock), "The node keeps nothing from day to day.")
        elif fault := _stock_fault(stock, times):
            findings.add("timetable", place_of(stock), fault)


def _day_fault(stack: Flight | Stock, times: Timetable) -> str | None:
    if stack.HasField("day") == times.is_static:
        return "In the static model nothing has a day, and in the others everything has."
    if times.is_cycle_alone and stack.day < times.setup_days:
        return "The fully periodic model has no setup."
    return None


def _flight_fault(flight: Flight, times: Timetable) -> str | None:
    route = times.routes[flight.route]
    if fault := _day_fault(flight, times):
        return fault
    if times.is_static:
        return None if times.merged_flights(route) else "The route never flies within the horizon."
    if flight.day not in times.leaves_on(route):
        return "The route does not leave on that day."
    if flight.slot not in times.slots(route):
        return "The route does not leave in that slot."
    if not times.is_periodic and flight.day + times.calendar_days(route) >= times.end_day:
        return "It arrives past the horizon."
    return None


def _stock_fault(stock: Stock, times: Timetable) -> str | None:
    if fault := _day_fault(stock, times):
        return fault
    if stock.opens_cycle:
        fits = times.is_periodic and (stock.day, stock.days) == (times.setup_days, 0)
        return None if fits else "Only a periodic plan has this stock: 0 days, as the setup ends."
    if times.is_static:
        return None if times.merged_holds(stock.node)[stock.days] else "No hold there is that long."
    last, next_day = times.sweeps[stock.node] - 1, times.events(stock.node).get(stock.day)
    if next_day is None or not 0 <= stock.slot <= last:
        return "The node has no such day and slot."
    if stock.days != (days := next_day - stock.day if stock.slot == last else 0):
        return f"The hold from there lasts {days} days, not {stock.days}."
    if stock.days and next_day == times.end_day and not times.is_periodic:
        return "It ends past the horizon."
    return None


def check_route_limits(
    flights: Sequence[tuple[Flight, Replayed]], times: Timetable, findings: Findings
) -> None:
    leaving_kg: dict[tuple[str, str], float] = defaultdict(float)
    for flight, replayed in flights:
        leaving_kg[flight.route, place_of(flight)] += replayed.mass_kg
    for (name, place), mass_kg in leaving_kg.items():
        if (route := times.routes[name]).HasField("max_mass_kg"):
            most_kg = route.max_mass_kg * (times.merged_flights(route) if times.is_static else 1)
            findings.at_most(
                "route_limit", place, mass_kg, most_kg, "{} kg leave; the limit is {} kg."
            )


def check_fleet_limits(plan: Plan, times: Timetable, findings: Findings) -> None:
    """In the two bounds vehicles can circle, so balance alone does not limit them."""
    used: Counter[tuple[str, str, str, int]] = Counter()
    stacks: list[Flight | Stock] = [*plan.flights, *plan.stocks]
    for stack in stacks:
        for vehicle, count in stack.vehicles.items():
            if times.is_static:
                length = f", {stack.days} days" if isinstance(stack, Stock) else ""
                used["fleet_limit", place_of(stack) + length, vehicle, _merged(stack, times)] += (
                    count
                )
            elif times.is_cycle_alone:
                used["boundary_fleet", "cycle boundary", vehicle, 1] += count * _crossings(
                    stack, times
                )
    end_day = times.end_day if times.is_static else times.setup_days
    for (rule, place, vehicle, merged), count in used.items():
        most = merged * _supplied(plan.scenario, vehicle, end_day)
        if count > most:
            findings.add(
                rule, place, f"It has {count} of {vehicle}; the limit is {most:g}.", count - most
            )


def _merged(stack: Flight | Stock, times: Timetable) -> int:
    if isinstance(stack, Flight):
        return times.merged_flights(times.routes[stack.route])
    return times.merged_holds(stack.node)[stack.days]


def _crossings(stack: Flight | Stock, times: Timetable) -> int:
    if isinstance(stack, Flight):
        return times.crossings(stack.day + times.calendar_days(times.routes[stack.route]))
    return int(stack.opens_cycle)


def _supplied(scenario: scenario_pb2.Scenario, vehicle: str, end_day: int) -> float:
    return sum(
        len(days) * (math.inf if supply.unlimited else supply.amount)
        for supply in scenario.supplies
        if supply.item == vehicle and (days := occurrences(supply, end_day))
    )
