"""A hedge, from a checked request to an audited plan for each future."""

import math
from collections.abc import Callable
from contextlib import suppress
from copy import copy

import numpy as np

from spacelane._common.claims import NO_BOUND, Bound, blank_plan, conclude, relative_gap
from spacelane._common.formats import format_of
from spacelane._common.paths import quoted
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import FutureOutcome, Hedge
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import Progress, SolveHedgeRequest, SolveHedgeResponse, SolveRequest
from spacelane_service.audit.hedge import audit_totals
from spacelane_service.audit.replay import audit
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.request import check_request
from spacelane_service.checks.warnings import find_warnings
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.diagnose import diagnose
from spacelane_service.futures.comparisons import as_trial, best_of_ties, solve_aside
from spacelane_service.futures.differences import mean_scenario
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.futures.likeness import check_likeness
from spacelane_service.jobs.answers import AuditError, audited
from spacelane_service.jobs.pulse import pulsing
from spacelane_service.jobs.reporter import Reporter
from spacelane_service.plan.write import write_plan
from spacelane_service.program.problem import Problem
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.polish import Solution
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.search.tidy_loads import tidy_loads
from spacelane_service.solving.solve import solve, warm_start

_SHARE_ASIDE = 0.5  # of the time, at most, for the solves that the hedge is compared with


def run(
    request: SolveHedgeRequest, deadline: Deadline, emit: Callable[[SolveHedgeResponse], None]
) -> None:
    _Hedging(request, deadline, emit).run()


