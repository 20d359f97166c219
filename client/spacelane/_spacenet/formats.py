"""Detects a SpaceNet file's format, and reads the file into the shape of SpaceNet's JSON."""

from collections.abc import Mapping
from typing import Any

from spacelane._base.errors import InvalidInputError, invalid
from spacelane._input.json_text import parse_json
from spacelane._input.text import decode
from spacelane._input.workbooks import XLS_MARK, ZIP_MARK
from spacelane._spacenet.records import Record
from spacelane._spacenet.workbook import read_workbook
from spacelane._spacenet.xml_scenario import read_xml

_INSTEAD = (
    "Copy its nodes, edges, burns, resources and elements into the sheets of a SpaceNet .xlsx "
    "database (docs/spacenet.md lists the columns), import that, and add the demands."
)
_UNREAD = {
    b"SQLite format 3": "an SQLite database",
    b"\x00\x01\x00\x00Standard ": "an Access database",
    b"MATLAB": "a MATLAB file, as SpaceNet 1 saves",
}


def read_document(data: bytes, file: str, notes: list[str]) -> Record:
    """Returns the root record of a SpaceNet file, whether it is JSON, XML or a workbook.

    Remarks on how the file was read are appended to `notes`. Other formats raise InvalidInputError.
    """
    return Record.of(_document(data, file, notes), "", file)


def _document(data: bytes, file: str, notes: list[str]) -> dict[str, Any]:
    if data.startswith((ZIP_MARK, XLS_MARK)):
        return read_workbook(data, file, notes)
    for mark, name in _UNREAD.items():
        if data.startswith(mark):
            raise _unread(name, file)
    text, guesses = decode(data, file)
    notes += [guess.description for guess in guesses]
    if not text.strip():
        raise invalid("", "This file is empty. Give a SpaceNet scenario or database.", file)
    if text.lstrip().startswith("<"):
        return read_xml(text, file)
    if not text.lstrip().startswith(("{", "/")):
        raise _unread("text other than JSON or XML", file)
    root = Record.of(document := parse_json(text, file), "", file)
    if isinstance(root.record("network").get("nodes"), Mapping) or root.get("elementList"):
        raise _unread("the keyed JSON of SpaceNet's 2021 Python prototype", file)
    if root.get("calendar"):
        raise invalid("", "This is a Spacelane scenario already. Give it to `solve`.", file)
    if not root.get("network") and (root.get("demands") or root.get("edges")):
        advice = "This is one of SpaceNet's analyses or lists. Give the scenario that it came from."
        raise invalid("", advice, file)
    return document


def _unread(name: str, file: str) -> InvalidInputError:
    """Returns the error for a file format that cannot be imported, with what to do instead."""
    return invalid("", f"This is {name}, which is not read. {_INSTEAD}", file)
