"""A checked scenario, with its defaults filled in and its lists indexed by name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from spacelane_service.campaign.calendar import Calendar, Recurrence
from spacelane_service.campaign.items import Commodity, Propulsion, Vehicle


class Storage(Enum):
    UNLIMITED = "unlimited"
    VEHICLES = "vehicles"
    NONE = "none"


@dataclass(frozen=True, eq=False)
class Cluster:
    nodes: tuple[str, ...]
    sweeps: int


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    storage: Storage
    cluster: Cluster


@dataclass(frozen=True)
class Window:
    opens: Recurrence
    open_days: int


@dataclass(frozen=True)
class Shield:
    commodity: str
    mass_fraction: float


@dataclass(frozen=True, eq=False)
class Launcher:
    name: str
    capacity_kg: Mapping[str, float]  # by route
    max_launches: int
    per_days: int
    first_day: int
    carries: frozenset[str]
    tanker: bool
    cost: float
    path: str = field(compare=False)  # in the scenario


@dataclass(frozen=True, eq=False)
class Route:
    """A route, or those of its windows that share their delta-v and flight time."""

    name: str
    origin: Node
    destination: Node
    launch: bool
    delta_v_km_s: float  # with its margin
    flight_days: float
    windows: tuple[Window, ...]
    aerocapture: Shield | None
    entry: Shield | None
    cost_per_kg: float
    cost_per_item: Mapping[str, float]
    max_mass_kg: float  # infinite without a limit
    barred: frozenset[str]  # items that may not be aboard
    systems: tuple[str, ...]  # those that may burn
    launchers: tuple[Launcher, ...]
    listed_delta_v_km_s: float | None  # without its margin, if any window has its own figures
    path: str = field(compare=False)  # in the scenario

    @property
    def within_cluster(self) -> bool:
        return self.origin.cluster == self.destination.cluster

    @property
    def calendar_days(self) -> int:
        return 0 if self.within_cluster else int(self.flight_days)

    @property
    def slots(self) -> range:
        """The slots of a day that it leaves in."""
        cluster = self.origin.cluster
        if not self.within_cluster:
            return range(cluster.sweeps - 1, cluster.sweeps)
        inward = cluster.nodes.index(self.origin.name) > cluster.nodes.index(self.destination.name)
        return range(int(inward), cluster.sweeps, 2)


@dataclass(frozen=True, eq=False)
class Process:
    name: str
    driver: str
    nodes: frozenset[str]  # empty if it runs everywhere
    made_kg_per_day: Mapping[str, float]  # for each unit of the driver
    used_kg_per_day: Mapping[str, float]
    can_idle: bool

    def runs_at(self, node: str | None) -> bool:
        """Whether it runs on a hold at a node, or in flight if there is none."""
        return not self.nodes or node in self.nodes


class Start(NamedTuple):
    """A day on which one repeat of a mission may start."""

    mission: str
    repeat: int
    day: int
    delay_days: int  # from the repeat's earliest start


@dataclass(frozen=True)
class Delivery:
    """A supply or a demand."""

    node: Node
    item: str
    amount: float  # infinite if unlimited
    days: Recurrence | None  # None if it is there at every event
    path: str = field(compare=False)  # in the scenario
    price: float | None = None  # of taking from a supply, or of leaving a demand unmet
    stay_days: int = 0
    start: Start | None = None  # It exists only if this is chosen.
    entry: int = 0  # with a start, its index in its mission's list

    @property
    def is_alternative(self) -> bool:
        """Whether it only stands in for what an earlier start of the same repeat has."""
        return self.start is not None and self.start.delay_days > 0


@dataclass(frozen=True)
class Payment:
    amount: float
    days: Recurrence


@dataclass(frozen=True)
class Link:
    mission: str
    min_days: int
    max_days: float  # infinite without a limit


@dataclass(frozen=True)
class Mission:
    """The days of its entries count from its start."""

    name: str
    first_starts: Sequence[int]  # of repeat 0, in order
    every_days: int  # 0 if it happens once
    times: float  # infinite without a limit
    after: tuple[Link, ...]
    delay_cost: float
    skip_cost: float | None
    payments: tuple[Payment, ...]
    income: tuple[Payment, ...]
    supplies: tuple[Delivery, ...]
    demands: tuple[Delivery, ...]

    @property
    def leaves_something(self) -> bool:
        """Whether it supplies any item that it does not also take away."""
        taken = {demand.item for demand in self.demands if not demand.stay_days}
        return any(supply.item not in taken for supply in self.supplies)

    @cached_property
    def reach_days(self) -> int:
        """To the last of its entries' first days, and of its stays' first ends."""
        moved = (d.days.first_day + d.stay_days for d in (*self.supplies, *self.demands) if d.days)
        return max([0, *moved, *(each.days.first_day for each in (*self.payments, *self.income))])


@dataclass(frozen=True)
class Capacity:
    name: str
    net_use: Mapping[str, float]  # by item; negative for one that provides more than it uses
    at_node: float
    per_launch: Mapping[str, float]  # by launcher
    per_burn: Mapping[str, float]  # by propulsion system
    routes: frozenset[str]
    nodes: frozenset[str]
    provided_by: Mapping[str, float]
    is_whole: bool  # Each user is counted, and takes a whole amount.
    path: str = field(compare=False)  # in the scenario


@dataclass(frozen=True, eq=False)
class Campaign:
    calendar: Calendar
    commodities: Mapping[str, Commodity]
    propulsion: Mapping[str, Propulsion]
    vehicles: Mapping[str, Vehicle]
    nodes: Mapping[str, Node]
    legs: tuple[Route, ...]
    processes: tuple[Process, ...]
    supplies: tuple[Delivery, ...]
    demands: tuple[Delivery, ...]
    launchers: tuple[Launcher, ...]
    capacities: tuple[Capacity, ...]
    crew: frozenset[str]
    limits_cargo: bool
    reserve_fraction: float
    discount_rate: float
    missions: Mapping[str, Mission]
    budgets: Mapping[int, float]  # by the day on which each period begins, in order
    carry_over: bool
    currency: str
    day_in_words: Callable[[int], str] = field(compare=False)

    @cached_property
    def all_supplies(self) -> tuple[Delivery, ...]:
        """With each of the missions' once, for what does not depend on their days."""
        own = (supply for supply in self.supplies if not supply.start)
        return (*own, *(supply for each in self.missions.values() for supply in each.supplies))

    @cached_property
    def all_demands(self) -> tuple[Delivery, ...]:
        own = (demand for demand in self.demands if not demand.start)
        return (*own, *(demand for each in self.missions.values() for demand in each.demands))

    @cached_property
    def routes(self) -> Mapping[str, Route]:
        """The first leg of each, for all that its windows have in common."""
        firsts = {leg.name: leg for leg in reversed(self.legs)}
        return {leg.name: firsts[leg.name] for leg in self.legs}

    @cached_property
    def items(self) -> tuple[str, ...]:
        return (*self.commodities, *self.vehicles)

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        return tuple(dict.fromkeys(node.cluster for node in self.nodes.values()))

    @cached_property
    def propellants(self) -> frozenset[str]:
        return frozenset(name for system in self.propulsion.values() for name in system.shares)

    @cached_property
    def largest_demand_kg(self) -> float:
        """Of a commodity; 0 if none is demanded."""
        demanded = (demand for demand in self.all_demands if demand.item in self.commodities)
        return max((d.amount * self.unit_mass_kg(d.item) for d in demanded), default=0)

    @cached_property
    def largest_load_kg(self) -> float:
        """The largest demand, or the most that any one vehicle or launch can hold."""
        sizings = (sizing for v in self.vehicles.values() for sizing in v.sizings.values())
        lifts = (kg for launcher in self.launchers for kg in launcher.capacity_kg.values())
        return max([self.largest_demand_kg, *lifts, *(s.largest_capacity_kg for s in sizings)])

    def unit_mass_kg(self, item: str) -> float:
        """For a vehicle that is yet to be designed, the least that it can be."""
        vehicle = self.vehicles.get(item)
        return vehicle.lightest_kg if vehicle else self.commodities[item].unit_mass_kg

    def vehicles_with(self, system: str) -> list[str]:
        """The types that have, or may be given, a propulsion system."""
        return [name for name, vehicle in self.vehicles.items() if system in vehicle.sizings]

    def in_own_tanks(self, vehicle: str) -> list[str]:
        """The propellants that a type may keep apart from the common stock."""
        if not self.vehicles[vehicle].refuels_at:
            return []
        mixtures = (self.propulsion[system].shares for system in self.vehicles[vehicle].sizings)
        return sorted(set[str]().union(*mixtures))

    def is_counted(self, item: str) -> bool:
        return item in self.vehicles or self.commodities[item].integer
