"""Runs one solve, and resumes it on another server if its server is lost."""

import threading
from collections.abc import Callable
from typing import Any

import grpc

from spacelane._common import wire
from spacelane._common.claims import blank_plan
from spacelane._common.formats import marked
from spacelane._common.standing import Standing
from spacelane._rpc.channels import Link
from spacelane._rpc.connection import Connection, Metadata
from spacelane._rpc.errors import ServerError, ServerUnavailableError
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import SolveRequest

_LEAST_TIME_S = 0.1


class SolveCall:
    """One solve's call, which resumes on another server from the best plan if a server is lost."""

    def __init__(
        self, connection: Connection, request: SolveRequest, on_news: Callable[[bool], None]
    ) -> None:
        """Prepares the call, which `run` then makes.

        `on_news` is called after each event from the server, with whether it brought a better plan.
        """
        self.standing = Standing(blank_plan(request.scenario, request.options, request.keep))
        self.request_id: str | None = None
        self._connection, self._request, self._on_news = connection, request, on_news
        self._solved_s = 0.0  # The time already spent on servers that were lost.
        self._was_drained = False
        self._stream: Any = None
        self._stopped = threading.Event()
        connection.watch(self.stop)

    def run(self) -> pb.Plan:
        """Runs the solve to its end, and returns the final plan.

        If the solve is stopped, or its server shuts down and no other takes over, the result is the
        best plan so far.
        """
        try:
            return self._connection.call(self._attempt, self._stopped)
        except ServerError:
            if self._stopped.is_set() or self._was_drained:
                return self.best_so_far()
            raise

    def stop(self) -> None:
        """Cancels the solve from any thread, so that `run` returns the best plan so far."""
        self._stopped.set()
        if self._stream is not None:
            self._stream.cancel()

    def best_so_far(
        self, termination: pb.Termination.ValueType = pb.TERMINATION_INTERRUPTED
    ) -> pb.Plan:
        """Returns the best plan and bound received so far, marked with why the solve ended."""
        plan = self.standing.plan(termination)
        if self._request.options.HasField("time_limit_s"):
            plan.options.time_limit_s = self._request.options.time_limit_s
        return plan

    def _attempt(self, link: Link, metadata: Metadata) -> pb.Plan:
        is_resumed, final, elapsed_s = self._solved_s > 0, None, 0.0
        self._stream = link.stub.Solve(self._next_request(), metadata=metadata)
        if self._stopped.is_set():
            self._stream.cancel()
        try:
            for event in self._stream:
                is_better = self.standing.hear(event)
                elapsed_s = max(elapsed_s, event.progress.elapsed_s, event.plan.elapsed_s)
                if event.HasField("plan"):
                    final = event.plan
                self._on_news(is_better)
        except grpc.RpcError:
            if self._stopped.is_set():
                return self.best_so_far()
            if final is None:
                raise
        finally:
            self._solved_s += elapsed_s
        self.request_id = dict(self._stream.trailing_metadata() or ()).get(wire.REQUEST_ID_KEY)
        if final is None:
            raise ServerUnavailableError(f"{link.address} ended the call without a plan.")
        if final.termination == pb.TERMINATION_INTERRUPTED:
            self._was_drained = True
            raise ServerUnavailableError(f"{link.address} shut down.")
        return self.best_so_far(final.termination) if is_resumed else final

    def _next_request(self) -> SolveRequest:
        """Returns the request for the next server, with the time left and the best plan so far."""
        request = SolveRequest()
        request.CopyFrom(self._request)
        request.options.CopyFrom(marked(request.scenario, request.options, request.keep))
        if request.options.time_limit_s > 0 and self._solved_s:
            left_s = request.options.time_limit_s - self._solved_s
            request.options.time_limit_s = max(left_s, _LEAST_TIME_S)
        if self.standing.objective is not None and not request.keep.HasField("upset"):
            set_start(request, self.standing.best)
        return request


def set_start(request: SolveRequest, plan: pb.Plan) -> None:
    """Puts a plan into a solve request, as the plan that the search tries first.

    Only the parts that a server reads from a start are copied, which keeps the request small. If it
    is still too large, the flights and stocks are dropped. A recovery reads far more of its start.
    """
    start = request.start
    if request.keep.HasField("upset"):
        start.CopyFrom(plan)
        del start.stocks[:], start.charges[:], start.deliveries[:], start.history[:]
        return
    start.CopyFrom(pb.Plan(format_version=1, designs=plan.designs))  # Any server may try a hint.
    start.options.model = plan.options.model
    start.scenario.calendar.CopyFrom(plan.scenario.calendar)
    for mission in plan.scenario.missions:
        start.scenario.missions.add(name=mission.name, every_days=mission.every_days)
    start.missions.extend(plan.missions)
    start.flights.extend(plan.flights)
    start.stocks.extend(plan.stocks)
    start.purchases.extend(plan.purchases)
    start.shortfalls.extend(plan.shortfalls)
    if request.ByteSize() > wire.MAX_REQUEST_BYTES:
        del start.stocks[:], start.flights[:]
