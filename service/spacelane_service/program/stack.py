"""Adds the variables of stacks: the vehicles and loads that go together along an arc."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.launchers import Launcher, Lift
from spacelane_service.campaign.model import Campaign, Process
from spacelane_service.network.graph import Arc
from spacelane_service.network.transit import Source
from spacelane_service.physics.rocket import burn_fraction
from spacelane_service.program.arc_group import ArcGroup
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.fleet import Aboard, Fleet
from spacelane_service.program.labels import Batch, Label, Role
from spacelane_service.program.linear import Linear, total, weighted
from spacelane_service.program.lives import add_ages, add_batches, kind_of_count
from spacelane_service.program.milp import Numbers
from spacelane_service.program.own_tanks import OwnTanks, add_own_tanks
from spacelane_service.program.problem import Problem


class CommonStock(NamedTuple):
    """The load of a stack (vehicles that travel together) that all its vehicles may share.

    It leaves out the propellant that a type with `refuels_at` keeps in its own tanks.
    """

    load: Mapping[str, Linear]
    burn_kg: Mapping[str, Linear]
    left: Mapping[str, Linear]  # after the burn and the upkeep
    # For each process that can idle, the part of its driver in use.
    running: Mapping[Process, Linear]
    under_way: Mapping[Source, Linear]  # `left` and `running`, less a shield that entry uses up
    arriving: Mapping[str, Linear]


@dataclass(frozen=True, eq=False)
class Stack:
    """The vehicles and loads that travel together, as variables for each arc of a group."""

    group: ArcGroup
    role: Role
    launcher: Launcher | None
    launches: Linear
    burn_fraction: float
    load: Mapping[str, Linear]
    vehicles: Mapping[str, Aboard]
    # Of each batch with a life: how many are of age 0, of at most 1, and so on up to all of them.
    ages: Mapping[Batch, Sequence[Linear]]
    mass_kg: Linear
    burn_kg: Mapping[str, Linear]
    upkeep_kg: Mapping[str, Linear]
    own_tanks: Mapping[Batch, OwnTanks]
    common: CommonStock
    lost: Sequence[int] = ()  # the positions of the arcs on which it never arrives

    @property
    def arcs(self) -> Sequence[Arc]:
        """Returns the arcs for which the stack has variables."""
        return self.group.arcs

    @property
    def sample(self) -> Arc:
        """Returns the stack's first arc, which stands for what all its arcs have in common."""
        return self.group.sample

    @property
    def positions(self) -> Numbers:
        """Returns the indexes 0, 1, ... of the stack's arcs, which are offsets into a block."""
        return np.arange(len(self.arcs))

    @property
    def amounts(self) -> dict[str, Linear]:
        """Returns the amount of each commodity and vehicle type in the stack at departure."""
        return {**self.load, **{name: aboard.count for name, aboard in self.vehicles.items()}}

    @property
    def arriving(self) -> dict[str, Linear]:
        """Returns the amount of each commodity aboard on arrival, in shared and unshared tanks."""
        lots = [self.common.arriving, *(tanks.arriving for tanks in self.own_tanks.values())]
        names = dict.fromkeys(name for lot in lots for name in lot)
        return {name: total(lot[name] for lot in lots if name in lot) for name in names}

    @property
    def lift(self) -> Lift | None:
        """Returns what one of the stack's launches can lift, or None if it has no launcher."""
        route = self.sample.route
        return route.launchers[self.launcher] if route and self.launcher else None

    @property
    def route_costs(self) -> dict[str, Linear]:
        """Returns the route's charges for one flight of the stack, by the path of each price."""
        if not (route := self.sample.route):
            return {}
        amounts, path = self.amounts, f"{route.path}.cost"
        per_item = ((n, price) for n, price in route.cost_per_item.items() if n in amounts)
        return {
            **{f"{path}.per_item.{name}": amounts[name].times(price) for name, price in per_item},
            f"{path}.per_kg": self.mass_kg.times(route.cost_per_kg),
        }

    def label(self, rule: str, subject: str = "", detail: object = "") -> Label:
        """Returns the label that names the MILP rows which a rule adds for this stack."""
        return Label(rule, subject, detail, self.role)


def add_stacks(builder: Builder, problem: Problem, fleet: Fleet, group: ArcGroup) -> list[Stack]:
    """Adds the variables of the stacks on a group of arcs, and returns the stacks.

    There is a stack for each propulsion system that can burn on the arcs, or for each single or
    pooled launch. Other arcs have just one stack.
    """
    return [_add_stack(builder, problem, fleet, group, *kind) for kind in _kinds(problem, group)]


