"""The variables of one stack on one arc, and the quantities that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass

from spacelane_service.network.graph import Arc
from spacelane_service.network.manifests import Manifest
from spacelane_service.physics.rocket import burn_fraction
from spacelane_service.program.fleet import Aboard, Fleet
from spacelane_service.program.milp import Linear, Milp, constant, total, weighted
from spacelane_service.program.problem import Problem, Schedule


@dataclass(frozen=True, eq=False)
class Stack:
    manifest: Manifest
    system: str  # the propulsion system that burns; empty if nothing does
    burn_fraction: float
    load: Mapping[str, Linear]
    vehicles: Mapping[str, Aboard]
    mass_kg: Linear
    burn_kg: Mapping[str, Linear]
    upkeep_kg: Mapping[str, Linear]
    left: Mapping[str, Linear]  # after the burn and the upkeep
    under_way: Mapping[str, Linear]  # what is left, less a shield that entry uses up
    arriving: Mapping[str, Linear]

    @property
    def arc(self) -> Arc:
        return self.manifest.arc

    @property
    def amounts(self) -> dict[str, Linear]:
        """Each commodity and vehicle type at departure."""
        return {**self.load, **{name: aboard.count for name, aboard in self.vehicles.items()}}


def add_stacks(
    milp: Milp, problem: Problem, fleet: Fleet, manifest: Manifest, schedule: Schedule | None
) -> list[Stack]:
    """One stack for each propulsion system that can burn on the arc, or one if none burns."""
    arc = manifest.arc
    burners = fleet.systems if arc.has_capacity_limit else tuple(problem.campaign.propulsion)
    systems = burners if arc.burns else ("",)
    return [_add_stack(milp, problem, fleet, manifest, system, schedule) for system in systems]


def _add_stack(
    milp: Milp,
    problem: Problem,
    fleet: Fleet,
    manifest: Manifest,
    system: str,
    schedule: Schedule | None,
) -> Stack:
    campaign, arc, route = problem.campaign, manifest.arc, manifest.arc.route
    load = {}
    for name in manifest.commodities:
        if not campaign.commodities[name].integer:
            load[name] = milp.mass(("load", arc, system, name))
        elif schedule is None:
            load[name] = milp.count(("load", arc, system, name))
        else:
            load[name] = constant(schedule.get((arc, system, name), 0))
    vehicles = {
        name: fleet.board((arc, system, name), most)
        for name, most in manifest.most_vehicles.items()
    }
    mass_kg = weighted((x, campaign.commodities[name].unit_mass_kg) for name, x in load.items())
    mass_kg.add(total(aboard.dry_mass_kg for aboard in vehicles.values()))

    fraction, burn_kg = 0.0, {}
    upkeep_kg: dict[str, Linear] = {}
    if route and system:
        propulsion = campaign.propulsion[system]
        fraction = burn_fraction(route.delta_v_km_s, propulsion.isp_s)
        burn_kg = {n: Linear().add(mass_kg, s * fraction) for n, s in propulsion.shares.items()}
    for vehicle, aboard in vehicles.items() if route else ():
        for name, per_dry_kg in campaign.vehicles[vehicle].upkeep.items():
            upkeep_kg.setdefault(name, Linear()).add(aboard.dry_mass_kg, per_dry_kg)
    left = dict(load)
    for name, used in (*burn_kg.items(), *upkeep_kg.items()):
        left[name] = left.get(name, Linear()).minus(used)

    spent = route.entry.commodity if route and route.entry else None
    under_way = {name: amount for name, amount in left.items() if name != spent}
    arriving = {
        name: weighted((under_way[n], factor) for n, factor in sources.items() if n in under_way)
        for name, sources in manifest.transit.arriving.items()
        if not sources.keys().isdisjoint(under_way)
    }
    return Stack(
        manifest,
        system,
        fraction,
        load,
        vehicles,
        mass_kg,
        burn_kg,
        upkeep_kg,
        left,
        under_way,
        arriving,
    )
