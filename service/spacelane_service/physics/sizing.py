"""Defines sizing curves, which give a vehicle's dry mass from its tank and payload capacities."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from spacelane_service.physics.rocket import G0_M_S2

_ENGINE_FACTOR = 0.4189
_ENGINE_EXPONENT = 0.7764
_TANK_ECONOMY = 0.2


class Size(NamedTuple):
    """A vehicle's propellant capacity, payload capacity and dry mass.

    `payload_kg` is 0 where cargo is not limited.
    """

    propellant_kg: float
    payload_kg: float
    dry_mass_kg: float


Cell = tuple[Size, ...]
"""A point, segment or triangle of vehicle sizes, between which dry mass is linear."""


def blend(corners: Sequence[Size], weights: Iterable[float]) -> Size:
    """Returns the weighted mean of some vehicle sizes, taking negative weights as zero."""
    shares = [max(weight, 0.0) for weight in weights]
    total = sum(shares)
    return Size(
        *(
            sum(share * value for share, value in zip(shares, axis, strict=True)) / total
            for axis in zip(*corners, strict=True)
        )
    )


@dataclass(frozen=True)
class TaylorCurve:
    """Taylor's sizing formula, which gives a stage's dry mass from its capacities.

    Dry mass is concave and increasing in propellant capacity, and linear in payload capacity.
    """

    structural_fraction: float
    isp_s: float
    burn_time_s: float
    max_propellant_kg: float
    propellant_cap_kg: float
    dry_kg_per_payload_kg: float
    max_payload_kg: float
    margin_factor: float = 1.0

    @property
    def largest_capacity_kg(self) -> float:
        """Returns the largest propellant or payload capacity that the curve allows."""
        return max(self.propellant_cap_kg, self.max_payload_kg)

    def scaled(self, factor: float) -> "TaylorCurve":
        """Returns a copy of the curve with every dry mass multiplied by a factor."""
        return replace(self, margin_factor=self.margin_factor * factor)

    def size(self, propellant_kg: float, payload_kg: float) -> Size:
        """Returns the size with the given capacities and the dry mass that the curve gives."""
        economy = 1 - _TANK_ECONOMY * propellant_kg / self.max_propellant_kg
        tank_kg = self.structural_fraction * propellant_kg * economy
        hold_kg = self.dry_kg_per_payload_kg * payload_kg
        dry_kg = tank_kg + self._engine_kg(propellant_kg) + hold_kg
        return Size(propellant_kg, payload_kg, self.margin_factor * dry_kg)

    def hull(
        self, propellant_kg: tuple[float, float], payload_kg: tuple[float, float], above_too: bool
    ) -> Cell:
        """Returns the sizes at the corners of a rectangle of propellant and payload capacities.

        Their weighted means lie on or below the curve. `above_too` adds corners above the curve, so
        that every true design in the rectangle is itself a weighted mean of the corners.
        """
        corners = [self.size(m, c) for m in propellant_kg for c in payload_kg]
        low, high = propellant_kg
        if above_too and low < high:
            # The tangent at the upper end clears the curve.
            drop_kg = self.slope(high) * (high - low)
            corners += [Size(low, c, self.size(high, c).dry_mass_kg - drop_kg) for c in payload_kg]
        return tuple(dict.fromkeys(corners))

    def slope(self, propellant_kg: float) -> float:
        """Returns the dry mass added per further kg of propellant capacity.

        `propellant_kg` must be above zero.
        """
        economy = 1 - 2 * _TANK_ECONOMY * propellant_kg / self.max_propellant_kg
        engine = _ENGINE_EXPONENT * self._engine_kg(propellant_kg) / propellant_kg
        return self.margin_factor * (self.structural_fraction * economy + engine)

    def _engine_kg(self, propellant_kg: float) -> float:
        thrust_n = propellant_kg * self.isp_s * G0_M_S2 / self.burn_time_s
        return float(_ENGINE_FACTOR * thrust_n**_ENGINE_EXPONENT / G0_M_S2)


@dataclass(frozen=True)
class SizingTable:
    """A vehicle's dry mass as any piecewise linear function of its capacities.

    A fixed design is a table of one point.
    """

    cells: tuple[Cell, ...]

    @property
    def largest_capacity_kg(self) -> float:
        """Returns the largest propellant or payload capacity in the table."""
        return max(max(size.propellant_kg, size.payload_kg) for cell in self.cells for size in cell)

    def scaled(self, factor: float) -> "SizingTable":
        """Returns a copy of the table with every dry mass multiplied by a factor."""
        return SizingTable(
            tuple(tuple(Size(m, c, factor * dry) for m, c, dry in cell) for cell in self.cells)
        )

    @classmethod
    def through(cls, points: Iterable[Size]) -> "SizingTable":
        """Returns the table that joins some sizes by segments, or on a grid by triangles.

        A triangle with a missing corner is left out.
        """
        at = {(point.propellant_kg, point.payload_kg): point for point in points}
        propellants = sorted({propellant for propellant, _ in at})
        payloads = sorted({payload for _, payload in at})
        if len(at) == 1:
            return cls((tuple(at.values()),))
        if len(propellants) == 1 or len(payloads) == 1:
            return cls(tuple(pairwise(sorted(at.values()))))
        next_propellant, next_payload = dict(pairwise(propellants)), dict(pairwise(payloads))
        cells: list[Cell] = []
        for (propellant, payload), low in sorted(at.items()):
            if propellant not in next_propellant or payload not in next_payload:
                continue
            more_propellant, more_payload = next_propellant[propellant], next_payload[payload]
            high = at.get((more_propellant, more_payload))
            for side in (at.get((more_propellant, payload)), at.get((propellant, more_payload))):
                if side and high:
                    cells.append((low, side, high))
        return cls(tuple(cells))


Sizing = TaylorCurve | SizingTable
