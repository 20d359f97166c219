"""Implements the gRPC methods of SolverService.

Requests stay as bytes in this process, because even parsing one can take a gigabyte.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager
from typing import Any

import grpc

from spacelane._common import wire
from spacelane._common.standing import Standing
from spacelane._common.version import __version__
from spacelane.v1 import options_pb2, plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane_service.checks import limits
from spacelane_service.jobs.check import Checked
from spacelane_service.rpc.auth import Tokens
from spacelane_service.rpc.calls import SERVICE, Call, answering
from spacelane_service.rpc.dispatcher import Dispatcher
from spacelane_service.rpc.failures import CallError
from spacelane_service.rpc.lobby import Lobby
from spacelane_service.rpc.metrics import Metrics
from spacelane_service.rpc.outbox import Outbox
from spacelane_service.rpc.settings import Settings
from spacelane_service.rpc.solve_stream import relay

_MOST_UNREAD = 32  # streams whose work has ended, beyond one for each worker


class Servicer:
    """Answers the gRPC calls of SolverService, by passing each request's bytes to a worker."""

    def __init__(self, settings: Settings, metrics: Metrics, dispatcher: Dispatcher) -> None:
        self._settings, self._metrics, self._dispatcher = settings, metrics, dispatcher
        self._tokens = Tokens(settings.token_file) if settings.token_file else None
        self._unread = Lobby(_MOST_UNREAD + settings.max_solves)
        self.most_calls = dispatcher.most_calls + self._unread.seats

    def handler(self) -> grpc.GenericRpcHandler:
        """Returns the gRPC handler that routes calls to these methods, with requests unparsed."""

        def of(method: Any) -> Any:
            streams = method.server_streaming
            make: Any = (
                grpc.unary_stream_rpc_method_handler
                if streams
                else grpc.unary_unary_rpc_method_handler
            )
            return make(getattr(self, method.name), None, lambda reply: reply.SerializeToString())

        methods = {method.name: of(method) for method in SERVICE.methods}
        return grpc.method_handlers_generic_handler(SERVICE.full_name, methods)

    def Solve(self, request: bytes, context: grpc.ServicerContext) -> Iterator[pb.SolveResponse]:
        """Solves a scenario, and yields the model's size, progress and finally the plan."""
        with self._answering("Solve", context) as call:
            events = self._solve(self._admit(request, call), call)
            yield from self._outbox(request, call).newest(events)

    def Validate(self, request: bytes, context: grpc.ServicerContext) -> pb.ValidateResponse:
        """Checks a scenario without solving it, and returns the model to use and any warnings."""
        with self._answering("Validate", context) as call:
            blank = self._dispatcher.check(request, call).blank
            return pb.ValidateResponse(model=blank.options.model, warnings=blank.warnings)

    def VerifyPlan(self, request: bytes, context: grpc.ServicerContext) -> pb.VerifyPlanResponse:
        """Audits a plan, and returns the rules that it breaks."""
        with self._answering("VerifyPlan", context) as call:
            checked = self._admit(request, call)
            responses: list[pb.VerifyPlanResponse] = list(self._job("verify", checked, call))
            return responses[0]

    def GetHistory(self, request: bytes, context: grpc.ServicerContext) -> pb.GetHistoryResponse:
        """Returns what a plan means for each vehicle and crew member, if it passes the audit."""
        with self._answering("GetHistory", context) as call:
            checked = self._admit(request, call)
            responses: list[pb.GetHistoryResponse] = list(self._job("history", checked, call))
            return responses[0]

    def ExportModel(
        self, request: bytes, context: grpc.ServicerContext
    ) -> Iterator[pb.ExportModelResponse]:
        """Yields a scenario's MILP as the text of a solver's input file, a piece at a time."""
        with self._answering("ExportModel", context) as call:
            pieces = self._job("export", self._admit(request, call), call)
            yield from self._outbox(request, call).every(pieces, self._settings.reader_timeout_s)

    def Explain(
        self, request: bytes, context: grpc.ServicerContext
    ) -> Iterator[pb.ExplainResponse]:
        """Yields a plan's explanation, or its margins, again and again as more is worked out."""
        with self._answering("Explain", context) as call:
            answers = self._job("explain", self._admit(request, call), call, must_end=False)
            yield from self._outbox(request, call).newest(answers)

    def SolveHedge(
        self, request: bytes, context: grpc.ServicerContext
    ) -> Iterator[pb.SolveHedgeResponse]:
        """Plans for several possible futures at once, and yields progress and the best hedge."""
        with self._answering("SolveHedge", context) as call:
            answers = self._job("hedge", self._admit(request, call), call, must_end=False)
            yield from self._outbox(request, call).newest(answers)

    def SolveFront(
        self, request: bytes, context: grpc.ServicerContext
    ) -> Iterator[pb.SolveFrontResponse]:
        """Finds the Pareto front of two measures, and yields progress, each plan and the front."""
        with self._answering("SolveFront", context) as call:
            events = self._trade(self._admit(request, call), call)
            yield from self._outbox(request, call).every(events, self._settings.reader_timeout_s)

    def SolveAlternatives(
        self, request: bytes, context: grpc.ServicerContext
    ) -> Iterator[pb.SolveAlternativesResponse]:
        """Finds plans that differ in architecture, and yields progress, each plan and the list."""
        with self._answering("SolveAlternatives", context) as call:
            events = self._trade(self._admit(request, call), call)
            yield from self._outbox(request, call).every(events, self._settings.reader_timeout_s)

    def GetServerInfo(
        self, request: bytes, context: grpc.ServicerContext
    ) -> pb.GetServerInfoResponse:
        """Returns the server's version, solvers and limits."""
        settings = self._settings
        with self._answering("GetServerInfo", context):
            return pb.GetServerInfoResponse(
                version=__version__,
                solvers=[
                    options_pb2.SOLVER_SCIP,
                    options_pb2.SOLVER_HIGHS,
                    options_pb2.SOLVER_CP_SAT,
                ],
                max_solves=settings.max_solves,
                max_queue=settings.max_queue,
                max_threads=settings.max_threads,
                max_time_s=settings.max_time_s if math.isfinite(settings.max_time_s) else None,
                max_worker_memory_bytes=settings.worker_memory_mb * 2**20,
                max_request_bytes=wire.MAX_REQUEST_BYTES,
                max_arcs=limits.MAX_ARCS,
                max_days=limits.MAX_DAYS,
                max_cycles=limits.MAX_CYCLES,
                max_name_length=limits.MAX_NAME_LENGTH,
                max_entries=limits.MAX_ENTRIES,
            )

    def _answering(
        self, method: str, context: grpc.ServicerContext
    ) -> AbstractContextManager[Call]:
        return answering(method, context, self._metrics, self._tokens)

    def _outbox(self, request: bytes, call: Call) -> Outbox:
        return Outbox(call, self._unread, len(request))

    def _admit(self, request: bytes, call: Call) -> Checked:
        """Validates and returns a request, or raises CallError at once if the solve queue is full.

        The call does not join that queue yet, so that a slow validation keeps no other call out.
        """
        self._dispatcher.solves.check_room()
        return self._dispatcher.check(request, call)

    def _solve(self, checked: Checked, call: Call) -> Generator[pb.SolveResponse, None, None]:
        blank, model = checked.blank, checked.blank.options.model
        call.facts.update(scenario=blank.scenario.name[:100], model=options_pb2.Model.Name(model))
        with self._dispatcher.solves.ticket():
            try:
                with self._dispatcher.job("solve", checked, call) as worker:
                    standing = Standing(blank)
                    yield from relay(worker.messages(), standing)
            except BaseException:
                outcome = "failed" if call.context.is_active() else "cancelled"
                self._metrics.count_solve(model, outcome)
                raise
        if not worker.was_stopped:
            plan = standing.plan(standing.best.termination or plan_pb2.TERMINATION_PRECISION_LIMIT)
        elif self._dispatcher.stopping.is_set():
            plan = standing.plan(plan_pb2.TERMINATION_INTERRUPTED)
        else:
            plan = standing.plan(plan_pb2.TERMINATION_TIME_LIMIT)
        self._metrics.count_plan(plan)
        call.facts.update(
            status=plan_pb2.Status.Name(plan.status), objective=plan.objective, gap=plan.gap
        )
        yield pb.SolveResponse(plan=plan)

    def _trade(self, checked: Checked, call: Call) -> Generator[Any, None, None]:
        """Yields the events of a front or of alternatives, and last the result so far."""
        ending: list[Any] = []
        with (
            self._dispatcher.solves.ticket(),
            self._dispatcher.job("trade", checked, call) as worker,
        ):
            for response, newer_ending in filter(None, worker.messages()):
                ending = newer_ending or ending
                if response:
                    yield response
        if not ending:
            self._dispatcher.check_server()
            raise CallError(grpc.StatusCode.DEADLINE_EXCEEDED, "There was not time to begin.")
        yield from ending

    def _job(
        self, name: str, checked: Checked, call: Call, must_end: bool = True
    ) -> Generator[Any, None, None]:
        """Runs the named job in a worker when the call's turn comes, and yields its messages.

        If time runs out and `must_end` is set, the call fails. If it is not set, the last message
        stands as the answer, however early it was sent.
        """
        with self._dispatcher.solves.ticket(), self._dispatcher.job(name, checked, call) as worker:
            yield from (message for message in worker.messages() if message is not None)
        if worker.was_stopped:
            self._dispatcher.check_server()
        if worker.was_stopped and must_end:
            raise CallError(grpc.StatusCode.DEADLINE_EXCEEDED, "There was not time to finish.")
