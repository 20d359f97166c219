"""Remembers the files that a run has read, so that none of its outputs replaces one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from spacelane._base.errors import invalid

# The real path of each, by that path in lower case, as a disk may take the two for one.
_inputs: ContextVar[dict[str, str] | None] = ContextVar("inputs", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Makes all that happens inside it one run, unless it is part of a run already."""
    with _having({} if (outer := _inputs.get()) is None else outer):
        yield


@contextmanager
def updating() -> Iterator[None]:
    """Sets the protection aside, for earlier results that are read in order to be replaced."""
    with _having(None):
        yield


def note_input(path: str | os.PathLike[str]) -> None:
    """Notes that the run has read a file."""
    if (inputs := _inputs.get()) is not None:
        real = os.path.realpath(path)
        inputs[real.casefold()] = real


def check_not_input(path: str | os.PathLike[str]) -> None:
    """Refuses an output that would replace or remove a file that the run has read."""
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
