"""A program that must keep an earlier plan's hardware, and perhaps all that it did before a day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from spacelane.v1 import plan_pb2 as pb
from spacelane.v1 import scenario_pb2
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import FlightKey
from spacelane_service.physics.sizing import Size, SizingTable
from spacelane_service.plan.start import add_flown, by_departure, matches
from spacelane_service.program.build import Program, build
from spacelane_service.program.builder import ONCE, Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.part import Part
from spacelane_service.program.problem import Pin, Problem
from spacelane_service.program.trades import Trade

_LEEWAY = 1e-8  # for the rounding in a saved plan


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
    campaign = problem.campaign
    flights = kept_flights(keep, problem.network.is_periodic, campaign.calendar.horizon_days)

    def ties(builder: Builder, parts: Sequence[Part]) -> None:
        if not _has_room_for(parts[0], flights):
            builder.rows(Label("keep", "flights"), ONCE, rhs=-1)
        _keep_starts(builder, parts[0], keep)
        if trades_too:
            bought = ((each.node, each.item, each.day, each.amount) for each in keep.purchases)
            short = ((each.node, each.item, each.day, each.short_by) for each in keep.shortfalls)
            _keep_trades(builder, parts[0].purchases, bought, keep.until_day)
            _keep_trades(builder, parts[0].shortfalls, short, keep.until_day)

    program = build([replace(problem, pins=pins_of(campaign, flights))], ties=ties)
    return _with_loads_kept(program, flights, keep.until_day)


def pins_of(campaign: Campaign, flights: Sequence[pb.Flight]) -> dict[FlightKey, Pin]:
    return {
        key: Pin(
            frozenset(item for flight in alike for item in (*flight.load, *flight.vehicles)),
            Counter(flight.launcher for flight in alike),
        )
        for key, alike in by_departure(campaign, flights).items()
    }


def kept_flights(keep: pb.Keep, is_periodic: bool, horizon_days: int) -> list[pb.Flight]:
    """A cycle's flight that lands past the horizon does not exist once it is written out."""
    return [flight for flight in keep.flights if is_periodic or flight.arrival_day < horizon_days]


def _with_loads_kept(program: Program, flights: Sequence[pb.Flight], until_day: int) -> Program:
    milp, part = program.milp, program.parts[0]
    is_past, kept = np.zeros(milp.width, bool), np.zeros(milp.width)
    for stack in (stack for stack in part.stacks if stack.sample.route):
        past = np.flatnonzero([min(arc.departures).day < until_day for arc in stack.arcs])
        for amount in filter(None, (*stack.amounts.values(), stack.launches)):
            is_past[amount.block + past] = True
    add_flown(kept, matched := list(matches(part, flights)))
    for stack, position, flight in matched:
        for tanks in (tanks for tanks in flight.own_tanks if tanks.vehicle in stack.own_tanks):
            for name, amount in stack.own_tanks[tanks.vehicle].load.items():
                is_past[amount.block + position] = True
                kept[amount.block + position] = tanks.load.get(name, 0.0)
    leeway = np.where(milp.integer, 0, _LEEWAY)
    lower = np.where(is_past, kept * (1 - leeway), milp.lower)
    upper = np.where(is_past, np.minimum(kept * (1 + leeway), milp.upper), milp.upper)
    return replace(program, milp=replace(milp, lower=lower, upper=upper))


def _has_room_for(part: Part, flights: Sequence[pb.Flight]) -> bool:
    """Whether each flight has a stack, and one that can take all its items."""
    placed: Counter[tuple[str, int]] = Counter()
    for stack, position, flight in matches(part, flights):
        if {*flight.load, *flight.vehicles} <= stack.amounts.keys():
            placed.update((route, day) for route, day, _ in stack.arcs[position].keys)
    return Counter((flight.route, flight.day) for flight in flights) <= placed


def _keep_starts(builder: Builder, part: Part, keep: pb.Keep) -> None:
    """Of the starts before the day, just those of the earlier plan are chosen."""
    kept = {
        (m.mission, m.repeat, m.day) for m in keep.missions if m.mission in part.campaign.missions
    }
    for start, column in part.schedule.starts.items():
        if start.day < keep.until_day:
            builder.rows(Label("keep", start), ONCE, [(column, 1)], start[:3] in kept, equal=True)
    if kept - {start[:3] for start in part.schedule.starts}:
        builder.rows(Label("keep", "missions"), ONCE, rhs=-1)


def _keep_trades(
    builder: Builder,
    trades: Sequence[Trade],
    kept: Iterable[tuple[str, str, int, float]],
    until_day: int,
) -> None:
    """They are known by place, item and day, as a change may have moved them in their list."""
    amounts: dict[tuple[str, str, int], float] = defaultdict(float)
    for node, item, day, amount in kept:
        amounts[node, item, day] += amount
    columns = defaultdict(list)
    for trade in (trade for trade in trades if trade.price is not None):
        for (_, vertex, item, _), column in zip(trade.occurrences, trade.columns, strict=True):
            if vertex.day < until_day:
                columns[vertex.node, item, vertex.day].append(column)
    for key, alike in columns.items():
        builder.rows(Label("keep", key), ONCE, [(alike, 1)], amounts[key] * (1 + 2 * _LEEWAY))
        builder.rows(Label("keep", key), ONCE, [(alike, -1)], -amounts[key] * (1 - 2 * _LEEWAY))
