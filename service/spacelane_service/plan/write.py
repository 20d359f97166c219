"""Converts a solution of the MILP to a complete Plan message."""

import math
from collections.abc import Iterator, Mapping

from spacelane._common.dates import date_of
from spacelane._common.measures import LOST, OVERRUN
from spacelane._common.tours import upsets_of
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Calendar
from spacelane_service.campaign.items import Design
from spacelane_service.campaign.missions import record_of
from spacelane_service.campaign.model import Campaign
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
        plan.designs.append(
            written_design(campaign, name, designs.get(name) or vehicle.only_design)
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
    if campaign.recovery:
        _add_recovery(plan, part, values)
    plan.flyable = problem.network.is_flyable
    totals.add_launch_totals(plan, problem)
    totals.add_process_totals(plan, problem.network, part.stacks, values)
    add_accounts(plan, part, values)
    return plan


def _missions(part: Part, calendar: Calendar, values: Floats) -> Iterator[pb.MissionRepeat]:
    for ways in part.network.ways.values():
        chosen = (each for each in ways.starts if values[part.schedule.starts[each]] > 0.5)
        record = record_of(part.campaign, ways, next(chosen, None))
        record.date = date_of(calendar, record.day if record.flown else None)
        record.repeats = part.network.repeats(record.earliest_day)
        yield record


def _add_recovery(plan: pb.Plan, part: Part, values: Floats) -> None:
    """Adds to a recovery's plan its upsets, its harm, and what earlier recoveries left short."""
    earlier, stays = plan.keep.earlier, part.unmet_stays.values()
    lost, overrun = (float(part.measure(name, len(values)) @ values) for name in (LOST, OVERRUN))
    away = [span for each in part.overdue for span in each.spans(values)]
    plan.recovery.CopyFrom(
        pb.Recovery(
            upsets=upsets_of(plan.keep),
            overdue=math.fsum(each.count * (each.end_day - each.day) for each in away),
            overdue_crew=sorted(away, key=lambda each: each.day),
            lost=lost,
            overrun=overrun,
            total_lost=earlier.total_lost + lost,
            total_overrun=earlier.total_overrun + overrun,
            short_stays=[
                *earlier.short_stays,
                *shortfalls(part, plan.scenario.calendar, values, stays),
            ],
        )
    )
    plan.shortfalls.extend(each for each in plan.keep.shortfalls if each.HasField("upset"))
    plan.shortfalls.sort(key=lambda each: each.day)


def written_design(campaign: Campaign, vehicle: str, design: Design) -> pb.Design:
    """Returns a vehicle type's design as a plan lists it."""
    propulsion, size = design
    return pb.Design(
        vehicle=vehicle,
        propulsion=propulsion,
        dry_mass_kg=size.dry_mass_kg,
        propellant_kg=size.propellant_kg,
        payload_kg=size.payload_kg if campaign.limits_cargo else None,
    )
