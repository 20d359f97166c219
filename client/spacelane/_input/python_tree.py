"""Turns Python, NumPy and pandas values into a document tree, without importing either library."""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from enum import Enum
from typing import Any

from spacelane._base.errors import invalid
from spacelane._input.tree import MAX_DEPTH, MAX_VALUES, Entries, Items, Node, Place, Scalar

_EXACT_WHOLE = 2**53


class _Row(list[tuple[object, object]]):
    """A row of a DataFrame, as pairs of column and cell.

    Unlike a dict, it keeps a column that is given twice.
    """


def from_python(value: object, place: Place) -> Node:
    """Returns a Python value, such as a dict, a list or a DataFrame, as a document tree.

    Raises InvalidInputError if the value is nested too deep or is too large.
    """
    values_left = MAX_VALUES

    def convert(value: Any, depth: int, is_listed: bool = False) -> Node:
        nonlocal values_left
        values_left -= 1
        if depth > MAX_DEPTH or values_left < 0:
            raise invalid(
                "", "This is too deep or too large. Check that it does not contain itself."
            )
        if getattr(value, "ndim", None) == 0 and isinstance(value, Iterable):
            return _scalar(value[()], place)  # type: ignore[index]
        if hasattr(value, "itertuples"):
            return Items(place, [convert(row, depth + 1) for row in _rows(value)])
        if isinstance(value, Mapping | _Row) or (is_listed and hasattr(value, "to_dict")):
            pairs = value if isinstance(value, _Row) else value.items()
            # In a list's entry, NaN is an empty cell. Elsewhere it comes of a failed calculation.
            given = ((key, v) for key, v in pairs if not (is_listed and _is_empty_cell(key, v)))
            return Entries(place, [(_scalar(k, place), convert(v, depth + 1)) for k, v in given])
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return Items(place, [convert(item, depth + 1, is_listed=True) for item in value])
        return _scalar(value, place)

    return convert(value, 0)


def as_typed(value: Any) -> str:
    """Returns a value as the text that a person would type, so that a duration keeps its unit.

    A time from any library is written so that it cannot be taken for a bare number. A period, such
    as the year 2031, stands for its first day.
    """
    kind = getattr(getattr(value, "dtype", None), "kind", "")  # NumPy's, which is M for a date
    if kind == "M" or hasattr(value, "start_time"):
        return str(value.astype("datetime64[s]") if kind else value.start_time)
    if kind == "m" and not str(value).endswith(("years", "months")):
        value = value.astype("timedelta64[us]").item()
    return f"{value.total_seconds()} s" if isinstance(value, timedelta) else str(value)


def _rows(frame: Any) -> Iterator[_Row]:
    """Yields the filled cells of each row of a DataFrame, skipping rows that are empty.

    An index that has a name counts as a column.
    """
    if any(frame.index.names) and not {*frame.index.names} & {*frame.columns}:
        frame = frame.reset_index()
    for cells in frame.itertuples(index=False, name=None):
        filled = [
            (column, cell)
            for column, cell in zip(frame.columns, cells, strict=True)
            if not (cell is None or _is_blank(cell) or (isinstance(cell, str) and not cell.strip()))
        ]
        if filled:
            yield _Row(filled)


def _is_empty_cell(column: object, value: object) -> bool:
    """Returns whether a table cell's value is missing, as NaN is, and should be left out.

    None counts as missing only in a dotted column like `fixed.dry_mass_kg`, so that an empty cell
    does not create the parent field `fixed`.
    """
    return _is_blank(value) or (value is None and "." in str(column))


def _is_blank(value: object) -> bool:
    is_one = getattr(value, "ndim", None) == 0 or not isinstance(value, Iterable)
    return is_one and not isinstance(value, str) and str(value) in ("nan", "NaN", "<NA>", "NaT")


def _scalar(value: object, place: Place) -> Scalar:
    if value is None:
        return Scalar(place, "null")
    if (text := as_typed(value)) != str(value):
        return Scalar(place, str(value), is_quoted=True, as_time=text)
    # A blank cell turns the whole numbers and the booleans of its column into floats.
    if isinstance(value, float) and math.isfinite(value) and abs(value) < _EXACT_WHOLE:
        value = int(value) if value.is_integer() else value
    if isinstance(value, numbers.Number):
        return Scalar(place, str(value))
    return Scalar(place, value.name if isinstance(value, Enum) else str(value), is_quoted=True)
