"""The errors that are raised when a scenario, an option or a file must be changed."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One error or warning about the input, with the field and the place that it concerns."""

    field: str
    """The path of the field or the name of the argument, or empty if no single one is at fault."""
    description: str
    """What is wrong or suspicious, and usually what to do about it."""
    file: str | None = None
    """The file that the fault is in, if there is one."""
    line: int | None = None
    """The line of the file, counting from 1, if it is known."""
    column: int | None = None
    """The column of the line, counting from 1, if it is known."""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return ": ".join(part for part in (place, self.field, self.description) if part)


class SpacelaneError(Exception):
    """The base class of all of Spacelane's own errors."""


class InvalidInputError(SpacelaneError, ValueError):
    """Raised when a scenario, an option or a file must be changed.

    `faults` holds a Fault for each thing that is wrong. A file that cannot be read or written
    raises this error too.
    """

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class PassingFileError(InvalidInputError):
    """Raised when a file cannot be used now but may be later, as when its disk is full.

    Another program holding the file open is such a case too.
    """


def invalid(field: str, description: str, file: object = None) -> InvalidInputError:
    """Returns an InvalidInputError with a single fault, for the caller to raise."""
    return InvalidInputError([Fault(field, description, None if file is None else str(file))])
