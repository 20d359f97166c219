"""What a solve asks beyond its scenario: objectives, side constraints and barred elements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spacelane._common import measures
from spacelane._common.budgets import budget_amounts, year_days
from spacelane._common.measures import Element
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario


@dataclass(frozen=True)
class Criteria:
    objectives: Sequence[str] = (measures.COST,)
    side_constraints: Mapping[str, float] = field(default_factory=dict)  # the most of each measure
    without: frozenset[Element] = frozenset()
    allows_shortfalls: bool = True
    peak_days: Sequence[int] = ()  # on which the periods begin, if peak spending is asked about

    @classmethod
    def of(cls, scenario: Scenario, options: SolveOptions) -> "Criteria":
        objectives = measures.objectives_of(options)
        limits = {limit.measure: limit.at_most for limit in options.limits}
        has_peak = measures.PEAK_SPENDING in (*objectives, *limits)
        return cls(
            objectives,
            limits,
            frozenset(e for n in options.without for e in measures.elements_named(n, scenario)),
            measures.allows_shortfalls(options),
            (list(budget_amounts(scenario)) or year_days(scenario)) if has_peak else (),
        )

    @property
    def missions(self) -> list[str]:
        """Those whose first repeats must fly, to have a start."""
        named = map(measures.mission_of, dict.fromkeys([*self.objectives, *self.side_constraints]))
        return [name for name in named if name is not None]
