"""Follows the propellant in each vehicle, to tell when one is refuelled."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spacelane.v1 import plan_pb2 as pb

Masses = dict[str, float]

_ROUNDING = 0.01  # of a tank: an optimum hands over such traces only because tanks are pooled


def owner_of(part: pb.OwnTanks | pb.Cohort) -> str:
    """Returns a key for the vehicles that share some own tanks: their type, and any batch."""
    return f"{part.vehicle}\0{part.batch_day}" if part.HasField("batch_day") else part.vehicle


def tank_capacities_kg(plan: pb.Plan) -> dict[str, Masses]:
    """Returns the tank capacities of a plan's vehicles, by vehicle type and then by propellant."""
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
    """The propellant shared by the vehicles that last flew together.

    The model does not say which of the vehicles holds it.
    """

    kg: Masses = field(default_factory=lambda: defaultdict(float))


@dataclass(eq=False)
class Tank:
    """One vehicle's tanks, with their capacity and an upper bound on the propellant now in them."""

    owner: str  # the vehicle's type and batch, if they do not share their tanks with others
    system: str
    capacity_kg: Masses
    most_kg: Masses = field(default_factory=lambda: defaultdict(float))  # the most it has left
    pool: _Pool = field(default_factory=_Pool)

    @property
    def held_kg(self) -> float:
        """Returns the most propellant, of all kinds together, that the vehicle can have left."""
        return sum(min(kg, self.pool.kg[name]) for name, kg in self.most_kg.items())


def move(
    tanks: Sequence[Tank],
    stack: pb.Flight | pb.Stock,
    *,
    may_fill: bool,
    is_only_store: bool = False,
) -> list[Masses]:
    """Updates vehicles' tanks for a flight or a wait, and returns the propellant each takes on.

    `may_fill` is true for a launch, before which tanks are filled on the ground. `is_only_store` is
    true at a node with no storage, where all propellant must be in the vehicles' tanks.
    """
    taken: dict[Tank, Masses] = {}
    for owner, lot in _lots(stack, {tank.owner for tank in tanks}).items():
        own = [tank for tank in tanks if tank.owner == owner]
        if may_fill:
            _fill(own, lot.load)
        if isinstance(stack, pb.Flight):
            masses = _fly(own, lot, stack.propulsion)
        else:
            masses = _park(own, lot, is_only_store or bool(owner))
        taken.update(zip(own, masses, strict=True))
    return [
        taken[tank]
        if sum(taken[tank].values()) > _ROUNDING * sum(tank.capacity_kg.values())
        else {}
        for tank in tanks
    ]


def _lots(stack: pb.Flight | pb.Stock, owners: set[str]) -> dict[str, pb.OwnTanks]:
    """Returns the load of a flight or a stock, split by the vehicle type whose tanks contain it.

    Only the types that do not share their tanks have a key. The rest of the load is under "".
    """
    burn_kg = stack.burn_kg if isinstance(stack, pb.Flight) else {}
    common = pb.OwnTanks(load=stack.load, burn_kg=burn_kg, arriving=stack.arriving)
    lots = {owner: pb.OwnTanks() for owner in sorted(owners)} | {"": common}
    for own in stack.own_tanks:
        lots[owner_of(own)] = own
        for figure in ("load", "burn_kg", "arriving"):
            for name, kg in getattr(own, figure).items():
                getattr(common, figure)[name] = max(getattr(common, figure)[name] - kg, 0.0)
    return lots


def _fly(tanks: Sequence[Tank], lot: pb.OwnTanks, system: str) -> list[Masses]:
    """Updates tanks for a flight, and returns the least propellant that each must take on first.

    The tanks together must contain the flight's load of propellant, and the vehicles whose engines
    fire must have what they burn.
    """
    taken: list[Masses] = [{} for _ in tanks]
    burners = [tank for tank in tanks if tank.system == system]
    for name in _propellants(tanks):
        load_kg, burn_kg = lot.load.get(name, 0.0), lot.burn_kg.get(name, 0.0)
        for some, needed_kg in ((burners, burn_kg), (tanks, load_kg)):
            for tank, kg in _top_up(some, name, needed_kg):
                own = taken[tanks.index(tank)]
                own[name] = own.get(name, 0.0) + kg
        held, unburned_kg = _held(tanks, name), sum(_held(burners, name).values()) - burn_kg
        for pool, kg in held.items():
            pool.kg[name] -= kg and kg * min(load_kg / sum(held.values()), 1.0)
        for tank in burners:
            tank.most_kg[name] = min(tank.most_kg[name], max(unburned_kg, 0.0))
    together = _Pool(defaultdict(float, lot.arriving))
    for tank in tanks:
        tank.pool = together
        for name in tank.capacity_kg:
            tank.most_kg[name] = min(tank.most_kg[name], together.kg[name])
    return taken


def _fill(tanks: Sequence[Tank], load: Mapping[str, float]) -> None:
    """Marks tanks as filled on the ground before a launch, with `load` shared among them.

    The split is unknown, so each tank may contain any amount of the load up to its capacity.
    """
    together = _Pool(defaultdict(float, load))
    for tank in tanks:
        tank.pool, tank.most_kg = together, defaultdict(float, tank.capacity_kg)


def _park(tanks: Sequence[Tank], lot: pb.OwnTanks, is_only_store: bool) -> list[Masses]:
    taken: list[Masses] = [{} for _ in tanks]
    for name in _propellants(tanks):
        load_kg = lot.load.get(name, 0.0)
        if is_only_store:
            for tank, kg in _top_up(tanks, name, load_kg):
                taken[tanks.index(tank)][name] = kg
        lasting = load_kg and min(lot.arriving.get(name, 0.0) / load_kg, 1.0)
        for pool, kg in _held(tanks, name).items():
            pool.kg[name] = min(kg, load_kg) * lasting
    return taken


def _propellants(tanks: Sequence[Tank]) -> list[str]:
    return list(dict.fromkeys(name for tank in tanks for name in tank.capacity_kg))


def _held(tanks: Sequence[Tank], name: str) -> dict[_Pool, float]:
    """Returns an upper bound on the kg of propellant `name` now in some tanks, for each pool.

    A pool is the propellant shared by the vehicles that last flew together.
    """
    most: dict[_Pool, float] = defaultdict(float)
    for tank in tanks:
        most[tank.pool] += tank.most_kg[name]
    return {pool: min(pool.kg[name], kg) for pool, kg in most.items()}


def _top_up(tanks: Sequence[Tank], name: str, needed_kg: float) -> list[tuple[Tank, float]]:
    """Adds a propellant to tanks until they hold `needed_kg`, and returns what each tank is given.

    The emptiest tanks are filled first, so that few vehicles are refuelled.
    """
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
