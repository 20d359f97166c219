"""Reads the decisions that an earlier plan took, and fixes some of them in a MILP."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from spacelane._common.unrolling import is_periodic, order_day, unrolled_missions
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import TIMELESS, Arc, FlightKey, Network, flight_key
from spacelane_service.program.builder import ONCE, Builder
from spacelane_service.program.cuts.launch_order import rank_weights
from spacelane_service.program.decisions import (
    Choice,
    Decision,
    Key,
    flight_keys,
    source_of,
    trade_decisions,
)
from spacelane_service.program.labels import POOLED, Label, Role
from spacelane_service.program.milp import Milp
from spacelane_service.program.part import Part
from spacelane_service.program.problem import Pin
from spacelane_service.program.stack import Stack

_LEEWAY = 1e-8  # for the rounding in a saved plan


class Taken(NamedTuple):
    """Records an earlier plan's decisions as amounts, keyed like the variables of a new MILP.

    `fits` is whether that MILP has variables for every flight, load and mission start of the plan.
    """

    amounts: Mapping[Key, float]  # A decision that is not here was 0.
    fits: bool  # The program has a place for every flight, load and start.


def taken_in(record: pb.Plan | pb.Keep, part: Part) -> Taken:
    """Returns an earlier plan's loads, launches, trades and mission starts, keyed for a MILP.

    Trades are purchases and shortfalls. `record` is a whole plan, or the portion that a replan
    keeps. `part` is one scenario's share of the MILP.
    """
    amounts, placed, fits = defaultdict[Key, float](float), set[int](), True
    flights = (
        list(record.flights) if isinstance(record, pb.Plan) else kept_flights(record, part.network)
    )
    for stack, arc, flight in _matches(part, record, flights):
        own = dict[object, float]([*flight.load.items(), *flight.vehicles.items()])
        fits &= own.keys() <= stack.amounts.keys()
        placed.add(id(flight))
        for key, day in flight_keys(stack, arc):
            parts = _of_batches(flight, part.network, day - flight.day)
            for subject, amount in (*own.items(), *parts, ("", flight.launches)):
                amounts[key, subject] += amount
    for bought in record.purchases:
        amounts[_key_of(bought, part)] += bought.amount
    fits &= isinstance(record, pb.Plan) or not lost_orders(record, part)
    for short in (each for each in record.shortfalls if not each.HasField("upset")):
        amounts[Choice.SHORTFALL, short.node, short.item, short.day, 0] += short.short_by
    is_plan, starts = isinstance(record, pb.Plan), {start[:3] for start in part.schedule.starts}
    repeats = (
        unrolled_missions(record, part.network.span.stop)
        if isinstance(record, pb.Plan)
        else record.missions
    )
    for each in (each for each in repeats if each.mission in part.campaign.missions):
        if each.flown or not is_plan:
            amounts[Choice.START, each.mission, each.repeat, each.day] = 1
            is_free = bool(part.campaign.recovery)  # Its ways already follow from its past.
            fits &= is_free or (each.mission, each.repeat, each.day) in starts
        else:
            amounts[Choice.SKIP, each.mission, each.repeat] = 1
    return Taken(amounts, fits and len(placed) == len(flights))


def lost_orders(keep: pb.Keep, part: Part) -> list[pb.Purchase]:
    """Returns the kept orders that the scenario no longer offers.

    Outside a recovery, only the orders of supplies with a lead time count.
    """
    offered = {decision.key for decision in trade_decisions(part)}
    orders = (x for x in keep.purchases if x.HasField("order_day") or keep.HasField("upset"))
    return [each for each in orders if _key_of(each, part) not in offered]


def _key_of(bought: pb.Purchase, part: Part) -> Key:
    order, source = order_day(bought), source_of(part, bought.mission, bought.supply)
    return Choice.PURCHASE, bought.node, bought.item, order, bought.order_number, *source


def _of_batches(flight: pb.Flight, network: Network, shift: int) -> Iterator[tuple[object, float]]:
    """Yields a flight's own tanks, batches and ages, as if it left `shift` days later."""

    def batch(of: pb.OwnTanks | pb.Cohort) -> tuple[str, int | None]:
        is_dated = of.HasField("batch_day") and of.vehicle in network.batches
        return of.vehicle, of.batch_day + shift if is_dated else None

    for tanks in flight.own_tanks:
        yield from (((*batch(tanks), name), kg) for name, kg in tanks.load.items())
    for cohort in (each for each in flight.ages if each.vehicle in network.lives):
        older = range(cohort.age, network.lives[cohort.vehicle].flights)
        yield from (((*batch(cohort), what), cohort.count) for what in ("", *older))


def recorded(decisions: Iterable[Decision], keep: pb.Keep) -> Iterator[Decision]:
    """Yields the decisions that a kept past records, which leaves out some ages and batches.

    News may have given a type a life, or a life in days, that the earlier plan did not count.
    """
    cohorts = [each for flight in keep.flights for each in flight.ages]
    known = {
        Choice.BATCH: {each.vehicle for each in cohorts if each.HasField("batch_day")},
        Choice.AGE: {each.vehicle for each in cohorts if each.HasField("age")},
    }
    for each in decisions:
        if each.choice not in known or cast(Key, each.key[1])[0] in known[each.choice]:
            yield each


