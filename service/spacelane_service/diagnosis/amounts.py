"""Proposes changes to an infeasible scenario's supplies, vehicle size caps and demands."""

import math
from collections.abc import Iterator

from spacelane._common.entries import demands_in, path_of, supplies_in
from spacelane._common.paths import entries
from spacelane._common.words import figure
from spacelane._history.roles import crew_of, launch_sites
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.events import event_days
from spacelane_service.diagnosis.changes import (
    Change,
    Ladder,
    Trouble,
    counts_above,
    masses_above,
)
from spacelane_service.diagnosis.timing import days_after


def more_commodities(trouble: Trouble) -> Iterator[Ladder]:
    """Yields lists of changes that supply a commodity anew, earlier or in a larger amount."""
    home, supplies = trouble.home, supplies_in(trouble.scenario)
    for name in trouble.campaign.commodities:
        if not any(supply.item == name for _, supply in supplies):
            supply = {"node": home, "item": name, "unlimited": True}
            yield [Change(f"supply {name} at {home}", "supplies.+", supply)]
    for path, listed in supplies:
        if listed.item in trouble.campaign.commodities:
            yield from _better_supply(trouble, path, listed)


def more_vehicles(trouble: Trouble) -> Iterator[Ladder]:
    """Yields lists of changes that supply a vehicle type anew, earlier or in larger numbers."""
    home, supplies = trouble.home, supplies_in(trouble.scenario)
    for name in trouble.campaign.vehicles:
        if not any(supply.item == name for _, supply in supplies):
            place = {"node": home, "item": name}
            yield [
                Change(
                    f"supply {count} {name} at {home}",
                    "supplies.+",
                    {**place, "amount": count, **trouble.recurring(0)},
                )
                for count in counts_above(0)
            ]
    for path, listed in supplies:
        if listed.item in trouble.campaign.vehicles:
            yield from _better_supply(trouble, path, listed)


def _better_supply(trouble: Trouble, path: str, supply: pb.Supply) -> Iterator[Ladder]:
    item, node = supply.item, supply.node
    demands = [demand for _, demand in demands_in(trouble.scenario) if demand.item == item]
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
    yield _earlier_supply(trouble, path, supply)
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
            size=amount / (supply.amount or 1) - 1,
        )
        for amount in sorted(amounts)
        if supply.amount < amount <= most
    ]


def _earlier_supply(trouble: Trouble, path: str, supply: pb.Supply) -> Ladder:
    """Returns changes that move a supply to each earlier event day, the latest day first."""
    campaign, item, node = trouble.campaign, supply.item, supply.node
    is_dated = not (path.startswith("missions.") or supply.every_days or supply.every_years)
    days = [supply.day % supply.every_days if supply.every_days else 0]
    if is_dated:
        days = event_days(campaign, supply.day, periodic=False)[campaign.nodes[node].cluster]
    is_payload = is_dated and any(each.item == item for each in campaign.all_demands)
    return [
        Change(
            f"supply {item} at {node} from day {day} instead of day {supply.day}",
            f"{path}.day",
            day,
            f"{item} is supplied {days_after(supply.day - day)} the last flight that could take "
            "it has left"
            if is_payload and node in launch_sites(trouble.scenario)
            else "",
        )
        for day in reversed(days)
        if day < supply.day
    ]


def larger_tanks(trouble: Trouble) -> Iterator[Ladder]:
    """Yields lists of changes that raise the propellant limits of types with `taylor` sizing.

    Vehicle types with fixed sizes are left to the feasibility relaxation.
    """
    for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
        taylor = vehicle.taylor
        if (
            taylor.HasField("propellant_cap_kg")
            and taylor.propellant_cap_kg < taylor.max_propellant_kg
        ):
            yield _larger(path, vehicle, "propellant", "propellant_cap_kg")
        if vehicle.HasField("taylor"):
            yield _larger(path, vehicle, "propellant", "max_propellant_kg")


def larger_payloads(trouble: Trouble) -> Iterator[Ladder]:
    """Yields lists of changes that raise the payload limits of vehicles with `taylor` sizing."""
    for path, vehicle in entries("vehicles", trouble.scenario.vehicles):
        if vehicle.taylor.HasField("max_payload_kg"):
            yield _larger(path, vehicle, "payload", "max_payload_kg")


def _larger(path: str, vehicle: pb.Vehicle, what: str, field: str) -> Ladder:
    now_kg = getattr(vehicle.taylor, field)
    return [
        Change(
            f"let {vehicle.name} hold {figure(kg)} kg of {what} instead of {figure(now_kg)}",
            f"{path}.taylor.{field}",
            kg,
            size=kg / (now_kg or 1) - 1,
        )
        for kg in masses_above(now_kg)
    ]


def smaller_demands(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each unmet demand, changes that lower it to what can be delivered.

    A demand is never lowered to zero, as a plan that delivers nothing is no cure.
    """
    worst: dict[tuple[str, int], float] = {}
    for short in trouble.shortfalls:
        key = short.mission, short.demand
        worst[key] = max(worst.get(key, 0), short.short_by / short.amount)
    demands = dict(demands_in(trouble.scenario))
    for key, share in worst.items():
        demand = demands[path := path_of(trouble.scenario, "demands", *key)]
        if demand.item in trouble.campaign.crew and trouble.has_past:
            continue  # Lowering the demand would strand crew who have already left.
        most = demand.amount * (1 - share)
        is_whole = trouble.campaign.is_counted(demand.item) or most >= 100
        rounded = math.floor(most + 1e-6) if is_whole else math.floor(most * 1000 + 1e-6) / 1000
        now = trouble.quantity(demand.amount, demand.item)
        is_dated = not (demand.every_days or demand.every_years or key[0])
        on = f" on {trouble.campaign.day_in_words(demand.day)}" if is_dated else ""
        whose = f"{key[0]}'s" if key[0] else "the"
        yield [
            Change(
                f"lower {whose} demand for {now} at {demand.node}{on} to {figure(amount)}",
                f"{path}.amount",
                amount,
            )
            for amount in sorted({rounded, math.floor(most * 0.99)} - {0}, reverse=True)
        ]
