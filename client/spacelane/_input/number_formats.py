"""Works out the text that a spreadsheet's number format makes a cell show, but unrounded.

The rules are those of ECMA-376 (Office Open XML), part 1, section 18.8.31.
"""

import operator
import re
from decimal import Decimal

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:General)|[Ee][+-]|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "ne"}
# These are matched against a section with one character for each token.
_NUMBER = re.compile(r"[,.]*[0#?](?:[0#?,.]|[ '](?=[0#?])|:(?=[0#]{3})|E[0#?]|/ ?[0-9#?]+)*")
_SCALING_COMMA = re.compile(r",(?!,*[0#?])")
_GROUPING = ("'", "\u2019")
_DASHES = "-\u2013\u2014\u2212"
# openpyxl has lost the semicolons of the built-in Accounting format.
_RUN_ON = re.compile(r"(?<=\))(?=_\()")


def shown(number: Decimal, form: str) -> str:
    """Returns the text that the spreadsheet number format `form` shows for a number, unrounded."""
    tokens = _section(number, _sections(form))
    shape = "".join(map(_shape, tokens))
    digits = _NUMBER.search(shape)
    if not digits or not (number or digits[0].strip("?")):
        words = _words(tokens)  # A zero is often shown as a dash, and any value may be hidden.
        is_dash = not number and re.search(f"[{_DASHES}]", words)
        return _plain(number) if is_dash or not words else words
    if re.search("[0#]", shape[digits.end() :]):
        return _spread(_plain(number), tokens)
    before, after = _words(tokens[: digits.start()]), _words(tokens[digits.end() :])
    if number < 0:  # The number keeps its own sign, however the format shows that.
        if "(" in before:
            before, after = before.replace("(", "", 1), "".join(after.rsplit(")", 1))
        before, after = before.strip(f" {_DASHES}"), after.strip().rstrip(f" {_DASHES}")
    before = before.strip("+")
    power = 2 * tokens.count("%") - 3 * len(_SCALING_COMMA.findall(digits[0]))
    if before == "%":  # as in Turkish
        before, after = "", f"%{after}"
    return f"{before} {_plain(number.scaleb(power))} {after}".strip()


def shown_text(text: str, form: str) -> str:
    """Returns a spreadsheet cell's text, with any words that its number format `form` adds."""
    section = _sections(form)[-1]
    return "".join(text if x == "@" else _literal(x) for x in section) if "@" in section else text


def is_length_of_time(form: str) -> bool:
    """Returns whether a spreadsheet's date or time format shows only hours, minutes and seconds."""
    codes = "".join(map(_shape, _sections(form)[0])).lower()
    return bool(re.search("[hs]", codes)) and not re.search("[yd]|am/pm|a/p", codes)


def _sections(form: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(form if ";" in form else _RUN_ON.sub(";", form)):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _section(number: Decimal, sections: list[list[str]]) -> list[str]:
    """Returns the section of a number format that applies to a number, by condition or by sign."""
    sections = [each for each in sections if "@" not in each] or [["General"]]
    conditions = [list(filter(None, map(_CONDITION.fullmatch, each))) for each in sections]
    if not any(conditions):
        at = 1 if number < 0 else 0 if number else 2
        return sections[at if at < len(sections) else 0]
    for section, own in zip(sections, conditions, strict=True):
        if all(getattr(operator, _TESTS[c[1]])(number, Decimal(c[2])) for c in own):
            return section
    return ["General"]


def _shape(token: str) -> str:
    """Returns one character that classifies a token of a number format, for pattern matching.

    A format code stands for itself, and literal text is `x`. A literal mark that may group digits
    is `'`, or `:` if it is a full stop.
    """
    if token.lower() == "general":
        return "0"
    if token.upper() in ("E+", "E-"):
        return "E"
    if not (text := _literal(token)).strip():
        return " "
    if len(token) == 1 and token not in _GROUPING:
        return "x" if token == ":" else token
    return "'" if text in (",", *_GROUPING) else ":" if text == "." else "x"


def _spread(digits: str, tokens: list[str]) -> str:
    """Returns a number's digits fitted into a spreadsheet format with text among its placeholders.

    The placeholders are filled from the right, so 12345 in the format `00-000` gives `12-345`.
    """
    whole, point, fraction = digits.partition(".")
    parts, first = [], next(at for at, token in enumerate(tokens) if token in ("0", "#"))
    for at, token in reversed(list(enumerate(tokens))):
        if token in ("0", "#"):
            end = 0 if at == first else -1
            parts.append((whole[end:] or token.strip("#")) + point + fraction)
            whole, point, fraction = whole[:end], "", ""
        else:
            parts.append(_literal(token))
    return "".join(reversed(parts)).strip()


def _words(tokens: list[str]) -> str:
    return "".join(_literal(token) for token in tokens if token != "?").strip()


def _literal(token: str) -> str:
    if token.startswith("[$"):  # a currency and its locale
        return token[2:-1].partition("-")[0]
    if token.startswith(("[", "_", "*")):  # a colour, a condition or padding
        return ""
    return token[1:] if token.startswith("\\") else token.strip('"')


def _plain(number: Decimal) -> str:
    return f"{number.normalize():f}"
