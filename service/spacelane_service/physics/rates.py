"""Solves x' = A x, the equation of a load x under the loss and process rates A."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

Matrix = NDArray[np.float64]


def evolve(rates_per_day: Matrix, days: float) -> tuple[Matrix, Matrix]:
    """Returns exp(A d) and its integral over time, for a matrix A of daily rates and d days.

    The first matrix turns a load into what arrives. The second turns a load into kg-days.
    """
    size = len(rates_per_day)
    block = np.zeros((2 * size, 2 * size))
    block[:size, :size] = rates_per_day * days
    block[:size, size:] = np.eye(size)
    with np.errstate(all="ignore"):
        result = expm(block)[:size]
    # Rounding leaves tiny non-zeros where no chain of processes links two commodities.
    linked = _linked(rates_per_day)
    return np.where(linked, result[:, :size], 0.0), np.where(linked, result[:, size:] * days, 0.0)


def _linked(rates_per_day: Matrix) -> NDArray[np.bool_]:
    linked: NDArray[np.bool_] = (rates_per_day != 0) | np.eye(len(rates_per_day), dtype=bool)
    while not np.array_equal(wider := linked @ linked, linked):
        linked = wider
    return linked
