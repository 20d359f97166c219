"""Splits what a flight or stock carries into lots, for the audit's mass balance.

A lot is a portion of an item that must balance separately at a node, such as the propellant in a
vehicle's own tanks, or the vehicles up to a given age.
"""

from collections import Counter, defaultdict
from itertools import product

from spacelane.v1.plan_pb2 import Cohort, Flight, OwnTanks, Stock
from spacelane.v1.scenario_pb2 import Demand, Life
from spacelane_service.audit.findings import Findings, place_of
from spacelane_service.audit.physics import Physics, Replayed

Lot = tuple[str, str]
"""An item's name, and words for the part of it that is kept apart, or "" for the rest."""


def leaving(
    stack: Flight | Stock, true: Replayed, node: str, day: int, physics: Physics
) -> dict[Lot, float]:
    """Returns the amounts that a flight or stock takes from its starting node, by lot.

    `day` is the day on which it starts, which in a periodic plan may be in a later cycle.
    """
    own = [dict(tanks.load) for tanks in stack.own_tanks]
    return _lots(stack, true.common, own, node, 0, day - stack.day, physics)


def arriving(
    stack: Flight | Stock, true: Replayed, node: str, day: int, physics: Physics
) -> dict[Lot, float]:
    """Returns the amounts that a flight or stock that starts on `day` brings to its end, by lot."""
    return _lots(stack, true.arriving, true.own_arriving, node, 1, day - stack.day, physics)


def new(item: str, amount: float, day: int, physics: Physics) -> dict[Lot, float]:
    """Returns the amounts that a supply of an item on a day adds to a node's mass balance.

    They are keyed by lot: the item itself and, for a vehicle type with a limited life, its batch
    and each age group that a new vehicle belongs to.
    """
    batch = _batch(day) if life_of(item, physics).days else ""
    return dict.fromkeys({(item, ""), *_cohorts(item, batch, 0, physics)}, amount)


def asked(demand: Demand, physics: Physics) -> Lot:
    """Returns the lot from which a demand takes its item."""
    return demand.item, demand.in_tanks_of and _tanks(demand.in_tanks_of, demand.node, physics)


def life(stack: Flight | Stock, physics: Physics, findings: Findings) -> None:
    """Reports vehicles in a flight or stock that are past their life, or lack a batch or an age."""
    aged, place = Counter[str](), place_of(stack)
    days = physics.times.calendar_days(stack) if isinstance(stack, Flight) else stack.days
    for cohort in stack.ages:
        aged[cohort.vehicle] += cohort.count
        most = life_of(cohort.vehicle, physics)
        age = cohort.age + _wears(stack, cohort.vehicle, physics)
        if cohort.age < 0 or cohort.count < 0 or age > most.flights:
            findings.add("life", place, f"A {cohort.vehicle} would have made {age} flights.")
        if 0 < most.days < (old := stack.day + days - cohort.batch_day):
            text = f"A {cohort.vehicle} would be {old} days old, and it lasts {most.days}."
            findings.add("life", place, text, old - most.days)
    parts: list[Cohort | OwnTanks] = [*stack.ages, *stack.own_tanks]
    if any(x.HasField("batch_day") != bool(life_of(x.vehicle, physics).days) for x in parts):
        findings.add("life", place, "Only types with a life in days have batches, and all must.")
    mortal = {name: n for name, n in stack.vehicles.items() if life_of(name, physics).ByteSize()}
    if aged != Counter(mortal):
        text = "Its ages must list each vehicle with a limited life exactly once."
        findings.add("life", place, text)


def life_of(item: str, physics: Physics) -> Life:
    """Returns a vehicle type's life, which is empty if none is set or the model ignores it."""
    is_ignored = physics.times.is_static or physics.times.is_cycle_alone
    return Life() if is_ignored or item not in physics.vehicles else physics.vehicles[item].life


def _lots(
    stack: Flight | Stock,
    common: dict[str, float],
    own: list[dict[str, float]],
    node: str,
    flights_made: int,
    later_days: int,
    physics: Physics,
) -> dict[Lot, float]:
    def batch(of: Cohort | OwnTanks) -> str:
        return _batch(of.batch_day + later_days) if of.HasField("batch_day") else ""

    lots = defaultdict(float, {(name, ""): x for name, x in {**common, **stack.vehicles}.items()})
    for tanks, amounts in zip(stack.own_tanks, own, strict=True):
        where = _tanks(tanks.vehicle, node, physics)
        for part, (name, kg) in product({where, where and where + batch(tanks)}, amounts.items()):
            lots[name, part] += kg
    for cohort in stack.ages:
        age = cohort.age + flights_made * _wears(stack, cohort.vehicle, physics)
        for lot in _cohorts(cohort.vehicle, batch(cohort), max(age, 0), physics):
            lots[lot] += cohort.count
    return lots


def _tanks(vehicle: str, node: str, physics: Physics) -> str:
    return "" if node in physics.vehicles[vehicle].refuels_at else f" in the tanks of {vehicle}"


def _batch(day: int) -> str:
    return f" from day {day}"


def _cohorts(vehicle: str, batch: str, age: int, physics: Physics) -> list[Lot]:
    """Returns the lots of a vehicle. It may be taken for older, so it is in each later age too."""
    ages = range(age, life_of(vehicle, physics).flights)
    parts = [f"{batch} of age {each} or less" for each in ages]
    return [(vehicle, part) for part in (*parts, batch) if part]


def _wears(stack: Flight | Stock, vehicle: str, physics: Physics) -> bool:
    if not (isinstance(stack, Flight) and life_of(vehicle, physics).flights):
        return False
    listed = physics.vehicles[vehicle].life.routes
    return stack.route in listed if listed else not physics.times.routes[stack.route].launch
