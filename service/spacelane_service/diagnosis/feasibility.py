"""Asks only whether a changed scenario has a plan."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

from spacelane._common.overrides import assign
from spacelane.v1 import options_pb2, plan_pb2, scenario_pb2
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.request import check_request
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.changes import Change
from spacelane_service.plan.start import fit_plans
from spacelane_service.program.build import Program
from spacelane_service.solving.programs import program_for
from spacelane_service.solving.solve import Result, solve

_ANY_PLAN = 1.0  # as a gap
_TRIAL_S = 3.0


@dataclass
class Trials:
    scenario: scenario_pb2.Scenario
    options: options_pb2.SolveOptions
    keep: plan_pb2.Keep
    deadline: Deadline
    was_cut_short: bool = False  # Some question went unanswered.

    @property
    def has_time(self) -> bool:
        self.was_cut_short |= (is_over := self.deadline.has_passed)
        return not is_over

    def has_plan(
        self,
        changes: Sequence[Change],
        model: options_pb2.Model.ValueType,
        hint: plan_pb2.Plan | None = None,
    ) -> bool:
        """False also if no plan is found in time."""
        if not (hint or self.has_time):
            return False
        scenario = deepcopy(self.scenario)
        for change in changes:
            for path, value in ((change.path, change.value), *change.fair):
                assign(scenario, path, value)
        try:
            options = options_pb2.SolveOptions(model=model, objective=self.options.objective)
            check_request(scenario, options)
            program = self.program(scenario, options)
        except InvalidRequestError:
            return False
        return bool(hint and fit_plans(program, [hint], self.deadline)) or bool(
            self.search(program, _ANY_PLAN, _TRIAL_S).best
        )

    def program(
        self,
        scenario: scenario_pb2.Scenario,
        options: options_pb2.SolveOptions,
        *,
        elastic: bool = False,
        eased: bool = False,
    ) -> Program:
        return program_for(scenario, options, self.keep, elastic=elastic, eased=eased)

    def search(self, program: Program, gap: float, time_s: float) -> Result:
        options = options_pb2.SolveOptions(gap=gap, threads=self.options.threads)
        result = solve(program, options, self.deadline.within(time_s), confirms=False)
        self.was_cut_short |= result.timed_out and not result.best
        return result
