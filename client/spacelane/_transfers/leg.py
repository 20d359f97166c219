"""Defines a leg from one planet to another, and the delta-v of flying it on given days."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacelane._transfers.lambert import Floats, length, solve_lambert
from spacelane._transfers.planets import DAY_S, SUN_GM_KM3_S2, Days, Orbit, Planet


class Arcs(NamedTuple):
    """Holds the launch energy (C3), burns and angles of many transfers, as parallel arrays."""

    c3_km2_s2: Floats
    arrival_v_inf_km_s: Floats
    departure_delta_v_km_s: Floats
    arrival_delta_v_km_s: Floats
    transfer_angle_deg: Floats
    tilt_deg: Floats  # to the origin's orbit

    @property
    def delta_v_km_s(self) -> Floats:
        return self.departure_delta_v_km_s + self.arrival_delta_v_km_s


class Measure(NamedTuple):
    """A figure of a transfer that a search can minimise, with its name in prose and its unit."""

    field: str
    noun: str
    unit: str

    def of(self, arcs: Arcs) -> Floats:
        """Returns this measure's value for each of the transfer arcs."""
        return np.asarray(getattr(arcs, self.field))


MEASURES = {
    "c3": Measure("c3_km2_s2", "C3", "km2/s2"),
    "arrival-v-inf": Measure("arrival_v_inf_km_s", "arrival v-inf", "km/s"),
    "delta-v": Measure("delta_v_km_s", "total delta-v", "km/s"),
}


@dataclass(frozen=True)
class Leg:
    """A journey from a parking orbit at one planet to a capture orbit or an entry at another."""

    origin: Planet
    destination: Planet
    parking: Orbit
    capture: Orbit | None  # None for an entry

    @property
    def synodic_days(self) -> float:
        """Returns the synodic period of the two planets, in days."""
        return 1 / abs(1 / self.origin.year_days - 1 / self.destination.year_days)

    @property
    def hohmann_days(self) -> float:
        """Returns the days that a Hohmann transfer between the two planets takes."""
        axes = self.origin.year_days ** (2 / 3) + self.destination.year_days ** (2 / 3)
        return float((axes / 2) ** 1.5 / 2)

    def arcs(self, depart: Days, flight_days: Days) -> Arcs:
        """Returns the figures of the transfer for each pair of departure day and flight time.

        Each transfer goes round the Sun in the same direction as the planets, which decides whether
        it is the short way or the long way.
        """
        start, origin_velocity = self.origin.state(depart)
        end, destination_velocity = self.destination.state(depart + flight_days)
        normal, pole = np.cross(start, end), np.cross(start, origin_velocity)
        upright = (normal * pole).sum(-1) / (length(normal) * length(pole))
        long_way = upright < 0
        angle_deg = np.degrees(np.arctan2(length(normal), (start * end).sum(-1)))
        leaving, arriving = solve_lambert(start, end, flight_days * DAY_S, SUN_GM_KM3_S2, long_way)
        v_out, v_in = length(leaving - origin_velocity), length(arriving - destination_velocity)
        return Arcs(
            v_out**2,
            v_in,
            self.parking.delta_v_km_s(v_out),
            self.capture.delta_v_km_s(v_in) if self.capture else np.zeros_like(v_in),
            np.where(long_way, 360 - angle_deg, angle_deg),
            np.degrees(np.arccos(np.minimum(abs(upright), 1))),
        )

    def __str__(self) -> str:
        ends = f"{self.origin.name} to {self.destination.name}"
        return f"{ends}, from {self.parking} to {self.capture or 'an entry'}"
