"""Reads cases from a CSV file or a workbook with a column for each path and a row for each case."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._base.files import FilePath, name_of, read_bytes
from spacelane._common.paths import quoted
from spacelane._input.numbers import Style, could_be_two_numbers, evident_style
from spacelane._input.overrides import Override
from spacelane._input.sheets import Number, Unreadable, read_sheets
from spacelane._input.text import decode
from spacelane._input.tree import Place
from spacelane._input.workbooks import XLS_MARK, ZIP_MARK
from spacelane._study.case_columns import LABEL, NOTES, Column, read_heading
from spacelane._study.cases import MAX_CASES, Variation

__all__ = ["LABEL", "read_cases"]

_SUMMARIES = ("total", "totals", "sum", "subtotal")
_DELIMITERS = ";\t,|"
_MOST_TITLE_ROWS = 50
_MAX_FILE_MIB = 16
_Row = tuple[int, list[str]]
_Cell = tuple[Place, Column, str]


def read_cases(path: FilePath, encoding: str | None, warnings: list[Fault]) -> list[Variation]:
    """Returns a variation for each case in a CSV file or a workbook.

    Rows that are skipped, and guesses about the format, are reported by adding to `warnings`.
    """
    file, data = name_of(path), read_bytes(path, _MAX_FILE_MIB)
    if data.startswith((ZIP_MARK, XLS_MARK)):
        delimiter, rows = "", _workbook_rows(data, file, warnings)
    else:
        delimiter, rows = _csv_rows(data, file, encoding, warnings)
    weight, _, at = _header(rows)
    if not weight:
        raise invalid(
            "", "There is no header. Head each column with a path, like calendar.cycles.", file
        )
    columns, rows = _columns_and_cases(rows, -at, file, warnings)
    if not 0 < len(rows) <= MAX_CASES:
        raise invalid("", f"Give from 1 to {MAX_CASES:,} cases below the header.", file)
    cells = [
        (Place(file, line, at + 1), columns[at] if at < len(columns) else Column(""), cell)
        for line, row in rows
        for at, cell in enumerate(row)
        if cell
    ]
    if faults := list(islice(_unreadable(cells), 20)):
        raise InvalidInputError(faults)
    for place, column, cell in cells:
        if delimiter and delimiter in cell.partition("\n")[2]:
            text = "This cell runs on over later lines. If they are cases, close its quotes."
            warnings.append(place.fault(column.path, text))
    values = [entry for entry in cells if entry[1].holds_values]
    typed = _style([c for c in values if not isinstance(c[2], Number)], delimiter, warnings)
    overrides: dict[int | None, list[Override]] = {line: [] for line, _ in rows}
    for place, column, cell in values:
        style = Style.POINT if isinstance(cell, Number) else typed
        overrides[place.line].append(Override(column.path, column.with_unit(cell), place, style))
    labels = {place.line: str(cell) for place, column, cell in cells if column.path == LABEL}
    return [Variation(labels.get(line, ""), changes) for line, changes in overrides.items()]


def _workbook_rows(data: bytes, file: str, warnings: list[Fault]) -> list[_Row]:
    """Returns the rows of the first sheet that has a header, and warns of the other sheets."""
    sheets = [sheet for sheet in read_sheets(data, file) if sheet.rows]
    chosen = max(sheets, key=lambda sheet: min(_header(sheet.rows)[0], 2), default=None)
    for sheet in sheets:
        if chosen and sheet is not chosen:
            text = f"The sheet {quoted(sheet.name)} is not read, only {quoted(chosen.name)}."
            warnings.append(Fault("", text, file))
    warnings += chosen.warnings if chosen else []
    return chosen.rows if chosen else []


def _csv_rows(
    data: bytes, file: str, encoding: str | None, warnings: list[Fault]
) -> tuple[str, list[_Row]]:
    """Returns the delimiter that gives a CSV file the best header, and the rows split by it."""
    text, guesses = decode(data, file, encoding)
    warnings += guesses
    try:
        delimiter = max(_DELIMITERS, key=lambda mark: _header(_split(text, mark))[:2])
        return delimiter, list(islice(_split(text, delimiter), 2 * MAX_CASES))
    except csv.Error as error:
        raise invalid("", f"This is not CSV: {error}. Check its quotes.", file) from None


def _split(text: str, delimiter: str) -> Iterator[_Row]:
    """Yields each row of a CSV text that is not empty, with the line number where it starts."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    for row in reader:
        if any(cells := [cell.strip().strip("\u200b") for cell in row]):
            yield line, cells
        line = reader.line_num + 1


