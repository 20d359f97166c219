"""Reads the headings of a table of cases: the field that each column sets, and its unit."""

import re
from typing import Any, NamedTuple

from spacelane._common.overrides import is_map, steps_of
from spacelane._common.words import squeezed
from spacelane._input.numbers import Style, split_quantity
from spacelane._input.patterns import SCALES, split_operator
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
    """A column of a table of cases, with the path that it sets and the unit of its cells."""

    path: str  # or a special heading, such as `case` or `model`
    unit: str = ""

    @property
    def holds_values(self) -> bool:
        """Returns whether the column's cells are values to apply, rather than labels or notes."""
        return self.path not in ("", LABEL, *NOTES)

    @property
    def weight(self) -> int:
        """Returns a score from 0 to 2 for how much the column's text looks like a heading.

        A path with several steps scores highest, as a table's title may be a word like `Model` or
        `Name`, but is hardly ever a path.
        """
        first, dot, _ = self.path.replace("[", ".").partition(".")
        is_field = squeezed(first) in Scenario.DESCRIPTOR.fields_by_name
        if set(self.path) & set(";\t,|"):
            return 0
        return 2 if is_field and dot else int(is_field or self.path in _WORDS)

    def unit_in(self, text: str) -> str | None:
        """Returns the unit that a text names, or None if it is not a unit for this column.

        A text that means "no unit", such as `-`, gives an empty string.
        """
        unit = re.sub(r"^in\s+|^1(?=/)", "", text.strip("()[] "))
        if _NO_UNIT.fullmatch(unit):
            return ""
        if self.path == PROBABILITY or split_operator(self.path)[1] in SCALES:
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
        """Returns a cell's text, with the column's unit added if the cell is a bare number."""
        return f"{cell} {self.unit}" if self.unit and _is_bare_number(cell) else str(cell)


def read_heading(heading: str) -> Column:
    """Returns the column that a heading describes: its path, and its unit if it gives one.

    A heading may be written `path`, `path (t)`, `path [t]`, `path, t` or `path in t`.
    """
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
    """Returns the descriptor of the scenario's scalar field or map that a path sets, or None.

    The names and indices of the entries along the path are not checked.
    """
    message, steps = Scenario.DESCRIPTOR, steps_of(split_operator(path)[0])
    while steps:
        step = squeezed(steps.pop(0))
        if field := next((f for f in message.fields if squeezed(f.name) == step), None):
            if is_map(field):
                return field if steps else None
            if not field.message_type:
                return None if steps else field
            message, steps = field.message_type, steps[field.is_repeated :]
    return None
