"""Checks the rules that concern a single flight or stock, such as tank and payload capacity.

A stock is what waits at a node, and "stack" means a flight or a stock. Most rules yield what the
stack needs and what it has, and `check_stack` compares the two.
"""

from collections.abc import Iterator
from typing import NamedTuple

from spacelane.v1 import scenario_pb2 as pb
from spacelane.v1.plan_pb2 import Flight, Stock
from spacelane_service.audit.findings import Findings, figure, place_of
from spacelane_service.audit.physics import G0_M_S2, Physics, Replayed, contents


class Need(NamedTuple):
    """Pairs an amount that a flight or stock needs with the amount that it has."""

    needed: float
    had: float
    what: str  # with its unit
    scale: float = 0.0  # the size of the figures that the two came from, if that is larger


Needs = Iterator[Need]


def check_stack(
    stack: Flight | Stock, true: Replayed, physics: Physics, findings: Findings
) -> None:
    """Reports each rule that a single flight or stock breaks by itself."""
    needs = [
        (rule.__name__, rule(stack, true, physics))
        for rule in (capacity, own_load, room, rates, idle)
    ]
    if isinstance(stack, Flight):
        for text in access(stack, true, physics):
            findings.add("access", place_of(stack), text)
        in_flight = (burn, reserve, heat_shield, own_tanks, engine, thrust)
        needs += [(rule.__name__, rule(stack, true, physics)) for rule in in_flight]
    for name, found in needs:
        for needed, had, what, scale in found:
            # A stack that has none of what it needs gets no allowance for rounding.
            rounding_kg = true.mass_kg if what.startswith("kg") and (had or scale) else 0
            if findings.exceeds(needed, had, scale, rounding_kg):
                text = f"It needs {figure(needed)} {what}, and has {figure(had)}."
                findings.add(name, place_of(stack), text, needed - had)


def access(flight: Flight, true: Replayed, physics: Physics) -> Iterator[str]:
    """Yields a message for each item or propulsion system that is barred from a flight."""
    route, aboard = physics.times.routes[flight.route], contents(flight)
    items: list[pb.Commodity | pb.Vehicle] = [
        *physics.scenario.commodities,
        *physics.scenario.vehicles,
    ]
    for item in items:
        is_allowed = (
            flight.route in item.only_on if item.only_on else flight.route not in item.never_on
        )
        if aboard.get(item.name) and not is_allowed:
            yield f"{item.name} may not be aboard on this route."
    if true.system and route.propulsion and true.system not in route.propulsion:
        yield f"{true.system} may not burn on this route."
    if true.system and (system := physics.systems[true.system]).carries:
        own = {name for name, design in physics.designs.items() if design.propulsion == system.name}
        for name in sorted(aboard.keys() - {*system.carries, *system.mixture, *own}):
            if aboard[name]:
                yield f"{system.name} does not carry {name}."


