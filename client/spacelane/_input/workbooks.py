"""Recognises a spreadsheet workbook by its first bytes, and refuses a damaged or huge one."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from spacelane._base.errors import InvalidInputError, invalid

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_MIB = 100


@contextmanager
def opening_workbook(data: bytes, file: str) -> Iterator[io.BytesIO]:
    """Yields a workbook's bytes as a stream, and turns any reading error into InvalidInputError.

    A workbook that would be too large once unzipped is refused first. The libraries' warnings are
    silenced inside the block.
    """
    try:
        if data.startswith(ZIP_MARK):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_MIB << 20:
                    text = (
                        f"Unpacked, this is over {_MOST_UNPACKED_MIB} MiB. Remove what is unused."
                    )
                    raise invalid("", text, file)
        with warnings.catch_warnings(action="ignore"):
            yield io.BytesIO(data)
    except (InvalidInputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The libraries raise whatever their parsers do, Rust's panics too.
        text = "This is not a sound workbook. Save it again as .xlsx, with no password."
        raise invalid("", text, file) from None
