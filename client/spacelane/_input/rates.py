"""Reads values written per unit of time, such as `5 kg/yr`, `3 %/month` and `4 per year`."""

import re
from fractions import Fraction
from typing import NamedTuple

from spacelane._common.paths import quoted
from spacelane._input.numbers import Style, split_quantity
from spacelane._input.units import DAYS, FRACTION, MASS, checked_size

_PER = re.compile(r"/|\bper\b|(?<=%)(?=per)", re.IGNORECASE)
_EACH = ("unit", "person", "crew", "crewmember", "head")
_FORMS = {
    "rate": (MASS.factors | FRACTION.factors, "5 kg/yr, 5 kg/kg/day or 10 %/yr"),
    "loss_per_day": (FRACTION.factors, "0.1 %, 0.1 %/day or 3 %/month"),
    "max_launches": (dict.fromkeys(("", "launch", "launches"), Fraction(1)), "4 or 4/yr"),
}
RATE_FIELDS = tuple(_FORMS)


class Rate(NamedTuple):
    """A rate as it was written: an amount, the days that it is for, and whether it is per kg."""

    amount: Fraction
    days: Fraction | None  # None if it names no time
    is_per_kg: bool


def read_rate(field: str, text: str, style: Style) -> Rate:
    """Returns the Rate in a text like `5 kg/yr`, for the field that is named.

    Raises ValueError if the text is not a number, or its unit does not suit the field.
    """
    number, unit = split_quantity(text, style)
    top, *divisors = ("".join(part.split()) for part in _PER.split(unit))
    factors, examples = _FORMS[field]
    factor = factors.get(top) or factors.get(top.lower())
    spans = [span for word in divisors if word and (span := DAYS.factor(word))]
    masses = [mass for word in divisors if word and (mass := MASS.factor(word))]
    drivers = len(masses) + sum(word.lower() in _EACH for word in divisors)
    if (
        factor is None
        or len(spans) + drivers != len(divisors)
        or len(spans) > 1
        or drivers > (field == "rate")
    ):
        raise ValueError(f"{quoted(unit)} is not a unit for this. Write it like {examples}.")
    amount = checked_size(number, text) * factor / (masses[0] if masses else 1)
    return Rate(amount, spans[0] if spans else None, bool(masses))


def own_value(field: str, rate: Rate) -> float:
    """Returns the number to store in a scenario field for a parsed rate, such as `3 %/month`.

    A loss compounds, so it is converted to a loss per day. Other rates keep the amount as written,
    so `4/yr` gives 4. Raises ValueError if the rate does not suit the field.
    """
    if field == "max_launches":
        parts = rate.amount, rate.days or Fraction(1)
        if any(part.denominator != 1 or abs(part) > 10**9 for part in parts):
            raise ValueError("Give a whole number of launches, in a whole number of days.")
        return int(rate.amount)
    if field == "rate" or rate.days in (None, 1):
        return float(rate.amount)
    if not 0 <= rate.amount < 1:
        raise ValueError("A loss is from 0 up to but not including 100 %. Give a smaller one.")
    return float(1 - (1 - float(rate.amount)) ** float(1 / (rate.days or 1)))
