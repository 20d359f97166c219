"""Reconciles an amount written per period, such as `4/yr`, with per_days or every_days."""

from fractions import Fraction
from typing import Any

from spacelane._input.units import DAYS_IN_MONTH, DAYS_IN_YEAR

SPAN_FIELDS = {"rate": "per_days", "max_launches": "per_days", "amount": "every_days"}
"""For each field that may be written per unit of time, the field that holds that time in days."""


def span_days(message: Any) -> Fraction:
    """Returns the period in days of a process's rate, a launch limit, a budget or a payment.

    For example, it is 365 for 4 launches a year. It is 0 for a sum that is paid once.
    """
    if hasattr(message, "per_days"):
        return Fraction(message.per_days or 1)
    return Fraction(message.every_days or DAYS_IN_YEAR * getattr(message, "every_years", 0))


def settle_span(message: Any, name: str, days: Fraction, keeps_span: bool) -> None:
    """Makes a message's period field agree with a value written per `days` days, such as `4/yr`.

    `name` is the field with the value, and the period field is per_days or every_days. The period
    is set to `days`, unless `keeps_span` says to leave it unchanged. In that case a process's rate
    is rescaled to the existing period. Any other value that still disagrees with the period raises
    ValueError.
    """
    if name == "rate" and keeps_span:
        message.rate = float(Fraction(message.rate) * span_days(message) / days)
    elif name == "rate":
        message.per_days = float(days)
    elif days.denominator == 1 and not keeps_span:
        setattr(message, SPAN_FIELDS[name], int(days))
    elif span_days(message) != days:
        raise ValueError(
            f"This is for {float(days):g} days, which is not how often it falls due. "
            "Give the sum alone, and its every_days."
            if name == "amount"
            else f"This is for {days} days, and per_days is {message.per_days}. Keep one."
        )


def span_words(days: Fraction) -> str:
    """Returns a number of days as the suffix of a rate: `/yr`, `/month` or ` per 9 days`."""
    usual = {1.0: "/day", 7: "/week", DAYS_IN_MONTH: "/month", DAYS_IN_YEAR: "/yr", 0: " once"}
    return usual.get(float(days), f" per {float(days):g} days")
