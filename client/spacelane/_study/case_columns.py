"""The columns of a table of cases: what each heading names, and the unit that it is in."""

import re
from typing import Any, NamedTuple

from spacelane._common.overrides import is_map
from spacelane._common.words import squeezed
from spacelane._input.numbers import Style, split_quantity
from spacelane._input.prices import is_currency, is_price
from spacelane._input.scalars import read_scalar
from spacelane._input.units import FRACTION
from spacelane._study.cases import OPTIONS
from spacelane.v1.scenario_pb2 import Scenario

LABEL = "case"
PROBABILITY = "probability"
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")

_WORDS = (*OPTIONS, LABEL, PROBABILITY)
_NO_UNIT = re.compile(r"(?i)[-\u2013\u2014#]*|units?|count|number|fraction|date|text|name")
_BEFORE_UNIT = re.compile(r"\s*[(\[,/]\s*|\s+(?:in\s+)?|(?=%)")


class Column(NamedTuple):
    path: str  # or one of the words
    unit: str = ""

    @property
    def holds_values(self) -> bool:
        return self.path not in ("", LABEL, *NOTES)

    @property
    def weight(self) -> int:
        """How much it looks like a heading. A title may be `Model` or `Name`, but hardly a path."""
        first, dot, _ = self.path.replace("[", ".").partition(".")
        is_field = squeezed(first) in Scenario.DESCRIPTOR.fields_by_name
        if set(self.path) & set(";\t,|"):
            return 0
        return 2 if is_field and dot else int(is_field or self.path in _WORDS)

    def unit_in(self, text: str) -> str | None:
        """The unit that a text gives, if it fits this column. That of `-` is empty."""
        unit = re.sub(r"^in\s+|^1(?=/)", "", text.strip("()[] "))
        if _NO_UNIT.fullmatch(unit):
            return ""
        if self.path == PROBABILITY:
            return unit if FRACTION.factor(unit) else None
        field = _field_at(self.path)
        if not field or field.type == field.TYPE_STRING or re.search(r"[\d,;]", unit):
            return None
        if is_price(field):
            return unit if is_currency(unit) else None
        try:
            read_scalar(field, f"0 {unit}", Style.POINT)
        except ValueError:
            return None
        return unit

    def with_unit(self, cell: str) -> str:
        """A cell's own unit comes first."""
        return f"{cell} {self.unit}" if self.unit and _is_bare_number(cell) else str(cell)


def read_heading(heading: str) -> Column:
    """`path`, `path (t)`, `path [t]`, `path, t` or `path in t`."""
    for gap in _BEFORE_UNIT.finditer(heading[:200]):
        column, rest = _named(heading[: gap.start()]), heading[gap.end() :]
        is_whole = column.path in _WORDS or _field_at(column.path)
        if is_whole and rest and (unit := column.unit_in(rest)) is not None:
            return column._replace(unit=unit)
    return _named(heading)


def _is_bare_number(cell: str) -> bool:
    try:
        return not split_quantity(cell, Style.POINT)[1]
    except ValueError:
        return False


def _named(heading: str) -> Column:
    return Column(heading.lower() if heading.lower() in (*_WORDS, *NOTES) else heading)


def _field_at(path: str) -> Any:
    """The field of one value that a path ends at, whatever entries it goes through."""
    message, steps = Scenario.DESCRIPTOR, re.sub(r"\[([^\]]*)\]", r".\1", path).split(".")
    while steps:
        step = squeezed(steps.pop(0))
        if field := next((f for f in message.fields if squeezed(f.name) == step), None):
            if is_map(field):
                return field if steps else None
            if not field.message_type:
                return None if steps else field
            message, steps = field.message_type, steps[field.is_repeated :]
    return None