def burn(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    return _burned(flight, true, 1, "for its burn and upkeep")


def reserve(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    if fraction := physics.scenario.margins.reserve_fraction:
        yield from _burned(flight, true, 1 + fraction, "with its reserve")


def _burned(flight: Flight, true: Replayed, factor: float, why: str) -> Needs:
    """Yields (needed, aboard) amounts for each propellant and consumable that a flight uses.

    The burn is multiplied by `factor`. Each part of the burn must be in the tanks that it is drawn
    from, and consumables (upkeep) must be in the shared load.
    """
    for name in sorted({*true.burn_kg, *true.upkeep_kg}):
        used_kg = factor * true.common_burn_kg.get(name, 0) + true.upkeep_kg.get(name, 0)
        yield Need(used_kg, true.common.get(name, 0), f"kg of {name} {why}", _split(flight, name))
    for tanks in flight.own_tanks:
        for name, kg in sorted(tanks.burn_kg.items()):
            yield Need(
                factor * kg, tanks.load.get(name, 0), f"kg of {name} in {tanks.vehicle} {why}"
            )


def _split(stack: Flight | Stock, name: str) -> float:
    """Returns the kg of a commodity in a flight's or stock's vehicles' own, unshared tanks.

    The shared load is found by subtracting this, so this sets the scale of its rounding error.
    """
    return sum(tanks.load.get(name, 0) for tanks in stack.own_tanks)


def own_load(stack: Flight | Stock, true: Replayed, physics: Physics) -> Needs:
    for tanks in stack.own_tanks:
        design, burned_kg = physics.designs[tanks.vehicle], sum(tanks.burn_kg.values())
        shares = physics.shares(design.propulsion)
        count = stack.vehicles.get(tanks.vehicle, 0)
        if tanks.HasField("batch_day"):
            batch = tanks.vehicle, tanks.batch_day
            count = sum(
                each.count for each in stack.ages if (each.vehicle, each.batch_day) == batch
            )
        for name in sorted({*shares, *tanks.load, *tanks.burn_kg}):
            room_kg = count * design.propellant_kg * shares.get(name, 0)
            yield Need(
                tanks.load.get(name, 0), room_kg, f"kg of {tanks.vehicle}'s tanks for {name}"
            )
            due_kg = burned_kg * shares.get(name, 0) if design.propulsion == true.system else 0
            what = f"kg of {name} as {tanks.vehicle}'s part of the burn"
            yield Need(tanks.burn_kg.get(name, 0), due_kg, what)
    for name in sorted({name for tanks in stack.own_tanks for name in tanks.load}):
        yield Need(_split(stack, name), stack.load.get(name, 0), f"kg of {name} for its own tanks")
        drawn_kg = sum(tanks.burn_kg.get(name, 0) for tanks in stack.own_tanks)
        yield Need(drawn_kg, true.burn_kg.get(name, 0), f"kg of {name} burned from own tanks")


def rates(stack: Flight | Stock, true: Replayed, physics: Physics) -> Needs:
    """Yields a broken check for each commodity that a stack's processes would overdraw."""
    for name, (missing_kg, scale) in true.overdrawn.items():
        yield Need(missing_kg, 0, f"kg more {name} for its processes", scale)


def idle(stack: Flight | Stock, true: Replayed, physics: Physics) -> Needs:
    """Yields checks that no process in a flight or stock runs more plant or crew than is there.

    Each Need pairs the amount of the process's driver (the commodity that makes it run) that is
    said to be running with the amount that is present.
    """
    for process in physics.scenario.processes:
        if running := stack.running.get(process.name):
            there, gross = true.under_way.get(process.driver, 0), stack.load.get(process.driver, 0)
            yield Need(running, there, f"of {process.driver} to run {process.name} on", gross)


def capacity(stack: Flight | Stock, true: Replayed, physics: Physics) -> Needs:
    """Yields the tank and payload capacity that a stack needs, against what its vehicles have."""
    if isinstance(stack, Stock):
        has_tanks = has_payload_limit = physics.times.storage[stack.node] == pb.STORAGE_VEHICLES
    else:
        has_payload_limit, launcher = (
            not physics.times.routes[stack.route].launch,
            physics.launchers.get(stack.launcher),
        )
        has_tanks = has_payload_limit or (launcher is not None and not launcher.tanker)
    fleet = [(physics.designs[name], count) for name, count in stack.vehicles.items()]
    if has_tanks:
        pooled = [(d, n) for d, n in fleet if not physics.vehicles[d.vehicle].refuels_at]
        for name in sorted(physics.propellants.intersection(stack.load)):
            tanks_kg = sum(
                n * d.propellant_kg * physics.shares(d.propulsion).get(name, 0) for d, n in pooled
            )
            yield Need(true.common[name], tanks_kg, f"kg of tanks for {name}", _split(stack, name))
    if has_payload_limit and physics.limits_cargo:
        cargo = (name for name in stack.load if name not in physics.propellants)
        cargo_kg = sum(stack.load[name] * physics.unit_mass_kg[name] for name in cargo)
        yield Need(cargo_kg, sum(n * d.payload_kg for d, n in fleet), "kg of payload capacity")


def room(stack: Flight | Stock, true: Replayed, physics: Physics) -> Needs:
    times, aboard = physics.times, contents(stack)
    for each in physics.scenario.capacities:
        provided = sum(x * aboard.get(name, 0) for name, x in each.provided_by.items())
        if isinstance(stack, Flight):
            applies = not each.only_at or stack.route in each.only_at
            others = {n: x for n, x in each.provided_by.items() if n not in physics.unit_mass_kg}
            provided += others.get(stack.launcher, 0) * stack.launches
            if true.system in others:
                provided += others[true.system] * (
                    times.merged_flights(stack) if times.is_static else 1
                )
        else:
            is_depot = times.storage[stack.node] == pb.STORAGE_VEHICLES and not each.only_at
            applies = is_depot or stack.node in (*each.only_at, *each.also_at)
            holds = times.merged_holds(stack.node)[stack.days] if times.is_static else 1
            provided += each.at_node * holds
        if applies:
            used = sum(x * aboard.get(name, 0) for name, x in each.used_by.items())
            yield Need(used, provided, f"of {each.name}")


def heat_shield(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    route = physics.times.routes[flight.route]
    after_burn_kg = true.mass_kg - sum(true.burn_kg.values())
    for shield, mass_kg in ((route.aerocapture, after_burn_kg), (route.entry, true.mass_kg)):
        if name := shield.shield:
            aboard_kg = flight.load.get(name, 0) * physics.unit_mass_kg[name]
            yield Need(shield.mass_fraction * mass_kg, aboard_kg, f"kg of {name} as a shield")


def own_tanks(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    """Yields a check that a flight's burn fits the tanks of the stages whose engines fire.

    The Need pairs the kg burned with those stages' tank capacity. It leaves out vehicles with
    `refuels_at`, whose tanks are not shared, and nothing is yielded for a launch.
    """
    if not physics.times.routes[flight.route].launch:
        own = _of_the_burning_system(flight, true, physics)
        pooled = [name for name in own if not physics.vehicles[name].refuels_at]
        tanks_kg = sum(own[name] * physics.designs[name].propellant_kg for name in pooled)
        burned_kg = sum(true.common_burn_kg.values())
        apart_kg = sum(true.burn_kg.values()) - burned_kg
        yield Need(burned_kg, tanks_kg, "kg of tanks of the system that burns", apart_kg)


def engine(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    """Yields a check that a flight has a vehicle with an engine of its propulsion system."""
    if _of_the_burning_system(flight, true, physics):
        yield Need(1, _engines(flight, true, physics), f"vehicle with an engine of {true.system}")


def thrust(flight: Flight, true: Replayed, physics: Physics) -> Needs:
    if true.system and (system := physics.systems[true.system]).HasField("thrust_n"):
        is_instant = physics.times.is_local(physics.times.routes[flight.route])
        seconds = 0 if is_instant else physics.times.leg(flight).flight_days * 24 * 3600
        impulse_n_s = sum(true.burn_kg.values()) * system.isp_s * G0_M_S2
        yield Need(
            impulse_n_s,
            _engines(flight, true, physics) * system.thrust_n * seconds,
            "N s of impulse",
        )


def _of_the_burning_system(flight: Flight, true: Replayed, physics: Physics) -> dict[str, int]:
    return {
        name: count
        for name, count in flight.vehicles.items()
        if count and physics.designs[name].propulsion == true.system
    }


def _engines(flight: Flight, true: Replayed, physics: Physics) -> int:
    own = _of_the_burning_system(flight, true, physics)
    return sum(count for name, count in own.items() if not physics.vehicles[name].tank_only)
