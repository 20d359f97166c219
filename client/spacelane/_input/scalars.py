"""Reads the text of one value as its field's type: a name, a boolean, an enum or a number."""

import unicodedata
from typing import Any

from spacelane._common.overrides import is_map
from spacelane._common.paths import quoted, suggestion
from spacelane._common.words import enum_number, enum_words
from spacelane._input.dates import DATED, DAY_FIELDS, read_date, required_date
from spacelane._input.numbers import Style
from spacelane._input.rates import RATE_FIELDS, own_value, read_rate
from spacelane._input.units import DAYS, measure_of, read_quantity

Value = str | bool | int | float

_TRUTHS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


def read_name(text: str) -> str:
    """Returns a name with its outer spaces removed and its Unicode normalised.

    Two encodings of one accented letter look the same, so they are made the same.
    """
    return unicodedata.normalize("NFC", text.encode(errors="replace").decode()).strip()


def read_scalar(field: Any, text: str, style: Style) -> Value:
    """Returns the value of a text, in the type and the unit of a protobuf field.

    Raises ValueError, which says what is wrong and the remedy, if the text does not suit the field.
    """
    if field.name == "start":
        return required_date(text).isoformat() if text.strip() else ""
    if field.type == field.TYPE_STRING:
        return read_name(text)
    if field.type == field.TYPE_BOOL:
        if (truth := _TRUTHS.get(text.strip().lower())) is None:
            raise ValueError(f"{quoted(text)} is neither true nor false. Write one of those.")
        return truth
    if field.type == field.TYPE_ENUM:
        numbers = {str(number): number for number in field.enum_type.values_by_number}
        if (number := numbers.get(text, enum_number(field.enum_type, text))) is None:
            hint = suggestion(text, enum_words(field.enum_type))
            raise ValueError(f"{quoted(text)} is not one of the choices. {hint}")
        return int(number)
    if measure_of(field.name) is DAYS and (when := read_date(text)):
        if field.name not in DAY_FIELDS:
            raise ValueError("This is a length of time, not a date. Give a number of days.")
        return DATED + when.toordinal()
    if field.name in RATE_FIELDS:
        return own_value(field.name, read_rate(field.name, text, style))
    value, has_unit = read_quantity(text, measure_of(field.name), style)
    if field.type == field.TYPE_DOUBLE or is_map(field):
        return float(value)
    if abs(value) >= DATED:
        raise ValueError(f"{quoted(text)} is far too large. Give a smaller number.")
    if value.denominator != 1:
        shown = f"{quoted(text)} is {float(value):g} days" if has_unit else f"It is {text.strip()}"
        raise ValueError(f"{shown}, and must be a whole number. Round it.")
    return int(value)
