"""Works out how much each node stores from day to day, compared with its storage limits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from spacelane._common.unrolling import horizon_days, is_periodic, unrolled
from spacelane._history.contents import unit_masses_kg
from spacelane._history.journey import journey_order
from spacelane._history.tanks import tank_capacities_kg
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import STORAGE_VEHICLES

_CYCLES = 2  # Enough to show what one hands to the next.


class Level(NamedTuple):
    """The amount in a store at the start and end of a span of days, with the store's capacity."""

    day: int
    end_day: int
    amount: float
    amount_at_end: float
    capacity: float


class Store(NamedTuple):
    """One kind of storage at a node, such as its oxygen tanks, with how full it is over time."""

    node: str
    name: str
    is_kg: bool  # A scenario's own capacities have no unit.
    levels: list[Level]


class _Limit(NamedTuple):
    name: str
    is_kg: bool
    used_by: Mapping[str, float]
    provided_by: Mapping[str, float]
    at_node: float = 0.0


def depot_days(plan: pb.Plan) -> int:
    """Returns how many days a display of a plan's storage levels should cover.

    This is the whole campaign, or for a plan that repeats, at most the setup phase and two cycles.
    """
    calendar = plan.scenario.calendar
    enough = calendar.setup_days + _CYCLES * calendar.period_days
    return min(horizon_days(calendar), enough) if is_periodic(plan) else horizon_days(calendar)


def stores(plan: pb.Plan) -> list[Store]:
    """Returns each kind of storage that a plan uses at each node, with its levels over time.

    The nodes are in the order that a journey from launch meets them.
    """
    holds: dict[str, list[pb.Stock]] = defaultdict(list)
    lasting = (stock for stock in plan.stocks if stock.days and stock.HasField("day"))
    for stock in unrolled(plan, lasting, depot_days(plan)):
        holds[stock.node].append(stock)
    found = [
        Store(node, limit.name, limit.is_kg, [_level(stock, limit) for stock in holds[node]])
        for node in journey_order(plan.scenario)
        if holds[node]
        for limit in _limits(plan, node)
    ]
    return [store for store in found if any(level.amount > 1e-6 for level in store.levels)]


def _level(stock: pb.Stock, limit: _Limit) -> Level:
    def total(weights: Mapping[str, float], load: Mapping[str, float]) -> float:
        return sum(w * (stock.vehicles.get(i) or load.get(i, 0.0)) for i, w in weights.items())

    used = (total(limit.used_by, load) for load in (stock.load, stock.arriving))
    capacity = limit.at_node + total(limit.provided_by, stock.load)
    return Level(stock.day, stock.day + stock.days, next(used), next(used), capacity)


def _limits(plan: pb.Plan, node: str) -> Iterator[_Limit]:
    scenario = plan.scenario
    if is_bare := any(n.name == node and n.storage == STORAGE_VEHICLES for n in scenario.nodes):
        tanks_kg, unit_mass_kg = tank_capacities_kg(plan), unit_masses_kg(plan)
        propellants = {name for system in scenario.propulsion for name in system.mixture}
        for name in sorted(propellants):
            room_kg = {vehicle: kg.get(name, 0.0) for vehicle, kg in tanks_kg.items()}
            yield _Limit(f"{name} in tanks", True, {name: 1.0}, room_kg)
        if payloads_kg := {
            d.vehicle: d.payload_kg for d in plan.designs if d.HasField("payload_kg")
        }:
            cargo = (c.name for c in scenario.commodities if c.name not in propellants)
            yield _Limit("payload", True, {name: unit_mass_kg[name] for name in cargo}, payloads_kg)
    for each in scenario.capacities:
        if node in each.only_at if each.only_at else is_bare or node in each.also_at:
            yield _Limit(each.name, False, each.used_by, each.provided_by, each.at_node)
