"""Reads numbers as people type them and spreadsheets save them. An ambiguous one is refused."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, auto

from spacelane._common.paths import quoted

_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d(?:[\d.,_']| (?=\d{3}))*)(?P<power>[eE][-+]?\d{1,3})?"
    r"\s*(?P<unit>.*)",
    re.DOTALL,
)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"\d*|[1-9]\d{0,2}(?:([ .,'])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019", "--'")
_LONGEST = 100


class Style(Enum):
    """Says whether the point or the comma is the decimal mark in numbers like 1.500 and 1,500."""

    TYPED = auto()  # as YAML has it: the first is one and a half, and the second is refused
    POINT = auto()
    COMMA = auto()
    UNKNOWN = auto()  # both are refused


def split_quantity(text: str, style: Style) -> tuple[Decimal, str]:
    """Returns the number at the start of a text, and the unit after it, or raises ValueError."""
    plain = _plain(text)
    if re.fullmatch(r"0x[0-9a-fA-F]+|0o[0-7]+", plain):
        return Decimal(int(plain, 0)), ""
    if not (match := _NUMBER.fullmatch(plain)):
        raise ValueError(f"{quoted(text)} is not a number. Write one like 51700, 0.5 or 2e3.")
    digits = match["digits"].replace("_", "")
    mark = _decimal_mark(digits, style)
    whole, _, fraction = digits.partition(mark)
    fraction = fraction.replace(" ", "")
    if not _GROUPED.fullmatch(whole) or not re.fullmatch(r"\d*", fraction):
        raise ValueError(f"{quoted(text)} has stray marks in it. Write it like 51700 or 0.5.")
    whole = re.sub(r"\D", "", whole)
    return Decimal(f"{match['sign']}{whole}.{fraction}{match['power'] or ''}"), match["unit"]


def evident_style(texts: Iterable[str]) -> Style | None:
    """Returns the style of decimal mark that some written numbers show beyond doubt.

    The result is UNKNOWN if they show both the point and the comma, and None if they show neither.
    """
    marks = set()
    for text in texts:
        match = _NUMBER.fullmatch(_plain(text))
        if (
            match
            and re.search("[.,]", digits := match["digits"])
            and not _TWO_WAYS.fullmatch(digits)
        ):
            marks.add(_decimal_mark(digits, Style.UNKNOWN))
    if len(marks) == 1:
        return Style.POINT if "." in marks else Style.COMMA
    return Style.UNKNOWN if marks else None


def could_be_two_numbers(text: str, mark: str) -> bool:
    """Returns whether `mark` in a number could mark either decimals or thousands, as in 1,500."""
    match = _NUMBER.fullmatch(_plain(text))
    return bool(match and _TWO_WAYS.fullmatch(match["digits"]) and mark in match["digits"])


def doubt_point(text: str) -> str | None:
    """Returns a warning if a number's decimal point may be meant to mark thousands, or else None.

    Few people would type 51.700 kg for 51.7, and many would for 51,700. A mass in tonnes gets no
    warning, because three decimals are usual there.
    """
    found = re.fullmatch(r"[^\d.,]*([1-9]\d{0,2}\.\d\d0)(?![\d.,]|[eE][-+\d])\s*(.*)", _plain(text))
    if not found or re.fullmatch(r"(?i)t|mt|mg|tonnes?|megagrams?", found[2]):
        return None
    return f"This is read as {float(found[1]):g}. For thousands, write {found[1].replace('.', '')}."


def _plain(text: str) -> str:
    if len(text) > _LONGEST or re.search("[\u00b2\u00b3\u00b9\u2070-\u2079]", text):
        return ""  # Normalising would read ten squared as 102.
    return unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).strip()


def _decimal_mark(digits: str, style: Style) -> str:
    if two_ways := _TWO_WAYS.fullmatch(digits):
        if style is Style.UNKNOWN or (style is Style.TYPED and two_ways[1] == ","):
            whole, fraction = digits.split(two_ways[1])
            raise ValueError(
                f"{digits} could be {whole}{fraction} or {whole} and a fraction. "
                f"Write {whole}{fraction} or {whole}.{fraction}0."
            )
        return "," if style is Style.COMMA else "."
    marks = re.findall("[.,]", digits)
    if not marks:
        return "."
    is_repeated = marks.count(marks[-1]) > 1
    return str({".": ",", ",": "."}[marks[-1]] if is_repeated else marks[-1])
