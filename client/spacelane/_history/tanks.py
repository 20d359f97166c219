"""Follows the propellant in each vehicle, to tell when one is refuelled."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spacelane.v1 import plan_pb2 as pb

Masses = dict[str, float]

_ROUNDING = 0.01  # of a tank: an optimum hands over such traces only because tanks are pooled


def tank_capacities_kg(plan: pb.Plan) -> dict[str, Masses]:
    """By vehicle type, and then by propellant."""
    mixtures = {system.name: system.mixture for system in plan.scenario.propulsion}
    return {
        design.vehicle: {
            name: design.propellant_kg * parts / sum(mixture.values())
            for name, parts in sorted(mixture.items())
        }
        for design in plan.designs
        for mixture in [mixtures.get(design.propulsion, dict[str, float]())]
    }


@dataclass(eq=False)
class _Pool:
    """What the vehicles that last flew together have between them. The model does not say who."""

    kg: Masses = field(default_factory=lambda: defaultdict(float))


@dataclass(eq=False)
class Tank:
    system: str
    capacity_kg: Masses
    most_kg: Masses = field(default_factory=lambda: defaultdict(float))  # that it can have kept
    pool: _Pool = field(default_factory=_Pool)


def fly(tanks: Sequence[Tank], flight: pb.Flight) -> list[Masses]:
    """The least that each must take on, for the stack to have its load and the engines theirs."""
    taken: list[Masses] = [{} for _ in tanks]
    burners = [tank for tank in tanks if tank.system == flight.propulsion]
    for name in _propellants(tanks):
        load_kg, burn_kg = flight.load.get(name, 0.0), flight.burn_kg.get(name, 0.0)
        for some, needed_kg in ((burners, burn_kg), (tanks, load_kg)):
            for tank, kg in _top_up(some, name, needed_kg):
                own = taken[tanks.index(tank)]
                own[name] = own.get(name, 0.0) + kg
        held, unburned_kg = _held(tanks, name), sum(_held(burners, name).values()) - burn_kg
        for pool, kg in held.items():
            pool.kg[name] -= kg and kg * min(load_kg / sum(held.values()), 1.0)
        for tank in burners:
            tank.most_kg[name] = min(tank.most_kg[name], max(unburned_kg, 0.0))
    together = _Pool(defaultdict(float, flight.arriving))
    for tank in tanks:
        tank.pool = together
        for name in tank.capacity_kg:
            tank.most_kg[name] = min(tank.most_kg[name], together.kg[name])
    return _beyond_rounding(tanks, taken)


def fill(tanks: Sequence[Tank], load: Mapping[str, float]) -> None:
    """On the ground, where any of a stack's tanks may be given all of its load."""
    together = _Pool(defaultdict(float, load))
    for tank in tanks:
        tank.pool, tank.most_kg = together, defaultdict(float, tank.capacity_kg)


def park(tanks: Sequence[Tank], stock: pb.Stock, is_only_store: bool) -> list[Masses]:
    """Likewise. Where a node has storage of its own, its stock need not be in the tanks."""
    taken: list[Masses] = [{} for _ in tanks]
    for name in _propellants(tanks):
        load_kg = stock.load.get(name, 0.0)
        if is_only_store:
            for tank, kg in _top_up(tanks, name, load_kg):
                taken[tanks.index(tank)][name] = kg
        lasting = load_kg and min(stock.arriving.get(name, 0.0) / load_kg, 1.0)
        for pool, kg in _held(tanks, name).items():
            pool.kg[name] = min(kg, load_kg) * lasting
    return _beyond_rounding(tanks, taken)


def _propellants(tanks: Sequence[Tank]) -> list[str]:
    return list(dict.fromkeys(name for tank in tanks for name in tank.capacity_kg))


def _held(tanks: Sequence[Tank], name: str) -> dict[_Pool, float]:
    """The most that these tanks can have of each pool."""
    most: dict[_Pool, float] = defaultdict(float)
    for tank in tanks:
        most[tank.pool] += tank.most_kg[name]
    return {pool: min(pool.kg[name], kg) for pool, kg in most.items()}


def _top_up(tanks: Sequence[Tank], name: str, needed_kg: float) -> list[tuple[Tank, float]]:
    """What is lacking goes to the emptiest tanks first, so that few are refuelled."""
    held = _held(tanks, name)
    lacking_kg, given = needed_kg - sum(held.values()), []
    if lacking_kg <= 0:
        return []
    most = {pool: sum(t.most_kg[name] for t in tanks if t.pool is pool) for pool in held}
    had = {t: t.most_kg[name] and t.most_kg[name] * held[t.pool] / most[t.pool] for t in tanks}
    for tank in sorted(tanks, key=lambda t: had[t] - t.capacity_kg.get(name, 0.0)):
        if (kg := min(lacking_kg, tank.capacity_kg.get(name, 0.0) - had[tank])) > 0:
            given.append((tank, kg))
            lacking_kg -= kg
            tank.pool.kg[name] += kg
            tank.most_kg[name] = min(tank.most_kg[name] + kg, tank.capacity_kg[name])
    return given


def _beyond_rounding(tanks: Sequence[Tank], taken: list[Masses]) -> list[Masses]:
    return [
        masses if sum(masses.values()) > _ROUNDING * sum(tank.capacity_kg.values()) else {}
        for tank, masses in zip(tanks, taken, strict=True)
    ]
