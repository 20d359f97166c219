"""Saves tables as CSV files in a folder, or as the sheets of one workbook."""

import io
import os
import re
from collections.abc import Callable, Mapping
from datetime import date
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath, check_writable, writing
from spacelane._base.folders import replace_result, whole_version
from spacelane._base.locks import TABLES, claiming
from spacelane._base.progress import progress_bar
from spacelane._show.earlier_tables import earlier_tables
from spacelane._show.table import Table, printable

QUIET_S = 2  # Work that ends sooner shows no progress.
_SHEET_ROWS = 2**20 - 1  # the most rows that Excel allows under a heading
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_DATE = re.compile(r"(19|[2-9]\d)\d\d-\d\d-\d\d")  # A workbook has no dates before 1900.
_OTHER_FORMATS = (".csv", ".tsv", ".xls", ".xlsm", ".ods", ".html", ".json")


def check_tables_path(path: FilePath) -> None:
    """Raises an error unless a path is an .xlsx file or a folder that can be written."""
    if _is_workbook(path):
        check_writable(path)
    elif os.path.isdir(path) or not (
        os.path.exists(path) or Path(path).suffix.lower() in _OTHER_FORMATS
    ):
        check_writable(Path(path, "flights.csv"))
    else:
        text = "Give a path that ends in .xlsx for a workbook, or a folder for CSV files."
        raise invalid("", text, path)


def save_tables(tables: Mapping[str, Table], path: FilePath, shows_progress: bool = False) -> None:
    """Saves tables as the sheets of a workbook if `path` ends in .xlsx, or else as CSV files.

    CSV files go in the folder `path`, and replace any tables that were saved there before. Each
    table's name must be valid for both a file and a sheet.
    """
    check_tables_path(path)
    if _is_workbook(path):
        whole = {name: table._replace(rows=list(table.rows)) for name, table in tables.items()}
        total = sum(len(list(table.rows)) for table in whole.values())
        with progress_bar("rows", total, is_shown=shows_progress, delay_s=QUIET_S) as advance:
            _save_workbook(whole, path, advance)
        return
    files = {f"{name}.csv": table.csv() for name, table in tables.items()}
    with claiming(path, TABLES):
        replace_result(path, files, earlier_tables(whole_version(path)))


def _is_workbook(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".xlsx"


def _save_workbook(
    tables: Mapping[str, Table], path: FilePath, advance: Callable[[int], None]
) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with TemporaryDirectory(prefix="spacelane-", ignore_cleanup_errors=True) as scratch:
        book = Workbook(packed := io.BytesIO(), options | {"tmpdir": scratch})
        # The prefix keeps what looks like a formula as text when it is edited.
        styles = _Styles(
            book.add_format({"num_format": "yyyy-mm-dd"}), book.add_format({"quote_prefix": True})
        )
        for name, table in tables.items():
            rows = iter(table.rows)
            for part in count(1):
                if not (some := list(islice(rows, _SHEET_ROWS))) and part > 1:
                    break
                sheet = book.add_worksheet(name if part == 1 else f"{name[:27]} {part}")
                _fill(sheet, Table(table.columns, some), styles, advance)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    with writing(path) as file:
        file.write(packed.getvalue())


class _Styles(NamedTuple):
    date: Any
    quoted: Any


def _fill(sheet: Any, table: Table, styles: _Styles, advance: Callable[[int], None]) -> None:
    sheet.freeze_panes(1, 0)
    for at, cells in enumerate(zip(table.columns, *islice(table.rows, 100), strict=False)):
        longest = max(len(cell) if isinstance(cell, str) else 10 for cell in cells)
        sheet.set_column(at, at, min(longest + 2, 60))
    are_dates = [column.rpartition("_")[2] == "date" for column in table.columns]
    for number, row in enumerate(chain([table.columns], table.rows)):
        for at, value in enumerate(row):
            if value is None or value == "":
                continue
            if not isinstance(value, str):
                sheet.write(number, at, value)
            elif are_dates[at] and _DATE.fullmatch(value):
                sheet.write_datetime(number, at, date.fromisoformat(value), styles.date)
            else:
                text = _NOT_XML.sub("\ufffd", printable(value))
                # The library would pass <r>...</r> on as the markup of rich text.
                text += " " if text.startswith("<r>") else ""
                sheet.write_string(number, at, text, styles.quoted if text[0] in "=#+-@" else None)
        advance(number > 0)
