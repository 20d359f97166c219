"""Remembers the files that a run has read, so that none of its outputs replaces one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from spacelane._base.errors import invalid

# The real path of each file read, keyed by that path in lower case, as some disks ignore case.
_inputs: ContextVar[dict[str, str] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Opens a block in which no output may replace a file that the block has read.

    A block inside another shares the outer block's record of the files read.
    """
    with _having({} if (outer := _inputs.get()) is None else outer):
        yield


@contextmanager
def updating() -> Iterator[None]:
    """Opens a `with` block that suspends the check against overwriting a run's input files.

    It is for earlier results that are read in order to be replaced.
    """
    with _having(None):
        yield


def note_input(path: str | os.PathLike[str]) -> None:
    """Records that the current run has read a file, so that no output may replace the file."""
    if (inputs := _inputs.get()) is not None:
        real = os.path.realpath(path)
        inputs[real.casefold()] = real


def check_not_input(path: str | os.PathLike[str]) -> None:
    """Raises InvalidInputError if a path to write or remove is a file that this run has read."""
    read = (_inputs.get() or {}).get(os.path.realpath(path).casefold())
    if read and os.path.isfile(path) and os.path.isfile(read) and os.path.samefile(read, path):
        raise invalid("", "This is a file being read. Give another for the output.", path)


@contextmanager
def _having(inputs: dict[str, str] | None) -> Iterator[None]:
    token = _inputs.set(inputs)
    try:
        yield
    finally:
        _inputs.reset(token)
