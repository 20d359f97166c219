"""Defines Campaign: a validated scenario, with defaults filled in and lists indexed by name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from spacelane._common.recurrence import Recurrence
from spacelane._common.tours import Cut
from spacelane.v1.plan_pb2 import WAY_UNSPECIFIED, Keep, MissionRepeat, Way
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.items import Commodity, Propulsion, Vehicle
from spacelane_service.campaign.launchers import Launcher, Lift


class Storage(Enum):
    """The rule for what may wait at a node: anything, what fits in parked vehicles, or nothing.

    The last rule forbids only waiting overnight.
    """

    UNLIMITED = "unlimited"
    VEHICLES = "vehicles"
    NONE = "none"


@dataclass(frozen=True, eq=False)
class Cluster:
    """Nodes so near that flights between them take no days.

    `sweeps` is the number of passes along the list of nodes on each event day.
    """

    nodes: tuple[str, ...]
    sweeps: int


@dataclass(frozen=True, eq=False)
class Node:
    """A place, such as an orbit or a surface site, with its storage rule and its cluster."""

    name: str
    storage: Storage
    cluster: Cluster
    rendezvous: bool  # If false, at most one stack arrives on a day.


@dataclass(frozen=True)
class Window:
    """A departure window of a route: the days on which it opens, and how long it stays open."""

    opens: Recurrence
    open_days: int


@dataclass(frozen=True)
class Shield:
    """A route's heat shield: its commodity, and its mass as a fraction of the shielded mass."""

    commodity: str
    mass_fraction: float


@dataclass(frozen=True, eq=False)
class Route:
    """One leg of a route between two nodes: the windows with one delta-v, flight time and C3.

    A route whose windows all have the same figures is a single leg.
    """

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
    systems: tuple[str, ...]  # the propulsion systems that may burn on it
    launchers: Mapping[Launcher, Lift]  # those that can fly it
    c3_km2_s2: float | None
    listed_delta_v_km_s: float | None  # without its margin, if any window has its own figures
    path: str = field(compare=False)  # in the scenario

    @property
    def within_cluster(self) -> bool:
        """Returns whether the route's origin and destination are in the same cluster."""
        return self.origin.cluster == self.destination.cluster

    @property
    def can_fly(self) -> bool:
        """Returns False if the leg has a launch energy that no launcher reaches."""
        return self.c3_km2_s2 is None or bool(self.launchers)

    @property
    def calendar_days(self) -> int:
        """Returns the days from departure to arrival, which are 0 inside a cluster."""
        return 0 if self.within_cluster else int(self.flight_days)

    @property
    def slots(self) -> range:
        """Returns the slots (numbered steps within one day) in which a flight may leave.

        Inside a cluster of nearby nodes, outward flights take the even slots and inward flights the
        odd slots. A flight to another cluster takes the last slot.
        """
        cluster = self.origin.cluster
        if not self.within_cluster:
            return range(cluster.sweeps - 1, cluster.sweeps)
        inward = cluster.nodes.index(self.origin.name) > cluster.nodes.index(self.destination.name)
        return range(int(inward), cluster.sweeps, 2)


@dataclass(frozen=True, eq=False)
class Process:
    """A process, such as propellant production, that makes and uses commodities over time.

    Its rates are proportional to the amount present of one commodity, the driver.
    """

    name: str
    driver: str
    nodes: frozenset[str]  # empty if it runs everywhere
    made_kg_per_day: Mapping[str, float]  # for each unit of the driver
    used_kg_per_day: Mapping[str, float]
    can_idle: bool

    def runs_at(self, node: str | None) -> bool:
        """Returns whether the process runs at a node, or in flight if `node` is None."""
        return not self.nodes or node in self.nodes


class Start(NamedTuple):
    """A day on which one repeat of a mission may start."""

    mission: str
    repeat: int
    day: int
    delay_days: int  # from the repeat's earliest start
    is_alternative: bool = False  # An earlier start of the repeat supplies as much, and sooner.
    # The last three fields are for a recovery, in which a start may be a way of giving way.
    way: Way.ValueType = WAY_UNSPECIFIED
    has_begun: bool = False  # The repeat is under way or done, and does not start again.
    overrun_days: int = 0


class Order(NamedTuple):
    """The day on which a purchase is ordered and paid for."""

    day: int
    number: int = 0  # tells apart the orders from one supply that all fall on day 0


class Placed(NamedTuple):
    """Identifies an order of a mission that was placed before an upset."""

    repeat: int
    tour: int
    day: int


