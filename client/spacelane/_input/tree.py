"""A document as text, lists and mappings, each knowing where it was written.

Scalars stay text until their field is known, so `NO` can name a node and `1e3` a route.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane._base.errors import Fault

MAX_FILE_MIB = 2
MAX_DEPTH = 30
MAX_VALUES = 1_000_000


class Place(NamedTuple):
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def fault(self, path: str, description: str) -> Fault:
        return Fault(path, description, *self)


@dataclass(slots=True)
class Scalar:
    place: Place
    text: str
    is_quoted: bool = False
    as_time: str = ""  # the text to read as a date or a length of time, if that is another

    @property
    def is_null(self) -> bool:
        return not self.is_quoted and self.text in ("null", "Null", "NULL", "~")

    @property
    def is_blank(self) -> bool:
        return not self.is_quoted and not self.text


@dataclass(slots=True)
class Items:
    place: Place
    items: list["Node"] = field(default_factory=list)


@dataclass(slots=True)
class Entries:
    place: Place
    entries: list[tuple[Scalar, "Node"]] = field(default_factory=list)
    in_braces: bool = False
    is_dotted: bool = False  # It is made of keys like `a.b`, and so leaves all else in `a` alone.


Node = Scalar | Items | Entries
