"""Decodes a file's bytes to text, detecting the encoding and tidying the line ends."""

import codecs
import re

import chardet

from spacelane._base.errors import Fault, InvalidInputError, invalid
from spacelane._common.paths import quoted
from spacelane._input.workbooks import XLS_MARK, ZIP_MARK

_MARKED = ("utf-8-sig", "utf-16", "utf-32")  # A byte-order mark counts for more than --encoding.
_ENCODINGS = (
    *(*_MARKED, "ascii", "utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"),
    *(f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)),
)
_FENCED = re.compile(r"(\s*)```\w* *(\n.*\n)```\s*", re.DOTALL)  # as copied from Markdown
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f]")


def decode(data: bytes, file: str, encoding: str | None = None) -> tuple[str, list[Fault]]:
    """Returns a file's bytes as text, with a warning if a non-Unicode encoding had to be guessed.

    Every line end becomes a line feed. Raises InvalidInputError if the bytes are not text.
    """
    if data.startswith((ZIP_MARK, XLS_MARK)):
        raise invalid("", "This is a workbook or a document. Save it as plain text or CSV.", file)
    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)["encoding"]
    likeliest = codecs.lookup(found or "latin-1").name  # What is no text is refused below.
    chosen = likeliest if likeliest in _MARKED else encoding or likeliest
    try:
        text = data.decode(chosen)
    except LookupError:
        advice = f"There is no encoding {quoted(encoding)}. Give one like utf-8 or cp1252."
        raise invalid("encoding", advice) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        advice = f"Something here is not {chosen}. Retype it and save as UTF-8, or give --encoding."
        raise InvalidInputError([Fault("", advice, file, line)]) from None
    # Old Windows tools end a file with Ctrl-Z.
    text = re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\x00")).replace("\f", "")
    if fenced := _FENCED.fullmatch(text):
        text = fenced[1] + fenced[2]
    if control := _CONTROL.search(text):
        advice = "There is a control character here. Remove it, or check that the file is text."
        raise InvalidInputError([Fault("", advice, file, *line_and_column(text, control.start()))])
    if encoding or text.isascii() or chosen.startswith("utf"):
        return text, []
    first = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    warning = (
        f"This is not UTF-8. It was read as {chosen}, which gives {quoted(first and first[0])}. "
        "If that is wrong, save it as UTF-8, or give --encoding."
    )
    return text, [Fault("", warning, file, *line_and_column(text, first.start() if first else 0))]


def line_and_column(text: str, index: int) -> tuple[int, int]:
    """Returns the line and column, both counted from 1, of the character at an index of a text."""
    return text.count("\n", 0, index) + 1, index - text.rfind("\n", 0, index)
