"""Holds rows under named columns, and turns them into a DataFrame, CSV or aligned text."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Table(NamedTuple):
    """Holds rows under named columns, to be shown as text or saved as data."""

    columns: Sequence[str]
    rows: Iterable[Sequence[object]]
    alignments: str = ""  # < or > for each column, in a table that people read

    def frame(self) -> pd.DataFrame:
        """Returns the table as a pandas DataFrame."""
        # pandas takes longer to load than a small solve.
        from spacelane._show.frames import frame_of

        return frame_of(self.columns, self.rows)

    def records(self) -> list[dict[str, Any]]:
        """Returns each row as a dict from column name to value."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def csv(self) -> bytes:
        """Returns the table as the bytes of a CSV file that is safe to open in a spreadsheet."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(map(_inert, self.columns))
        writer.writerows(map(_inert, row) for row in self.rows)
        # Without a byte-order mark, Excel misreads what is not ASCII.
        return (whole := text.getvalue()).encode("ascii" if whole.isascii() else "utf-8-sig")

    def lines(self) -> list[str]:
        """Returns the table as lines of text with aligned columns.

        A row of one cell is a heading, and is not aligned.
        """
        rows = [[printable(str(cell)) for cell in row] for row in (self.columns, *self.rows) if row]
        widths = [
            max(map(_width, cells)) for cells in zip(*(r for r in rows if r[1:]), strict=True)
        ]

        def padded(cell: str, width: int, side: str) -> str:
            space = " " * (width - _width(cell))
            return cell + space if side == "<" else space + cell

        return [
            "  ".join(map(padded, row, widths, self.alignments)).rstrip() if row[1:] else row[0]
            for row in rows
        ]


def titled(sections: Iterable[tuple[str, Table]]) -> str:
    """Returns tables as text, each indented under its title. Tables with no rows are left out."""
    return "\n\n".join(
        "\n".join([printable(title), *(f"  {line}" for line in table.lines())])
        for title, table in sections
        if table.rows
    )


def printable(text: str) -> str:
    """Returns a text with its control characters escaped.

    A user's text then cannot move the cursor or recolour a terminal.
    """
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def _inert(cell: object) -> object:
    """Returns a cell, with a quote in front if it is text that a spreadsheet would run.

    A spreadsheet runs any text that starts like a formula.
    """
    is_formula = isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell)
    return f"'{cell}" if is_formula else cell


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))