class Stretch(NamedTuple):
    """The part of a stay between two upsets. Each bound is the day of an upset, or None."""

    since_day: int | None = None
    until_day: int | None = None

    def covers(self, first_day: int, last_day: float) -> bool:
        """Returns whether the stretch includes a hold that runs between two days."""

        def is_after(day: int) -> bool:
            return first_day >= day or last_day > day

        has_begun = self.since_day is None or is_after(self.since_day)
        return has_begun and (self.until_day is None or not is_after(self.until_day))


@dataclass(frozen=True)
class Delivery:
    """A supply or a demand: an amount of an item at a node, on some days."""

    node: Node
    item: str
    amount: float  # infinite if unlimited
    days: Recurrence | None  # None if it is there at every event
    path: str = field(compare=False)  # in the scenario
    price: float | None = None  # of taking from a supply, or of leaving a demand unmet
    stay_days: int = 0
    lead_days: int | None = None  # of a supply
    in_tanks_of: str = ""  # the vehicle type whose own tanks must meet a stay
    start: Start | None = None  # The entry exists only if this start is chosen.
    entry: int = field(default=0, compare=False)  # its index in its list in the scenario
    mission: str = ""  # the name of the mission that lists it, if any
    # The last three fields are for a recovery.
    stretch: Stretch = field(default_factory=Stretch)  # the part of a stay that this asks for
    harm: tuple[str, float] | None = None  # If it may fall short, the harm of each missing unit.
    # An order that is already placed has an entry that only pays, and free entries that bring it.
    placed: "Placed | None" = None

    def order_for(self, day: int) -> "Order":
        """Returns the order that buys what this supply offers on one of its days."""
        if not self.lead_days or day < 0:
            return Order(day)
        if day > self.lead_days:
            return Order(day - self.lead_days)
        return Order(0, len(self.days.before(day)) if self.days else day)

    @property
    def is_alternative(self) -> bool:
        """Returns whether this supply or demand belongs to a delayed start of a mission.

        A mission's supplies and demands are copied for each day on which it could start, and at
        most one set of copies applies. This is True for every set but the earliest.
        """
        return self.start is not None and self.start.is_alternative

    @property
    def only_pays(self) -> bool:
        """Returns whether this is the price of an order that is placed, and brings nothing."""
        return self.placed is not None and self.price is not None


@dataclass(frozen=True)
class Payment:
    """A sum of money that a mission pays or earns, on days counted from the mission's start."""

    amount: float
    days: Recurrence
    path: str = field(compare=False)  # in the scenario


@dataclass(frozen=True)
class Link:
    """A mission that must start first, and the least and most days between the two starts."""

    mission: str
    min_days: int
    max_days: float  # infinite without a limit


@dataclass(frozen=True)
class Mission:
    """A set of supplies, demands and payments whose start day the optimiser chooses.

    The days of these entries count from the mission's start.
    """

    name: str
    first_starts: Sequence[int]  # of repeat 0, in order
    step_days: int  # by which a recovery may move it; 0 if it cannot
    every_days: int  # 0 if it happens once
    times: float  # infinite without a limit
    after: tuple[Link, ...]
    delay_cost: float
    skip_cost: float | None
    payments: tuple[Payment, ...]
    income: tuple[Payment, ...]
    supplies: tuple[Delivery, ...]
    demands: tuple[Delivery, ...]
    path: str = field(compare=False)  # in the scenario

    @property
    def leaves_something(self) -> bool:
        """Returns whether the mission supplies an item that none of its demands takes away."""
        taken = {demand.item for demand in self.demands if not demand.stay_days}
        return any(supply.item not in taken for supply in self.supplies)

    @cached_property
    def reach_days(self) -> int:
        """Returns the days from the mission's start to its last supply, demand or payment.

        An entry that recurs counts only the first time, and a stay counts until its end.
        """
        moved = (d.days.first_day + d.stay_days for d in (*self.supplies, *self.demands) if d.days)
        return max([0, *moved, *(each.days.first_day for each in (*self.payments, *self.income))])


@dataclass(frozen=True)
class Capacity:
    """A resource, such as seats or power, with what uses it and what provides it."""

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


class Ways(NamedTuple):
    """The choices that are open to one repeat of a mission."""

    usual: Sequence[Start]  # the starts that it would have with no upset
    starts: Sequence[Start]  # in order of day
    may_skip: bool  # It may be left unflown.
    skip: Way.ValueType = WAY_UNSPECIFIED  # what a recovery does if it leaves it unflown
    past: MissionRepeat | None = None  # its record in the plan that is recovered


