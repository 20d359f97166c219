"""Describes the scenario parameters that limit a plan, and the rows that each parameter loosens."""

from typing import NamedTuple

from spacelane.v1.plan_pb2 import CURE_KIND_UNSPECIFIED, CureKind

ALWAYS = -1


class Parameter(NamedTuple):
    """A number that limits a plan and could be raised, such as a launcher's capacity."""

    kind: str  # as explanations and margins report it
    name: str  # of the launcher, vehicle, route or the like that it belongs to
    field: str  # as for --set; empty if no field of the scenario holds it
    value: float
    unit: str  # empty for a plain number
    words: str = ""  # what it is, to follow "more" or "too little"
    # Unspecified if raising the parameter changes more than its rows, as no relaxation of those
    # rows can then stand for raising it.
    cure: CureKind.ValueType = CURE_KIND_UNSPECIFIED
    is_whole: bool = False
    day: int = 0  # of a budget's period

    def raised(self, step: float) -> tuple[str, object]:
        """Returns the override (field path and value) that raises the parameter by a step."""
        is_budget = self.kind == "budget"
        return self.field, {"day": self.day, "amount": step} if is_budget else self.value + step


class Term(NamedTuple):
    """A record that raising a parameter by 1 loosens a row by `factor` times a column's value.

    If the column is ALWAYS, the row is loosened by `factor` alone.
    """

    row: int
    place: object  # the row's arc or vertex, if it has one
    parameter: Parameter
    factor: float
    column: int  # or ALWAYS
