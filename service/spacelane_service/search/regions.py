"""Defines regions of one vehicle type's sizes, and ways to measure, relax and split them.

A relaxation replaces a region by the blends (convex combinations) of its corners. Each design in
the region is matched by a blend with the same capacities and no more dry mass, which gives a bound
where a lighter vehicle is never worse. Where extra mass can help, `above_too` adds heavier corners,
so that each design is itself a blend.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from spacelane_service.physics.sizing import Cell, Size, Sizing, SizingTable, TaylorCurve, blend

_MOST_CORNERS = 4

Floor = tuple[float, float]
"""The propellant and payload capacities, in kg, below which vehicle sizes are much alike.

The width of a region is a ratio, so a range that starts at zero would have no finite width without
this.
"""


@dataclass(frozen=True)
class TaylorRegion:
    """A rectangle of propellant and payload capacities on Taylor's vehicle sizing curve.

    The curve is concave, so its secants lie below it.
    """

    curve: TaylorCurve
    propellant_kg: tuple[float, float]
    payload_kg: tuple[float, float]
    above_too: bool

    @cached_property
    def corners(self) -> tuple[Size, ...]:
        """Returns the vehicle sizes whose convex hull replaces this region in a relaxation."""
        return self.curve.hull(self.propellant_kg, self.payload_kg, self.above_too)

    def halves(self, floor: Floor) -> tuple["TaylorRegion", "TaylorRegion"]:
        """Returns the two halves of the region, split along the capacity that varies most."""
        axis = max((0, 1), key=lambda axis: _ratio(self.corners, axis, floor))
        (low, high), middle = _span(self.corners, axis), _middle(self.corners, axis, floor)
        if axis:
            return replace(self, payload_kg=(low, middle)), replace(self, payload_kg=(middle, high))
        return replace(self, propellant_kg=(low, middle)), replace(
            self, propellant_kg=(middle, high)
        )


@dataclass(frozen=True)
class TableRegion:
    """A set of vehicle sizes, made of some cells of a sizing table or a part of one cell.

    The region need not be concave, convex or even connected.
    """

    cells: tuple[Cell, ...]
    above_too: bool

    @cached_property
    def corners(self) -> tuple[Size, ...]:
        points = tuple(dict.fromkeys(point for cell in self.cells for point in cell))
        if len(points) <= _MOST_CORNERS:
            return points
        below, heaviest_kg = _plane_below(points), _span(points, 2)[1]
        above = (corner._replace(dry_mass_kg=heaviest_kg) for corner in below if self.above_too)
        return (*below, *above)

    def halves(self, floor: Floor) -> tuple["TableRegion", "TableRegion"]:
        if len(self.cells) == 1:
            first, second = _bisect(self.cells[0], floor)
            return replace(self, cells=(first,)), replace(self, cells=(second,))
        starts = [sorted({min(p[axis] for p in cell) for cell in self.cells}) for axis in (0, 1)]
        axes = [axis for axis in (0, 1) if len(starts[axis]) > 1]
        if not axes:
            return replace(self, cells=self.cells[:1]), replace(self, cells=self.cells[1:])
        axis = max(axes, key=lambda axis: _ratio(self.corners, axis, floor))
        middle = _middle(self.corners, axis, floor)
        cut = min(starts[axis][1:], key=lambda start: abs(start - middle))
        low = tuple(cell for cell in self.cells if min(p[axis] for p in cell) < cut)
        high = tuple(cell for cell in self.cells if min(p[axis] for p in cell) >= cut)
        return replace(self, cells=low), replace(self, cells=high)


Region = TaylorRegion | TableRegion


def whole(sizing: Sizing, above_too: bool) -> Region:
    """Returns the region that covers every size on a vehicle's sizing curve or table."""
    if isinstance(sizing, SizingTable):
        return TableRegion(sizing.cells, above_too)
    return TaylorRegion(
        sizing, (0.0, sizing.propellant_cap_kg), (0.0, sizing.max_payload_kg), above_too
    )


def width(region: Region, floor: Floor) -> float:
    """Returns the ratio of a region's largest capacity to its smallest, which is 1 at a point.

    The ratio is that of propellant or of payload, whichever is greater. `floor` is first added to
    both ends, so that a range from zero has a finite ratio.
    """
    return max(_ratio(region.corners, axis, floor) for axis in (0, 1))


def distance(region: Region, size: Size, floor: Floor) -> float:
    """Returns how far outside a region a vehicle size lies, as the logarithm of a factor."""
    spans = [(_span(region.corners, axis), size[axis], floor[axis]) for axis in (0, 1)]
    return sum(abs(math.log((min(max(x, lo), hi) + f) / (x + f))) for (lo, hi), x, f in spans)


def _span(points: Sequence[Size], axis: int) -> tuple[float, float]:
    return min(point[axis] for point in points), max(point[axis] for point in points)


def _ratio(points: Sequence[Size], axis: int, floor: Floor) -> float:
    low, high = _span(points, axis)
    return (high + floor[axis]) / (low + floor[axis])


def _middle(points: Sequence[Size], axis: int, floor: Floor) -> float:
    low, high = _span(points, axis)
    return math.sqrt((low + floor[axis]) * (high + floor[axis])) - floor[axis]


def _plane_below(points: Sequence[Size]) -> tuple[Size, ...]:
    """Returns the corners of a flat patch that underestimates the dry mass of all given sizes.

    The patch spans their propellant and payload capacities. It lies on the plane of best fit,
    lowered until no size is under it.
    """
    sizes = np.array(points)
    capacities = np.column_stack([sizes[:, :2], np.ones(len(points))])
    plane = np.linalg.lstsq(capacities, sizes[:, 2])[0]
    plane[2] += min(sizes[:, 2] - capacities @ plane)
    box = dict.fromkeys((m, c) for m in _span(points, 0) for c in _span(points, 1))
    corners = tuple(Size(m, c, float(plane @ (m, c, 1))) for m, c in box)
    if min(corner.dry_mass_kg for corner in corners) >= 0:
        return corners
    # The rows assume that no mass is negative, so fall back on a level plane.
    return tuple(corner._replace(dry_mass_kg=_span(points, 2)[0]) for corner in corners)


def _bisect(cell: Cell, floor: Floor) -> tuple[Cell, Cell]:
    """Returns the halves of a sizing table's cell, cut through the middle of its longest edge."""
    tops = [_span(cell, axis)[1] + floor[axis] for axis in (0, 1)]
    first, second = max(
        combinations(cell, 2),
        key=lambda edge: math.hypot(*((edge[0][a] - edge[1][a]) / tops[a] for a in (0, 1))),
    )
    middle = blend((first, second), (1, 1))
    return (
        tuple(middle if point is first else point for point in cell),
        tuple(middle if point is second else point for point in cell),
    )
