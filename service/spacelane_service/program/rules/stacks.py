"""Defines the constraints on each stack (vehicles and loads that go together), such as its burn."""

import math
from collections.abc import Iterator

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.model import Campaign, Capacity
from spacelane_service.checks.limits import MAX_COUNT
from spacelane_service.network.graph import capacities_on
from spacelane_service.network.transit import item_of
from spacelane_service.physics.rocket import burn_limit_kg
from spacelane_service.program.builder import Builder
from spacelane_service.program.fleet import Aboard
from spacelane_service.program.linear import Linear, total, weighted
from spacelane_service.program.own_tanks import OwnTanks
from spacelane_service.program.parameters import Parameter
from spacelane_service.program.rule import NOTHING, Load, Needs, stack_rule
from spacelane_service.program.rules.vehicles import depend_on_sizes
from spacelane_service.program.stack import CommonStock, Stack

_ZERO = Linear()


def _mixtures(load: Load) -> Iterator[str]:
    for system in load.systems:
        yield from system.shares


def _burn_needs(load: Load) -> Iterator[str]:
    if load.arc.route:
        for name in load.aboard.intersection(load.campaign.vehicles):
            yield from load.campaign.vehicles[name].upkeep
    yield from _mixtures(load)


@stack_rule(Needs(_burn_needs))
def burn(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a stack to carry the propellant that it burns and the upkeep that it uses."""
    for name in dict.fromkeys([*stack.burn_kg, *stack.upkeep_kg]):
        if not (campaign.reserve_fraction and name in stack.burn_kg):  # `reserve` asks for more.
            builder.at_most(stack.label("burn", name), stack.arcs, _ZERO, stack.common.left[name])
    if not campaign.reserve_fraction:
        for batch, tanks in stack.own_tanks.items():
            for name in tanks.burn_kg:
                label = stack.label("burn", name, batch.name)
                builder.at_most(label, stack.arcs, _ZERO, tanks.left[name])


@stack_rule(Needs(_mixtures))
def reserve(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a fraction of each burn to remain as a reserve in the tanks that fed the burn."""
    if not campaign.reserve_fraction:
        return
    lots: dict[str, CommonStock | OwnTanks] = {"": stack.common}
    lots |= {batch.name: tanks for batch, tanks in stack.own_tanks.items()}
    for vehicle, lot in lots.items():
        for name, burned_kg in lot.burn_kg.items():
            label, reserve_kg = (
                stack.label("reserve", name, vehicle),
                burned_kg.times(campaign.reserve_fraction),
            )
            builder.at_most(label, stack.arcs, reserve_kg, lot.left[name])


def _rates_needs(load: Load) -> Iterator[str]:
    for sources in load.transit.arriving.values():
        if any(factor < 0 and item_of(s) in load.aboard for s, factor in sources.items()):
            yield from (item_of(source) for source, factor in sources.items() if factor > 0)


@stack_rule(Needs(_rates_needs))
def rates(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires that processes use no more of a commodity than a stack has aboard."""
    for name, amount in stack.common.arriving.items():
        if min(stack.group.transit.arriving[name].values()) < 0:
            builder.at_most(stack.label("rates", name), stack.arcs, _ZERO, amount)


@stack_rule(NOTHING)
def idle(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires the amount of plant that a process runs to be at most the amount present.

    The plant is the process's driver: the commodity that sets its rates. Only a process that may
    idle needs this rule.
    """
    for process, running in stack.common.running.items():
        driver = stack.common.under_way[process.driver]
        builder.at_most(stack.label("idle", process.name), stack.arcs, running, driver)


def _capacity_needs(load: Load) -> Iterator[str]:
    campaign, arc = load.campaign, load.arc
    if arc.has_capacity_limit or (arc.route and not all(x.tanker for x in arc.route.launchers)):
        for name, system in campaign.propulsion.items():
            if not load.aboard.isdisjoint(system.shares):
                yield from campaign.vehicles_with(name)
    cargo = load.aboard.intersection(campaign.commodities) - campaign.propellants
    if cargo and arc.has_capacity_limit and campaign.limits_cargo:
        yield from campaign.vehicles


@stack_rule(Needs(_capacity_needs))
def capacity(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires propellant to fit a stack's pooled tanks, and cargo its payload capacity."""
    if not (stack.sample.has_capacity_limit or (stack.launcher and not stack.launcher.tanker)):
        return
    cargo_kg = Linear()
    for name, amount in stack.common.load.items():
        if name in campaign.propellants:
            tanks_kg = total(aboard.room_kg(campaign, name) for aboard in _pooled(stack).values())
            rows = builder.at_most(stack.label("capacity", name), stack.arcs, amount, tanks_kg)
            depend_on_sizes(builder, campaign, rows, _pooled(stack), "tank", name)
        else:
            cargo_kg.add(amount, campaign.unit_mass_kg(name))
    if campaign.limits_cargo and not stack.launcher:
        payload_kg = total(aboard.payload_kg for aboard in stack.vehicles.values())
        rows = builder.at_most(stack.label("capacity"), stack.arcs, cargo_kg, payload_kg)
        depend_on_sizes(builder, campaign, rows, stack.vehicles, "payload")


def _room_needs(load: Load) -> Iterator[str]:
    for each in capacities_on(load.campaign, load.arc):
        if any(each.net_use.get(name, 0) > 0 for name in load.aboard):
            yield from (name for name, use in each.net_use.items() if use < 0)


@stack_rule(Needs(_room_needs))
def room(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a stack to use no more of a capacity, such as seats or power, than is provided."""
    arc = stack.sample
    for each in capacities_on(campaign, arc):
        used = weighted((x, each.net_use.get(name, 0.0)) for name, x in stack.amounts.items())
        lifted = stack.launches.times(each.per_launch.get(stack.role.launcher, 0.0))
        given = each.per_burn.get(stack.role.system, 0.0) if arc.route else each.at_node
        label = stack.label("room", each.name)
        rows = builder.at_most(label, stack.arcs, used, lifted, given * arc.merged)
        for provider in each.provided_by:
            if per := stack.amounts.get(provider):
                builder.depend(rows, _room(each, provider), per=per)
            elif provider == stack.role.launcher and provider in each.per_launch:
                builder.depend(rows, _room(each, provider), per=stack.launches)
            elif provider == stack.role.system and provider in each.per_burn:
                builder.depend(rows, _room(each, provider), arc.merged)
        if not arc.route and (each.at_node or not each.provided_by):
            builder.depend(rows, _room(each, None), arc.merged)


def _room(capacity: Capacity, provider: str | None) -> Parameter:
    """Returns a description of a capacity, such as seats per lander, as an input to be raised.

    `provider` is the item that gives the capacity, or None for what the node itself gives.
    """
    name, path, cure = capacity.name, capacity.path, pb.CURE_KIND_CAPACITY
    field, amount, words = f"{path}.at_node", capacity.at_node, f"{name} at the node"
    if provider is not None:
        field, amount = f"{path}.provided_by.{provider}", capacity.provided_by[provider]
        words = f"{name} in each {provider}"
    return Parameter("capacity", name, field, amount, "", words, cure, capacity.is_whole)


def _heat_shield_needs(load: Load) -> Iterator[str]:
    if load.aboard and (route := load.arc.route):
        yield from (shield.commodity for shield in (route.aerocapture, route.entry) if shield)


@stack_rule(Needs(_heat_shield_needs))
def heat_shield(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a stack's heat shield to be large enough for the mass that meets the air."""
    if not (route := stack.sample.route):
        return
    kinds = (("aerocapture", route.aerocapture, 1 - stack.burn_fraction), ("entry", route.entry, 1))
    for kind, shield, mass_share in kinds:
        if shield:
            aboard = stack.load.get(shield.commodity, _ZERO)
            builder.at_most(
                stack.label("heat_shield", kind),
                stack.arcs,
                stack.mass_kg.times(shield.mass_fraction * mass_share),
                aboard.times(campaign.unit_mass_kg(shield.commodity)),
            )


def _own_tanks_needs(load: Load) -> Iterator[str]:
    if load.arc.has_capacity_limit:
        for system in load.systems:
            yield from load.campaign.vehicles_with(system.name)


@stack_rule(Needs(_own_tanks_needs))
def own_tanks(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires the shared propellant that a stack burns to fit the burning system's tanks.

    Rows are needed only where vehicles of another propulsion system may be aboard.
    """
    system, fleet = stack.role.system, _pooled(stack)
    is_mixed = any(aboard.tanks_kg.keys() != {system} for aboard in fleet.values())
    if system and stack.sample.has_capacity_limit and is_mixed:
        tanks_kg = total(aboard.tanks_kg.get(system, _ZERO) for aboard in fleet.values())
        burned_kg = total(stack.common.burn_kg.values())
        rows = builder.at_most(stack.label("own_tanks"), stack.arcs, burned_kg, tanks_kg)
        burners = {name: aboard for name, aboard in fleet.items() if system in aboard.tanks_kg}
        depend_on_sizes(builder, campaign, rows, burners, "tank")


def _engine_needs(load: Load) -> Iterator[str]:
    for system in load.systems:
        own = load.campaign.vehicles_with(system.name)
        if any(load.campaign.vehicles[name].tank_only for name in own):
            yield from own


@stack_rule(Needs(_engine_needs))
def engine(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a vehicle with tanks but no engine to fly with an engine when its system burns."""
    for name, aboard in stack.vehicles.items():
        if campaign.vehicles[name].tank_only and (
            tanks := aboard.with_system.get(stack.role.system)
        ):
            rows = builder.rows(stack.label("engine", name), stack.arcs)
            builder.add(rows, tanks, stack.positions)
            builder.add(rows, _engines(campaign, stack), stack.positions, -stack.group.most[name])


def _thrust_needs(load: Load) -> Iterator[str]:
    for system in load.systems:
        if math.isfinite(system.thrust_n):
            yield from load.campaign.vehicles_with(system.name)


@stack_rule(Needs(_thrust_needs))
def thrust(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires a stack's engines to have the thrust to finish the burn within the flight time."""
    system = campaign.propulsion.get(stack.role.system)
    if system and math.isfinite(system.thrust_n):
        name, kg_per_n = system.name, burn_limit_kg(1, system.isp_s, stack.sample.days)
        most_kg = _engines(campaign, stack).times(kg_per_n * system.thrust_n)
        burned_kg = total(stack.burn_kg.values())
        rows = builder.at_most(stack.label("thrust"), stack.arcs, burned_kg, most_kg)
        field, words, cure = f"{system.path}.thrust_n", f"thrust for {name}", pb.CURE_KIND_THRUST
        parameter = Parameter("thrust", name, field, system.thrust_n, "N", words, cure)
        for vehicle, aboard in stack.vehicles.items():
            if name in aboard.with_system and not campaign.vehicles[vehicle].tank_only:
                builder.depend(rows, parameter, kg_per_n, aboard.count)


@stack_rule(NOTHING)
def lift(builder: Builder, campaign: Campaign, stack: Stack) -> None:
    """Requires the mass of a launched stack to be within the capacity of its launches."""
    if not (stack.lift and (route := stack.sample.route)):
        return
    launcher, most_kg = stack.role.launcher, stack.launches.times(stack.lift.kg)
    rows = builder.at_most(stack.label("lift"), stack.arcs, stack.mass_kg, most_kg)
    for (kg, field, c3), weight in stack.lift.weights.items():
        where = f"on {route.name}" if c3 is None else f"at a C3 of {c3:g}"
        words, cure = f"lift for {launcher} {where}", pb.CURE_KIND_LAUNCHER
        rating = Parameter("launcher", launcher, field, kg, "kg", words, cure)
        builder.depend(rows, rating, weight, stack.launches)
    for name, amount in stack.amounts.items():
        if not campaign.unit_mass_kg(name):  # It needs a launch even if it weighs nothing.
            rows = builder.rows(stack.label("lift", name), stack.arcs)
            builder.add(rows, amount, stack.positions)
            most = stack.group.most[name].clip(max=MAX_COUNT)
            builder.add(rows, stack.launches, stack.positions, -most)


def _pooled(stack: Stack) -> dict[str, Aboard]:
    owners = {batch.vehicle for batch in stack.own_tanks}
    return {name: aboard for name, aboard in stack.vehicles.items() if name not in owners}


def _engines(campaign: Campaign, stack: Stack) -> Linear:
    return total(
        aboard.with_system.get(stack.role.system, _ZERO)
        for name, aboard in stack.vehicles.items()
        if not campaign.vehicles[name].tank_only
    )
