"""Adds variables for the propellant that vehicles with `refuels_at` keep in their own tanks."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from spacelane_service.campaign.model import Campaign
from spacelane_service.program.arc_group import ArcGroup
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.fleet import Aboard
from spacelane_service.program.labels import Batch, Label, Role
from spacelane_service.program.linear import Linear, total


class OwnTanks(NamedTuple):
    """The propellant that one batch of vehicles in a stack loads, burns and keeps in its own tanks.

    Each amount is a part of the stack's total, and not an addition to it.
    """

    aboard: Aboard  # the vehicles whose tanks these are
    load: Mapping[str, Linear]
    burned_kg: Linear  # of the whole mixture
    burn_kg: Mapping[str, Linear]
    left: Mapping[str, Linear]
    arriving: Mapping[str, Linear]


def add_own_tanks(
    builder: Builder,
    campaign: Campaign,
    group: ArcGroup,
    role: Role,
    items: Collection[str],
    owners: Mapping[Batch, Aboard],
    burned_kg: Linear,
) -> dict[Batch, OwnTanks]:
    """Adds a stack's variables for propellant in own tanks, and returns them by batch.

    `owners` are the vehicles aboard that have own tanks. `burned_kg` is the stack's whole burn.
    """
    arc, found = group.sample, {}
    parts = _burn_parts(builder, campaign, group, role, items, burned_kg)
    spent = arc.route.entry.commodity if arc.route and arc.route.entry else None
    for batch, aboard in owners.items():
        load = {
            name: builder.variable(Kind.MASS, Label("own_load", name, batch.name, role), group.arcs)
            for name in campaign.in_own_tanks(batch.vehicle)
            if name in items
        }
        part, left, burn_kg = parts.get(batch, Linear()), dict(load), {}
        if batch in parts:
            burn_kg = {n: part.times(s) for n, s in campaign.propulsion[role.system].shares.items()}
            left |= {name: load.get(name, Linear()).minus(kg) for name, kg in burn_kg.items()}
        arriving = {
            name: left[name].times((1 - campaign.commodities[name].loss_per_day) ** arc.days)
            for name in load
            if name != spent
        }
        found[batch] = OwnTanks(aboard, load, part, burn_kg, left, arriving)
    return found


def _burn_parts(
    builder: Builder,
    campaign: Campaign,
    group: ArcGroup,
    role: Role,
    items: Collection[str],
    burned_kg: Linear,
) -> dict[Batch, Linear]:
    """Returns the part of a stack's burn that each batch of vehicles draws from its own tanks.

    Where no common stock can be burned, the last batch's part is what the others leave.
    """
    names = [name for name in campaign.vehicles_with(role.system) if name in items]
    fleet = [batch for name in names for batch in group.batches_of(name)]
    burners = [batch for batch in fleet if campaign.vehicles[batch.vehicle].refuels_at]
    takes_rest = burners[-1:] if burners == fleet and group.sample.has_capacity_limit else []
    parts = {
        batch: builder.variable(Kind.MASS, Label("own_burn", batch.name, role=role), group.arcs)
        for batch in burners
        if batch not in takes_rest
    }
    return parts | dict.fromkeys(takes_rest, burned_kg.minus(total(parts.values())))
