"""What each column and row of a program stands for."""

from typing import NamedTuple

POOLED = -1
"""The ordinal of the one stack that stands for all of a launcher's launches of bulk."""


class Role(NamedTuple):
    """What tells a stack from the others of its departure."""

    system: str = ""  # the propulsion system that burns, if any does
    launcher: str = ""
    ordinal: int = POOLED  # among its launcher's launches


class Label(NamedTuple):
    """Of a block of columns or rows."""

    word: str  # a row's rule, or a column's variable
    subject: object = ""  # the item, launcher or capacity that it is about
    detail: object = ""
    role: Role = Role()


class Name(NamedTuple):
    """Of one column or row: its block's label, and the arc or vertex that it is for."""

    word: str
    place: object
    role: Role
    subject: object
    detail: object
