"""Defines the document tree: scalars, lists and mappings, each with where it was written.

Scalars stay text until their field is known, so `NO` can name a node and `1e3` a route.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane._base.errors import Fault

MAX_FILE_MIB = 2
MAX_DEPTH = 30
MAX_VALUES = 1_000_000


class Place(NamedTuple):
    """The file, line and column at which something was written, as far as they are known."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def fault(self, path: str, description: str) -> Fault:
        """Returns a Fault for the field at a path, located at this file, line and column."""
        return Fault(path, description, *self)


@dataclass(slots=True)
class Scalar:
    """A single value in a parsed document, kept as the text that was written."""

    place: Place
    text: str
    is_quoted: bool = False
    as_time: str = ""  # the text to read as a date or a length of time, if not `text`

    @property
    def is_null(self) -> bool:
        """Returns whether the value is YAML's null: an unquoted `null` or `~`."""
        return not self.is_quoted and self.text in ("null", "Null", "NULL", "~")

    @property
    def is_blank(self) -> bool:
        """Returns whether no value was written at all, not even a pair of quotes."""
        return not self.is_quoted and not self.text


@dataclass(slots=True)
class Items:
    """A list in a parsed document, with where it was written."""

    place: Place
    items: list["Node"] = field(default_factory=list)


@dataclass(slots=True)
class Entries:
    """A mapping in a parsed document, as pairs of key and value in which a key may be repeated."""

    place: Place
    entries: list[tuple[Scalar, "Node"]] = field(default_factory=list)
    in_braces: bool = False
    is_dotted: bool = False  # It is made of keys like `a.b`, and so leaves all else in `a` alone.


Node = Scalar | Items | Entries
