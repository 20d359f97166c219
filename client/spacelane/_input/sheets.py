"""Reads the cells of a workbook, as the text that a person would have typed for each."""

import io
import re
import zipfile
from collections.abc import Collection, Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from spacelane._base.errors import Fault, invalid
from spacelane._input.number_formats import is_length_of_time, shown, shown_text
from spacelane._input.workbooks import XLS_MARK, ZIP_MARK, opening_workbook

_MOST_CELLS = 5_000_000
_INDEX = "xl/workbook.xml"
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
# Strict Open XML differs from the usual kind in its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_RESAVE = "Open the workbook in a spreadsheet program, and save it."


class Number(str):
    """The text of a spreadsheet cell that holds a number, so any point in it is a decimal point."""


class Unreadable(str):
    """A message that stands in for a cell's value, saying why it cannot be read and what to do."""


Rows = list[tuple[int, list[str]]]
"""The rows of a sheet, each as its row number and the texts of its cells."""


class Sheet(NamedTuple):
    """One sheet of a workbook, with its name, its rows that are not empty, and any warnings."""

    name: str
    rows: Rows
    warnings: list[Fault]  # for whoever reads this sheet


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """Returns the sheets of an .xlsx, .xls, .xlsb or .ods workbook, given the file's bytes."""
    with opening_workbook(data, file) as stream:
        if data.startswith(ZIP_MARK) and _INDEX in (archive := zipfile.ZipFile(stream)).namelist():
            index = archive.read(_INDEX)
            usual = _transitional(archive) if _STRICT.search(index) else stream
            return _formatted_sheets(usual, bool(_NEVER_CALCULATED.search(index)), file)
        if data.startswith(XLS_MARK):
            return _xls_sheets(data, file)
        return _bare_sheets(io.BytesIO(data), file)


def _transitional(strict: zipfile.ZipFile) -> io.BytesIO:
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as usual:
        for name in strict.namelist():
            part = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", strict.read(name))
            usual.writestr(name, re.sub(rb' dateCompatibility="\w+"', b"", part))
    return stream


def _formatted_sheets(stream: io.BytesIO, is_uncalculated: bool, file: str) -> list[Sheet]:
    import openpyxl

    values, formulas = (openpyxl.load_workbook(stream, data_only=flag) for flag in (True, False))
    return [
        _sheet(sheet, formulas[sheet.title], is_uncalculated, file)
        for sheet in sorted(values.worksheets, key=lambda s: s.sheet_state != "visible")
    ]


def _sheet(sheet: Any, formulas: Any, is_uncalculated: bool, file: str) -> Sheet:
    _check_size(sheet.title, sheet.max_row * sheet.max_column, file)
    doubted: list[str] = []

    def text(cell: Any) -> str:
        is_formula = formulas.cell(cell.row, cell.column).data_type == "f"
        is_blank = cell.value is None and cell.data_type != "str"  # "" is a value
        if is_formula and (is_blank or (is_uncalculated and cell.value == 0)):
            return Unreadable(f"This formula's value is not saved, in {cell.coordinate}. {_RESAVE}")
        if cell.data_type == "e":
            return Unreadable(f"{cell.coordinate} holds the error {cell.value}. Correct it.")
        doubted.extend([cell.coordinate] if is_formula and is_uncalculated else [])
        return _text(cell.value, cell.number_format)

    grid = [[text(cell) for cell in row] for row in sheet.iter_rows()]
    merged = ((m.min_row - 1, m.max_row, m.min_col - 1) for m in sheet.merged_cells.ranges)
    hidden = [number for number, row in sheet.row_dimensions.items() if row.hidden]
    found = _assembled(sheet.title, grid, merged, hidden, file)
    for rule in sheet.conditional_formatting:
        if any(each.dxf and each.dxf.numFmt for each in rule.rules):
            doubt = (
                f"A conditional format of {rule.sqref} is not read. Type any unit that it shows."
            )
            found.warnings.append(Fault("", doubt, file))
    if doubted:
        doubt = f"The formula in {doubted[0]} may never have been calculated. {_RESAVE}"
        found.warnings.append(Fault("", doubt, file))
    return found


def _xls_sheets(data: bytes, file: str) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any, row: int, column: int) -> str:
        form, value = book.format_map[book.xf_list[cell.xf_index].format_key].format_str, cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            error = xlrd.error_text_from_code.get(value, "")
            return Unreadable(f"{xlrd.cellname(row, column)} holds the error {error}. Correct it.")
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_length = is_length_of_time(form) or re.search(r"(?i)\[(h+|m+|s+)\]", form)
            value = timedelta(value) if is_length else xlrd.xldate_as_datetime(value, book.datemode)
        value = bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else value
        return _text(value, form)

    sheets = []
    for sheet in sorted(book.sheets(), key=lambda sheet: bool(sheet.visibility)):
        _check_size(sheet.name, sheet.nrows * sheet.ncols, file)
        grid = [
            [text(x, r, c) for c, x in enumerate(row)] for r, row in enumerate(sheet.get_rows())
        ]
        merged = (each[:3] for each in sheet.merged_cells)
        hidden = [at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden]
        sheets.append(_assembled(sheet.name, grid, merged, hidden, file))
    return sheets


def _assembled(
    title: str,
    grid: list[list[str]],
    merged: Iterable[tuple[int, int, int]],
    hidden: Collection[int],
    file: str,
) -> Sheet:
    """Returns a Sheet made from a grid of cell texts, with a warning for each hidden row.

    `merged` has the first row, end row and column of each merged cell. Such a cell's text is copied
    into each of its rows.
    """
    for first, end, column in merged:
        for row in grid[first + 1 : end]:
            row[column] = grid[first][column]
    rows, words = _filled(grid), "This row is hidden, and is read like the others."
    return Sheet(
        title, rows, [Fault("", words, file, number) for number, _ in rows if number in hidden]
    )


def _bare_sheets(stream: io.BytesIO, file: str) -> list[Sheet]:
    """Returns the sheets of an .ods or .xlsb workbook, with the cells' values only.

    The library that reads these formats gives no number formats and no error cells.
    """
    from python_calamine import CalamineWorkbook

    book, sheets = CalamineWorkbook.from_filelike(stream), []
    caveat = (
        "Units in number formats, and error cells, are not read from this format. Save it as .xlsx."
    )
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        _check_size(title, (sheet.total_height + 1) * (sheet.total_width + 1), file)
        grid = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        sheets.append(Sheet(title, _filled(grid), [Fault("", caveat, file)]))
    return sheets


def _check_size(title: str, cells: int, file: str) -> None:
    if cells > _MOST_CELLS:
        text = f"The sheet {title!r} spans too many cells. Delete those unused."
        raise invalid("", text, file)


def _filled(grid: list[list[str]]) -> Rows:
    return [(number, row) for number, row in enumerate(grid, 1) if any(row)]


def _text(value: object, form: str = "") -> str:
    """Returns the text that a spreadsheet cell shows for a value and a format, but unrounded.

    A time with no date is taken as a length of time.
    """
    if value is None:
        return ""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else str(value)
    if isinstance(value, timedelta):
        return Number(f"{value.total_seconds():.15g} s")
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = str(value).strip().strip("\u200b")
        return text and shown_text(text, form).strip()
    return Number(shown(Decimal(f"{value:.15g}"), form))
