"""Defines boxes of vehicle designs, and builds the relaxation that bounds each box.

A box has one region of sizes for each vehicle type.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from spacelane_service.campaign.items import Design
from spacelane_service.physics.cells import on_curve
from spacelane_service.program.blend_fleet import Blend, blended
from spacelane_service.program.build import NO_FLIGHT, Program
from spacelane_service.program.fleet import joined
from spacelane_service.program.formulation import Formulation
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.search import regions
from spacelane_service.search.regions import Floor, Region
from spacelane_service.search.symmetry import ordered_pairs

# In a region narrower than this factor, exact products close the gap sooner than splitting does.
_NARROW = 1.3
_POINT = 1 + 1e-7
# Capacities below these shares of the largest load are much alike.
_SMALL_TANK, _SMALL_PAYLOAD = 1 / 16, 1 / 2
# Tank and payload capacity are worth about this much dry mass, to weigh a relaxation's errors.
_WORTH = {"dry_mass_kg": 1.0, "propellant_kg": 0.1, "payload_kg": 0.3}


@dataclass(frozen=True, eq=False)
class Box:
    """A set of designs: a propulsion system and a range of sizes for each vehicle type to size."""

    systems: Mapping[str, str]
    regions: Mapping[str, Region]


class DesignSpace:
    """Creates, measures, relaxes and splits boxes, which are ranges of the vehicles' sizes."""

    def __init__(self, program: Program, base: Milp) -> None:
        """Prepares the design space, where `base` is the program's MILP with its cuts added."""
        self.program, self.base = program, base
        self._alike = ordered_pairs(program)
        self.floor: Floor = (base.mass_unit_kg, base.mass_unit_kg)

    def roots(self) -> Iterator[Box]:
        """Yields the root nodes of the search: all vehicle sizes, for each choice of propulsion."""
        sizings = {name: self.program.vehicles[name].sizings for name in self.program.sized}
        above_too = self.program.mass_can_help
        for choice in product(*sizings.values()):
            systems = dict(zip(sizings, choice, strict=True))
            if all(systems[first] <= systems[second] for first, second in self._alike):
                wholes = {n: regions.whole(sizings[n][s], above_too) for n, s in systems.items()}
                yield Box(systems, wholes)

    def set_floor(self, values: Floats) -> None:
        """Sets the small capacities below which the search treats vehicle sizes as much alike.

        They are fixed fractions of the largest loads of propellant and of payload in `values`,
        which is a relaxed solution.
        """
        campaign, largest = self.program.problem.campaign, [0.0, 0.0]
        for stack in self.program.stacks:
            if not stack.sample.has_capacity_limit:
                continue
            loads = [Linear(), Linear()]
            for name, amount in stack.load.items():
                mass_kg = campaign.unit_mass_kg(name) / stack.sample.merged
                loads[name not in campaign.propellants].add(amount, mass_kg)
            most = (float(load.at(values, stack.positions).max()) for load in loads)
            largest = [max(pair) for pair in zip(largest, most, strict=True)]
        propellant_kg, payload_kg = (load or self.base.mass_unit_kg for load in largest)
        self.floor = (propellant_kg * _SMALL_TANK, payload_kg * _SMALL_PAYLOAD)

    def width(self, box: Box) -> float:
        """Returns the greatest ratio of upper to lower capacity in a box of vehicle size ranges."""
        return max(
            (regions.width(region, self.floor) for region in box.regions.values()), default=1
        )

    def is_point(self, box: Box) -> bool:
        """Returns whether a box has shrunk to a single size for every vehicle type."""
        return self.width(box) < _POINT

    def is_narrow(self, box: Box) -> bool:
        """Returns whether all a box's ranges of vehicle size are narrow, within a factor of 1.3.

        The relaxation of such a box models each product of a vehicle's size and count exactly.
        """
        return self.width(box) < _NARROW

    def distance(self, box: Box, designs: Mapping[str, Design]) -> float:
        """Returns how far vehicle designs lie outside a box of size ranges, or 0 if inside it."""
        return sum(
            regions.distance(region, designs[name].size, self.floor)
            + (box.systems[name] != designs[name].propulsion)
            for name, region in box.regions.items()
        )

    def relaxation(self, box: Box) -> Formulation:
        """Returns a MILP that bounds the cost of all plans whose vehicle sizes lie in `box`."""
        blends = {
            name: Blend(box.systems[name], r.corners, regions.width(r, self.floor) < _NARROW)
            for name, r in box.regions.items()
        }
        ordered = [pair for pair in self._alike if box.systems[pair[0]] == box.systems[pair[1]]]
        return blended(self.program, blends, self.base, ordered)

    def split(self, box: Box, errors: Mapping[str, float] | None = None) -> list[Box]:
        """Splits a box in two, by halving the range of sizes of one vehicle type.

        It picks the type with the largest error, weighted by width, or else the widest. A half is
        dropped if it puts interchangeable types out of order.
        """
        widths = {name: regions.width(region, self.floor) for name, region in box.regions.items()}
        wide = [name for name in widths if widths[name] >= _POINT]
        name = max(
            wide, key=lambda n: (errors[n] * math.log(widths[n]) if errors else 0, widths[n])
        )
        halves = box.regions[name].halves(self.floor)
        children = (replace(box, regions={**box.regions, name: half}) for half in halves)
        return [child for child in children if self._is_in_order(child)]

    def errors(self, relaxation: Formulation, solved: Floats) -> dict[str, float]:
        """Returns for each vehicle type how far a relaxed solution strays from its sizing curve.

        Each error is a weighted sum over the flights, in kg.
        """
        program, values, errors = self.program, relaxation.program_values(solved), {}
        network = program.problem.network
        for name, (system, size) in relaxation.designs(solved).items():
            true = on_curve(program.vehicles[name].sizings[system], size)
            aboard = joined(program.sized[name].aboard)
            days = program.flight_days[aboard]
            repeats = np.array([0 if d == NO_FLIGHT else network.repeats(d) for d in days.tolist()])
            errors[name] = sum(
                _WORTH[field]
                * float(
                    repeats @ np.abs(values[joined(blocks)] - values[aboard] * getattr(true, field))
                )
                for (field, of), blocks in program.sized[name].products.items()
                if field in _WORTH and of in ("", system)
            )
        return errors

    def _is_in_order(self, box: Box) -> bool:
        """Returns whether a box of size ranges survives the breaking of symmetry between types.

        Of two interchangeable vehicle types, the first must be able to have no larger a tank than
        the second. On a curve without holes, ranges that only touch at one size also fail, as
        another box has that size.
        """
        for first, second in self._alike:
            if box.systems[first] == box.systems[second]:
                smallest = min(corner.propellant_kg for corner in box.regions[first].corners)
                largest = max(corner.propellant_kg for corner in box.regions[second].corners)
                unbroken = isinstance(box.regions[first], regions.TaylorRegion) and largest > 0
                if smallest > largest or (smallest == largest and unbroken):
                    return False
        return True