class _Hedging:
    def __init__(
        self,
        request: SolveHedgeRequest,
        deadline: Deadline,
        emit: Callable[[SolveHedgeResponse], None],
    ) -> None:
        self._request, self._emit = request, emit
        self._scenarios = [future.scenario for future in request.futures]
        self._chances = [future.probability for future in request.futures]
        problems = [Problem.of(scenario, request.options) for scenario in self._scenarios]
        check_likeness(request.futures, problems, request.known_day)
        self._program = hedged_program(problems, self._chances, request.known_day)
        self._reporter = Reporter[Solution](lambda solution: self._send(self._hedge(solution)))
        self._deadline, self._objective, self._bound = deadline, math.inf, NO_BOUND
        self._alone = [NO_BOUND] * len(problems)
        self._blank = Hedge(
            format_version=max(2, *(format_of(each, request.options) for each in self._scenarios)),
            known_day=request.known_day,
            options=request.options,
            futures=[
                FutureOutcome(name=f.name, probability=f.probability) for f in request.futures
            ],
        )

    def run(self) -> None:
        hedge = self._blank
        with pulsing(self._send), self._reporter:
            result = solve(
                self._program,
                self._request.options,
                self._deadline,
                [self._compare],
                on_solution=self._hear_solution,
                on_bound=self._hear_bound,
            )
            self._bound = result.bound
            if result.best:
                tidied = tidy_schedule(self._program, result.best, self._deadline)
                for solution in (tidied, *result.solutions):
                    with suppress(AuditError):
                        hedge = self._hedge(solution)
                        break
        if result.bound.confirmed == math.inf:
            hedge.reason = hedge.reason or (
                f"No one set of designs and of flights before day {hedge.known_day} serves every "
                "future. Learn the truth sooner, or give the worst future a way out, such as a "
                "shortfall_cost."
            )
        self._send(result.conclude(hedge))

    def _compare(self, incumbent: Incumbent) -> None:
        """These solves give the search a bound and a start too."""
        options, known_day = self._request.options, self._request.known_day
        aside = incumbent.deadline.share(_SHARE_ASIDE)
        solves_left = iter(range(2 * len(self._scenarios) + 2, 0, -1))

        def turn() -> Deadline:
            return aside.share(2 / (next(solves_left) + 1))

        mean, after_mean = mean_scenario(self._scenarios, self._chances), []
        try:
            check_request(mean, options)
            mean_plan = solve_aside(mean, options, turn())
        except InvalidRequestError:
            mean_plan = pb.Plan()  # Rounded means may make a calendar that the model refuses.
        self._blank.mean_inputs.CopyFrom(as_trial(mean_plan))
        outcomes = list(zip(self._scenarios, self._blank.futures, strict=True))
        if mean_plan.HasField("objective"):
            if not self._program.sized:  # With sizes to choose, it would double a long search.
                futures, end = [part.problem for part in self._program.parts], turn()
                mean_plan = best_of_ties(mean_plan, futures, self._chances, known_day, end)
            for scenario, outcome in outcomes:
                after_mean.append(
                    solve_aside(scenario, options, turn(), [mean_plan], mean_plan, known_day)
                )
                outcome.after_mean_plan.CopyFrom(as_trial(after_mean[-1]))
        warm_start(self._program, *after_mean)(incumbent)
        alone: list[pb.Plan] = []
        for index, (scenario, outcome) in enumerate(outcomes):
            hints = after_mean[index : index + 1] + alone[-1:]
            alone.append(plan := solve_aside(scenario, options, turn(), hints))
            is_proven = plan.status == pb.STATUS_OPTIMAL
            self._alone[index] = Bound(plan.bound if is_proven else 0.0, plan.bound)
            outcome.alone.CopyFrom(as_trial(alone[-1]))
            if alone[-1].status == pb.STATUS_INFEASIBLE:
                self._diagnose(outcome.name, scenario)
                incumbent.bound.learn(Bound(math.inf))
                return
            incumbent.bound.learn(Bound(*np.dot(self._chances, self._alone).tolist()))
        for plans in (alone, *([plan] * len(alone) for plan in alone[:4])):
            warm_start(self._program, *plans)(incumbent)

    def _diagnose(self, name: str, scenario: Scenario) -> None:
        reason = self._blank.reason = f"The future {quoted(name)} has no plan even alone."
        for found in diagnose(
            SolveRequest(scenario=scenario, options=self._request.options), self._deadline
        ):
            cures = (
                f"{each.description} ({'; '.join(each.overrides)})" for each in found.cures[:3]
            )
            any_of = ["Any one of these gives it a plan."] * bool(found.cures)
            self._blank.reason = " ".join([reason, found.summary, *any_of, *cures])

    def _hear_solution(self, solution: Solution) -> None:
        self._objective = solution.objective
        self._reporter.report(solution)

    def _hear_bound(self, bound: Bound) -> None:
        self._bound = bound

    def _hedge(self, solution: Solution) -> Hedge:
        program, hedge, options = self._program, copy(self._blank), self._request.options
        values = tidy_loads(program, solution)
        flown = {
            name
            for stack in program.stacks
            for name, aboard in stack.vehicles.items()
            if stack.sample.route and aboard.count.at(values, stack.positions).any()
        }
        for scenario, part, outcome, alone in zip(
            self._scenarios, program.parts, hedge.futures, self._alone, strict=True
        ):
            blank = blank_plan(scenario, options)
            blank.format_version = hedge.format_version
            blank.shared_development.extend(name for name in program.developed if name in flown)
            blank.warnings.extend(find_warnings(scenario, part.problem.campaign))
            plan = audited(write_plan(blank, part, solution.designs, values), part)
            conclude(plan, pb.TERMINATION_HEDGED, alone)
            plan.elapsed_s = self._deadline.elapsed_s
            outcome.plan.CopyFrom(plan)
            if broken := audit(plan, hedge.futures[0].plan, hedge.known_day):
                raise AuditError(broken[0].description)
        hedge.objective = math.fsum(
            each.probability * each.plan.objective for each in hedge.futures
        )
        if all(each.alone.HasField("objective") for each in hedge.futures):
            knowing = (
                each.probability * min(each.alone.objective, each.plan.objective)
                for each in hedge.futures
            )
            hedge.value_of_knowing = max(hedge.objective - math.fsum(knowing), 0)
        conclude(hedge, pb.TERMINATION_UNSPECIFIED, self._bound)
        if broken := audit_totals(hedge):
            raise AuditError(broken[0].description)
        return hedge

    def _send(self, hedge: Hedge | None = None) -> None:
        progress = Progress(elapsed_s=self._deadline.elapsed_s)
        progress.bound = self._bound.claim(self._objective, self._request.options.gap)
        if self._objective < math.inf:
            progress.objective = self._objective
            progress.gap = relative_gap(progress.objective, progress.bound)
        if hedge:
            hedge.elapsed_s = progress.elapsed_s
        self._emit(SolveHedgeResponse(progress=progress, hedge=hedge))
