"""Splits a plan's flows into one history for each vehicle, crew member or other whole unit.

A plan says only how many units fly, so where identical units meet, rules choose which goes where.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace

from spacelane._history import tanks
from spacelane._history.contents import amount_in
from spacelane._history.roles import homes, launch_sites
from spacelane._history.stops import Place, Stop, stops
from spacelane._history.units import WAITS, Step, Unit, names
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import Refuelling
from spacelane.v1.scenario_pb2 import STORAGE_VEHICLES

_Rank = Callable[[Unit], tuple[float, ...]]


def split(
    plan: pb.Plan, items: Collection[str], end_day: int, on_days: Callable[[int], None]
) -> tuple[list[Unit], list[Refuelling]]:
    """Returns each single unit of the named items with its history, and the vehicles' refuellings.

    The units are in the order in which they first appear. `on_days` is called with the days gone
    through since its last call.
    """
    splitter, day = _Splitter(plan, items, end_day), 0
    for stop in stops(plan, end_day):
        splitter.visit(stop)
        if stop.place.day > day:
            on_days(stop.place.day - day)
            day = stop.place.day
    return splitter.units, splitter.refuellings


class _Splitter:
    """Builds a history for each vehicle or other whole unit, from a plan that only counts them.

    It visits the plan's nodes in time order, and chooses which numbered units leave on each flight
    and which wait.
    """

    def __init__(self, plan: pb.Plan, items: Collection[str], end_day: int) -> None:
        self.units: list[Unit] = []
        self.refuellings: list[Refuelling] = []
        self._items, self._end_day = items, end_day
        self._capacities_kg = tanks.tank_capacities_kg(plan)
        self._launches = {route.name for route in plan.scenario.routes if route.launch}
        self._pads, self._homes = launch_sites(plan.scenario), homes(plan.scenario)
        self._vehicles = {vehicle.name: vehicle for vehicle in plan.scenario.vehicles}
        self._systems = {design.vehicle: design.propulsion for design in plan.designs}
        self._bare = {n.name for n in plan.scenario.nodes if n.storage == STORAGE_VEHICLES}
        self._coming: dict[Place, list[Unit]] = defaultdict(list)
        self._delivered: dict[tuple[str, str], list[Unit]] = defaultdict(list)
        self._numbers = Counter[str]()

    def visit(self, stop: Stop) -> None:
        here: dict[str, list[Unit]] = defaultdict(list)
        for unit in self._coming.pop(stop.place, ()):
            here[unit.item].append(unit)
        present = [unit for alike in here.values() for unit in alike]
        ranks = [self._rank(stack, stop.place.node, present) for stack in stop.departures]
        aged = self._by_age(stop, here, ranks)
        counts = [
            self._counts(stack) - Counter(u.item for u in own)
            for stack, own in zip(stop.departures, aged, strict=True)
        ]
        taken = {item: round(n) for item, n in stop.taken.items() if item in self._items}
        for item, number in sum(counts, Counter(taken)).items():
            here[item] += [self._supply(item, stop.place) for _ in range(number - len(here[item]))]

        def pick(numbers: dict[str, int], rank: _Rank) -> list[Unit]:
            picked = []
            for item, number in numbers.items():
                ranked = sorted(here[item], key=rank)
                picked += ranked[:number]
                here[item] = ranked[number:]
            return picked

        for at, (flight, head) in enumerate(stop.flights):
            self._fly(aged[at] + pick(counts[at], ranks[at]), flight, head)
        for unit in pick(taken, lambda unit: (unit.number,)):
            self._end(unit, "delivered", stop.place)
            if stop.place.node not in self._pads:
                self._delivered[stop.place.node, unit.item].append(unit)
        for at, (stock, head) in enumerate(stop.holds, len(stop.flights)):
            self._hold(aged[at] + pick(counts[at], ranks[at]), stock, head)
        for unit in (unit for alike in here.values() for unit in alike):
            self._end(unit, "landed" if stop.place.node in self._homes else "abandoned", stop.place)

    def _counts(self, stack: pb.Flight | pb.Stock) -> Counter[str]:
        items = (item for item in sorted((*stack.vehicles, *stack.load)) if item in self._items)
        return Counter({item: round(amount_in(stack, item)) for item in items})

    def _rank(self, stack: pb.Flight | pb.Stock, node: str, present: list[Unit]) -> _Rank:
        """Returns a sort key that puts first the units best suited to a flight or a wait at a node.

        Where a vehicle type cannot refuel, the emptiest vehicle that has enough propellant is
        first.
        """
        usual = _boarding(stack, present) if isinstance(stack, pb.Flight) else _keeping
        counts = Counter(stack.vehicles)
        for cohort in (each for each in stack.ages if each.HasField("batch_day")):
            counts[tanks.owner_of(cohort)] += cohort.count
        needed_kg = {
            (owner := tanks.owner_of(t)): sum(t.load.values()) / max(counts[owner], 1)
            for t in stack.own_tanks
        }

        def rank(unit: Unit) -> tuple[float, ...]:
            if not (unit.tank and unit.tank.owner) or node in self._vehicles[unit.item].refuels_at:
                return usual(unit)
            spare_kg = round(unit.tank.held_kg - needed_kg.get(unit.tank.owner, 0.0), 1)
            return spare_kg < 0, abs(spare_kg), *usual(unit)

        return rank

    def _by_age(
        self, stop: Stop, here: dict[str, list[Unit]], ranks: list[_Rank]
    ) -> list[list[Unit]]:
        """Returns the life-limited vehicles chosen for each flight or wait that begins at a node.

        A vehicle's age is counted in flights. The departures that need the youngest vehicles choose
        first. The chosen vehicles are removed from `here`.
        """
        chosen: list[list[Unit]] = [[] for _ in ranks]
        cohorts = ((at, c) for at, stack in enumerate(stop.departures) for c in stack.ages)
        for at, cohort in sorted(cohorts, key=lambda each: (each[1].age, each[0], each[1].vehicle)):
            if (item := cohort.vehicle) in self._items:
                batch = (unit for unit in here[item] if unit.batch_day == cohort.batch_day)
                young = sorted((unit for unit in batch if unit.age <= cohort.age), key=ranks[at])[
                    : cohort.count
                ]
                here[item] = [unit for unit in here[item] if unit not in young]
                new = (self._new(item, cohort) for _ in range(cohort.count - len(young)))
                chosen[at] += [*young, *new]
        return chosen

    def _supply(self, item: str, place: Place) -> Unit:
        """Returns the vehicle, crew member or other unit that a supply at a node provides.

        A unit that was delivered there earlier is reused, or else a new unit is made. This is
        because a scenario may describe a visit, away from a launch site, as a demand and a later
        supply.
        """
        if waiting := self._delivered[place.node, item]:
            unit = waiting.pop(0)
            unit.steps[-1].end_day = place.day
            return unit
        return self._new(item)

    def _new(self, item: str, cohort: pb.Cohort | None = None) -> Unit:
        self._numbers[item] += 1
        tank = None
        if item in self._systems:
            owner = tanks.owner_of(cohort) if cohort else item
            owner = owner if self._vehicles[item].refuels_at else ""
            tank = tanks.Tank(owner, self._systems[item], self._capacities_kg[item])
        self.units.append(Unit(item, self._numbers[item], tank))
        self.units[-1].batch_day = cohort.batch_day if cohort else 0
        return self.units[-1]

    def _fly(self, units: list[Unit], flight: pb.Flight, head: Place) -> None:
        vehicles = [unit for unit in units if unit.tank]
        aboard, is_launch = (
            [unit.tank for unit in units if unit.tank],
            flight.route in self._launches,
        )
        self._refuel(
            vehicles, tanks.move(aboard, flight, may_fill=is_launch), flight.day, flight.origin
        )
        for unit in vehicles:
            if (life := self._vehicles[unit.item].life).flights:
                unit.age += flight.route in life.routes if life.routes else not is_launch
        step = Step(
            "launched" if is_launch else "flown",
            flight.day,
            flight.arrival_day,
            flight.origin,
            flight.destination,
            flight.route,
            flight.launcher,
            names(vehicles),
        )
        for unit in units:
            unit.steps.append(step)
            unit.routes.add(flight.route)
            unit.mission = unit.mission or (flight.day, flight.route)
            unit.arrival_day, unit.resting = flight.arrival_day, None
            if flight.lost:
                unit.steps[-1] = replace(step, end_day=flight.day)
                self._end(unit, "lost", Place(flight.day, flight.slot, flight.destination))
        self._coming[head] += [] if flight.lost else units

    def _hold(self, units: list[Unit], stock: pb.Stock, head: Place) -> None:
        parked = [unit.tank for unit in units if unit.tank]
        taken_kg = tanks.move(parked, stock, may_fill=False, is_only_store=stock.node in self._bare)
        self._refuel([unit for unit in units if unit.tank], taken_kg, stock.day, stock.node)
        self._coming[head] += units
        if not stock.days:
            return
        for unit in units:
            if not (unit.resting and unit.resting.event in WAITS):
                unit.resting = Step("parked" if unit.tank else "stayed", stock.day, 0, stock.node)
                unit.steps.append(unit.resting)
            unit.resting.end_day = head.day

    def _refuel(self, vehicles: list[Unit], taken: list[tanks.Masses], day: int, node: str) -> None:
        for unit, masses in zip(vehicles, taken, strict=True):
            if not masses or node in self._pads:
                continue
            last = unit.steps[-1] if unit.steps else None
            if not last or (last.event, last.day, last.node) != ("refuelled", day, node):
                unit.steps.append(Step("refuelled", day, day, node))
            unit.steps[-1].refuelled_kg += sum(masses.values())
            self.refuellings.append(
                Refuelling(day=day, node=node, unit=unit.name, vehicle=unit.item, mass_kg=masses)
            )

    def _end(self, unit: Unit, event: str, place: Place) -> None:
        unit.resting = Step(event, place.day, self._end_day, place.node)
        unit.steps.append(unit.resting)


def _boarding(flight: pb.Flight, present: list[Unit]) -> _Rank:
    """Returns a sort key that puts first the vehicles, crew or cargo that should board a flight.

    The first to arrive is the first to leave, with three exceptions. A vehicle that has flown the
    route before is preferred. A vehicle that is passing through flies on, so that a parked depot
    stays parked. And crew or cargo whose mission has already flown the route goes after the next
    mission's.
    """
    route, is_inward = flight.route, flight.slot % 2 and flight.arrival_day == flight.day
    back = {(unit.item, unit.mission) for unit in present if route in unit.routes}

    def rank(unit: Unit) -> tuple[int, ...]:
        if not unit.tank:
            return (unit.item, unit.mission) in back, unit.number
        is_passing = unit.arrival_day == flight.day and not is_inward
        return route not in unit.routes, not is_passing, unit.arrival_day, unit.number

    return rank


def _keeping(unit: Unit) -> tuple[int, ...]:
    """Returns a sort key that puts first the units that should stay at a node.

    Among vehicles the oldest is first, so the vehicle already in service stays. Among other items
    the newest is first.
    """
    return (unit.number if unit.tank else -unit.number,)
