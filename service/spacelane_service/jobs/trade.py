"""Runs the job that finds a front or a list of alternatives, by one solve after another."""

import math
from collections.abc import Callable
from copy import copy
from typing import Any

from spacelane._common.standing import Standing
from spacelane._trades.answers import Question
from spacelane._trades.rounds import Rounds, aims_of, nearest
from spacelane._trades.settings import TradeRequest
from spacelane._trades.streamed import Streamed
from spacelane.v1 import plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.options_pb2 import MeasureLimit
from spacelane.v1.trades_pb2 import Front
from spacelane_service.checks.calls import check_scenario
from spacelane_service.checks.limits import Allowance
from spacelane_service.deadline import Deadline
from spacelane_service.jobs import solve
from spacelane_service.jobs.answers import require_sound
from spacelane_service.jobs.reporter import pulsing

Emit = Callable[[tuple[Any, list[Any] | None]], None]
"""Sends a response for the caller, and the responses that should end the call if it ends now.

Either may be None.
"""


def run(request: TradeRequest, deadline: Deadline, emit: Emit) -> None:
    """Solves for a front or for alternatives, emitting progress, each plan and how to end the call.

    The server may kill the worker at any moment, so it is always told what the result is so far.
    """
    for at, plan in enumerate(request.plans):
        if plan.HasField("objective"):
            require_sound(plan, "so the study cannot go on from it", f"plans.{at}")
    study = _Study(request, deadline, emit)
    study.send_ending()
    rounds = Rounds(study.found.strategy, 1, study.found.key_of)
    with pulsing(study.send_progress):
        while batch := rounds.next(study.found.answers, deadline.left_s):
            study.ask(batch.questions[0], deadline.within(batch.time_s))


class _Study:
    """The state of one call for a front or for alternatives, which sends what it finds."""

    def __init__(self, request: TradeRequest, deadline: Deadline, emit: Emit) -> None:
        self._request, self._deadline, self._emit = request, deadline, emit
        self.found = Streamed(request)
        is_front = isinstance(request, pb.SolveFrontRequest)
        self._response: Any = pb.SolveFrontResponse if is_front else pb.SolveAlternativesResponse
        self._standing = Standing(plan_pb2.Plan())

    def ask(self, question: Question, deadline: Deadline) -> None:
        """Solves one question by a deadline, and sends its result."""
        request = self._solve_request(question, deadline)
        blank = check_scenario(request, Allowance(request.options.threads, math.inf))
        if start := nearest(question, self.found.answers):
            request.start.CopyFrom(start)
        standing = self._standing = Standing(blank)

        def hear(event: pb.SolveResponse) -> None:
            if standing.hear(copy(event)):
                self.send_ending(standing.plan(plan_pb2.TERMINATION_INTERRUPTED))

        self.send_progress()
        solve.run(request, deadline, hear)
        plan = standing.plan(standing.best.termination or plan_pb2.TERMINATION_PRECISION_LIMIT)
        self.found.add(plan)
        # One message, lest the worker be killed with the plan sent and the ending out of date.
        self._emit((self._event_of(plan), self._ending()))

    def send_progress(self) -> None:
        """Sends the state of the solve that is running."""
        progress = self._standing.progress()
        progress.elapsed_s = self._deadline.elapsed_s
        self._emit((self._response(progress=progress), None))

    def send_ending(self, unfinished: plan_pb2.Plan | None = None) -> None:
        """Sends the messages that should end the call if it ends now, with `unfinished` first."""
        self._emit((None, self._ending(unfinished)))

    def _ending(self, unfinished: plan_pb2.Plan | None = None) -> list[Any]:
        result = self.found.result(unfinished)
        last = self._response(**{"front" if isinstance(result, Front) else "alternatives": result})
        return [self._event_of(unfinished), last] if unfinished else [last]

    def _event_of(self, plan: plan_pb2.Plan) -> Any:
        return self._response(**{"plan" if plan.HasField("objective") else "no_plan": plan})

    def _solve_request(self, question: Question, deadline: Deadline) -> pb.SolveRequest:
        request = pb.SolveRequest(scenario=self._request.scenario, options=self._request.options)
        options, aims = request.options, aims_of(question, request.options)
        for name in ("objective", "objectives", "limits", "without", "time_limit_s"):
            options.ClearField(name)
        options.objectives.extend(aims.objectives)
        options.limits.extend(MeasureLimit(measure=n, at_most=x) for n, x in aims.limits.items())
        options.without.extend(sorted(aims.without))
        if math.isfinite(deadline.time_s):
            options.time_limit_s = deadline.time_s
        is_plain = not question.limits and aims.without == {*self._request.options.without}
        request.diagnosis = pb.DIAGNOSIS_DEPTH_REASON if is_plain else pb.DIAGNOSIS_DEPTH_NONE
        return request
