"""A checked scenario, with its defaults filled in and its lists indexed by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from spacelane_service.physics.sizing import Size, Sizing, SizingTable


@dataclass(frozen=True)
class Calendar:
    setup_days: int
    period_days: int  # 0 without a period
    cycles: int  # 1 without a period
    step_days: int  # 0 without a grid

    @property
    def horizon_days(self) -> int:
        return self.setup_days + self.cycles * self.period_days

    @property
    def first_cycle_end(self) -> int:
        return self.setup_days + self.period_days

    def in_first_cycle(self, day: int) -> int:
        """The day of the first cycle that matches a day of any cycle."""
        return self.setup_days + (day - self.setup_days) % self.period_days


@dataclass(frozen=True)
class Recurrence:
    first_day: int
    every_days: int  # 0 if it happens once

    def before(self, end_day: int) -> range:
        if self.every_days:
            return range(self.first_day, end_day, self.every_days)
        return range(self.first_day, min(self.first_day + 1, end_day))

    def later(self, days: int) -> "Recurrence":
        return Recurrence(self.first_day + days, self.every_days)

    def count_between(self, first_day: int, end_day: int) -> int:
        return len(self.before(end_day)) - len(self.before(first_day))


@dataclass(frozen=True)
class Commodity:
    name: str
    integer: bool
    unit_mass_kg: float
    loss_per_day: float


@dataclass(frozen=True)
class Propulsion:
    name: str
    isp_s: float
    shares: Mapping[str, float]
    thrust_n: float  # infinite if burns take no time
    carries: frozenset[str]  # besides its own vehicles


@dataclass(frozen=True)
class Life:
    flights: int
    routes: frozenset[str]


@dataclass(frozen=True)
class Vehicle:
    name: str
    sizings: Mapping[str, Sizing]  # by propulsion system
    upkeep: Mapping[str, float]  # kg of a commodity per kg of dry mass
    tank_only: bool
    development_cost: float
    refuels_at: frozenset[str]  # empty unless it has tanks of its own
    life: Life | None

    @property
    def is_fixed(self) -> bool:
        """Whether there is nothing to design."""
        first, *others = self.sizings.values()
        return not others and isinstance(first, SizingTable) and len(first.cells[0]) == 1

    @property
    def only_design(self) -> "Design":
        """Of a type that is fixed."""
        ((system, table),) = self.sizings.items()
        assert isinstance(table, SizingTable)
        return Design(system, table.cells[0][0])

    @property
    def lightest_kg(self) -> float:
        """The least dry mass of any design."""
        tables = [sizing for sizing in self.sizings.values() if isinstance(sizing, SizingTable)]
        sizes = (size for table in tables for cell in table.cells for size in cell)
        return min((size.dry_mass_kg for size in sizes), default=0.0)


class Design(NamedTuple):
    propulsion: str
    size: Size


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
