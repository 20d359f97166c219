"""Defines a solve's objectives and limits, and the launchers, vehicles or processes it bars."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spacelane._common import measures
from spacelane._common.budgets import budget_amounts, year_days
from spacelane._common.measures import Element
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario


@dataclass(frozen=True)
class Criteria:
    """What a solve minimises, its limits on figures such as cost, and what it may not use.

    A solve may bar launchers, vehicle types and processes.
    """

    objectives: Sequence[str] = (measures.COST,)
    # The upper limit on each measure.
    side_constraints: Mapping[str, float] = field(default_factory=dict)
    without: frozenset[Element] = frozenset()
    allows_shortfalls: bool = True
    # The first day of each spending period, if peak spending is an objective or is limited.
    peak_days: Sequence[int] = ()

    @classmethod
    def of(cls, scenario: Scenario, options: SolveOptions) -> "Criteria":
        """Returns the criteria that a solve's options set for a scenario."""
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
        """Returns the names of the missions whose start day is an objective or is limited.

        The first repeat of such a mission must fly, or it would have no start day.
        """
        named = map(measures.mission_of, dict.fromkeys([*self.objectives, *self.side_constraints]))
        return [name for name in named if name is not None]
