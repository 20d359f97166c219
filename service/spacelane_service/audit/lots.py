"""Splits what a flight or stock carries into lots, for the audit's mass balance.

A lot is a portion of an item that must balance separately at a node, such as the propellant in a
vehicle's own tanks, or the vehicles up to a given age.
"""

from collections import Counter
from collections.abc import Iterable

from spacelane.v1.plan_pb2 import Flight, Stock
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.physics import Physics, Replayed

Lot = tuple[str, str]
"""An item's name, and words for the part of it that is kept apart, or "" for the rest."""


def leaving(stack: Flight | Stock, true: Replayed, node: str, physics: Physics) -> dict[Lot, float]:
    """Returns the amounts that a flight or stock takes from its starting node, by lot.

    A lot is a portion of an item that must balance separately, such as the propellant in one
    vehicle type's own tanks.
    """
    own = {tanks.vehicle: dict(tanks.load) for tanks in stack.own_tanks}
    return _lots(stack, true.common, own, node, 0, physics)


def arriving(
    stack: Flight | Stock, true: Replayed, node: str, physics: Physics
) -> dict[Lot, float]:
    """Returns the amounts that a flight or stock brings to its end node, by lot.

    A lot is a portion of an item that must balance separately, such as the propellant in one
    vehicle type's own tanks.
    """
    return _lots(stack, true.arriving, true.own_arriving, node, 1, physics)


def new(item: str, amount: float, physics: Physics) -> dict[Lot, float]:
    """Returns the amounts that a fresh supply of an item adds to a node's mass balance.

    They are keyed by lot: the item itself and, for a vehicle type with a limited life, each age
    group that a new vehicle belongs to.
    """
    return dict.fromkeys([(item, ""), *_at_most(item, range(life_of(item, physics)))], amount)


def life(stack: Flight | Stock, physics: Physics, findings: Findings) -> None:
    """Reports vehicles in a flight or stock that exceed their flight limit or lack a valid age."""
    aged = Counter[str]()
    for cohort in stack.ages:
        aged[cohort.vehicle] += cohort.count
        age = cohort.age + _wears(stack, cohort.vehicle, physics)
        if cohort.age < 0 or cohort.count < 0 or age > life_of(cohort.vehicle, physics):
            text = f"A {cohort.vehicle} would have made {age} flights."
            findings.add("life", place_of(stack), text)
    mortal = Counter({name: n for name, n in stack.vehicles.items() if life_of(name, physics)})
    if aged != mortal:
        findings.add(
            "life",
            place_of(stack),
            "Its ages must list each vehicle with a limited life exactly once.",
        )


def life_of(item: str, physics: Physics) -> int:
    """Returns how many flights a vehicle type may make, or 0 if no limit is set or modelled."""
    is_ignored = physics.times.is_static or physics.times.is_cycle_alone
    return 0 if is_ignored or item not in physics.vehicles else physics.vehicles[item].life.flights


def _lots(
    stack: Flight | Stock,
    common: dict[str, float],
    own: dict[str, dict[str, float]],
    node: str,
    flights_made: int,
    physics: Physics,
) -> dict[Lot, float]:
    lots: dict[Lot, float] = {(name, ""): x for name, x in {**common, **stack.vehicles}.items()}
    for vehicle, amounts in own.items():
        where = (
            "" if node in physics.vehicles[vehicle].refuels_at else f" in the tanks of {vehicle}"
        )
        for name, kg in amounts.items():
            lots[name, where] = lots.get((name, where), 0) + kg
    for cohort in stack.ages:
        age = cohort.age + flights_made * _wears(stack, cohort.vehicle, physics)
        # A vehicle may be taken for older than it is, so it is in the lot of each later age too.
        for lot in _at_most(cohort.vehicle, range(max(age, 0), life_of(cohort.vehicle, physics))):
            lots[lot] = lots.get(lot, 0) + cohort.count
    return lots


def _at_most(vehicle: str, ages: Iterable[int]) -> list[Lot]:
    return [(vehicle, f" of age {age} or less") for age in ages]


def _wears(stack: Flight | Stock, vehicle: str, physics: Physics) -> bool:
    if not (isinstance(stack, Flight) and life_of(vehicle, physics)):
        return False
    listed = physics.vehicles[vehicle].life.routes
    return stack.route in listed if listed else not physics.times.routes[stack.route].launch
