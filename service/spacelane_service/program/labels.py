"""Defines the labels that say what each column and row of a program stands for."""

from typing import NamedTuple

POOLED = -1
"""The ordinal of the one stack that pools all of a launcher's launches of bulk cargo."""


class Role(NamedTuple):
    """Tells apart the stacks (groups of vehicles and loads) that leave on the same arc.

    It names the propulsion system that burns, or the launcher and which of its launches.
    """

    system: str = ""  # the propulsion system that burns, if any does
    launcher: str = ""
    ordinal: int = POOLED  # among its launcher's launches


class Batch(NamedTuple):
    """The vehicles of one type in a stack that are counted together, for their life and tanks.

    That is all of them, unless the type has a life in days. Then `ordinal` picks one of the batches
    that may be aboard, counting from the newest.
    """

    vehicle: str
    ordinal: int | None = None

    @property
    def name(self) -> str:
        """Returns the text that stands for the batch in a label."""
        return self.vehicle if self.ordinal is None else f"{self.vehicle} batch {self.ordinal}"


class Label(NamedTuple):
    """The label of a block of columns or rows: its variable or rule, and what it is about."""

    word: str  # a row's rule, or a column's variable
    subject: object = ""  # the item, launcher or capacity that it is about
    detail: object = ""
    role: Role = Role()


class Name(NamedTuple):
    """The name of one column or row: its block's label, and the arc or vertex that it is for."""

    word: str
    place: object
    role: Role
    subject: object
    detail: object
