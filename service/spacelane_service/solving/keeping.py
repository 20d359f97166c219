"""A program that must keep an earlier plan's hardware, and perhaps all that it did before a day."""

from dataclasses import replace

from spacelane.v1 import plan_pb2 as pb
from spacelane.v1 import scenario_pb2
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.model import Campaign
from spacelane_service.physics.sizing import Size, SizingTable
from spacelane_service.plan.decisions import holding, pins_of, taken_in
from spacelane_service.program.build import Program, build
from spacelane_service.program.decisions import Choice
from spacelane_service.program.problem import Problem


def kept_campaign(scenario: scenario_pb2.Scenario, keep: pb.Keep) -> Campaign:
    campaign = to_campaign(scenario)
    vehicles = dict(campaign.vehicles)
    for design in (design for design in keep.designs if design.vehicle in vehicles):
        built = SizingTable.through(
            [Size(design.propellant_kg, design.payload_kg, design.dry_mass_kg)]
        )
        vehicles[design.vehicle] = replace(
            vehicles[design.vehicle], sizings={design.propulsion: built}, size_fields={}
        )
    return replace(campaign, vehicles=vehicles)


def with_past_kept(problem: Problem, keep: pb.Keep, trades_too: bool = True) -> Program:
    program = build([replace(problem, pins=pins_of(problem.campaign, keep.flights))])
    taken, free = taken_in(keep, program.parts[0]), Choice.AGE | Choice.SKIP | Choice.DEVELOPMENT
    free |= Choice(0) if trades_too else Choice.PURCHASE | Choice.SHORTFALL
    past = (d for d in program.decisions[0] if d.day < keep.until_day and d.choice not in free)
    milp = holding(program.milp, past, taken.amounts)
    return replace(program, milp=milp if taken.fits else milp.capping_cost(-1))


def kept_flights(keep: pb.Keep, is_periodic: bool, horizon_days: int) -> list[pb.Flight]:
    """A cycle's flight that lands past the horizon does not exist once it is written out."""
    return [flight for flight in keep.flights if is_periodic or flight.arrival_day < horizon_days]
