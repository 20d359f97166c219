"""Tables as CSV files in a folder, or as the sheets of one workbook."""

import os
import re
from collections.abc import Mapping
from datetime import date
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, check_writable, writing
from spacelane._show.table import Table, printable

_SHEET_ROWS = 2**20 - 1  # Excel's most, under a heading
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_DATE = re.compile(r"(19|[2-9]\d)\d\d-\d\d-\d\d")  # A workbook has none before 1900.
_OTHER_FORMATS = (".csv", ".tsv", ".xls", ".xlsm", ".ods", ".html", ".json")


def check_tables_path(path: FilePath) -> None:
    if _is_workbook(path):
        check_writable(path)
    elif os.path.isdir(path) or not (
        os.path.exists(path) or Path(path).suffix.lower() in _OTHER_FORMATS
    ):
        check_writable(Path(path, "flights.csv"))
    else:
        text = "Give a path that ends in .xlsx for a workbook, or a folder for CSV files."
        raise invalid("", text, path)


def save_tables(tables: Mapping[str, Table], path: FilePath) -> None:
    """The tables' names must be fit for a file and a sheet."""
    check_tables_path(path)
    if _is_workbook(path):
        _save_workbook(tables, path)
        return
    for name, table in tables.items():
        with writing(Path(path, f"{name}.csv")) as file:
            file.write(table.csv())


def _is_workbook(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".xlsx"


def _save_workbook(tables: Mapping[str, Table], path: FilePath) -> None:
    from openpyxl import Workbook  # It takes longer to load than a small solve takes.
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, table in tables.items():
        rows = iter(table.rows)
        for part in count(1):
            if not (some := list(islice(rows, _SHEET_ROWS))) and part > 1:
                break
            sheet = book.create_sheet(name if part == 1 else f"{name[:27]} {part}")
            sheet.freeze_panes = "A2"
            for at, cells in enumerate(zip(table.columns, *some[:100], strict=False), 1):
                longest = max(len(cell) if isinstance(cell, str) else 10 for cell in cells)
                sheet.column_dimensions[get_column_letter(at)].width = min(longest + 2, 60)
            for row in chain([table.columns], some):
                sheet.append([_cell(sheet, *each) for each in zip(table.columns, row, strict=True)])
    with writing(path) as file:
        book.save(file)


def _cell(sheet: Any, column: str, value: object) -> object:
    if not isinstance(value, str):
        return value
    is_date = column.rpartition("_")[2] == "date" and _DATE.fullmatch(value)
    return date.fromisoformat(value) if is_date else _text(sheet, value)


def _text(sheet: Any, text: str) -> object:
    """Left alone, openpyxl would make `=1+1` a formula and `#N/A` an error."""
    from openpyxl.cell import WriteOnlyCell

    plain = _NOT_XML.sub("\ufffd", printable(text))
    if not plain.startswith(("=", "#", "+", "-", "@")):
        return plain or None
    cell = WriteOnlyCell(sheet, plain)
    cell.data_type, cell.quotePrefix = "s", True  # The prefix keeps it text when it is edited.
    return cell
