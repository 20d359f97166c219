"""Defines the constraints on unshared tanks, vehicle lives, and what an engine may push."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.model import Campaign
from spacelane_service.program.builder import Builder
from spacelane_service.program.fleet import Aboard
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.milp import Numbers
from spacelane_service.program.parameters import Parameter
from spacelane_service.program.rule import NOTHING, Load, Needs, stack_rule
from spacelane_service.program.stack import Stack

_ZERO = Linear()
_CURES = {"tank": pb.CURE_KIND_TANK, "payload": pb.CURE_KIND_PAYLOAD}


def depend_on_sizes(
    builder: Builder,
    campaign: Campaign,
    rows: Numbers,
    fleet: Mapping[str, Aboard],
    kind: str,
    propellant: str = "",
) -> None:
    """Records that larger tanks or payload capacities in some vehicles would loosen some rows.

    `kind` is "tank" or "payload". If the rows are about one `propellant`, only its share of a tank
    counts.
    """
    for name, aboard in fleet.items():
        if kind in (vehicle := campaign.vehicles[name]).size_fields:
            (field, kg), words = vehicle.size_fields[kind], f"{kind} capacity in {name}"
            cure = _CURES[kind] if vehicle.is_fixed else pb.CURE_KIND_UNSPECIFIED
            mixtures = (campaign.propulsion[system].shares for system in vehicle.sizings)
            share = max(each.get(propellant, 0.0) for each in mixtures) if propellant else 1.0
            builder.depend(
                rows, Parameter(kind, name, field, kg, "kg", words, cure), share, aboard.count
            )


def _owners(load: Load) -> Iterator[str]:
    campaign = load.campaign
    return (v for v in campaign.vehicles if not load.aboard.isdisjoint(campaign.in_own_tanks(v)))


@stack_rule(Needs(_owners))
def own_load(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires the propellant in a vehicle type's unshared tanks to fit in those tanks.

    That propellant also may not exceed the total aboard, nor what is burned from it the total burn.
    """
    if not stack.own_tanks:
        return

    def at_most(subject: str, vehicle: str, smaller: Linear, larger: Linear) -> Numbers:
        return builder.at_most(
            stack.label("own_load", subject, vehicle), stack.arcs, smaller, larger
        )

    for batch, tanks in stack.own_tanks.items():
        vehicle, aboard = batch.name, tanks.aboard
        for name, amount in tanks.load.items():
            rows = at_most(name, vehicle, amount, aboard.room_kg(campaign, name))
            depend_on_sizes(builder, campaign, rows, {batch.vehicle: aboard}, "tank", name)
        at_most("", vehicle, _ZERO, tanks.burned_kg)
        if tanks.burned_kg and len(aboard.tanks_kg) > 1:  # It may be built for another system.
            at_most("", vehicle, tanks.burned_kg, aboard.tanks_kg[stack.role.system])
    for name, amount in stack.common.load.items():
        at_most(name, "", _ZERO, amount)
    at_most("", "", _ZERO, total(stack.common.burn_kg.values()))


@stack_rule(NOTHING)
def life(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires the number of a stack's vehicles of each age, in flights, to be non-negative.

    The `balance` rule adds to a vehicle's age at each flight, and lets none fly past its limit.
    """
    for batch, counts in stack.ages.items():
        for age, (younger, older) in enumerate(pairwise(counts)):
            builder.at_most(stack.label("life", batch.name, age), stack.arcs, younger, older)


@stack_rule(NOTHING)
def batches(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires every vehicle with a life in days to belong to a batch that is still alive.

    A stack has variables for those batches alone, and the `balance` rule follows each batch.
    """
    for name in (name for name in stack.vehicles if name in stack.group.batch_days):
        alive = total(stack.ages[batch][-1] for batch in stack.group.batches_of(name))
        rows = builder.rows(stack.label("batches", name), stack.arcs, equal=True)
        builder.add(rows, stack.vehicles[name].count.minus(alive), stack.positions)


@stack_rule(NOTHING)
def access(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Bars a vehicle type from a flight whose propulsion system may not carry it as cargo.

    The type may still fly if it is built with that system. This needs rows only where the type's
    system is yet to be chosen. Whatever else may not be aboard has no variable.
    """
    if system := campaign.propulsion.get(stack.role.system):
        for name, aboard in stack.vehicles.items():
            if name not in system.carries:
                chosen = aboard.with_system[system.name]
                builder.at_most(stack.label("access", name), stack.arcs, aboard.count, chosen)
