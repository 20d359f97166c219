"""Whether a program's figures lie so far apart that one solver's proof needs a second's."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacelane_service.physics.rocket import burn_fraction
from spacelane_service.program.build import Program
from spacelane_service.program.part import Part

_WIDE = 1e5


class Magnitude(NamedTuple):
    size: float
    words: str


def widest_spread(program: Program) -> tuple[Magnitude, Magnitude]:
    """The two figures of one kind that are farthest apart."""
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
    for launcher in campaign.launchers:
        yield from (
            mass(kg, f"the capacity of {launcher.name}") for kg in launcher.capacity_kg.values()
        )


def _factors(part: Part) -> Iterator[Magnitude]:
    """What a burn or a process multiplies a load by."""
    campaign = part.campaign
    yield Magnitude(1, "1 kg that sets out")
    for leg in campaign.legs:
        if not leg.delta_v_km_s:
            continue
        for system in leg.systems:
            burned = burn_fraction(leg.delta_v_km_s, campaign.propulsion[system].isp_s)
            for share, fate in ((burned, "burns"), (1 - burned, "is left")):
                yield Magnitude(share, f"the {share:.3g} kg of it that {fate} on {leg.name}")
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
