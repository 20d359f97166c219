"""Reads and checks the arguments of a transfer search, given as Python values or as typed text."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from fractions import Fraction

from spacelane._base.errors import invalid
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import squeezed
from spacelane._input.dates import read_date, required_date
from spacelane._input.numbers import Style
from spacelane._input.python_tree import as_typed
from spacelane._input.units import DAYS, Measure, read_quantity
from spacelane._transfers.leg import Leg
from spacelane._transfers.planets import FIRST_DATE, LAST_DATE, PLANETS, Orbit, Planet

Altitudes = float | str | Sequence[float | str]

YEARS = f"the years {FIRST_DATE.year} to {LAST_DATE.year}, for which the planets' places are known"

_LOW_ORBIT_KM = 300
_LONGEST_FLIGHT_DAYS = 50_000
_ALTITUDE = Measure(
    "an altitude",
    "km, m or nmi",
    {"": Fraction(1), "km": Fraction(1), "m": Fraction(1, 1000), "nmi": Fraction("1.852")},
)


def read_leg(
    origin: str,
    destination: str,
    parking_orbit_km: Altitudes | None,
    capture_orbit_km: Altitudes | None,
    entry: bool,
) -> Leg:
    """Returns the leg between two named planets, with its parking and capture orbits.

    An orbit that is not given is circular, at 300 km. With `entry`, there is no capture orbit.
    """
    start = PLANETS[read_choice("origin", origin, PLANETS, "a planet")]
    end = PLANETS[read_choice("destination", destination, PLANETS, "a planet")]
    if start == end:
        raise invalid("destination", f"{end.name} is the origin too. Give another planet.")
    if entry and capture_orbit_km is not None:
        raise invalid("capture_orbit_km", "An entry has no capture orbit. Give one of the two.")
    parking = _read_orbit("parking_orbit_km", parking_orbit_km, start)
    capture = None if entry else _read_orbit("capture_orbit_km", capture_orbit_km, end)
    return Leg(start, end, parking, capture)


def read_choice(field: str, word: object, choices: Collection[str], kind: str) -> str:
    """Returns the choice that a word spells, ignoring case, spaces, hyphens and underscores.

    If no choice matches, the error names `field` and says that the word is not `kind`, which is a
    phrase such as "a planet".
    """
    for choice in choices:
        if squeezed(choice) == squeezed(str(word)):
            return choice
    raise invalid(field, f"{quoted(word)} is not {kind}. {suggestion(str(word), choices)}")


def read_day(field: str, when: date | str) -> int:
    """Returns a date, or a date given as text, as its `date.toordinal` day number.

    Raises an input error that names `field` unless it is a date in the years 1000 to 3000.
    """
    with _blaming(field):
        found = required_date(as_typed(when))
    if not FIRST_DATE <= found <= LAST_DATE:
        raise invalid(field, f"{found} is outside {YEARS}. Give a date within them.")
    return found.toordinal()


def read_flight_days(field: str, days: float | str) -> int:
    """Returns a flight time, given in days or as text with a unit, rounded down to whole days."""
    with _blaming(field):
        if read_date(as_typed(days)):
            raise ValueError("This is a length of time, and a date is not. Give a number of days.")
        value = _quantity(days, DAYS)
    if not 1 <= value <= _LONGEST_FLIGHT_DAYS:
        text = f"{quoted(days)} is out of range. Give 1 to {_LONGEST_FLIGHT_DAYS:,} days."
        raise invalid(field, text)
    return int(value)


def _read_orbit(field: str, altitudes: Altitudes | None, planet: Planet) -> Orbit:
    if altitudes is None:
        return Orbit(planet, _LOW_ORBIT_KM, _LOW_ORBIT_KM)
    if isinstance(altitudes, str):
        altitudes = re.split("[xX\u00d7]", altitudes)
    parts = list(altitudes) if isinstance(altitudes, Collection) else [altitudes]
    if len(parts) not in (1, 2):
        raise invalid(field, "Give one altitude, or the lowest and the highest, like 250x33793.")
    with _blaming(field):
        heights_km = [_quantity(part, _ALTITUDE) for part in parts]
    if min(heights_km) < 0:
        raise invalid(field, f"This is below the surface of {planet.name}. Give 0 km or more.")
    if max(heights_km) > (most_km := planet.hill_radius_km - planet.radius_km):
        text = f"{planet.name} holds nothing in orbit above {most_km:,.0f} km. Give less, in km."
        raise invalid(field, text)
    return Orbit(planet, min(heights_km), max(heights_km))


def _quantity(value: object, measure: Measure) -> float:
    return float(read_quantity(as_typed(value), measure, Style.TYPED)[0])


@contextmanager
def _blaming(field: str) -> Iterator[None]:
    """Turns a ValueError raised in the block into an input error that names `field`."""
    try:
        yield
    except ValueError as error:
        raise invalid(field, str(error)) from None
