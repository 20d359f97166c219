"""Decides what bound, gap and status a plan may claim, given the lower bounds that are known.

It is shared because both the server and the client may end a solve early.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from spacelane._common.formats import format_of
from spacelane._common.version import __version__
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import Hedge
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.scenario_pb2 import Scenario

_ROUNDING = 1e-6
_SHORT_OF_PROOF = 1.1  # An unconfirmed bound leaves at least so many times the gap that was asked.


def blank_plan(scenario: Scenario, options: SolveOptions, keep: pb.Keep | None = None) -> pb.Plan:
    """Returns a Plan that records a request's scenario and options, and has no solution yet."""
    return pb.Plan(
        format_version=format_of(scenario, options, keep),
        scenario=scenario,
        options=options,
        keep=keep if keep and keep.ByteSize() else None,
        spacelane_version=__version__,
    )


def relative_gap(objective: float, bound: float) -> float:
    """Returns the optimality gap, (objective - bound) / objective, which is never below 0."""
    return max(objective - bound, 0.0) / objective if objective > 0 else 0.0


def absolute_gap(plan: pb.Plan) -> float:
    """Returns how much lower a plan's objective could be at most, in the objective's own unit."""
    return max(plan.objective - plan.bound, 0.0)


def contradicts(bound: float, objective: float) -> bool:
    """Returns whether a lower bound exceeds a plan's objective by more than rounding error.

    Such a bound proves nothing, and is evidence that a solver failed.
    """
    return bound > objective * (1 + _ROUNDING)


def trusted(bound: float, objective: float) -> float:
    """Returns a lower bound capped at a plan's objective, or 0 if the plan disproves the bound."""
    return 0.0 if contradicts(bound, objective) else min(bound, objective)


class Bound(NamedTuple):
    """Two lower bounds on a problem's objective: one that is trusted, and one that is in doubt.

    A solver's bound is `unconfirmed` while it may be due to numerical error. Only the `confirmed`
    value can prove a plan optimal, or if it is infinite, that there is no plan.
    """

    confirmed: float = 0.0
    unconfirmed: float = 0.0

    @property
    def highest(self) -> float:
        """Returns the larger finite bound of the two, or 0, to show how far a search has got."""
        return max([0.0, *filter(math.isfinite, self)])

    def claim(self, objective: float, gap: float) -> float:
        """Returns the lower bound that may be reported beside a plan with this objective.

        An unconfirmed bound is held low enough that it cannot prove the plan to be within `gap`.
        """
        if math.isinf(objective):
            return self.highest
        short_of_proof = objective * (1 - _SHORT_OF_PROOF * gap)
        unconfirmed = min(trusted(self.unconfirmed, objective), short_of_proof)
        return max(trusted(self.confirmed, objective), unconfirmed)


NO_BOUND = Bound()


def conclude(
    plan: pb.Plan | Hedge,
    if_unproven: pb.Termination.ValueType,
    bound: Bound = NO_BOUND,
    later_bounds: Sequence[Bound] = (),
) -> None:
    """Sets the bound, gap, status and termination of a plan or a hedge, from the known bounds.

    `if_unproven` is the termination to record if neither optimality nor infeasibility is proven.
    `later_bounds` are those of the ranked objectives after the first, as far as they were begun.
    """
    has_plan, gap = plan.HasField("objective"), plan.options.gap
    if plan.status == pb.STATUS_INFEASIBLE or (bound.confirmed == math.inf and not has_plan):
        plan.status, plan.termination = pb.STATUS_INFEASIBLE, pb.TERMINATION_PROVEN
        return
    plan.bound = max(plan.bound, bound.claim(plan.objective if has_plan else math.inf, gap))
    plan.status, plan.termination = pb.STATUS_NO_PLAN_FOUND, if_unproven
    if not has_plan:
        return
    plan.bound = trusted(plan.bound, plan.objective)
    plan.gap, plan.status = relative_gap(plan.objective, plan.bound), pb.STATUS_FEASIBLE
    stages = list(plan.stages) if isinstance(plan, pb.Plan) else []
    for stage, own in zip(stages[1:], later_bounds, strict=False):
        stage.bound, stage.status = own.claim(stage.value, gap), pb.STATUS_FEASIBLE
    for rank, stage in enumerate(stages):
        stage.bound = trusted(stage.bound if rank else plan.bound, stage.value)
        stage.gap = relative_gap(stage.value, stage.bound)
        if stage.status or not rank:
            stage.status = pb.STATUS_OPTIMAL if stage.gap <= gap else pb.STATUS_FEASIBLE
    if plan.gap <= gap and all(stage.status == pb.STATUS_OPTIMAL for stage in stages):
        plan.status, plan.termination = pb.STATUS_OPTIMAL, pb.TERMINATION_PROVEN
