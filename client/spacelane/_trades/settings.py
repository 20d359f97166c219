"""Checks the settings of a front or of a search for alternatives, and makes its strategy."""

import math
from collections.abc import Sequence

from spacelane._common import measures
from spacelane._trades.architectures import Architectures
from spacelane._trades.pareto import MOST_POINTS, USUAL_POINTS, Pareto
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import SolveAlternativesRequest, SolveFrontRequest

USUAL_WITHIN, USUAL_COUNT = 0.2, 5

_MOST_WITHIN = 1000

TradeRequest = SolveFrontRequest | SolveAlternativesRequest


class SettingError(ValueError):
    """Raised for a faulty setting, with the setting's name and a description as its arguments."""


def check_measures(of: Sequence[str], scenario: Scenario) -> None:
    """Raises SettingError unless some names are two measures that a scenario can trade."""
    for fault in filter(None, (measures.measure_fault(name, scenario) for name in of)):
        raise SettingError("of", fault)
    if len({*of}) != 2 or len(of) != 2:
        raise SettingError("of", "Give two different measures, like cost,launch-mass.")
    if {*of} == {measures.COST, measures.LAUNCH_MASS} and not measures.is_priced(scenario):
        raise SettingError(
            "of", "Nothing has a price, so the cost is the launch mass. Add economics."
        )


def pareto_of(of: Sequence[str], points: int | None, step: float | None) -> Pareto:
    """Returns the strategy of a front of two checked measures, or raises SettingError."""
    if step is not None and points is not None:
        raise SettingError("step", "Give either points or step.")
    if points is not None and not 2 <= points <= MOST_POINTS:
        raise SettingError("points", f"Give a number from 2 to {MOST_POINTS:,}.")
    if step is not None and not 0 < step < math.inf:
        raise SettingError("step", "Give an amount above 0.")
    return Pareto(of[0], of[1], points or USUAL_POINTS, step)


def architectures_of(options: SolveOptions, within: float, count: int) -> Architectures:
    """Returns the strategy of a search for alternatives, or raises SettingError."""
    if not 0 <= within <= _MOST_WITHIN:
        raise SettingError("within", "Give a fraction of the best, like 0.2 or 20%.")
    if not 1 <= count <= MOST_POINTS:
        raise SettingError("count", f"Give a number from 1 to {MOST_POINTS:,}.")
    return Architectures(measures.objectives_of(options), within, count, frozenset(options.without))


def strategy_of(request: TradeRequest) -> Pareto | Architectures:
    """Returns the strategy that a request to a server asks for, or raises SettingError."""
    if isinstance(request, SolveAlternativesRequest):
        within = request.within if request.HasField("within") else USUAL_WITHIN
        count = request.count if request.HasField("count") else USUAL_COUNT
        return architectures_of(request.options, within, count)
    check_measures(request.of, request.scenario)
    points = request.points if request.HasField("points") else None
    return pareto_of(request.of, points, request.step if request.HasField("step") else None)
