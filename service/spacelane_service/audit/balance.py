"""Checks mass balance: whatever leaves a node or meets a demand must be at that node."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane_service.audit import lots
from spacelane_service.audit.findings import Findings, figure
from spacelane_service.audit.lots import Lot
from spacelane_service.audit.physics import Physics, Replayed
from spacelane_service.audit.stays import reliefs, staying
from spacelane_service.audit.timetable import BEFORE_CYCLE, Timetable, is_always_there


def balance(
    plan: Plan,
    flights: Sequence[tuple[Flight, Replayed]],
    stocks: Sequence[tuple[Stock, Replayed]],
    physics: Physics,
    findings: Findings,
) -> None:
    """Reports each place and time at which a plan takes more of an item than is there."""
    times = physics.times
    flows = _Flows(physics, _replay_end(flights, times))
    for flight, replayed in flights:
        route = times.routes[flight.route]
        for day in flows.days_of(flight.day):
            landing = day + times.calendar_days(flight), flight.slot if times.is_local(route) else 0
            flows.take(
                route.origin,
                day,
                flight.slot,
                lots.leaving(flight, replayed, route.origin, day, physics),
                _apart_kg(flight),
            )
            if not flight.lost:
                arriving = lots.arriving(flight, replayed, route.destination, day, physics)
                flows.give(route.destination, *landing, arriving, replayed.mass_kg)
    for stock, replayed in stocks:
        if stock.opens_cycle:
            slot, end_slot = BEFORE_CYCLE, 0
        elif not stock.days:
            slot, end_slot = stock.slot, stock.slot + 1
        else:
            ends_phase = (
                times.is_periodic and times.folded(stock.day + stock.days) == times.setup_days
            )
            slot, end_slot = stock.slot, BEFORE_CYCLE if ends_phase else 0
        for day in flows.days_of(stock.day):
            flows.take(
                stock.node,
                day,
                slot,
                lots.leaving(stock, replayed, stock.node, day, physics),
                _apart_kg(stock),
            )
            flows.give(
                stock.node,
                day + stock.days,
                end_slot,
                lots.arriving(stock, replayed, stock.node, day, physics),
                replayed.mass_kg,
            )
    for bought in (each for each in plan.purchases if not each.cancelled):
        for day in flows.days_of(bought.day):
            flows.give(bought.node, day, 0, lots.new(bought.item, bought.amount, day, physics))
    for short in plan.shortfalls:
        for day in flows.days_of(short.day):
            flows.give(
                short.node, day, times.sweeps[short.node] - 1, {(short.item, ""): short.short_by}
            )
    for stay, _ in reliefs(plan, times):  # Such a stay may outlast its node's last event day.
        last = max(times.events(stay.node)), times.sweeps[stay.node] - 1
        flows.give(stay.node, *last, {lots.asked(stay, physics): staying(stay, *last, times)})
    flows.add_deliveries()
    flows.report(findings)


def _apart_kg(stack: Flight | Stock) -> float:
    """Returns 100 times the kg in vehicles' own tanks, as a scale for the rounding tolerance.

    The shared load of a flight or stock is its whole load less what is in those tanks, so it
    inherits their rounding error.
    """
    return 100 * sum(kg for tanks in stack.own_tanks for kg in tanks.load.values())


def _replay_end(flights: Sequence[tuple[Flight, Replayed]], times: Timetable) -> int:
    """Returns the day up to which a plan must be replayed to check its mass balance.

    Once the longest flight of the first cycle has landed, every cycle is like the one before.
    """
    if not times.is_periodic or times.is_cycle_alone:
        return times.end_day
    arrivals = (f.day + times.calendar_days(f) for f, _ in flights)
    return times.end_day + times.period_days * (1 + times.crossings(max(arrivals, default=0)))


class _Flows:
    """Sums what arrives at and leaves each node at each time step, and reports any deficit."""

    def __init__(self, physics: Physics, end_day: int) -> None:
        self._physics, self._times, self._end_day = physics, physics.times, end_day
        self._out: dict[tuple[int, int, str, Lot], float] = defaultdict(float)
        self._in: dict[tuple[int, int, str, Lot], float] = defaultdict(float)
        # The mass of the stacks that bring or take each lot, which sets its rounding tolerance.
        self._stacks_kg: dict[tuple[int, int, str, Lot], float] = defaultdict(float)

    def days_of(self, day: int) -> range:
        recurs = self._times.is_periodic and day >= self._times.setup_days
        return range(day, self._end_day, self._times.period_days) if recurs else range(day, day + 1)

    def take(
        self, node: str, day: int, slot: int, amounts: Mapping[Lot, float], apart_kg: float = 0
    ) -> None:
        for item, amount in amounts.items():
            self._out[*self._moment(day, slot), node, item] += amount
            self._stacks_kg[*self._moment(day, slot), node, item] += apart_kg

    def give(
        self, node: str, day: int, slot: int, amounts: Mapping[Lot, float], stack_kg: float = 0
    ) -> None:
        for item, amount in amounts.items():
            self._in[*self._moment(day, slot), node, item] += amount
            self._stacks_kg[*self._moment(day, slot), node, item] += stack_kg

    def add_deliveries(self) -> None:
        times = self._times
        first_day = times.setup_days if times.is_cycle_alone else 0
        for supply in (each for _, _, each in times.supplies if not each.HasField("cost")):
            days: Sequence[int] = times.days_of(supply, self._end_day)
            if is_always_there(supply):
                days = [day for event in times.events(supply.node) for day in self.days_of(event)]
            amount = math.inf if supply.unlimited else supply.amount
            for day in days:
                if day >= first_day:
                    self.give(
                        supply.node, day, 0, lots.new(supply.item, amount, day, self._physics)
                    )
        for _, _, demand in times.demands:
            last_slot = times.sweeps[demand.node] - 1
            if not demand.stay_days:
                for day in times.days_of(demand, self._end_day):
                    if day >= first_day:
                        self.take(demand.node, day, last_slot, {(demand.item, ""): demand.amount})
            elif not (times.is_periodic or times.is_static):
                # A stay that outlasts its node's last event day is an ordinary demand there.
                last_day = max(times.events(demand.node))
                amount = staying(demand, last_day, last_slot, times)
                lot = lots.asked(demand, self._physics)
                self.take(demand.node, last_day, last_slot, {lot: amount})

    def report(self, findings: Findings) -> None:
        times, told = self._times, set()
        counted = {c.name for c in times.scenario.commodities if c.integer}
        counted.update(vehicle.name for vehicle in times.scenario.vehicles)
        for (day, slot, node, lot), needed in sorted(self._out.items()):
            item, part = lot
            there = self._in.get((day, slot, node, lot), 0.0)
            stacks_kg = self._stacks_kg.get((day, slot, node, lot), 0.0)
            is_short = findings.exceeds(needed, there, stack_kg=stacks_kg)
            is_short = needed > there + 0.5 if item in counted else is_short
            once = (times.folded(day) if times.is_periodic else day, slot, node, lot)
            if is_short and once not in told:
                told.add(once)
                moment = "before the cycle opens" if slot == BEFORE_CYCLE else f"slot {slot}"
                place = node if times.is_static else f"{node}, day {day}, {moment}"
                unit = "" if item in counted else " kg"
                text = (
                    f"What leaves or is due comes to {figure(needed)}{unit} of {item}{part}, "
                    f"and {figure(there)}{unit} is there."
                )
                findings.add("balance", place, text, needed - there)

    def _moment(self, day: int, slot: int) -> tuple[int, int]:
        if self._times.is_static:
            return 0, 0
        return self._times.folded(day) if self._times.is_cycle_alone else day, slot
