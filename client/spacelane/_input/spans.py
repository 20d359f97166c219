"""Figures that are for a span of time, such as `4/yr`, and the fields that hold their spans."""

from fractions import Fraction
from typing import Any

from spacelane._input.units import DAYS_IN_MONTH, DAYS_IN_YEAR

SPAN_FIELDS = {"rate": "per_days", "max_launches": "per_days", "amount": "every_days"}
"""Names the field that holds the span, for each field whose figure may come with one."""


def span_days(message: Any) -> Fraction:
    """Returns the span of a process, launcher, budget or payment. A sum paid once has 0."""
    if hasattr(message, "per_days"):
        return Fraction(message.per_days or 1)
    return Fraction(message.every_days or DAYS_IN_YEAR * getattr(message, "every_years", 0))


def settle_span(message: Any, name: str, days: Fraction, keeps_span: bool) -> None:
    """Makes a figure that was written for so many days agree with its message's span.

    Unless it `keeps_span`, the span becomes those days. A ValueError says what is wrong.
    """
    if name == "rate" and keeps_span:
        message.rate = float(Fraction(message.rate) * span_days(message) / days)
    elif name == "rate":
        message.per_days = float(days)
    elif days.denominator == 1 and not keeps_span:
        setattr(message, SPAN_FIELDS[name], int(days))
    elif span_days(message) != days:
        raise ValueError(
            f"This is for {float(days):g} days, which is not how often it falls. "
            "Give the sum alone, and its every_days."
            if name == "amount"
            else f"This is for {days} days, and per_days is {message.per_days}. Keep one."
        )


def span_words(days: Fraction) -> str:
    """Returns a span as it may follow a figure: `/yr`, `/month` or ` per 9 days`."""
    usual = {1.0: "/day", 7: "/week", DAYS_IN_MONTH: "/month", DAYS_IN_YEAR: "/yr", 0: " once"}
    return usual.get(float(days), f" per {float(days):g} days")
