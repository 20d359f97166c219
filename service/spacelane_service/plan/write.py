"""Writes a solution as a plan."""

from collections.abc import Mapping

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.model import Design
from spacelane_service.plan import totals
from spacelane_service.plan.accounts import add_accounts
from spacelane_service.plan.order import flight_order
from spacelane_service.plan.stacks import StackWriter
from spacelane_service.plan.trades import purchases, shortfalls
from spacelane_service.program.milp import Floats
from spacelane_service.program.part import Part


def write_plan(
    blank: pb.Plan, part: Part, designs: Mapping[str, Design], values: Floats
) -> pb.Plan:
    """A copy of the blank, with its designs, flights, stocks and totals."""
    plan, problem = pb.Plan(), part.problem
    plan.CopyFrom(blank)
    campaign, calendar = problem.campaign, plan.scenario.calendar
    for name, vehicle in campaign.vehicles.items():
        propulsion, size = designs.get(name) or vehicle.only_design
        plan.designs.add(
            vehicle=name,
            propulsion=propulsion,
            dry_mass_kg=size.dry_mass_kg,
            propellant_kg=size.propellant_kg,
            payload_kg=size.payload_kg if campaign.limits_cargo else None,
        )
    writers = [StackWriter(problem.network, calendar, stack, values) for stack in part.stacks]
    flights = [flight for writer in writers for flight in writer.flights()]
    stocks = [stock for writer in writers for stock in writer.stocks()]
    plan.flights.extend(sorted(flights, key=flight_order(campaign)))
    nodes = list(campaign.nodes)
    plan.stocks.extend(
        sorted(stocks, key=lambda s: (s.day, not s.opens_cycle, s.slot, nodes.index(s.node)))
    )
    plan.purchases.extend(purchases(part, calendar, values))
    plan.shortfalls.extend(shortfalls(part, calendar, values, part.shortfalls))
    plan.flyable = problem.network.is_flyable
    totals.add_launch_totals(plan, problem)
    totals.add_process_totals(plan, problem.network, part.stacks, values)
    add_accounts(plan, part, values)
    return plan
