"""Judges whether a program is so badly scaled that a second solver must check its proofs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacelane_service.physics.rocket import burn_fraction
from spacelane_service.program.build import Program
from spacelane_service.program.part import Part

_WIDE = 1e5


class Magnitude(NamedTuple):
    """A figure in a program, such as a mass or a price, with words that describe it to a user."""

    size: float
    words: str


def widest_spread(program: Program) -> tuple[Magnitude, Magnitude]:
    """Returns the smallest and largest figure in a program's most widely spread category.

    The categories are masses, the factors of burns and processes, and prices.
    """
    kinds = (
        [figure for part in program.parts for figure in _masses(part)],
        [figure for part in program.parts for figure in _factors(part)],
        list(_prices(program)),
    )
    positive = (
        [figure for figure in kind if figure.size > 0] or [Magnitude(1, "")] for kind in kinds
    )
    return max(((min(kind), max(kind)) for kind in positive), key=lambda p: p[1].size / p[0].size)


def is_ill_conditioned(program: Program) -> bool:
    """Returns whether a program's numbers differ too much in size to trust one solver's proof."""
    smallest, largest = widest_spread(program)
    return largest.size > _WIDE * smallest.size


def _masses(part: Part) -> Iterator[Magnitude]:
    campaign = part.campaign

    def mass(kg: float, what: str) -> Magnitude:
        return Magnitude(kg, f"{kg:,.6g} kg ({what})")

    for each in (*campaign.all_supplies, *campaign.all_demands):
        if each.amount < float("inf"):
            yield mass(each.amount * campaign.unit_mass_kg(each.item), each.path)
    for name, vehicle in campaign.vehicles.items():
        yield mass(vehicle.lightest_kg, f"the dry mass of {name}")
        for sizing in vehicle.sizings.values():
            yield mass(sizing.largest_capacity_kg, f"the capacity of {name}")
    for leg in campaign.legs:
        yield from (mass(lift.kg, f"the capacity of {x.name}") for x, lift in leg.launchers.items())


def _factors(part: Part) -> Iterator[Magnitude]:
    """Yields the factors by which the burns and processes of a campaign multiply a load."""
    campaign = part.campaign
    yield Magnitude(1, "1 kg that sets out on a flight")
    for leg in campaign.legs:
        if not leg.delta_v_km_s:
            continue
        for system in leg.systems:
            burned = burn_fraction(leg.delta_v_km_s, campaign.propulsion[system].isp_s)
            for share, fate in ((burned, "burns"), (1 - burned, "is left")):
                yield Magnitude(share, f"the {share:.3g} kg per kg that {fate} on {leg.name}")
    for transit in {id(s.group.transit): s.group.transit for s in part.stacks}.values():
        for name, sources in transit.arriving.items():
            for factor in map(abs, sources.values()):
                yield Magnitude(factor, f"the {factor:.3g} kg of {name} that a kg or unit leads to")


def _prices(program: Program) -> Iterator[Magnitude]:
    milp = program.milp
    prices = milp.objective * np.where(milp.is_mass, milp.mass_unit_kg, 1)
    for price in (prices[prices > 0].min(initial=np.inf), prices.max(initial=0)):
        if price < np.inf:
            yield Magnitude(float(price), f"a cost of {price:.3g}")
