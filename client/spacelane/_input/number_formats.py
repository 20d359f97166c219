"""What a spreadsheet's number format makes a cell show, where that changes its meaning."""

import operator
import re
from decimal import Decimal

from spacelane._input.prices import is_currency
from spacelane._input.units import DAYS, FORCE, FRACTION, MASS, SPEED

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[Ee][+-]|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "ne"}
_DIGITS = ("0", "#", "?", "General")


def shown(number: Decimal, form: str) -> tuple[Decimal, str]:
    """The number, not rounded, and its unit. With no unit, it is the number that is stored."""
    tokens = _section(number, form)
    if "%" in tokens:
        return number.scaleb(2), "%"
    digits = [at for at, token in enumerate(tokens) if token in _DIGITS]
    if not digits:
        return number, ""
    before, after = (
        "".join(map(_literal, part)).strip(" ()+-")
        for part in (tokens[: digits[0]], tokens[digits[-1] + 1 :])
    )
    multiple, slash, per = after.partition("/")  # $74M/t is 74 M$/t
    unit = f"{multiple}{before}{slash}{per}".strip()
    if not _is_unit(unit):
        return number, ""
    # Each comma that no digit follows shows thousands: 2000 as "2 t".
    codes = "".join(token for token in tokens if token in (*_DIGITS, ",", "."))
    return number.scaleb(-3 * len(re.findall(r",(?!,*[0#?])", codes))), unit


def _section(number: Decimal, form: str) -> list[str]:
    """The first whose condition holds, if it has one."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(form):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    for section in sections:
        conditions = filter(None, map(_CONDITION.fullmatch, section))
        if all(getattr(operator, _TESTS[c[1]])(number, Decimal(c[2])) for c in conditions):
            return section
    return []


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and its locale
        return token[2:-1].partition("-")[0]
    if token.startswith(("[", "_", "*")) or token in (",", "."):
        return ""
    return token[1:] if token.startswith("\\") else token.strip('"')


def _is_unit(text: str) -> bool:
    return bool(text) and (
        "/" in text
        or is_currency(text)
        or any(measure.factor(text) for measure in (MASS, DAYS, SPEED, FORCE, FRACTION))
    )