def holding(
    milp: Milp, decisions: Iterable[Decision], amounts: Mapping[Key, float], at_most: bool = False
) -> Milp:
    """Returns a copy of a MILP with some decision variables fixed at given amounts.

    With `at_most`, the amounts are only upper bounds. A decision with no amount is fixed at 0.
    """
    builder, by_key = Builder(milp.mass_unit_kg, milp), defaultdict(list)
    for decision in decisions:
        by_key[decision.key].append(decision.column)
    single = {key: columns[0] for key, columns in by_key.items() if len(columns) == 1}
    at, taken = np.array([*single.values()], int), np.array([amounts.get(k, 0.0) for k in single])
    leeway, floor = np.where(milp.integer[at], 0, _LEEWAY) * taken, 0 if at_most else 1
    for key in (key for key in by_key if key not in single):  # Only their sum is known.
        for sign, factor in ((1, 1 + _LEEWAY), (-1, floor * (_LEEWAY - 1))):
            builder.rows(
                Label("keep", key), ONCE, [(by_key[key], sign)], factor * amounts.get(key, 0)
            )
    summed = milp if len(single) == len(by_key) else builder.finish()
    if at_most:
        return summed.capped(at, taken + leeway)
    # A solver's presolve mishandles a range as narrow as the leeway. So the amounts are fixed, and
    # a row gives way only where their rounding alone would break it.
    exact, kept = np.clip(milp.upper[at], taken - leeway, taken), summed.matrix[:, at]
    lacking = kept @ exact - summed.rhs
    is_rounding = ~summed.equal & (lacking > 0) & (lacking <= abs(kept) @ leeway)
    loosened = summed.rhs + lacking * is_rounding
    return replace(summed, rhs=loosened).capped(at, exact).at_least(at, exact)


def pins_of(campaign: Campaign, flights: Sequence[pb.Flight]) -> dict[FlightKey, Pin]:
    """Returns the items carried and the launcher counts of some flights, by departure.

    A MILP that is to reproduce those flights must have variables for them, even if they look
    useless.
    """
    return {
        key: Pin(
            frozenset(item for flight in alike for item in (*flight.load, *flight.vehicles)),
            Counter(flight.launcher for flight in alike),
            frozenset(_role(flight, alike[:at]) for at, flight in enumerate(alike) if flight.lost),
        )
        for key, alike in _by_departure(campaign, flights).items()
    }


def _role(flight: pb.Flight, before: Sequence[pb.Flight]) -> Role:
    """Returns the role of a flight's stack, given the flights before it at its departure."""
    ordinal = sum(each.launcher == flight.launcher for each in before)
    return Role(flight.propulsion, flight.launcher, ordinal if flight.launcher else POOLED)


def kept_flights(keep: pb.Keep, network: Network) -> list[pb.Flight]:
    """Returns the flights of an earlier plan that a network must have just as they were.

    It leaves out those that a recovery plans afresh. Unless the network is periodic, it also leaves
    out those that land after the horizon.
    """
    routes, end_day = network.campaign.routes, network.campaign.calendar.horizon_days
    return [
        each
        for each in keep.flights
        if network.is_periodic or each.arrival_day < end_day
        if each.route not in routes
        or flight_key(routes[each.route], each.day, each.slot) not in network.fresh
    ]


def _matches(
    part: Part, record: pb.Plan | pb.Keep, flights: Sequence[pb.Flight]
) -> Iterator[tuple[Stack, Arc, pb.Flight]]:
    """Yields (stack, arc, flight) for each place in the MILP that an earlier flight maps to.

    A flight in a periodic plan's cycle maps to its place in every cycle.
    """
    departures, places = _by_departure(part.campaign, flights), defaultdict(list)
    cycle = (
        record.scenario.calendar if isinstance(record, pb.Plan) and is_periodic(record) else None
    )
    for stack in (stack for stack in part.stacks if stack.sample.route):
        for arc in stack.arcs:
            places[arc, stack.role.launcher].append(stack)
    for (arc, launcher), stacks in places.items():
        route, day, slot = arc.keys[0]
        if cycle and day >= cycle.setup_days:
            day = cycle.setup_days + (day - cycle.setup_days) % cycle.period_days
        alike = [f for f in departures.get((route, day, slot), ()) if _is_on(f, arc, launcher)]
        for ordinal, flight in enumerate(alike):
            own = (s for s in stacks if s.role.system == flight.propulsion)
            if found := next((s for s in own if s.role.ordinal in (ordinal, POOLED)), None):
                yield found, arc, flight


def _by_departure(
    campaign: Campaign, flights: Sequence[pb.Flight]
) -> Mapping[FlightKey, Sequence[pb.Flight]]:
    """Returns flights grouped by departure: route, day and slot (a step within the day).

    Each group is sorted by weighted load, largest first, which is the order that the solver gives
    to launches.
    """
    weights, grouped = rank_weights(campaign), defaultdict(list)

    def rank(flight: pb.Flight) -> float:
        amounts = (*flight.load.items(), *flight.vehicles.items())
        return sum(amount * weights.get(name, 0) for name, amount in amounts)

    for flight in sorted(flights, key=rank, reverse=True):
        if route := campaign.routes.get(flight.route):
            day = flight.day if flight.HasField("day") else TIMELESS
            grouped[flight_key(route, day, flight.slot)].append(flight)
    return grouped


def _is_on(flight: pb.Flight, arc: Arc, launcher: str) -> bool:
    """Returns whether a flight matches a launcher and the leg of the route that an arc flies.

    In the static model, only delta-v, flight time and C3 tell the legs of a route apart.
    """
    assert arc.route
    figures = (flight.delta_v_km_s, flight.flight_days)
    own = (arc.route.listed_delta_v_km_s or 0, arc.days)
    is_other_leg = arc.tail.day == TIMELESS and (
        (flight.HasField("flight_days") and not np.allclose(figures, own, rtol=1e-3))
        or not np.isclose(flight.c3_km2_s2, arc.route.c3_km2_s2 or 0, rtol=1e-3)
    )
    return flight.launcher == launcher and not is_other_leg
