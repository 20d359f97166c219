"""Runs the trial solves of a diagnosis, which share one deadline."""

from collections.abc import Sequence
from dataclasses import dataclass

from spacelane.v1.plan_pb2 import Plan
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.changes import Change
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import ANY_PLAN, Verdict, solve

_TRIAL_S = 3.0


@dataclass
class Trials:
    """Solves changed copies of an infeasible instance, to see which of them have a plan."""

    instance: Instance
    deadline: Deadline
    was_cut_short: bool = False  # Some question went unanswered.

    @property
    def has_time(self) -> bool:
        """Returns whether any time is left, and sets `was_cut_short` if none is."""
        self.was_cut_short |= self.deadline.has_passed
        return not self.deadline.has_passed

    def works(self, changes: Sequence[Change], *starts: Plan) -> bool:
        """Returns whether a trial solve shows that some changes give the instance a plan."""
        overrides = [x for each in changes for x in ((each.path, each.value), *each.fair)]
        try:
            return self.verdict(self.instance.changed(overrides), *starts) is Verdict.FEASIBLE
        except InvalidRequestError:
            return False

    def verdict(self, instance: Instance, *starts: Plan, confirms: bool = False) -> Verdict:
        """Solves an instance briefly, and returns the Verdict: feasible, infeasible or unknown."""
        if not (starts or self.has_time):
            return Verdict.UNKNOWN
        deadline = self.deadline.within(_TRIAL_S)
        result = solve(instance, deadline, starts, gap=ANY_PLAN, confirms=confirms)
        self.was_cut_short |= result.timed_out and not result.best
        return result.verdict
