"""Converts the MILP's solved vehicle and load variables into a plan's flights and stocks.

A stack is the vehicles and loads that travel or wait together. A stock is a stack that waits.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from spacelane._common.dates import date_of
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar
from spacelane_service.network.graph import PHASE_END, Network
from spacelane_service.plan.totals import day_of, phase_of
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.milp import Floats
from spacelane_service.program.stack import Stack

_CANCELLED = 1e-12  # of the terms that a figure is the sum of


class StackWriter:
    """Builds a plan's Flight and Stock messages from the solved variables of one stack.

    A stack is the vehicles and loads that travel or wait together.
    """

    def __init__(self, network: Network, calendar: Calendar, stack: Stack, values: Floats) -> None:
        self._network, self._calendar, self._stack, self._values = network, calendar, stack, values
        self._arriving = stack.arriving
        carried = total(stack.amounts.values()).at(values, stack.positions)
        self._used: list[int] = np.flatnonzero(carried).tolist()

    def flights(self) -> Iterator[pb.Flight]:
        """Yields a Flight message for each departure on which this stack carries something.

        A flight in a periodic model's cycle also yields its copies that leave in the setup phase.
        Except in the static model, launches that share one variable yield one Flight each.
        """
        stack, network, route = self._stack, self._network, self._stack.sample.route
        if not route:
            return
        for at in self._used:
            launches, mass_kg = (
                round(self._value(stack.launches, at)),
                self._value(stack.mass_kg, at),
            )
            capacity_kg = stack.lift.kg if stack.lift else 0
            copies = 1 if network.is_static else max(launches, 1)
            launches //= copies
            has_own = route.listed_delta_v_km_s is not None
            for vertex in stack.arcs[at].departures * copies:
                day = day_of(vertex)
                arrival_day = None if day is None else day + route.calendar_days
                yield pb.Flight(
                    route=route.name,
                    origin=route.origin.name,
                    destination=route.destination.name,
                    phase=phase_of(vertex, network.campaign.calendar),
                    day=day,
                    slot=vertex.slot,
                    arrival_day=arrival_day,
                    repeats=network.repeats(vertex.day),
                    propulsion=stack.role.system,
                    vehicles=self._vehicles(at),
                    load=self._amounts(stack.load, at, copies),
                    mass_kg=mass_kg / copies,
                    burn_kg=self._amounts(stack.burn_kg, at, copies),
                    upkeep_kg=self._amounts(stack.upkeep_kg, at, copies),
                    arriving=self._amounts({} if at in stack.lost else self._arriving, at, copies),
                    lost=at in stack.lost,
                    cost=self._value(total(stack.route_costs.values()), at) / copies
                    + launches * (stack.launcher.cost if stack.launcher else 0),
                    launcher=stack.role.launcher,
                    launches=launches,
                    spare_kg=max(launches * capacity_kg - mass_kg / copies, 0)
                    if launches
                    else None,
                    date=date_of(self._calendar, day),
                    arrival_date=date_of(self._calendar, arrival_day),
                    running=self._running(at, copies),
                    delta_v_km_s=route.listed_delta_v_km_s,
                    flight_days=route.flight_days if has_own else None,
                    c3_km2_s2=route.c3_km2_s2,
                    own_tanks=self._own_tanks(at, day),
                    ages=self._ages(at, day),
                )

    def stocks(self) -> Iterator[pb.Stock]:
        """Yields a Stock for each wait at a node during which the stack holds something."""
        stack = self._stack
        if stack.sample.route:
            return
        for at in self._used:
            arc = stack.arcs[at]
            opens_cycle = arc.tail.slot == PHASE_END
            day = arc.head.day if opens_cycle else day_of(arc.tail)
            yield pb.Stock(
                node=arc.origin.name,
                phase=phase_of(arc.tail, self._network.campaign.calendar),
                day=day,
                slot=0 if opens_cycle else arc.tail.slot,
                days=int(arc.days),
                opens_cycle=opens_cycle,
                repeats=self._network.repeats(arc.tail.day),
                vehicles=self._vehicles(at),
                load=self._amounts(stack.load, at),
                arriving=self._amounts(self._arriving, at),
                date=date_of(self._calendar, day),
                running=self._running(at),
                own_tanks=self._own_tanks(at, day),
                ages=self._ages(at, day),
            )

    def _value(self, expression: Linear, at: int) -> float:
        terms = [c * float(self._values[block + at]) for block, c in expression.items()]
        value = math.fsum(terms)
        return value if value > _CANCELLED * sum(map(abs, terms)) else 0.0

    def _amounts(self, of: Mapping[str, Linear], at: int, copies: int = 1) -> dict[str, float]:
        amounts = {name: self._value(amount, at) / copies for name, amount in of.items()}
        return {name: amount for name, amount in amounts.items() if amount}

    def _running(self, at: int, copies: int = 1) -> dict[str, float]:
        return self._amounts({p.name: x for p, x in self._stack.common.running.items()}, at, copies)

    def _own_tanks(self, at: int, day: int | None) -> Iterator[pb.OwnTanks]:
        for batch, tanks in self._stack.own_tanks.items():
            if load := self._amounts(tanks.load, at):
                yield pb.OwnTanks(
                    vehicle=batch.vehicle,
                    load=load,
                    burn_kg=self._amounts(tanks.burn_kg, at),
                    arriving=self._amounts({} if at in self._stack.lost else tanks.arriving, at),
                    batch_day=self._stack.group.batch_day(batch, at, day),
                )

    def _ages(self, at: int, day: int | None) -> Iterator[pb.Cohort]:
        for batch, counts in self._stack.ages.items():
            younger, everyone = 0, self._whole(counts[-1], at)
            for age, count in enumerate(counts):
                if (more := min(self._whole(count, at), everyone) - younger) > 0:
                    batch_day = self._stack.group.batch_day(batch, at, day)
                    yield pb.Cohort(vehicle=batch.vehicle, age=age, count=more, batch_day=batch_day)
                    younger += more

    def _vehicles(self, at: int) -> dict[str, int]:
        stack = self._stack
        counts = {name: self._whole(aboard.count, at) for name, aboard in stack.vehicles.items()}
        for name in counts.keys() & stack.group.batch_days:  # Each batch is rounded up by itself.
            batches = stack.group.batches_of(name)
            counts[name] = sum(self._whole(stack.ages[batch][-1], at) for batch in batches)
        return {name: count for name, count in counts.items() if count}

    def _whole(self, count: Linear, at: int) -> int:
        """Returns the solved number of vehicles on an arc, rounded up to a whole number.

        The number may be fractional where vehicles wait at a node. It is whole on flights, so the
        vehicles that rounding up adds are really there.
        """
        return math.ceil(self._value(count, at) * (1 - 1e-7))
