"""Runs the job that solves a hedge: a plan for each future, all alike until the truth is known."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
import structlog

from spacelane._common.claims import NO_BOUND, Bound, blank_plan, conclude, relative_gap
from spacelane._common.paths import quoted
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.hedge_pb2 import FutureOutcome, Hedge
from spacelane.v1.solver_pb2 import Progress, SolveHedgeRequest, SolveHedgeResponse
from spacelane_service.audit.hedge import audit_totals
from spacelane_service.audit.replay import audit
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.warnings import find_warnings
from spacelane_service.deadline import Deadline
from spacelane_service.diagnosis.diagnose import diagnose
from spacelane_service.futures.comparisons import Aside, best_of_ties, committed, solve_aside
from spacelane_service.futures.differences import mean_scenario
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.futures.likeness import check_likeness
from spacelane_service.jobs.answers import AuditError, audited
from spacelane_service.jobs.reporter import pulsing, reporting
from spacelane_service.plan.write import write_plan
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.polish import Solution
from spacelane_service.search.tidy import tidy_schedule
from spacelane_service.search.tidy_loads import tidy_loads
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import Verdict, solve_program, warm_start

_log = structlog.get_logger()

_SHARE_ASIDE = 0.5  # of the time, at most, for the solves that the hedge is compared with
_SHARE_AFTER = 0.1  # of the time, kept back to solve each future alone from its hedged plan


def run(
    request: SolveHedgeRequest, deadline: Deadline, emit: Callable[[SolveHedgeResponse], None]
) -> None:
    """Plans for several possible futures at once, emitting progress and each better result.

    A result, called a hedge, has a plan for each future. It is audited before it is emitted.
    """
    _Hedging(request, deadline, emit).run()


class _Hedging:
    """The state of a solve that plans for several possible futures at once (a hedge).

    It has the futures' joint MILP, the best values so far, and the solves made for comparison.
    """

    def __init__(
        self,
        request: SolveHedgeRequest,
        deadline: Deadline,
        emit: Callable[[SolveHedgeResponse], None],
    ) -> None:
        self._request, self._emit = request, emit
        self._futures = [Instance(future.scenario, request.options) for future in request.futures]
        self._chances = [future.probability for future in request.futures]
        check_likeness(request.futures, [each.problem for each in self._futures], request.known_day)
        self._program = hedged_program(self._futures, self._chances, request.known_day)
        self._deadline, self._objective, self._bound = deadline, math.inf, NO_BOUND
        self._alone = [Aside(future.blank_plan()) for future in self._futures]
        self._blank = Hedge(
            format_version=max(2, *(each.plan.format_version for each in self._alone)),
            known_day=request.known_day,
            options=request.options,
            futures=[
                FutureOutcome(name=f.name, probability=f.probability) for f in request.futures
            ],
        )

    def run(self) -> None:
        hedge, program, options = self._blank, self._program, self._request.options
        with pulsing(self._send), reporting(self._send_solution) as report:

            def hear(solution: Solution) -> None:
                self._objective = solution.objective
                report(solution)

            result = solve_program(
                program,
                options,
                self._deadline.share(1 - _SHARE_AFTER),
                [self._compare],
                on_solution=hear,
                on_bound=self._hear_bound,
            )
            self._bound = result.bound
            tidied = [tidy_schedule(program, result.best, self._deadline)] if result.best else []
            for solution in (*tidied, *result.solutions):
                try:
                    self._send(hedge := self._hedge(solution))
                    if self._solve_alone_again(hedge):
                        hedge = self._hedge(solution)
                    break
                except AuditError as error:
                    _log.warning("a plan failed the audit and was held back", error=str(error))
        if result.verdict is Verdict.INFEASIBLE:
            hedge.reason = hedge.reason or (
                f"No one set of designs and of flights before day {hedge.known_day} serves every "
                "future. Learn the truth sooner, or give the worst future a way out, such as a "
                "shortfall_cost."
            )
        self._send(result.conclude(hedge))

    def _compare(self, incumbent: Incumbent) -> None:
        """Solves the average scenario and each possible future separately, as baselines.

        The hedge (the joint plan for all the futures) is compared with these solves. They also give
        its search a lower bound and warm starts.
        """
        futures, known_day, after_mean = self._futures, self._request.known_day, list[pb.Plan]()
        aside = incumbent.deadline.share(_SHARE_ASIDE)
        turns = (aside.share(2 / waiting) for waiting in range(2 * len(futures) + 3, 1, -1))
        scenario = mean_scenario([future.scenario for future in futures], self._chances)
        try:
            mean = solve_aside(replace(futures[0], scenario=scenario).changed([]), next(turns))
        except InvalidRequestError:
            mean = Aside(pb.Plan())  # Rounded means may make a calendar that the model refuses.
        self._blank.mean_inputs.CopyFrom(mean.as_trial())
        if (plan := mean.plan).HasField("objective"):
            if not self._program.sized:  # With sizes to choose, it would double a long search.
                plan = best_of_ties(plan, futures, self._chances, known_day, next(turns))
            for future, outcome in zip(futures, self._blank.futures, strict=True):
                after = solve_aside(committed(future, plan, known_day), next(turns), [plan])
                outcome.after_mean_plan.CopyFrom(after.as_trial())
                after_mean.append(after.plan)
        warm_start(self._program, *after_mean)(incumbent)
        for at, outcome in enumerate(self._blank.futures):
            starts = [*after_mean[at : at + 1], self._alone[at - 1].plan]
            self._alone[at] = solve_aside(futures[at], next(turns), starts)
            outcome.alone.CopyFrom(self._alone[at].as_trial())
            bounds = [each.bound for each in self._alone]
            incumbent.bound.learn(Bound(*np.dot(self._chances, bounds).tolist()))
            if outcome.alone.status == pb.STATUS_INFEASIBLE:
                self._diagnose(outcome.name, futures[at])
                return
        alone = [each.plan for each in self._alone]
        for plans in (alone, *([plan] * len(alone) for plan in alone[:4])):
            warm_start(self._program, *plans)(incumbent)

    def _solve_alone_again(self, hedge: Hedge) -> bool:
        """Solves again each future whose separate solve has not been proven optimal.

        Each solve starts from that future's plan in `hedge`, the joint plan for all the futures.
        The result is True if there was any such future. With no time limit, nothing is solved.
        """
        open_ones = [
            at for at, f in enumerate(hedge.futures) if f.alone.status != pb.STATUS_OPTIMAL
        ]
        for done, at in enumerate(open_ones if math.isfinite(self._deadline.left_s) else ()):
            old, turn = self._alone[at], self._deadline.share(0.8 / (len(open_ones) - done))
            new = solve_aside(self._futures[at], turn, [hedge.futures[at].plan, old.plan])
            self._alone[at] = Aside(new.plan, Bound(*map(max, old.bound, new.bound)))
        return bool(open_ones)

    def _diagnose(self, name: str, future: Instance) -> None:
        reason = self._blank.reason = f"The future {quoted(name)} has no plan even alone."
        for found in diagnose(future, self._deadline):
            cures = [
                f"{each.description} ({'; '.join(each.overrides)})" for each in found.cures[:3]
            ]
            any_of = ["Any one of these gives it a plan."] if cures else []
            self._blank.reason = " ".join([reason, found.summary, *any_of, *cures])

    def _send_solution(self, solution: Solution) -> None:
        self._send(self._hedge(solution))

    def _hear_bound(self, bound: Bound) -> None:
        self._bound = bound

    def _hedge(self, solution: Solution) -> Hedge:
        program, hedge = self._program, copy(self._blank)
        values = tidy_loads(program, solution)
        flown = {
            name
            for stack in program.stacks
            for name, aboard in stack.vehicles.items()
            if stack.sample.route and aboard.count.at(values, stack.positions).any()
        }
        for part, outcome, alone in zip(program.parts, hedge.futures, self._alone, strict=True):
            blank = blank_plan(scenario := alone.plan.scenario, hedge.options)
            blank.format_version = hedge.format_version
            blank.shared_development.extend(name for name in program.developed if name in flown)
            blank.warnings.extend(find_warnings(scenario, part.problem.campaign))
            plan = audited(write_plan(blank, part, solution.designs, values), part)
            conclude(plan, pb.TERMINATION_HEDGED, alone.bound)
            outcome.alone.CopyFrom(alone.as_trial(known=plan.objective))
            plan.elapsed_s = self._deadline.elapsed_s
            outcome.plan.CopyFrom(plan)
            if broken := audit(plan, hedge.futures[0].plan, hedge.known_day):
                raise AuditError(broken[0].description)
        figures = [(f.plan.objective, f.alone.objective, f.alone.bound) for f in hedge.futures]
        hedge.objective, knowing, least_knowing = np.dot(self._chances, figures).tolist()
        hedge.value_of_knowing = max(hedge.objective - knowing, 0)
        conclude(hedge, pb.TERMINATION_UNSPECIFIED, self._bound)
        if {hedge.status, *(each.alone.status for each in hedge.futures)} != {pb.STATUS_OPTIMAL}:
            hedge.value_of_knowing_at_least = max(hedge.bound - knowing, 0)
            hedge.value_of_knowing_at_most = hedge.objective - least_knowing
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
