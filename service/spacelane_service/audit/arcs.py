"""Checks that a plan's flights and stocks keep to the timetable and to route and fleet limits."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from spacelane.v1 import scenario_pb2
from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.physics import Physics, Replayed
from spacelane_service.audit.starts import moved
from spacelane_service.audit.timetable import Timetable


def check_times(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Reports each flight or stock on a day or slot that the scenario does not allow.

    It also reports a flight that needs a burn but names no known propulsion system.
    """
    systems = {system.name for system in plan.scenario.propulsion}
    for flight in plan.flights:
        if fault := _flight_fault(flight, times):
            findings.add("timetable", place_of(flight), fault)
        elif times.leg(flight).delta_v_km_s and flight.propulsion not in systems:
            findings.add("burn", place_of(flight), "It needs a burn, and names no known system.")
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
        return None if times.merged_flights(flight) else "The route never flies within the horizon."
    if flight.day not in times.leaves_on(route):
        return "The route does not leave on that day."
    if flight.slot not in times.slots(route):
        return "The route does not leave in that slot."
    if not times.is_periodic and flight.day + times.calendar_days(flight) >= times.end_day:
        return "It arrives past the horizon."
    return None


def _stock_fault(stock: Stock, times: Timetable) -> str | None:
    if fault := _day_fault(stock, times):
        return fault
    if stock.opens_cycle:
        fits = times.is_periodic and (stock.day, stock.days) == (times.setup_days, 0)
        return None if fits else "opens_cycle needs a periodic plan, day = setup_days and 0 days."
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


def route_limit(
    flights: Sequence[tuple[Flight, Replayed]], times: Timetable, findings: Findings
) -> None:
    """Reports each departure whose flights together exceed the route's mass limit.

    It also reports a departure on which several flights use the same propulsion system, if that
    system is in a capacity's `provided_by`.
    """
    departures: dict[tuple[object, ...], list[tuple[Flight, Replayed]]] = defaultdict(list)
    for flight, replayed in flights:
        departures[flight.route, flight.day, flight.slot, times.leg(flight)].append(
            (flight, replayed)
        )
    for stacks in departures.values():
        first, mass_kg = stacks[0][0], sum(replayed.mass_kg for _, replayed in stacks)
        for system, count in Counter(replayed.system for _, replayed in stacks).items():
            if count > 1 and any(system in each.provided_by for each in times.scenario.capacities):
                text = f"{system} provides a capacity, so it may burn in one stack per departure."
                findings.add("room", place_of(first), text)
        if (route := times.routes[first.route]).HasField("max_mass_kg"):
            most_kg = route.max_mass_kg * (times.merged_flights(first) if times.is_static else 1)
            text = "{} kg leave; the limit is {} kg."
            findings.at_most("route_limit", place_of(first), mass_kg, most_kg, text)


def rendezvous(
    flights: Sequence[tuple[Flight, Replayed]], physics: Physics, findings: Findings
) -> None:
    """Reports each day on which several stacks arrive at a node that allows no rendezvous."""
    times, arrivals = physics.times, Counter[tuple[str, int]]()
    lonely = {n.name for n in times.scenario.nodes if n.HasField("rendezvous") and not n.rendezvous}
    crossings = (_crossings(flight, times) for flight, _ in flights if times.is_periodic)
    last = times.end_day + times.period_days * max(crossings, default=0)
    for flight, true in () if times.is_static else flights:
        systems = {physics.designs[name].propulsion for name, n in flight.vehicles.items() if n}
        node, day = times.routes[flight.route].destination, flight.day + times.calendar_days(flight)
        if node not in lonely or not (flight.launcher or true.system in systems):
            continue
        if times.is_periodic and flight.day >= times.setup_days:
            # A cycle's flight arrives in every cycle, from that of its own arrival on.
            arrivals.update((node, each) for each in range(day, last, times.period_days))
        else:
            arrivals[node, day] += 1
    for (node, day), count in sorted(arrivals.items()):
        if count > 1:
            text = f"{count} stacks arrive, but the node allows no rendezvous."
            findings.add("rendezvous", f"{node}, day {day}", text, count - 1)


def fleet_limit(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Reports each arc of a static plan that carries more vehicles than are supplied.

    In the static model vehicles can go round in a loop, so mass balance alone does not limit them.
    """
    used: Counter[tuple[str, object, str, int]] = Counter()
    stacks: list[Flight | Stock] = [*plan.flights, *plan.stocks] if times.is_static else []
    for stack in stacks:
        if isinstance(stack, Flight):
            arc: tuple[str, object] = f"flight {stack.route}", times.leg(stack)
        else:
            arc = f"{place_of(stack)}, {stack.days} days", None
        for vehicle, count in stack.vehicles.items():
            used[*arc, vehicle, merged(stack, times)] += count
    for (place, _, vehicle, arcs), count in used.items():
        most = arcs * _supplied(times, vehicle, times.end_day)
        _at_most("fleet_limit", place, vehicle, count, most, findings)


def boundary_fleet(plan: Plan, times: Timetable, findings: Findings) -> None:
    """Reports a fully periodic plan that carries too many vehicles from cycle to cycle.

    The limit for each vehicle type is the number supplied during the setup.
    """
    crossing: Counter[str] = Counter()
    stacks: list[Flight | Stock] = [*plan.flights, *plan.stocks] if times.is_cycle_alone else []
    for stack in stacks:
        for vehicle, count in stack.vehicles.items():
            crossing[vehicle] += count * _crossings(stack, times)
    for vehicle, count in crossing.items():
        most = _supplied(times, vehicle, times.setup_days)
        _at_most("boundary_fleet", "cycle boundary", vehicle, count, most, findings)


def _at_most(rule: str, place: str, name: str, count: int, most: float, findings: Findings) -> None:
    if count > most:
        findings.add(rule, place, f"It has {count} of {name}; the limit is {most:g}.", count - most)


def merged(stack: Flight | Stock, times: Timetable) -> int:
    """Returns how many dated flights or waits one flight or stock of a static plan stands for.

    The static model has no days, so it merges all like departures, or all like waits, into one arc.
    """
    if isinstance(stack, Flight):
        return times.merged_flights(stack)
    return times.merged_holds(stack.node)[stack.days]


def _crossings(stack: Flight | Stock, times: Timetable) -> int:
    if isinstance(stack, Flight):
        return times.crossings(stack.day + times.calendar_days(stack))
    return int(stack.opens_cycle)


def _supplied(times: Timetable, vehicle: str, end_day: int) -> float:
    """Returns how many vehicles of a type are supplied before end_day.

    Each repeat of a mission, flown or not, adds what its earliest start supplies.
    """
    supplies = list(times.scenario.supplies)
    for (name, _), days in times.starts.items():
        supplies += [moved(supply, days[0]) for supply in times.missions[name].supplies]
    return sum(
        len(supplied) * (math.inf if supply.unlimited else supply.amount)
        for supply in supplies
        if supply.item == vehicle and (supplied := times.days_of(supply, end_day))
    )
