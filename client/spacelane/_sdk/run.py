"""A solve that runs in the background, and its reports of progress."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from spacelane._base.errors import InvalidInputError
from spacelane._input.draft import Draft
from spacelane._plan import Plan
from spacelane._rpc.connection import Connection
from spacelane._rpc.errors import ServerError
from spacelane._rpc.solve_call import SolveCall
from spacelane.v1.plan_pb2 import TERMINATION_UNSPECIFIED, ModelSize
from spacelane.v1.solver_pb2 import SolveRequest

_MOST_UNREAD = 100


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve, reported with each better plan and about every second."""

    elapsed_s: float
    """The time since the solve began, in seconds."""
    objective: float | None
    """The value being minimised, for the best plan so far, or None before the first plan."""
    bound: float
    """The proven lower bound: no plan has a smaller objective than this."""
    gap: float | None
    """The fraction (objective - bound) / objective, or None before the first plan."""
    improved: bool
    """Whether this report brings a better plan than the report before."""
    best_plan: Plan | None
    """The best plan so far, already audited, or None before the first plan."""
    model_size: ModelSize
    """The counts of the model's arcs, variables and constraints, once it is built."""
    reason: str = ""
    """Why the scenario has no plan, as far as is known while cures are still being looked for."""


class Run:
    """A solve that is running in the background, as `Client.submit` returns it.

    Iterate over it to get each `Progress`. Leaving a `with` block stops the solve.
    """

    def __init__(self, connection: Connection, request: SolveRequest, draft: Draft) -> None:
        self._draft = draft
        self._call = SolveCall(connection, request, self._on_news)
        self._unread: deque[Progress] = deque(maxlen=_MOST_UNREAD)
        self._best: Plan | None = None
        self._outcome: Plan | Exception | None = None
        self._changed = threading.Condition()
        self._wake: Callable[[], object] = lambda: None
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def request_id(self) -> str | None:
        """Returns the solve's id in the server's log, or None until the server has ended it."""
        return self._call.request_id

    def result(self) -> Plan:
        """Waits for the solve to end and returns its plan, or raises the error that ended it."""
        with self._changed:
            self._changed.wait_for(lambda: self._outcome is not None)
        if isinstance(self._outcome, Plan):
            return self._outcome
        raise self._outcome  # type: ignore[misc]

    def stop(self) -> Plan:
        """Ends the solve now, and returns the best plan found so far."""
        self._call.stop()
        return self.result()

    def __iter__(self) -> Iterator[Progress]:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._unread or self._outcome is not None)
            if not self._unread:
                self.result()
                return
            yield self._unread.popleft()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._call.stop()

    def _on_news(self, is_better: bool) -> None:
        standing = self._call.standing
        if is_better:
            self._best = Plan(self._call.best_so_far(TERMINATION_UNSPECIFIED))
        now = standing.progress()
        self._unread.append(
            Progress(
                elapsed_s=now.elapsed_s,
                objective=standing.objective,
                bound=now.bound,
                gap=now.gap if now.HasField("gap") else None,
                improved=is_better,
                best_plan=self._best,
                model_size=standing.model_size,
                reason=now.reason,
            )
        )
        self._notify()

    def _work(self) -> None:
        try:
            plan = self._call.run()
            for warning in self._draft.warnings:
                plan.warnings.add(field=warning.field, description=warning.description)
            self._outcome = Plan(plan)
        except InvalidInputError as error:
            self._outcome = self._draft.with_server_faults(error.faults)
        except Exception as error:
            if isinstance(error, ServerError) and self._best:
                error.best_plan = Plan(self._call.best_so_far())
            self._outcome = error
        self._notify()

    def _notify(self) -> None:
        with self._changed:
            self._changed.notify_all()
        self._wake()
