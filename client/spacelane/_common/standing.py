"""Tracks the best plan and the best bound so far, so that a solve can end at any moment."""

import math
import time

from spacelane._common.claims import NO_BOUND, Bound, conclude, relative_gap, trusted
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import Progress, SolveResponse

_MOST_POINTS = 200


class Standing:
    """Tracks the best plan and the best lower bound in the events that a running solve sends.

    The server keeps one for what its worker says, and the client for what servers say. Only the
    worker knows whether a bound is confirmed. So a bound that is streamed never proves anything
    here, and one that comes with a proven plan does.
    """

    def __init__(self, blank: pb.Plan) -> None:
        self.best = blank
        self.model_size = pb.ModelSize()
        self._bound = NO_BOUND
        self.reason = ""
        self._warnings = list(blank.warnings)
        self._history: list[pb.SearchPoint] = []
        self._started_s = time.monotonic()

    @property
    def elapsed_s(self) -> float:
        """Returns the seconds since this object began to follow the solve."""
        return time.monotonic() - self._started_s

    @property
    def objective(self) -> float | None:
        """Returns the objective value of the best plan so far, or None if there is no plan yet."""
        return self.best.objective if self.best.HasField("objective") else None

    @property
    def bound(self) -> float:
        """Returns the best lower bound on the objective that may be reported so far."""
        return self._bound.claim(self._cost, self.best.options.gap)

    @property
    def _cost(self) -> float:
        return math.inf if self.objective is None else self.objective

    def hear(self, event: SolveResponse) -> bool:
        """Takes in one event of a solve, and returns whether the event brings a better plan."""
        before, stages = (self.objective, self.bound), [each.value for each in self.best.stages]
        if event.HasField("model_size"):
            self.model_size = event.model_size
        if event.HasField("plan"):
            self._consider(event.plan)
        elif event.progress.HasField("best_plan"):
            self._consider(event.progress.best_plan)
        if event.progress.reason:
            self.reason = event.progress.reason
        self._hear_bounds(event)
        if (self.objective, self.bound) != before:
            self._record()
        has_moved = stages != [each.value for each in self.best.stages]
        return self.objective is not None and (self.objective != before[0] or has_moved)

    def progress(self) -> Progress:
        """Returns a Progress message with the time, objective, bound and gap so far."""
        objective = self.objective
        if objective is None:
            reason = self.best.diagnosis.summary or self.reason
            return Progress(elapsed_s=self.elapsed_s, bound=self.bound, reason=reason)
        gap = relative_gap(objective, self.bound)
        return Progress(elapsed_s=self.elapsed_s, objective=objective, bound=self.bound, gap=gap)

    def plan(self, if_unproven: pb.Termination.ValueType) -> pb.Plan:
        """Returns a copy of the best plan so far as a final result, with its status and bound.

        `if_unproven` is the termination to record if neither optimality nor infeasibility is
        proven.
        """
        plan = pb.Plan()
        plan.CopyFrom(self.best)
        conclude(plan, if_unproven, self._bound)
        plan.model_size.CopyFrom(self.model_size)
        plan.elapsed_s = self.elapsed_s
        del plan.history[:]
        plan.history.extend(self._history)
        own = [warning for warning in self.best.warnings if warning not in self._warnings]
        del plan.warnings[:]
        plan.warnings.extend([*self._warnings, *own])
        return plan

    def _hear_bounds(self, event: SolveResponse) -> None:
        plan = event.plan if event.HasField("plan") else event.progress.best_plan
        confirmed, heard = self._bound
        if plan.termination == pb.TERMINATION_PRECISION_LIMIT:
            heard = 0.0  # A second opinion may have withdrawn what was heard before.
        if (plan.stages[0] if plan.stages else plan).status == pb.STATUS_OPTIMAL:
            confirmed = max(trusted(confirmed, self._cost), plan.bound)
        bounds = (heard, event.progress.bound, plan.bound)
        self._bound = Bound(confirmed, max(trusted(bound, self._cost) for bound in bounds))

    def _consider(self, plan: pb.Plan) -> None:
        # Tidying may move the cost by a rounding error, and a later stage move it within its gap.
        is_later = any(stage.status for stage in plan.stages[1:])
        if (
            self.objective is None
            or is_later
            or (plan.HasField("objective") and plan.objective <= self.objective * (1 + 1e-8))
        ):
            self.best = plan

    def _record(self) -> None:
        if len(self._history) == _MOST_POINTS:
            points = self._history
            self._history = [
                point
                for at, point in enumerate(points)
                if at % 2 == 0
                or (at < _MOST_POINTS / 2 and point.objective != points[at - 1].objective)
            ]
        now = self.progress()
        point = pb.SearchPoint(elapsed_s=now.elapsed_s, objective=self.objective, bound=now.bound)
        self._history.append(point)
