"""The scenario's parameters that limit a plan, and the rows that each one gives room in."""

from typing import NamedTuple

from spacelane.v1.plan_pb2 import CURE_KIND_UNSPECIFIED, CureKind

ALWAYS = -1


class Parameter(NamedTuple):
    kind: str  # as explanations and margins report it
    name: str  # of the launcher, vehicle, route or the like that it belongs to
    field: str  # as for --set; empty if no field of the scenario holds it
    value: float
    unit: str  # empty for a plain number
    words: str = ""  # what it is, to follow "more" or "too little"
    # It has none if raising it changes more than its rows, so that no relaxation can stand for it.
    cure: CureKind.ValueType = CURE_KIND_UNSPECIFIED
    is_whole: bool = False
    day: int = 0  # of a budget's period

    def raised(self, step: float) -> tuple[str, object]:
        """Returns the override that adds a step to it."""
        is_budget = self.kind == "budget"
        return self.field, {"day": self.day, "amount": step} if is_budget else self.value + step


class Term(NamedTuple):
    """One more of a parameter gives a row `factor` more room, for each of what a column counts."""

    row: int
    place: object  # the row's arc or vertex, if it has one
    parameter: Parameter
    factor: float
    column: int  # or ALWAYS
