"""Prepares a MILP for a solver, by removing fixed columns and scaling its figures to near 1."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from spacelane_service.backends.interface import Ending, Outcome
from spacelane_service.program.milp import Flags, Floats, Milp

_ROUNDING = 1e-10
_SPECK = 1e-15  # A coefficient below this fraction of its row's sum is a speck of rounding.
_MOST_COUNTED = 1e3  # A speck times a value is taken for rounding only up to this value.
_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Scaled:
    """A MILP as a solver sees it, without its fixed columns and with figures near 1."""

    matrix: Any
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    costs: Floats
    offset: float
    cost_unit: float
    is_free: Flags  # which of the milp's columns are here
    units: Floats
    settled: Floats  # the values of the others
    is_infeasible: bool  # the settled columns alone break a row

    def real_values(self, scaled: Floats) -> Floats:
        """Returns the values of all the original MILP's columns, from a solver's values."""
        values = self.settled.copy()
        values[self.is_free] = scaled * self.units
        return values

    def scaled_values(self, real: Floats) -> Floats:
        """Returns the values that a solver sees, from those of the original MILP's columns."""
        return real[self.is_free] / self.units


def scale(milp: Milp, unit_factor: float = 1.0) -> Scaled:
    """Returns a MILP with its fixed columns removed, and its figures scaled to near 1.

    `unit_factor` changes the unit of mass, so that a solve which checks another sees other figures.
    """
    is_free, settled, rows, rhs, is_infeasible = _settle(milp)
    is_mass, mass_unit_kg = milp.is_mass[is_free], milp.mass_unit_kg * unit_factor
    units = np.where(is_mass, mass_unit_kg, 1.0)
    matrix = milp.matrix[rows][:, is_free]
    coefficients, row_units = matrix.data * units[matrix.indices], np.ones(matrix.shape[0])
    if matrix.nnz:
        # A row is in the unit of its largest mass, or failing that, of its largest count.
        sizes, starts = np.abs(coefficients), matrix.indptr[:-1]
        of_masses = np.maximum.reduceat(sizes * is_mass[matrix.indices], starts)
        largest = np.maximum.reduceat(sizes, starts)
        row_units = np.where(of_masses > 0, of_masses.clip(min=largest * 1e-6), largest)
    coefficients /= np.repeat(row_units, np.diff(matrix.indptr))
    row_upper, costs = rhs[rows] / row_units, milp.objective[is_free] * units
    cost_unit = _cost_unit(costs, is_mass)
    return Scaled(
        sparse.csr_array((coefficients, matrix.indices, matrix.indptr), matrix.shape),
        np.where(milp.equal[rows], row_upper, -np.inf),
        row_upper,
        milp.lower[is_free] / units,
        milp.upper[is_free] / units,
        milp.integer[is_free],
        costs / cost_unit,
        float(milp.objective @ settled) / cost_unit,
        cost_unit,
        is_free,
        units,
        settled,
        is_infeasible,
    )


def without_solving(model: Scaled, cutoff: float) -> Outcome | None:
    """Returns a model's outcome if nothing is left for a solver to decide, or else None."""
    if model.is_infeasible:
        return Outcome(Ending.SOLVED, cutoff)
    if not len(model.lower):
        return Outcome(Ending.SOLVED, min(model.offset * model.cost_unit, cutoff), model.settled)
    return None


def _cost_unit(costs: Floats, is_mass: Flags) -> float:
    """Returns the unit to divide costs by, chosen so that the smallest are not lost.

    A solver takes a small enough price for zero, and then proves the wrong optimum.
    """
    priced = costs[is_mass & (costs > 0)]
    is_of_counts = not len(priced)
    if is_of_counts and not len(priced := costs[costs > 0]):
        return 1.0
    lowest, highest = float(priced.min()), float(priced.max())
    unit = max(min(math.sqrt(lowest * highest), 1e3 * lowest), 1e-12 * float(costs.max()))
    # Round prices of whole things stay round, so that a solver can round its bounds up.
    return 2.0 ** math.floor(math.log2(unit)) if is_of_counts else unit


def _settle(milp: Milp) -> tuple[Flags, Floats, Flags, Floats, bool]:
    """Presolves a MILP, by fixing each column that the rows force to stay at its lower bound.

    No solver tolerance can then let a gram through. It returns the flags of the free columns, the
    values of the others, the flags of the rows still needed, the new right-hand sides, and whether
    the MILP is infeasible.
    """
    matrix, is_free = milp.matrix, milp.lower < milp.upper

    def pattern(data: Any) -> Any:
        return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)

    room = milp.rhs - matrix @ milp.lower
    sizes = np.abs(matrix.data)
    rounding = _ROUNDING * (np.abs(milp.rhs) + pattern(sizes) @ milp.lower)
    # Terms that cancel, as on a static model's loops, may leave a count a speck of a coefficient.
    sums = np.repeat(pattern(sizes) @ np.ones(milp.width), np.diff(matrix.indptr))
    rounding += 2 * (pattern(sizes * (sizes < _SPECK * sums)) @ milp.lower.clip(max=_MOST_COUNTED))
    room[np.abs(room) <= rounding] = 0
    pushes, eases = pattern(1.0 * (matrix.data > 0)), pattern(1.0 * (matrix.data < 0))
    by_column = pushes.T
    for _ in range(_MOST_ROUNDS):
        is_full = (eases @ is_free == 0) & (room == 0)
        if not (has_no_room := (by_column @ is_full > 0) & is_free).any():
            break
        is_free = is_free & ~has_no_room
    is_pushed, is_eased = pushes @ is_free > 0, eases @ is_free > 0
    is_broken = ((room < 0) & ~is_eased) | (milp.equal & (room > 0) & ~is_pushed)
    rows = is_pushed | (is_eased & (milp.equal | (room < 0)))
    settled, rhs = milp.lower * ~is_free, room + matrix @ (milp.lower * is_free)
    return is_free, settled, rows, rhs, bool(is_broken.any() or (milp.lower > milp.upper).any())