def _kinds(
    problem: Problem, group: ArcGroup
) -> Iterator[tuple[Role, Sequence[str], Launcher | None, int]]:
    campaign, arc, items = problem.campaign, group.sample, group.items
    if arc.route and arc.route.launchers:
        for launcher, singles, pooled in group.launches:
            taken = [name for name in items if name in launcher.carries]
            for ordinal in range(singles):
                yield Role("", launcher.name, ordinal), taken, launcher, 1
            bulk = [n for n in taken if problem.network.is_static or not campaign.is_counted(n)]
            if pooled and bulk:
                yield Role("", launcher.name), bulk, launcher, pooled
    elif arc.route and arc.burns:
        engines = (v for name, v in campaign.vehicles.items() if name in items and not v.tank_only)
        at_hand = {system for vehicle in engines for system in vehicle.sizings}
        able = [system for system in arc.route.systems if arc.route.launch or system in at_hand]
        # What weighs nothing needs no engine.
        if _is_particular(campaign) and not all(map(campaign.unit_mass_kg, items)):
            able = list(arc.route.systems)
        for system in able or arc.route.systems[:1]:
            allowed = campaign.propulsion[system].carries.union(campaign.vehicles_with(system))
            yield Role(system), [name for name in items if name in allowed], None, 0
    else:
        yield Role(), items, None, 0


def _is_particular(campaign: Campaign) -> bool:
    """Returns whether a massless item's choice of propulsion system to travel with can matter.

    It matters if a system carries only some items or provides a capacity, even if nothing burns.
    """
    is_choosy = any(len(s.carries) < len(campaign.items) for s in campaign.propulsion.values())
    return is_choosy or any(each.per_burn for each in campaign.capacities)


def _add_stack(
    builder: Builder,
    problem: Problem,
    fleet: Fleet,
    group: ArcGroup,
    role: Role,
    items: Sequence[str],
    launcher: Launcher | None,
    most_launches: int,
) -> Stack:
    campaign, arcs, route = problem.campaign, group.arcs, group.sample.route
    load, vehicles = {}, {}
    for name in items:
        most = group.most.get(name, np.inf)
        if name in campaign.vehicles:
            kind = kind_of_count(problem, group.sample, name)
            counts = builder.columns(kind, Label("vehicles", name, role=role), arcs, most)
            vehicles[name] = fleet.board(name, counts, arcs, role)
        else:
            kind = Kind.COUNT if campaign.is_counted(name) else Kind.MASS
            load[name] = builder.variable(kind, Label("load", name, role=role), arcs, most)
    launches = Linear()
    if launcher:
        launches = builder.variable(Kind.COUNT, Label("launches", role=role), arcs, most_launches)
    mass_kg = weighted((x, campaign.unit_mass_kg(name)) for name, x in load.items())
    mass_kg.add(total(aboard.dry_mass_kg for aboard in vehicles.values()))

    fraction, burn_kg = 0.0, {}
    if route and role.system:
        propulsion = campaign.propulsion[role.system]
        fraction = burn_fraction(route.delta_v_km_s, propulsion.isp_s)
        burn_kg = {n: mass_kg.times(share * fraction) for n, share in propulsion.shares.items()}
    upkeep_kg: dict[str, Linear] = {}
    if route:
        for vehicle, aboard in vehicles.items():
            for name, per_dry_kg in campaign.vehicles[vehicle].upkeep.items():
                upkeep_kg.setdefault(name, Linear()).add(aboard.dry_mass_kg, per_dry_kg)
    batches = add_batches(builder, problem, fleet, group, role, vehicles)
    owners = {
        batch: each for batch, each in batches.items() if campaign.in_own_tanks(batch.vehicle)
    }
    own = add_own_tanks(builder, campaign, group, role, items, owners, mass_kg.times(fraction))
    common_load = _less(load, (tanks.load for tanks in own.values()))
    common_burn_kg = _less(burn_kg, (tanks.burn_kg for tanks in own.values()))
    left = _less(common_load, (common_burn_kg, upkeep_kg))
    return Stack(
        group,
        role,
        launcher,
        launches,
        fraction,
        load,
        vehicles,
        {
            batch: add_ages(builder, problem, group, role, batch, aboard.count)
            for batch, aboard in batches.items()
            if batch.vehicle in problem.network.lives
        },
        mass_kg,
        burn_kg,
        upkeep_kg,
        own,
        CommonStock(
            common_load, common_burn_kg, left, *_pass_time(builder, campaign, group, role, left)
        ),
        [at for at, arc in enumerate(arcs) if campaign.recovery and problem.is_lost(arc, role)],
    )


def _less(whole: Mapping[str, Linear], parts: Iterable[Mapping[str, Linear]]) -> dict[str, Linear]:
    rest = dict(whole)
    for part in parts:
        for name, amount in part.items():
            rest[name] = rest.get(name, Linear()).minus(amount)
    return rest


def _pass_time(
    builder: Builder, campaign: Campaign, group: ArcGroup, role: Role, left: Mapping[str, Linear]
) -> tuple[dict[Process, Linear], dict[Source, Linear], dict[str, Linear]]:
    route = group.sample.route
    spent = route.entry.commodity if route and route.entry else None
    under_way: dict[Source, Linear] = {name: x for name, x in left.items() if name != spent}
    running = {}
    for process in group.transit.processes:
        if process.can_idle and process.driver in under_way:
            kind = Kind.SHARE if campaign.is_counted(process.driver) else Kind.MASS
            label = Label("running", process.name, role=role)
            under_way[process] = running[process] = builder.variable(kind, label, group.arcs)
    arriving = {
        name: weighted((under_way[n], factor) for n, factor in sources.items() if n in under_way)
        for name, sources in group.transit.arriving.items()
        if not sources.keys().isdisjoint(under_way)
    }
    return running, under_way, arriving
