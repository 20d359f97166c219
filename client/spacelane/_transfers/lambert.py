"""Solves Lambert's problem, the arc that joins two points in a given time, for whole arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_TOLERANCE = 1e-12
_MOST_STEPS = 100
_WIDEST_LOG = 30.0
_NEAR_PARABOLA = 0.02
# 2/3 of the hypergeometric series F(3, 1; 5/2; z), highest power first.
_SERIES = (2 / 3 * np.cumprod([1, *((3 + n) / (2.5 + n) for n in range(8))]))[::-1]


def solve_lambert(
    start: Floats, end: Floats, duration: ArrayLike, gm: float, long_way: ArrayLike
) -> tuple[Floats, Floats]:
    """Returns the velocities at both ends of the arc from `start` to `end` in `duration`.

    `gm` is the central body's gravitational parameter, and `long_way` is true for an arc of over
    180 degrees. Any consistent units will do. Vectors lie along the last axis. The velocities are
    not a number (NaN) where both points are in line with the centre, so that the arc has no plane.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        r1, r2, chord = length(start), length(end), length(end - start)
        out1, out2 = start / r1[..., None], end / r2[..., None]
        way = np.where(long_way, -1.0, 1.0)
        normal = np.cross(out1, out2)
        normal *= (way / length(normal))[..., None]
        semiperimeter = (r1 + r2 + chord) / 2
        # By half-angles, which keep their precision near 0 and 180 degrees.
        lam = way * np.sqrt(r1 * r2) * length(out1 + out2) / (2 * semiperimeter)
        sigma, rho = np.sqrt(r1 * r2) * length(out1 - out2) / chord, (r1 - r2) / chord

        x = _solve_for_x(lam, np.sqrt(2 * gm / semiperimeter**3) * np.asarray(duration))
        y = _y(x, lam)
        scale = np.sqrt(gm * semiperimeter / 2)
        momentum = scale * sigma * (y + lam * x)

        def velocity(out: Floats, r: Floats, radial: Floats) -> Floats:
            along = momentum[..., None] * np.cross(normal, out)
            return np.asarray(((scale * radial)[..., None] * out + along) / r[..., None])

        less, more = lam * y - x, lam * y + x
        return velocity(out1, r1, less - rho * more), velocity(out2, r2, -less - rho * more)


def length(vectors: Floats) -> Floats:
    """Returns the Euclidean length of each vector, where vectors lie along the last axis."""
    return np.asarray(np.sqrt(np.einsum("...i,...i", vectors, vectors)))


def _solve_for_x(lam: Floats, time: Floats) -> Floats:
    """Returns Lancaster and Blanchard's x for each lambda and non-dimensional flight time.

    It uses Newton's method on log time against log(1 + x), which is nearly a falling straight line.
    """
    shape = np.broadcast_shapes(lam.shape, time.shape)
    lam, time = (np.broadcast_to(array, shape).ravel() for array in (lam, time))
    found, unsolved = np.full(lam.size, np.nan), np.arange(lam.size)
    guess, low, high = (np.full(lam.size, at) for at in (0, -_WIDEST_LOG, _WIDEST_LOG))
    for _ in range(_MOST_STEPS):
        x = np.expm1(guess)
        y = _y(x, lam)
        taken = _sector(x) - lam**3 * _sector(y)
        slope = np.where(
            abs(x - 1) < 1e-5,
            0.4 * (lam**5 - 1),
            (3 * taken * x - 2 + 2 * lam**3 * x / y) / (1 - x * x),
        )
        step = -np.log(taken / time) * taken / (slope * (1 + x))
        low, high = np.where(taken > time, guess, low), np.where(taken > time, high, guess)
        done = (abs(step) < _TOLERANCE) | (high - low < _TOLERANCE)
        found[unsolved[done]] = x[done]
        # Bisection takes over from a step that would overshoot, as it can on a short chord.
        guess = np.where(abs(step) < 0.75 * (high - low), guess + step, (low + high) / 2)
        unsolved, lam, time, guess, low, high = (
            array[~done] for array in (unsolved, lam, time, guess, low, high)
        )
        if not unsolved.size:
            break
    return found.reshape(shape)


def _y(x: Floats, lam: Floats) -> Floats:
    """Returns Lancaster and Blanchard's variable y, from their x and lambda."""
    return np.asarray(np.sqrt(1 - lam * lam * (1 - x * x)))


def _sector(x: Floats) -> Floats:
    """Returns one of the two terms of Lagrange's equation for the time of flight.

    The arc is an ellipse where `x` is below 1, and a hyperbola where it is above.
    """
    root = np.sqrt(abs((1 - x) * (1 + x)))
    swept = np.where(x < 1, np.arccos(x) - x * root, x * root - np.arccosh(x))
    return np.where(abs(x - 1) < _NEAR_PARABOLA, np.polyval(_SERIES, (1 - x) / 2), swept / root**3)
