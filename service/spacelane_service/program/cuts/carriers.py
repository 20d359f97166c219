"""Finds what must carry an item on an arc: vehicles, launches or providers of a capacity."""

import math
from collections.abc import Iterator, Sequence

from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import capacities_on
from spacelane_service.program.linear import Linear, total, weighted
from spacelane_service.program.stack import Stack

Carriers = list[tuple[Linear, float]]
"""Counts of the carriers that hold all of an item, each with the most that one carrier holds."""


def gates(campaign: Campaign, departure: Sequence[Stack], item: str, amount: float) -> list[Linear]:
    """Returns weighted sums of carrier counts that bound an item's load on a departure.

    Each sum, called a gate, is at least the fraction of `amount` that is aboard. No carrier counts
    for more than the whole amount, which is what makes a gate tighter than the model's own rows.
    """
    own = [dict(_carriers(campaign, stack, item)) for stack in departure if item in stack.amounts]
    return [
        total(weighted((n, min(most / amount, 1)) for n, most in each[rule]) for each in own)
        for rule in (own[0] if own else ())
        if all(rule in each for each in own)
    ]


def _carriers(campaign: Campaign, stack: Stack, item: str) -> Iterator[tuple[str, Carriers]]:
    """Yields each rule that limits the amount of an item aboard, with what can carry the item.

    Each carrier is a count, such as of vehicles or launches, paired with the amount that one can
    carry. A vehicle type that is yet to be sized is taken to carry any amount.
    """
    arc, mass_kg = stack.sample, campaign.unit_mass_kg(item)
    designs = {
        n: v.only_design for n, v in campaign.vehicles.items() if v.is_fixed and n in stack.vehicles
    }

    def of_vehicles(most_kg: dict[str, float], names: Sequence[str]) -> Carriers:
        return [
            (stack.vehicles[n].count, most_kg.get(n, math.inf) / mass_kg)
            for n in names
            if n in stack.vehicles
        ]

    if mass_kg and stack.lift:
        yield "lift", [(stack.launches, stack.lift.kg / mass_kg)]
    if item in campaign.propellants:
        if arc.has_capacity_limit or (stack.launcher and not stack.launcher.tanker):
            systems = campaign.propulsion
            kg = {
                n: size.propellant_kg * systems[s].shares.get(item, 0)
                for n, (s, size) in designs.items()
            }
            yield "capacity", of_vehicles(kg, list(stack.vehicles))
    elif mass_kg and item in campaign.commodities and arc.has_capacity_limit:
        if campaign.limits_cargo:
            kg = {name: size.payload_kg for name, (_, size) in designs.items()}
            yield "capacity", of_vehicles(kg, list(stack.vehicles))
        if burned := stack.burn_fraction:
            # What full tanks can push, less the vehicle itself.
            kg = {
                n: max(s.propellant_kg * (1 - burned) / burned - s.dry_mass_kg, 0)
                for n, (_, s) in designs.items()
            }
            yield "own_tanks", of_vehicles(kg, campaign.vehicles_with(stack.role.system))
    for each in capacities_on(campaign, arc):
        providers = {n: -use for n, use in each.net_use.items() if use < 0 and n in stack.amounts}
        is_given = each.per_burn.get(stack.role.system) if arc.route else each.at_node
        use = each.net_use.get(item, 0)
        if use > 0 and not is_given and all(map(campaign.is_counted, providers)):
            lifted = stack.launches, each.per_launch.get(stack.role.launcher, 0) / use
            yield (
                f"room {each.name}",
                [lifted, *((stack.amounts[n], x / use) for n, x in providers.items())],
            )
