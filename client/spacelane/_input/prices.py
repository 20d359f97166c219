"""Reads prices, which may name a currency. No exchange rate between currencies is ever applied."""

import re
import unicodedata
from fractions import Fraction
from typing import Any, NamedTuple

from spacelane._common.paths import quoted
from spacelane._input.numbers import Style, split_quantity
from spacelane._input.units import DAYS, MASS, checked_size

_PRICES = ("cost", "per_kg", "per_item")
_SUMS = ("Budget", "Payment")
_MULTIPLES = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6, "B": 10**9, "G": 10**9, "bn": 10**9}
_SYMBOL = re.compile(r"(k|K|M|B|G|bn|)([^\w\s]|[A-Z]{3})")
_CURRENCY = re.compile(r"([kMB]|bn)? ?[A-Z]{3}( ?[kMB])?(/\w+)?")
_PREFIX = re.compile(r"([^\d.,+-]*)(.*)", re.DOTALL)
_PER = re.compile(r"(.*?)\s*(?:/|\bper\b)\s*(\w+)", re.DOTALL)


class Price(NamedTuple):
    """A price as it was written: its amount, its currency label, and any mass or time it is per."""

    amount: float
    label: str  # empty for a bare number
    is_per_kg: bool
    days: Fraction | None  # if it is for a span of time


def is_price(field: Any) -> bool:
    """Returns whether a protobuf field of a scenario holds an amount of money."""
    if field.name == "amount":
        return field.containing_type.name in _SUMS
    return field.name in _PRICES or field.name.endswith("_cost")


def is_currency(unit: str) -> bool:
    """Returns whether a unit has a currency's sign or code, as `M$`, `kEUR` and `USD/kg` do."""
    has_sign = any(unicodedata.category(mark) == "Sc" for mark in unit)
    return has_sign or bool(_CURRENCY.fullmatch(unit))


def read_price(text: str, style: Style) -> Price:
    """Returns the Price in a text like `90`, `90 M$`, `$90`, `$90M`, `100 M$/t` or `6 B$/yr`.

    A price per unit of mass is converted to one per kg. Raises ValueError if the text is no price.
    """
    parts = _PREFIX.fullmatch(text.strip())
    prefix, rest = parts.groups() if parts and parts[2] else ("", text)
    number, suffix = split_quantity(rest, style)
    amount = checked_size(number, text)
    mass_kg = days = None
    if per := _PER.fullmatch(suffix):
        suffix, mass_kg, days = per[1], MASS.factor(per[2]), DAYS.factor(per[2])
        if not (mass_kg or days):
            raise ValueError(
                f"A price cannot be per {quoted(per[2])}. Give it alone, or per kg, t or lb."
            )
    return Price(float(amount / (mass_kg or 1)), _plain(suffix + prefix), bool(mass_kg), days)


def own_amount(field: Any, price: Price) -> float:
    """Returns the number to store in a field for a price, which for a delay_cost is per day.

    Raises ValueError if the price is per mass or per time, and the field cannot be.
    """
    is_weighed = field.containing_type.name in ("Supply", "Demand", "RouteCost")
    if price.is_per_kg and not is_weighed:
        raise ValueError("This is paid once, not for each kg. Give the whole price.")
    if price.days and field.name not in ("delay_cost", "amount"):
        raise ValueError("This price is not for a span of time. Give it alone, or per kg or t.")
    return float(price.amount / (price.days or 1)) if field.name == "delay_cost" else price.amount


def multiple(label: str, currency: str, is_labelled: bool = True) -> Fraction | None:
    """Returns the factor that converts a price in `label` to `currency`: 1000 for B$ to M$.

    The result is None unless the two are multiples of one currency. `is_labelled` says that the
    label was written on the price itself. Such a label with no prefix also gives None, because
    `$90` is probably a slip.
    """
    own, theirs = (_SYMBOL.fullmatch(_sign_last(_plain(text))) for text in (label, currency))
    if not (own and theirs and own[2] == theirs[2]) or (is_labelled and not own[1]):
        return None
    return Fraction(_MULTIPLES[own[1]], _MULTIPLES[theirs[1]])


def is_same_currency(first: str, second: str) -> bool:
    """Returns whether two currency labels match, ignoring spaces and taking $M to be M$."""
    return _sign_last(_plain(first)) == _sign_last(_plain(second))


def label_fault(label: str, currency: str, chosen_by: str = "") -> str:
    """Returns the error message for a price whose currency label is not the scenario's currency."""
    if not currency:
        return (
            f"This is in {quoted(label)}, but the scenario has no currency. "
            "Give economics.currency, or a bare number."
        )
    return (
        f"This is in {quoted(label)}, but the scenario's currency is {quoted(currency)}"
        f"{chosen_by}. Convert it yourself, as Spacelane knows no rates."
    )


def _sign_last(label: str) -> str:
    """Returns a currency label with any leading sign moved to the end, so that $M becomes M$."""
    return re.sub(r"^(\W)(.*)", r"\2\1", label)


def _plain(label: str) -> str:
    return "".join(unicodedata.normalize("NFKC", label).split())
