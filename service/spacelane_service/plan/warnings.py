"""Warns where a plan relies on a simplification of the model, and may not work in reality."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from spacelane._common.dates import day_in_words
from spacelane._common.recurrence import days_of
from spacelane._common.unrolling import unrolled
from spacelane._common.words import figure, in_series
from spacelane._history.itineraries import itineraries
from spacelane._history.leftovers import abandoned
from spacelane._history.missions import supplies_of
from spacelane._history.roles import crew_of, launch_sites, sources
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.network.graph import Network

_CYCLES_WALKED = 4
_TRACE = 1e-3


class _Finding(NamedTuple):
    field: str
    place: str  # or the item or vehicle that it is about
    facts: str
    remedy: str


def plan_warnings(plan: pb.Plan, network: Network) -> list[pb.Fault]:
    """Returns a warning for each unrealistic feature of a plan, such as abandoned crew.

    Each warning describes the first place where the trouble occurs, and lists the others.
    """
    if not plan.flyable:
        return []
    finders = (
        _abandoned_crew,
        _seatless_crew,
        _passed_capacities,
        _early_departures,
        _pumping,
        _after_the_end,
    )
    by_remedy: dict[str, dict[str, _Finding]] = defaultdict(dict)
    for finding in (finding for find in finders for finding in find(plan, network)):
        by_remedy[finding.remedy].setdefault(finding.place, finding)
    warnings = []
    for findings in by_remedy.values():
        first, *others = findings.values()
        places = in_series([each.place for each in others])
        likewise = f" The same goes for {places}." if others else ""
        text = f"{first.facts}{likewise} {first.remedy}"
        warnings.append(pb.Fault(field=first.field, description=text))
    return warnings


def _abandoned_crew(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    if not (crew := crew_of(plan.scenario)):
        return
    for left in sorted(abandoned(plan), key=lambda left: left.first_day):
        if left.item in crew:
            when = "on" if left.first_day == left.last_day else "in all, from"
            yield _Finding(
                f"commodities.{left.item}",
                f"{left.item} at {left.node}",
                f"{left.amount:g} {left.item} {'is' if left.amount == 1 else 'are'} abandoned at "
                f"{left.node} {when} {day_in_words(plan.scenario.calendar, left.first_day)}, as "
                "nothing asks for them later.",
                "To bring them home, add a demand for them at their home node.",
            )


def _seatless_crew(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    campaign, sites = network.campaign, launch_sites(plan.scenario)
    for name in crew_of(plan.scenario):
        theirs = [each for each in campaign.capacities if each.net_use.get(name, 0) > 0]
        for stock in plan.stocks:
            if not (stock.days and stock.load.get(name)) or stock.node in sites:
                continue
            aboard = {**stock.load, **stock.vehicles}
            has_seats = any(
                stock.node in each.nodes
                or sum(x * each.net_use.get(n, 0) for n, x in aboard.items()) <= 0
                for each in theirs
            )
            if not (has_seats if theirs else stock.vehicles):
                remedy = (
                    "Add the node to also_at of the capacity for their seats"
                    if theirs
                    else "Add a capacity of seats"
                )
                yield _Finding(
                    f"nodes.{stock.node}",
                    stock.node,
                    f"{stock.load[name]:g} {name} must wait here for {stock.days:,} days from "
                    f"{day_in_words(plan.scenario.calendar, stock.day)} with no seat.",
                    f"{remedy}, unless the node itself houses them.",
                )


def _passed_capacities(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    """Yields a warning for each capacity limit at a node that has no effect, as nothing waits.

    At a node a capacity limits only what waits there, so loads that arrive and fly straight on
    escape it.
    """
    campaign = network.campaign
    for capacity in (c for c in campaign.capacities if c.routes.isdisjoint(campaign.routes)):
        if not (capacity.at_node or capacity.provided_by):
            continue  # It forbids waiting, and so is the reason that nothing waits.
        users = {name for name, use in capacity.net_use.items() if use > 0}
        held = (s for s in plan.stocks if s.node in capacity.nodes)
        if any(users & {*stock.load, *stock.vehicles} for stock in held):
            continue
        flown = [flight for flight in plan.flights if users & {*flight.load, *flight.vehicles}]
        for node in sorted({flight.destination for flight in flown}.intersection(capacity.nodes)):
            if onward := sorted({flight.route for flight in flown if flight.origin == node}):
                yield _Finding(
                    f"capacities.{capacity.name}.only_at",
                    capacity.name,
                    f"It never applies, as what uses it passes through {node} without waiting.",
                    f"To limit what leaves, name {' and '.join(onward)} instead.",
                )


def _early_departures(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    """Yields a warning for each vehicle that leaves again before it could really be back.

    This can happen because flights inside a cluster (a group of nearby nodes) take no calendar time
    in the model. Each flight is taken to use the vehicles that have been back the longest.
    """
    campaign, end_day = network.campaign, _walk_end(network)
    # How many are at a node, by when they would really be there and the day that they set out.
    pools: dict[tuple[str, str], Counter[tuple[float, int]]] = defaultdict(Counter)
    for supply in (supply for supply in supplies_of(plan) if supply.item in campaign.vehicles):
        for day in days_of(supply, plan.scenario.calendar, end_day):
            pools[supply.node, supply.item][day, -1] += (
                10**9 if supply.unlimited else int(supply.amount)
            )
    for flight in unrolled(plan, plan.flights, end_day):
        route = campaign.routes[flight.route]
        days = flight.flight_days if flight.HasField("flight_days") else route.flight_days
        for name, count in flight.vehicles.items():
            pool = pools[flight.origin, name]
            for ready, since in sorted(pool):
                if not count:
                    break
                if since < 0 and ready > flight.day:
                    continue
                taken = min(pool[ready, since], count)
                pool[ready, since], count = pool[ready, since] - taken, count - taken
                if not pool[ready, since]:
                    del pool[ready, since]  # Or each flight would go through all before it.
                is_same_day = since == flight.day  # as a cluster is meant to allow
                if taken and ready > flight.day and not is_same_day:
                    yield _too_soon(plan, name, flight, ready, since)
                real = (max(ready, flight.day) if is_same_day else flight.day) + days
                arrival = (real, flight.day) if route.within_cluster else (flight.arrival_day, -1)
                pools[flight.destination, name][arrival] += taken


def _too_soon(plan: pb.Plan, name: str, flight: pb.Flight, ready: float, since: int) -> _Finding:
    fleet = math.ceil((ready - since) / (flight.day - since))
    return _Finding(
        f"vehicles.{name}",
        name,
        f"A {name} leaves {flight.origin} again on "
        f"{day_in_words(plan.scenario.calendar, flight.day)}, before it could be back: the "
        f"flights that it began on day {since} take {ready - since:g} days, which a cluster does "
        f"not count. This would take {fleet} such vehicles.",
        "Put those nodes in separate clusters.",
    )


def _pumping(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    """Yields a warning for each node where a plan assumes refuelling that may not be possible.

    There is no warning for filling a depot, for filling up where the propellant is supplied or
    made, or for a node in the vehicle's `refuels_at`.
    """
    meant, by_node, vehicles = sources(plan.scenario), defaultdict(list), network.campaign.vehicles
    for each in itineraries(plan, _walk_end(network)).refuellings:
        if allowed := vehicles[each.vehicle].refuels_at:
            is_meant = each.node in allowed
        elif vehicles[each.vehicle].tank_only:
            is_meant = True
        else:
            is_meant = all((each.node, item) in meant for item in each.mass_kg)
        if not is_meant:
            by_node[each.node].append(each)
    for node, (first, *later) in by_node.items():
        again = ", and there are later refuellings" if later else ""
        remedy = "If it cannot be refuelled there, list where it can in its refuels_at."
        if vehicles[first.vehicle].refuels_at:
            remedy = (
                "Vehicles of one type share their tanks. To part them, give the type a life in "
                "days and supply each on a day of its own."
            )
        yield _Finding(
            f"nodes.{node}.storage",
            node,
            f"{figure(sum(first.mass_kg.values()))} kg of {' and '.join(sorted(first.mass_kg))} is "
            f"pumped into {first.unit} here on {day_in_words(plan.scenario.calendar, first.day)}"
            f"{again}.",
            remedy,
        )


def _after_the_end(plan: pb.Plan, network: Network) -> Iterator[_Finding]:
    campaign, calendar = network.campaign, network.campaign.calendar
    late_kg, count = 0.0, 0
    if not network.is_periodic:
        return
    for flight in plan.flights:
        beyond = (
            flight.arrival_day + (flight.repeats - 1) * calendar.period_days - calendar.horizon_days
        )
        times = min(beyond // calendar.period_days + 1, flight.repeats) if beyond >= 0 else 0
        late_kg, count = late_kg + times * flight.mass_kg, count + times
    # Plants, seats and safety stocks that remain have served all along.
    lasting = {p.driver for p in campaign.processes} | {
        d.item for d in campaign.demands if d.stay_days
    }
    lasting.update(name for c in campaign.capacities for name, use in c.net_use.items() if use < 0)
    stock_kg = sum(
        amount * campaign.unit_mass_kg(name)
        for stock in plan.stocks
        for name, amount in stock.load.items()
        if stock.opens_cycle and name not in lasting
    )
    flights = f"{count:,} {'flight' if count == 1 else 'flights'}"
    parts = [f"{figure(late_kg)} kg on {flights} still under way"] if count else []
    if stock_kg > _TRACE * plan.imleo.per_cycle_kg:
        parts.append(f"{figure(stock_kg)} kg in stock")
    if parts:
        yield _Finding(
            "calendar.cycles",
            "",
            f"The last cycle prepares for one that never comes. When the campaign ends, on "
            f"{day_in_words(plan.scenario.calendar, calendar.horizon_days)}, "
            f"{' and '.join(parts)} serve only after the end.",
            "The totals include what that took; the time-expanded model leaves it out.",
        )


def _walk_end(network: Network) -> int:
    """Returns the day up to which a plan's flights are followed in looking for warnings.

    For a periodic plan that is far enough for every cycle to be like the one before. For any other
    plan it is the whole horizon.
    """
    campaign, calendar = network.campaign, network.campaign.calendar
    longest = max((leg.calendar_days for leg in campaign.legs), default=0)
    settled = calendar.setup_days + longest + _CYCLES_WALKED * calendar.period_days
    return min(calendar.horizon_days, settled) if network.is_periodic else calendar.horizon_days
