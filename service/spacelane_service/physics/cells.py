"""Finds vehicle sizes that can really be built, near a size that may lie off the sizing curve."""

import numpy as np

from spacelane_service.physics.sizing import Cell, Size, Sizing, TaylorCurve, blend

_REACH = 8.0
_NO_TANK = 1e-9
_TOUCHING = 1e-7


def on_curve(sizing: Sizing, size: Size) -> Size:
    """Returns the size on a sizing curve or table whose capacities are nearest a given size's."""
    if isinstance(sizing, TaylorCurve):
        propellant_kg = min(max(size.propellant_kg, 0.0), sizing.propellant_cap_kg)
        if propellant_kg < _NO_TANK * sizing.propellant_cap_kg:
            propellant_kg = 0.0
        return sizing.size(propellant_kg, min(max(size.payload_kg, 0.0), sizing.max_payload_kg))
    cell = cells_near(sizing, size)[0]
    return blend(cell, _weights(cell, size))


def cells_near(sizing: Sizing, size: Size) -> list[Cell]:
    """Returns the linear pieces of a sizing curve or table that are nearest to a vehicle size.

    Each piece, called a cell, is given by the sizes at its corners. Every weighted mean of a cell's
    corners is a true design or a heavier one.
    """
    if isinstance(sizing, TaylorCurve):
        return [_tangent(sizing, on_curve(sizing, size).propellant_kg)]
    tops = [max(point[axis] for cell in sizing.cells for point in cell) or 1.0 for axis in (0, 1)]

    def distance(cell: Cell) -> float:
        nearest = blend(cell, _weights(cell, size))
        return sum(abs(nearest[axis] - size[axis]) / tops[axis] for axis in (0, 1))

    def box_distance(cell: Cell) -> float:
        spans = ((min(axis), max(axis)) for axis in zip(*cell, strict=True))
        return sum(
            max(lo - x, x - hi, 0) / top
            for (lo, hi), x, top in zip(spans, size, tops, strict=False)
        )

    ranked = sorted((distance(cell), cell) for cell in sorted(sizing.cells, key=box_distance)[:8])
    return [cell for away, cell in ranked if away <= ranked[0][0] + _TOUCHING]


def _tangent(curve: TaylorCurve, propellant_kg: float) -> Cell:
    """Returns corner sizes on the tangent to a sizing curve at a propellant capacity.

    The curve is concave, so its tangents lie above it.
    """
    slope = curve.slope(propellant_kg) if propellant_kg else 0.0
    ends = (propellant_kg / _REACH, min(propellant_kg * _REACH, curve.propellant_cap_kg))
    corners = (
        Size(
            end,
            payload,
            curve.size(propellant_kg, payload).dry_mass_kg + slope * (end - propellant_kg),
        )
        for end in ends
        for payload in (0.0, curve.max_payload_kg)
    )
    return tuple(dict.fromkeys(corners))


def _weights(cell: Cell, size: Size) -> list[float]:
    """Returns the barycentric weights of a size's capacities among the corners of a cell.

    Some weights are negative if the size is outside the cell.
    """
    if len(cell) == 1:
        return [1.0]
    corners = np.array(cell)[:, :2]
    edges = (corners[1:] - corners[0]).T
    shares: list[float] = np.linalg.lstsq(edges, np.array(size[:2]) - corners[0])[0].tolist()
    return [1 - sum(shares), *shares]
