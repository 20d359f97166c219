"""Gives the planets' constants and positions, and the burns to and from orbits about them.

A day is a date's ordinal, at 0 h Barycentric Dynamical Time (TDB).
"""

import math
from dataclasses import dataclass
from datetime import date

import erfa
import numpy as np
from numpy.typing import NDArray

from spacelane._base.errors import invalid
from spacelane._transfers.lambert import Floats

Days = NDArray[np.int64]

SUN_GM_KM3_S2 = 1.32712440018e11
DAY_S = 86400
FIRST_DATE, LAST_DATE = date(1000, 1, 1), date(3000, 12, 31)
J2000_DAY = date(2000, 1, 1).toordinal() + 0.5
_NOT_CONVERGED = 2  # a status of plan94
_AU_KM = erfa.DAU / 1000


@dataclass(frozen=True)
class Planet:
    """A planet, with its gravity, its radius and its motion round the Sun."""

    name: str
    number: int  # the planet's number in erfa's plan94 ephemeris
    gm_km3_s2: float
    radius_km: float  # at the equator
    # These two only count the windows and say where to look. No figure comes from them.
    year_days: float
    j2000_longitude_deg: float

    def state(self, days: Days) -> tuple[Floats, Floats]:
        """Returns the planet's heliocentric position in km and velocity in km/s on each day."""
        distinct, places = np.unique(days, return_inverse=True)
        # The bare ufunc does not warn when a search looks past either end of the years it serves.
        states, status = erfa.ufunc.plan94(erfa.DJ00, distinct - J2000_DAY, self.number)
        if (status == _NOT_CONVERGED).any():
            raise invalid("", f"The position of {self.name} is not known then. Give nearer dates.")
        return (states["p"] * _AU_KM)[places], (states["v"] * (_AU_KM / DAY_S))[places]

    def mean_turns(self, days: Days | int) -> Floats:
        """Returns the planet's mean longitude on each day, in revolutions, without wrapping."""
        return np.asarray(self.j2000_longitude_deg / 360 + (days - J2000_DAY) / self.year_days)

    @property
    def hill_radius_km(self) -> float:
        """Returns the planet's Hill radius, beyond which the Sun pulls a satellite away."""
        return math.cbrt(self.gm_km3_s2 / 3 * (self.year_days * DAY_S / math.tau) ** 2)


PLANETS = {
    planet.name.lower(): planet
    for planet in (
        Planet("Mercury", 1, 22_031.87, 2_440.5, 87.96926, 252.25),
        Planet("Venus", 2, 324_858.59, 6_051.8, 224.70080, 181.98),
        Planet("Earth", 3, 398_600.44, 6_378.137, 365.25636, 100.47),
        Planet("Mars", 4, 42_828.37, 3_396.19, 686.97985, 355.43),
        Planet("Jupiter", 5, 126_686_532, 71_492, 4_332.589, 34.35),
        Planet("Saturn", 6, 37_931_206, 60_268, 10_759.23, 50.08),
        Planet("Uranus", 7, 5_793_951, 25_559, 30_688.48, 314.06),
        Planet("Neptune", 8, 6_835_100, 24_764, 60_182.29, 304.35),
    )
}


@dataclass(frozen=True)
class Orbit:
    """An orbit about a planet, given by the altitudes of its periapsis and apoapsis."""

    planet: Planet
    periapsis_km: float  # Both altitudes are measured from the equatorial radius.
    apoapsis_km: float

    def delta_v_km_s(self, v_inf_km_s: Floats) -> Floats:
        """Returns the delta-v between this orbit and a hyperbola with the given excess speed.

        It assumes a single burn at periapsis, and a hyperbola in the orbit's plane.
        """
        near, far = (self.planet.radius_km + km for km in (self.periapsis_km, self.apoapsis_km))
        escape_squared = 2 * self.planet.gm_km3_s2 / near
        in_orbit = math.sqrt(escape_squared * far / (near + far))
        return np.asarray(np.sqrt(v_inf_km_s**2 + escape_squared) - in_orbit)

    def __str__(self) -> str:
        heights = dict.fromkeys(f"{km:,.10g}" for km in (self.periapsis_km, self.apoapsis_km))
        return f"a {' x '.join(heights)} km orbit"
