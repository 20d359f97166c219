"""Cures that change how much there is: supplies, vehicles, capacities, limits and demands."""

import math
from collections.abc import Iterator

from spacelane._common.dates import day_in_words
from spacelane._common.words import figure
from spacelane._history.roles import crew_of, launch_sites
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.checks.faults import entries
from spacelane_service.diagnosis.changes import (
    Change,
    Ladder,
    Trouble,
    counts_above,
    masses_above,
)


def more_commodities(trouble: Trouble) -> Iterator[Ladder]:
    home, supplies = trouble.home, trouble.scenario.supplies
    for name in trouble.campaign.commodities:
        if not any(supply.item == name for supply in supplies):
            supply = {"node": home, "item": name, "unlimited": True}
            yield [Change(f"supply {name} at {home}", "supplies.+", supply)]
    for path, listed in entries("supplies", supplies):
        if listed.item in trouble.campaign.commodities:
            yield from _better_supply(trouble, path, listed)


def more_vehicles(trouble: Trouble) -> Iterator[Ladder]:
    home, supplies = trouble.home, trouble.scenario.supplies
    for name in trouble.campaign.vehicles:
        if not any(supply.item == name for supply in supplies):
            place = {"node": home, "item": name}
            yield [
                Change(
                    f"supply {count} {name} at {home}",
                    "supplies.+",
                    {**place, "amount": count, **trouble.recurring(0)},
                )
                for count in counts_above(0)
            ]
    for path, listed in entries("supplies", supplies):
        if listed.item in trouble.campaign.vehicles:
            yield from _better_supply(trouble, path, listed)


def _better_supply(trouble: Trouble, path: str, supply: pb.Supply) -> Iterator[Ladder]:
    item, node = supply.item, supply.node
    demands = [demand for demand in trouble.scenario.demands if demand.item == item]
    if node not in launch_sites(trouble.scenario) and any(
        demand.node == node for demand in demands
    ):
        return  # Supplying something at its destination delivers nothing.
    # Any more crew than one demand asks for could only stand in for those who are left behind.
    most = (
        max((d.amount for d in demands), default=0)
        if item in crew_of(trouble.scenario)
        else math.inf
    )
    earliest = supply.day % supply.every_days if supply.every_days else 0
    if earliest < supply.day:
        words = f"supply {item} at {node} from day {earliest} instead of day {supply.day}"
        yield [Change(words, f"{path}.day", earliest)]
    if supply.unlimited:
        return
    missing = max((s.short_by for s in trouble.shortfalls if s.item == item), default=0)
    above = counts_above if trouble.campaign.is_counted(item) else masses_above
    amounts = {*above(supply.amount), math.ceil(supply.amount + missing - 1e-6)}
    yield [
        Change(
            f"supply {trouble.quantity(amount, item)} at {node} instead of {figure(supply.amount)}",
            f"{path}.amount",
            amount,
        )
        for amount in sorted(amounts)
        if supply.amount < amount <= most
    ]


def larger_tanks(trouble: Trouble) -> Iterator[Ladder]:
    for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
        taylor = vehicle.taylor
        is_capped = taylor.HasField("propellant_cap_kg")
        if is_capped and taylor.propellant_cap_kg < taylor.max_propellant_kg:
            yield from _larger(path, vehicle, "propellant", "propellant_cap_kg")
        yield from _larger(path, vehicle, "propellant", "propellant_kg", "max_propellant_kg")


def larger_payloads(trouble: Trouble) -> Iterator[Ladder]:
    if trouble.campaign.limits_cargo:
        for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
            yield from _larger(path, vehicle, "payload", "payload_kg", "max_payload_kg")


def _larger(path: str, vehicle: pb.Vehicle, what: str, *fields: str) -> Iterator[Ladder]:
    kind = str(vehicle.WhichOneof("sizing"))
    sizing = getattr(vehicle, kind)
    caveat = ", at the same dry mass" if kind == "fixed" else ""
    for field in filter(sizing.DESCRIPTOR.fields_by_name.__contains__, fields):
        now_kg = getattr(sizing, field)
        yield [
            Change(
                f"let {vehicle.name} hold {figure(kg)} kg of {what} instead of "
                f"{figure(now_kg)}{caveat}",
                f"{path}.{kind}.{field}",
                kg,
            )
            for kg in masses_above(now_kg)
        ]


def higher_route_limits(trouble: Trouble) -> Iterator[Ladder]:
    for path, route in entries("routes", trouble.scenario.routes):
        if route.HasField("max_mass_kg"):
            field, now = f"{path}.max_mass_kg", figure(route.max_mass_kg)
            words = f"the limit on {route.name} from {now} kg"
            yield [
                *(
                    Change(f"raise {words} to {figure(kg)}", field, kg)
                    for kg in masses_above(route.max_mass_kg)
                ),
                Change(f"remove the limit on {route.name}", field, None),
            ]


def smaller_demands(trouble: Trouble) -> Iterator[Ladder]:
    worst: dict[int, float] = {}
    for short in trouble.shortfalls:
        worst[short.demand] = max(worst.get(short.demand, 0), short.short_by / short.amount)
    for index, share in worst.items():
        demand = trouble.scenario.demands[index]
        most = demand.amount * (1 - share)
        is_whole = trouble.campaign.is_counted(demand.item) or most >= 100
        rounded = math.floor(most + 1e-6) if is_whole else math.floor(most * 1000 + 1e-6) / 1000
        now = trouble.quantity(demand.amount, demand.item)
        amounts = {rounded, math.floor(most * 0.99)}
        if demand.item not in crew_of(trouble.scenario):
            amounts.add(0)
        else:
            # No crew is no mission, and fewer of those who have left would strand the others.
            amounts = set() if trouble.has_past else amounts - {0}
        on = f" on {day_in_words(trouble.scenario.calendar, demand.day)}" * (not demand.every_days)
        yield [
            Change(
                f"lower the demand for {now} at {demand.node}{on} to {figure(amount)}",
                f"demands.{index}.amount",
                amount,
            )
            for amount in sorted(amounts, reverse=True)
        ]
