"""Works out one transfer between two planets on given dates, and prints transfers as a table."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from spacelane._base.errors import invalid
from spacelane._show.table import Table
from spacelane._transfers.arguments import Altitudes, read_day, read_leg
from spacelane._transfers.leg import Leg
from spacelane._transfers.search import RIDGE_DEG

# Within _FLANK_DEG of a 180-degree transfer, a tilt over _STEEP_DEG is blamed on that angle.
_FLANK_DEG, _STEEP_DEG = 10, 10


@dataclass(frozen=True)
class Transfer:
    """A coast round the Sun from one planet to another, with its dates and its burns.

    `transfer_between` returns one, and `find_transfers` returns one for each launch window.
    """

    depart: date
    """The date of departure from the origin."""
    arrive: date
    """The date of arrival at the destination."""
    c3_km2_s2: float
    """The launch energy (C3): the square of the hyperbolic excess speed at departure."""
    arrival_v_inf_km_s: float
    """The hyperbolic excess speed at the destination."""
    departure_delta_v_km_s: float
    """The delta-v of the burn that leaves the parking orbit."""
    arrival_delta_v_km_s: float
    """The delta-v of the burn into the capture orbit, or 0 for an atmospheric entry."""
    transfer_angle_deg: float
    """The angle that the transfer travels round the Sun.

    Under 180 degrees is the short way, or type I. Over 180 is the long way, or type II.
    """
    warning: str | None = None
    """A warning if a transfer angle near 180 degrees makes the figures fragile, or else None."""

    @property
    def flight_days(self) -> int:
        """Returns the number of days from departure to arrival."""
        return (self.arrive - self.depart).days

    @property
    def delta_v_km_s(self) -> float:
        """Returns the total delta-v of the departure burn and the arrival burn."""
        return self.departure_delta_v_km_s + self.arrival_delta_v_km_s

    def to_dict(self) -> dict[str, str | float | None]:
        """Returns the transfer as a dictionary, as `spacelane transfers --json` prints it."""
        return vars(self) | {
            "depart": self.depart.isoformat(),
            "arrive": self.arrive.isoformat(),
            "flight_days": self.flight_days,
            "delta_v_km_s": self.delta_v_km_s,
        }

    def __str__(self) -> str:
        return table_of([self])


def transfer_between(
    origin: str,
    destination: str,
    depart: date | str,
    arrive: date | str,
    *,
    parking_orbit_km: Altitudes | None = None,
    capture_orbit_km: Altitudes | None = None,
    entry: bool = False,
) -> Transfer:
    """Returns the transfer that leaves one planet and reaches another on the given dates.

    It needs no server. `origin` and `destination` are names of planets, from Mercury to Neptune.
    `depart` and `arrive` are dates, or text such as "2033-04-20", in the years 1000 to 3000.

    `parking_orbit_km` is the orbit left at the origin, and `capture_orbit_km` is the orbit entered
    at the destination. Give one altitude for a circular orbit, or the lowest and the highest, as
    `(250, 33793)` or "250x33793". Both orbits are circular at 300 km by default. With `entry`, the
    atmosphere does the braking, so there is no arrival burn and `capture_orbit_km` must be left
    out.

    Raises InvalidInputError, naming the argument, if an argument is not valid.
    """
    leg = read_leg(origin, destination, parking_orbit_km, capture_orbit_km, entry)
    first_day, last_day = read_day("depart", depart), read_day("arrive", arrive)
    if last_day <= first_day:
        text = f"It must be after the departure, {date.fromordinal(first_day)}. Give a later date."
        raise invalid("arrive", text)
    return fly(leg, first_day, last_day - first_day)


def fly(leg: Leg, day: int, flight_days: int) -> Transfer:
    """Computes the interplanetary transfer for one departure day and flight time, and returns it.

    `leg` gives the two planets and the orbits at each. `day` is the departure date, as given by
    `date.toordinal`. Raises InvalidInputError if the planets are in line with the Sun.
    """
    arcs = leg.arcs(np.array([day]), np.array([flight_days]))
    figures = {name: float(values[0]) for name, values in arcs._asdict().items()}
    if not np.isfinite(arcs).all():
        text = "The planets are in line with the Sun, so the arc has no plane. Move a date."
        raise invalid("arrive", text)
    warning = _ridge_warning(leg, figures["transfer_angle_deg"], figures.pop("tilt_deg"))
    depart, arrive = date.fromordinal(day), date.fromordinal(day + flight_days)
    return Transfer(depart, arrive, **figures, warning=warning)


def _ridge_warning(leg: Leg, angle_deg: float, tilt_deg: float) -> str | None:
    """Returns a warning if a transfer angle is too near 180 degrees to trust, or else None."""
    if abs(angle_deg - 180) > (_FLANK_DEG if tilt_deg > _STEEP_DEG else RIDGE_DEG):
        return None
    return (
        f"The transfer angle is {angle_deg:.1f} degrees. So near 180, the arc's plane swings "
        f"widely from day to day, and C3 with it: here it is tilted {tilt_deg:.1f} degrees to "
        f"{leg.origin.name}'s orbit. Move a date, or allow for a mid-course plane change."
    )


def table_of(transfers: Iterable[Transfer]) -> str:
    """Returns a text table of the transfers' dates, angles, energies and burns, one to a row."""
    names = ("Depart", "Arrive", "Flight", "Angle", "C3", "Arrival v-inf")
    burns = ("Departure burn", "Arrival burn", "Total")
    units = ("", "", "days", "deg", "km2/s2", "km/s", "km/s", "km/s", "km/s")
    rows = [
        (
            *(t.depart, t.arrive, t.flight_days, f"{t.transfer_angle_deg:.1f}"),
            *(f"{value:.3f}" for value in (t.c3_km2_s2, t.arrival_v_inf_km_s)),
            *(f"{value:.3f}" for value in (t.departure_delta_v_km_s, t.arrival_delta_v_km_s)),
            f"{t.delta_v_km_s:.3f}",
        )
        for t in transfers
    ]
    return "\n".join(Table((*names, *burns), [units, *rows], "<<>>>>>>>").lines())