def _header(rows: Iterable[_Row]) -> tuple[int, int, int]:
    """Returns the score, width and negated index of the row that looks most like a header.

    The score grows with the number of cells that are paths. Of rows that tie, the wider wins, and
    then the earlier.
    """
    ranks = (
        (sum(read_heading(cell).weight for cell in cells), len(cells), -index)
        for index, (_, cells) in enumerate(islice(rows, _MOST_TITLE_ROWS))
        if not cells[0].startswith("# ")
    )
    return max(ranks, default=(0, 0, 0))


def _columns_and_cases(
    rows: list[_Row], at: int, file: str, warnings: list[Fault]
) -> tuple[list[Column], list[_Row]]:
    """Returns a table's columns and the rows that are cases, given the header's index `at`.

    A row that is not the header, a row of units or a case is skipped with a warning.
    """
    header, cases = rows[at][1], list[_Row]()
    columns = [Column(LABEL) if cell == "#" else read_heading(cell) for cell in header]
    for index, (line, cells) in enumerate(rows):
        if index == at or (not cases and _take_units(columns, (line, cells), file)):
            continue
        first = next(filter(None, cells))
        is_numbered = columns[0].path == LABEL and re.fullmatch(r"#\s*\d*", first)
        if index < at:
            reason = "it is above the header"
        elif re.match(r"#(\s|$)", cells[0]) and not (is_numbered and any(cells[1:])):
            reason = "it starts with #"
        elif cells == header:
            reason = "it repeats the header"
        elif first.lower().rstrip(":") in _SUMMARIES:
            reason = "it sums the others"
        else:
            cases.append((line, cells))
            continue
        text = f"The row {quoted(first)} is not taken for a case, as {reason}."
        warnings.append(Fault("", text, file, line))
    return columns, cases


def _take_units(columns: list[Column], row: _Row, file: str) -> bool:
    """Copies a row's units into `columns` if it is a row of units, and returns whether it is."""
    line, cells = row
    units = {
        at: column.unit_in(cell)
        for at, (column, cell) in enumerate(zip(columns, cells, strict=False))
        if cell and column.holds_values
    }
    if not any(units.values()):
        return False
    for at, unit in units.items():
        path, earlier = columns[at]
        if unit is None:
            text = f"{quoted(cells[at])} is in a row of units, and is not one for this. Correct it."
        elif unit and earlier and unit != earlier:
            text = f"This column is in both {quoted(earlier)} and {quoted(unit)}. Keep one."
        else:
            columns[at] = Column(path, unit or earlier)
            continue
        raise InvalidInputError([Place(file, line, at + 1).fault(path, text)])
    return True


def _unreadable(cells: list[_Cell]) -> Iterator[Fault]:
    for place, column, cell in cells:
        if isinstance(cell, Unreadable) and column.path not in NOTES:
            yield place.fault(column.path, str(cell))
        elif not column.path:
            advice = "Name its column, or quote a number that has a comma in it."
            yield place.fault("", f"{quoted(cell)} is under no heading. {advice}")


def _style(cells: list[_Cell], delimiter: str, warnings: list[Fault]) -> Style:
    if style := evident_style(cell for _, _, cell in cells):
        return style
    if delimiter != ",":
        return Style.UNKNOWN
    for place, column, cell in cells:
        if could_be_two_numbers(cell, ","):
            text = f"The comma in {quoted(cell)} is read as thousands."
            warnings.append(place.fault(column.path, text))
            return Style.POINT
    return Style.TYPED
