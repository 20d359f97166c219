"""The variables of one stack on each arc of a group, and the quantities that follow from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spacelane_service.campaign.model import Launcher, Process
from spacelane_service.network.graph import Arc, capacities_on
from spacelane_service.network.transit import Source
from spacelane_service.physics.rocket import burn_fraction
from spacelane_service.program.arc_group import ArcGroup
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.fleet import Aboard, Fleet
from spacelane_service.program.labels import Label, Role
from spacelane_service.program.linear import Linear, total, weighted
from spacelane_service.program.milp import Numbers
from spacelane_service.program.problem import Problem


@dataclass(frozen=True, eq=False)
class Stack:
    group: ArcGroup
    role: Role
    launcher: Launcher | None
    launches: Linear
    burn_fraction: float
    load: Mapping[str, Linear]
    vehicles: Mapping[str, Aboard]
    mass_kg: Linear
    burn_kg: Mapping[str, Linear]
    upkeep_kg: Mapping[str, Linear]
    left: Mapping[str, Linear]  # after the burn and the upkeep
    running: Mapping[Process, Linear]  # the part of its driver that each idler runs on
    under_way: Mapping[Source, Linear]  # both of those, less a shield that entry uses up
    arriving: Mapping[str, Linear]

    @property
    def arcs(self) -> Sequence[Arc]:
        return self.group.arcs

    @property
    def sample(self) -> Arc:
        return self.group.sample

    @property
    def positions(self) -> Numbers:
        return np.arange(len(self.arcs))

    @property
    def amounts(self) -> dict[str, Linear]:
        """Each commodity and vehicle type at departure."""
        return {**self.load, **{name: aboard.count for name, aboard in self.vehicles.items()}}

    @property
    def route_cost(self) -> Linear:
        """Of one flight, without its launch."""
        if not (route := self.sample.route):
            return Linear()
        amounts = self.amounts
        per_item = ((amounts[n], price) for n, price in route.cost_per_item.items() if n in amounts)
        return weighted(per_item).add(self.mass_kg, route.cost_per_kg)

    def label(self, rule: str, subject: str = "", detail: object = "") -> Label:
        return Label(rule, subject, detail, self.role)


def add_stacks(builder: Builder, problem: Problem, fleet: Fleet, group: ArcGroup) -> list[Stack]:
    """One for each system that can burn on the arcs, or for each launch; otherwise just one."""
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
        yield from ((Role(system), items, None, 0) for system in able or arc.route.systems[:1])
    else:
        yield Role(), items, None, 0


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
            kind = Kind.COUNT if _must_be_whole(problem, group.sample, name) else Kind.SHARE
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
    upkeep_kg: dict[str, Linear] = {}
    if route and role.system:
        propulsion = campaign.propulsion[role.system]
        fraction = burn_fraction(route.delta_v_km_s, propulsion.isp_s)
        burn_kg = {n: mass_kg.times(share * fraction) for n, share in propulsion.shares.items()}
    if route:
        for vehicle, aboard in vehicles.items():
            for name, per_dry_kg in campaign.vehicles[vehicle].upkeep.items():
                upkeep_kg.setdefault(name, Linear()).add(aboard.dry_mass_kg, per_dry_kg)
    left = dict(load)
    for name, used in (*burn_kg.items(), *upkeep_kg.items()):
        left[name] = left.get(name, Linear()).minus(used)

    spent = route.entry.commodity if route and route.entry else None
    under_way: dict[Source, Linear] = {name: x for name, x in left.items() if name != spent}
    running = {}
    for process in group.transit.processes:
        if process.can_idle and process.driver in under_way:
            kind = Kind.SHARE if campaign.is_counted(process.driver) else Kind.MASS
            running[process] = builder.variable(
                kind, Label("running", process.name, role=role), arcs
            )
            under_way[process] = running[process]
    arriving = {
        name: weighted((under_way[n], factor) for n, factor in sources.items() if n in under_way)
        for name, sources in group.transit.arriving.items()
        if not sources.keys().isdisjoint(under_way)
    }
    return Stack(
        group,
        role,
        launcher,
        launches,
        fraction,
        load,
        vehicles,
        mass_kg,
        burn_kg,
        upkeep_kg,
        left,
        running,
        under_way,
        arriving,
    )


def _must_be_whole(problem: Problem, arc: Arc, vehicle: str) -> bool:
    """A hold can keep all that the flights leave, which is whole. So a fraction of a parked vehicle
    can be rounded up, unless something limits their number there."""
    return (
        arc.route is not None
        or bool(arc.crossings and problem.network.boundary_fleet)
        or any(c.net_use.get(vehicle, 0) > 0 for c in capacities_on(problem.campaign, arc))
    )
