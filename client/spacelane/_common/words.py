"""Writes values for people: MODEL_TIME_EXPANDED as `time-expanded`, and 2200.4 as 2,200."""

import json
import re
import unicodedata
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context
from typing import Any

_PLAIN = re.compile(r"(?!(?i:null|true|false|yes|no|on|off|y|n)$)[^\W\d]([\w /-]*\w)?")
# YAML forbids these or changes them, or they would move a terminal's cursor.
_UNSAFE = re.compile(
    "[\x7f-\xa0\u2007\u2028-\u202f\u2066-\u2069\u3000\ud800-\udfff\ufeff\ufffe\uffff]"
)
_MOST_IN_SERIES = 12


def enum_words(descriptor: Any) -> dict[str, int]:
    """Returns a map from each user-facing word of a protobuf enum, like `cp-sat`, to its number."""
    prefix = descriptor.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {
        value.name.removeprefix(prefix).lower().replace("_", "-"): value.number
        for value in descriptor.values
        if value.number and not value.name.endswith("_FORMAT_2")
    }


def enum_word(enum: Any, number: int) -> str:
    """Returns the word for a protobuf enum's number, such as `time-expanded`, or `unspecified`."""
    words = {value: word for word, value in enum_words(enum.DESCRIPTOR).items()}
    return words.get(number, "unspecified")


def enum_number(descriptor: Any, text: str) -> int | None:
    """Returns the number of the enum value that a word or a full name stands for, or else None.

    Case and separators are ignored.
    """
    names = {**{value.name: value.number for value in descriptor.values}, **enum_words(descriptor)}
    return {squeezed(name): number for name, number in names.items()}.get(squeezed(text))


def squeezed(text: str) -> str:
    """Returns a text in lower case without spaces, hyphens or underscores, for loose matching."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", text)).casefold()


def figure(value: float) -> str:
    """Returns a number as text: whole and with commas from 100 up, or else to three figures."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def rounded_up(value: float, figures: int) -> float:
    """Returns a value rounded up to so many significant figures, ignoring floating-point noise."""
    return float(Context(figures, ROUND_CEILING).create_decimal(f"{value:.10g}"))


def quantity(amount: float, item: str, is_counted: bool) -> str:
    """Returns an amount of an item as text, such as `4 crew` or `2,200 kg of oxygen`."""
    return f"{figure(amount)}{'' if is_counted else ' kg of'} {item}"


def in_series(names: Sequence[str]) -> str:
    """Returns names as a list in prose: `a`, `a and b` or `a, b and c`.

    A very long list is cut short, and ends with a count of the rest.
    """
    if len(names) > _MOST_IN_SERIES:
        names = [*names[: _MOST_IN_SERIES - 1], f"{len(names) - _MOST_IN_SERIES + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def flow(value: object) -> str:
    """Returns a value as one line of YAML in flow style, such as `{name: tug, nodes: [a, b]}`."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(key)}: {flow(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return short if float(short := f"{value:.15g}") == value else repr(value)
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    text = json.dumps(value, ensure_ascii=False)
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
