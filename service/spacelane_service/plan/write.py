"""Converts a solution of the MILP to a complete Plan message."""

from collections.abc import Iterator, Mapping

from spacelane._common.dates import date_of
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar
from spacelane_service.campaign.items import Design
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
    """Returns the Plan message for a MILP solution, with its designs, flights and totals.

    `blank` is a plan that has no results yet, and is copied. The stocks, purchases, shortfalls,
    mission starts and costs are filled in too.
    """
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
    plan.missions.extend(_missions(part, calendar, values))
    plan.flyable = problem.network.is_flyable
    totals.add_launch_totals(plan, problem)
    totals.add_process_totals(plan, problem.network, part.stacks, values)
    add_accounts(plan, part, values)
    return plan


def _missions(part: Part, calendar: Calendar, values: Floats) -> Iterator[pb.MissionRepeat]:
    for (name, repeat), starts in part.network.mission_repeats.items():
        chosen = next((each for each in starts if values[part.schedule.starts[each]] > 0.5), None)
        day = chosen.day if chosen else None
        yield pb.MissionRepeat(
            mission=name,
            repeat=repeat,
            flown=chosen is not None,
            day=day,
            date=date_of(calendar, day),
            delay_days=chosen.delay_days if chosen else None,
            repeats=part.network.repeats(starts[0].day),
            earliest_day=starts[0].day,
            latest_day=starts[-1].day,
        )
