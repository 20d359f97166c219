"""Works out the masses of a solution, and writes them as a plan."""

import math
from collections.abc import Iterator, Mapping, Sequence

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends.glop import solve_lp
from spacelane_service.network.graph import PHASE_END, TIMELESS, Departure
from spacelane_service.plan.order import flight_order
from spacelane_service.plan.totals import add_launch_totals, add_process_totals, phase_of
from spacelane_service.program import rules
from spacelane_service.program.build import fixed_program
from spacelane_service.program.milp import Linear, total
from spacelane_service.program.problem import Problem
from spacelane_service.program.stack import Stack
from spacelane_service.search.polish import Solution

_DUST = 1e-10  # of the mass unit, or of a vehicle
_HOLDING = 1e-2  # Holding a kg is a lesser untidiness than flying it.


def write_plan(problem: Problem, solution: Solution) -> pb.Plan:
    """The designs, flights, stocks and totals. Of equal costs, it moves the least mass."""
    campaign = problem.campaign
    program = fixed_program(problem, solution.designs, solution.schedule)
    moved = Linear()
    for stack in program.stacks:
        massless = total(aboard.count for aboard in stack.vehicles.values())
        moved.add(Linear(stack.mass_kg).add(massless), 1.0 if stack.arc.route else _HOLDING)
    solved = solve_lp(program.milp, tie_break=moved).values
    if solved is None:
        raise ArithmeticError("A schedule that was solved once could not be solved again.")
    values = [
        value if value > _DUST * problem.mass_unit_kg or not column.is_mass else 0.0
        for value, column in zip(solved, program.milp.columns, strict=True)
    ]

    plan = pb.Plan()
    for name, (propulsion, size) in solution.designs.items():
        plan.designs.add(
            vehicle=name,
            propulsion=propulsion,
            dry_mass_kg=size.dry_mass_kg,
            propellant_kg=size.propellant_kg,
            payload_kg=size.payload_kg if campaign.limits_cargo else None,
        )
    writer = _StackWriter(problem, values)
    flights = [flight for stack in program.stacks for flight in writer.flights(stack)]
    stocks = [stock for stack in program.stacks for stock in writer.stocks(stack)]
    plan.flights.extend(sorted(flights, key=flight_order(campaign)))
    plan.stocks.extend(sorted(stocks, key=lambda s: (s.day, not s.opens_cycle, s.slot)))
    add_launch_totals(plan, problem)
    add_process_totals(plan, campaign, program.stacks, values)
    return plan


class _StackWriter:
    def __init__(self, problem: Problem, values: Sequence[float]) -> None:
        self._calendar = problem.campaign.calendar
        self._dust_kg = _DUST * problem.mass_unit_kg
        self._values = values

    def flights(self, stack: Stack) -> Iterator[pb.Flight]:
        """One for the arc, and one for each of its twins."""
        route, load, vehicles = stack.arc.route, self._amounts(stack.load), self._vehicles(stack)
        if not route or not (load or vehicles):
            return
        for departure in stack.arc.departures:
            day = _day(departure)
            yield pb.Flight(
                route=route.name,
                origin=route.origin.name,
                destination=route.destination.name,
                phase=phase_of(departure.vertex, self._calendar),
                day=day,
                slot=departure.vertex.slot,
                arrival_day=None if day is None else day + route.calendar_days,
                repeats=departure.repeats,
                propulsion=stack.system,
                vehicles=vehicles,
                load=load,
                mass_kg=stack.mass_kg.at(self._values),
                burn_kg=self._amounts(stack.burn_kg),
                upkeep_kg=self._amounts(stack.upkeep_kg),
                arriving=self._amounts(stack.arriving),
                cost=rules.cost(stack).at(self._values),
            )

    def stocks(self, stack: Stack) -> Iterator[pb.Stock]:
        arc, load, vehicles = stack.arc, self._amounts(stack.load), self._vehicles(stack)
        if arc.route or not (load or vehicles):
            return
        opens_cycle = arc.tail.slot == PHASE_END
        yield pb.Stock(
            node=arc.origin.name,
            phase=phase_of(arc.tail, self._calendar),
            day=arc.head.day if opens_cycle else _day(arc.departures[0]),
            slot=0 if opens_cycle else arc.tail.slot,
            days=int(arc.days),
            opens_cycle=opens_cycle,
            repeats=arc.departures[0].repeats,
            vehicles=vehicles,
            load=load,
            arriving=self._amounts(stack.arriving),
        )

    def _amounts(self, expressions: Mapping[str, Linear]) -> dict[str, float]:
        amounts = {name: amount.at(self._values) for name, amount in expressions.items()}
        return {name: amount for name, amount in amounts.items() if amount > self._dust_kg}

    def _vehicles(self, stack: Stack) -> dict[str, int]:
        """Holds count vehicles in fractions. Flights are whole, so rounding up finds them there."""
        counts = {n: math.ceil(a.count.at(self._values) - 1e-9) for n, a in stack.vehicles.items()}
        return {name: count for name, count in counts.items() if count > 0}


def _day(departure: Departure) -> int | None:
    return None if departure.vertex.day == TIMELESS else departure.vertex.day