@dataclass(frozen=True, eq=False)
class Recovery:
    """What an upset makes of a campaign: the past, the missions' ways on, and the event days."""

    keep: Keep
    cut: Cut
    ways: Mapping[tuple[str, int], Ways]  # by mission name and repeat number
    event_days: Mapping[Cluster, list[int]]
    homes: Mapping[str, frozenset[str]]  # for each crew commodity that is followed
    standing: tuple[tuple[Delivery, ...], tuple[Delivery, ...]]  # the scenario's supplies, demands


@dataclass(frozen=True, eq=False)
class Campaign:
    """A validated scenario, with its defaults filled in and its lists indexed by name."""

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
    inflation_rate: float
    missions: Mapping[str, Mission]
    budgets: Mapping[int, float]  # by the day on which each period begins, in order
    carry_over: bool
    currency: str
    day_in_words: Callable[[int], str] = field(compare=False)
    # In a recovery, `supplies` and `demands` already include the entries of every mission.
    recovery: Recovery | None = field(default=None, compare=False)

    @cached_property
    def all_supplies(self) -> tuple[Delivery, ...]:
        """Returns the scenario's own supplies and each mission's supplies, listed once.

        A mission's days still count from its start, so this suits only code that ignores the days.
        """
        own = (supply for supply in self.supplies if not supply.mission)
        return (*own, *(supply for each in self.missions.values() for supply in each.supplies))

    @cached_property
    def all_demands(self) -> tuple[Delivery, ...]:
        """Returns the scenario's own demands and each mission's demands, listed once."""
        own = (demand for demand in self.demands if not demand.mission)
        return (*own, *(demand for each in self.missions.values() for demand in each.demands))

    @cached_property
    def demanded_items(self) -> frozenset[str]:
        """Returns the names of the items that any demand or stay asks for."""
        return frozenset(demand.item for demand in self.all_demands)

    @cached_property
    def routes(self) -> Mapping[str, Route]:
        """Returns the first leg of each route, by the route's name.

        The first leg serves for whatever all the route's windows have in common.
        """
        firsts = {leg.name: leg for leg in reversed(self.legs)}
        return {leg.name: firsts[leg.name] for leg in self.legs}

    @cached_property
    def items(self) -> tuple[str, ...]:
        """Returns the names of all the commodities, and then of all the vehicle types."""
        return (*self.commodities, *self.vehicles)

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        """Returns the distinct clusters of the campaign's nodes."""
        return tuple(dict.fromkeys(node.cluster for node in self.nodes.values()))

    @cached_property
    def propellants(self) -> frozenset[str]:
        """Returns the names of the commodities in any propulsion system's mixture."""
        return frozenset(name for system in self.propulsion.values() for name in system.shares)

    @cached_property
    def largest_demand_kg(self) -> float:
        """Returns the mass of the largest demand for a commodity, or 0 if there is none."""
        demanded = (demand for demand in self.all_demands if demand.item in self.commodities)
        return max((d.amount * self.unit_mass_kg(d.item) for d in demanded), default=0)

    @cached_property
    def largest_load_kg(self) -> float:
        """Returns the greatest of any commodity demand, vehicle capacity or launch capacity."""
        sizings = (sizing for v in self.vehicles.values() for sizing in v.sizings.values())
        lifts = (lift.kg for leg in self.legs for lift in leg.launchers.values())
        return max([self.largest_demand_kg, *lifts, *(s.largest_capacity_kg for s in sizings)])

    def legs_of(self, launcher: Launcher) -> list[Route]:
        """Returns the legs that a launcher can fly."""
        return [leg for leg in self.legs if launcher in leg.launchers]

    def unit_mass_kg(self, item: str) -> float:
        """Returns the mass of one unit of a commodity, or the dry mass of one vehicle.

        For a vehicle type that is yet to be designed, this is the least that it can weigh.
        """
        vehicle = self.vehicles.get(item)
        return vehicle.lightest_kg if vehicle else self.commodities[item].unit_mass_kg

    def vehicles_with(self, system: str) -> list[str]:
        """Returns the vehicle types that have, or may be given, a propulsion system."""
        return [name for name, vehicle in self.vehicles.items() if system in vehicle.sizings]

    def in_own_tanks(self, vehicle: str) -> list[str]:
        """Returns the propellants that a vehicle type carries in tanks that no other type shares.

        The list is empty unless the type has `refuels_at`.
        """
        if not self.vehicles[vehicle].refuels_at:
            return []
        mixtures = (self.propulsion[system].shares for system in self.vehicles[vehicle].sizings)
        return sorted(set[str]().union(*mixtures))

    def is_counted(self, item: str) -> bool:
        """Returns whether an item comes in whole numbers: a vehicle or an integer commodity."""
        return item in self.vehicles or self.commodities[item].integer
