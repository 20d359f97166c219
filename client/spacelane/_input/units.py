"""Defines the units that each field's value may carry, and converts values from them."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from spacelane._common.paths import quoted
from spacelane._input.numbers import Style, split_quantity

DAYS_IN_MONTH = 30
DAYS_IN_YEAR = 365


class Measure(NamedTuple):
    """A kind of physical quantity, such as a mass or a speed, with the units that it accepts."""

    noun: str
    examples: str
    factors: dict[str, Fraction]  # from each unit to the field's own

    def factor(self, unit: str) -> Fraction | None:
        """Returns the factor from a unit to the field's own unit, or None if the unit is unknown.

        Case is ignored, except for a unit that is listed with a capital, like Mg or MN, which means
        something else without it.
        """
        word = "".join(unit.split())
        return self.factors.get(word) or self.factors.get(word.lower())


def _measure(noun: str, examples: str, spellings: Mapping[str, Fraction | int]) -> Measure:
    factors = {word: Fraction(f) for words, f in spellings.items() for word in words.split()}
    return Measure(noun, examples, {"": Fraction(1), **factors})


_SECONDS = {
    "s sec secs second seconds": 1,
    "min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86400,
    "wk wks week weeks": 7 * 86400,
    "mo month months": DAYS_IN_MONTH * 86400,
    "y yr yrs year years annum": DAYS_IN_YEAR * 86400,
}
_PERCENT = Fraction(1, 100)

MASS = _measure(
    "a mass",
    "kg, t, Mg, g or lb",
    {
        "kg kgs kilogram kilograms": 1,
        "t tonne tonnes mt Mg megagram megagrams": 1000,
        "g gram grams": Fraction(1, 1000),
        "lb lbs lbm": Fraction("0.45359237"),
    },
)
DAYS = _measure(
    "a time",
    "hours, days, weeks, months or years",
    {words: Fraction(seconds, 86400) for words, seconds in _SECONDS.items()},
)
SECONDS = _measure("a time", "s, min or h", _SECONDS)
ISP = _measure("a specific impulse", "s", {"s sec secs second seconds": 1})
SPEED = _measure(
    "a speed",
    "km/s, m/s or ft/s",
    {"km/s km/sec": 1, "m/s m/sec": Fraction(1, 1000), "ft/s": Fraction("0.0003048")},
)
FRACTION = _measure("a fraction", "%", {"% percent": _PERCENT})
DAILY_FRACTION = FRACTION._replace(noun="a fraction a day")
FORCE = _measure(
    "a thrust",
    "N, mN, kN or lbf",
    {
        "n newton newtons": 1,
        "mN millinewton millinewtons": Fraction(1, 1000),
        "MN": 10**6,
        "kn": 1000,
        "lbf": Fraction("4.4482216152605"),
    },
)
YEARLY_FRACTION = _measure(
    "a fraction a year",
    "% or %/yr",
    {"% percent %/y %/yr %/year %peryear %perannum %p.a.": _PERCENT, "/y /yr /year": 1},
)
ENERGY = _measure(
    "a launch energy",
    "km2/s2",
    {
        "km2/s2 km^2/s^2 km\u00b2/s\u00b2 (km/s)2 (km/s)^2 (km/s)\u00b2 km2/sec2 km^2/sec^2": 1,
        "m2/s2 m^2/s^2 m\u00b2/s\u00b2": Fraction(1, 10**6),
    },
)
CAPACITY = MASS._replace(noun="a capacity", examples="a bare number, or kg, t or lb")
PLAIN = _measure("a plain number", "no unit", {})

_BY_FIELD = {
    "amount": MASS,
    **dict.fromkeys(("day", "days", "first_day", "by_day", "last_day"), DAYS),
    "c3_km2_s2": ENERGY,
    "every_years": _measure("a number of years", "years", {"y yr yrs year years": 1}),
    "thrust_n": FORCE,
    **dict.fromkeys(("discount_rate", "inflation_rate"), YEARLY_FRACTION),
    **dict.fromkeys(("used_by", "provided_by", "at_node"), CAPACITY),
    "isp_s": ISP,
    "loss_per_day": DAILY_FRACTION,
    **dict.fromkeys(("gap", "probability", "failure_probability"), FRACTION),
    **dict.fromkeys(("low", "likely", "high"), FRACTION),
    "rate": FRACTION,
    "dry_kg_per_payload_kg": FRACTION,
    "per_kg": PLAIN,
}
_BY_ENDING = {"_kg": MASS, "_days": DAYS, "_km_s": SPEED, "_s": SECONDS, "_fraction": FRACTION}


def measure_of(field: str) -> Measure:
    """Returns the kind of quantity, such as a mass or a time, that the named field holds."""
    by_ending = (measure for ending, measure in _BY_ENDING.items() if field.endswith(ending))
    return _BY_FIELD.get(field) or next(by_ending, PLAIN)


def unit_of(field: str) -> str:
    """Returns the unit in which a field is stored, such as "kg", or "" for a plain number."""
    special = {
        "amount": "kg or units",
        "rate": "per unit of driver, in per_days",
        "dry_kg_per_payload_kg": "kg/kg",
        "thrust_n": "N",
        "discount_rate": "fraction a year",
        "inflation_rate": "fraction a year",
        "c3_km2_s2": "km\u00b2/s\u00b2",
    }
    own = ((MASS, "kg"), (DAYS, "days"), (SECONDS, "s"), (ISP, "s"), (SPEED, "km/s"))
    fractions = ((FRACTION, "fraction"), (DAILY_FRACTION, "fraction a day"))
    by_measure = (unit for measure, unit in (*own, *fractions) if measure is measure_of(field))
    return special.get(field) or next(by_measure, "")


def read_quantity(text: str, measure: Measure, style: Style) -> tuple[Fraction, bool]:
    """Returns the exact value of a text like `5 t` in the field's unit, and whether it had a unit.

    Raises ValueError if the text is not a number, or its unit is not one of the measure's.
    """
    number, unit = split_quantity(text, style)
    if (factor := measure.factor(unit)) is None:
        raise ValueError(
            f"This is {measure.noun}, and {quoted(unit)} is not a unit for it. "
            f"Use {measure.examples}."
        )
    return checked_size(number, text) * factor, bool(unit)


def checked_size(number: Decimal, text: str) -> Fraction:
    """Returns a number as a Fraction, or raises ValueError if its size is beyond 1e300."""
    if abs(number) > 1e300:
        raise ValueError(f"{quoted(text)} is far too large. Check its exponent.")
    return Fraction(number)
