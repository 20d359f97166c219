"""Solves a study's cases side by side, and saves each answer as it comes."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from spacelane._base.errors import InvalidInputError, PassingFileError
from spacelane._plan import Plan
from spacelane._rpc.errors import (
    AuthenticationError,
    ServerBusyError,
    ServerError,
    ServerUnavailableError,
)
from spacelane._sdk.client import Client
from spacelane._sdk.run import Run
from spacelane._study.cases import Case, Request
from spacelane._study.folder import Folder
from spacelane.v1.solver_pb2 import DIAGNOSIS_DEPTH_REASON

_POLL_S = 0.5

Take = Callable[[Callable[[], bool]], Case | None]
"""A function that returns the next case to solve, or None if there will be no more.

It may wait for other cases to end, but must return once the function that it is given is true.
"""


class Runner:
    """Solves cases side by side on the servers, and saves each result in the study's folder."""

    def __init__(
        self,
        client: Client,
        folder: Folder,
        request_of: Callable[[Case], Request],
        on_done: Callable[[Case], object],
        start_of: Callable[[Case], Plan | None],
        keeps_unfinished: bool = False,
    ) -> None:
        """Sets up a runner that solves cases through `client` and saves them in `folder`.

        `request_of` gives a case's request, `start_of` gives its warm start, and `on_done` is
        called when it ends. With `keeps_unfinished`, a case that is interrupted saves the best plan
        that it has found.
        """
        self._client, self._folder, self._request_of = client, folder, request_of
        self._on_done, self._start_of, self._keeps_unfinished = on_done, start_of, keeps_unfinished
        self._running: set[Run] = set()
        self._is_stopped = False
        self._lock = threading.Lock()

    def run(self, cases: Sequence[Case], jobs: int, threads: int) -> None:
        """Solves the cases, `jobs` at a time, with `threads` each unless their options differ.

        A case that fails is saved as a failure. An error that every case would meet, such as a lost
        server, stops all the solves and is raised.
        """
        waiting = deque(cases)

        def take(is_stopped: Callable[[], bool]) -> Case | None:
            with self._lock:
                return waiting.popleft() if waiting else None

        self.follow(take, jobs, threads)

    def follow(self, take: Take, jobs: int, threads: int) -> None:
        """Solves cases as `run` does, but asks `take` for each, so they may follow answers."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                workers = {pool.submit(self._work, take, threads) for _ in range(jobs)}
                while workers:
                    ended, workers = wait(workers, _POLL_S, FIRST_EXCEPTION)
                    for worker in ended:
                        worker.result()
                    self._folder.merge_if_due()
            except BaseException:
                self._stop()
                raise

    def _work(self, take: Take, threads: int) -> None:
        again = None
        while not self._is_stopped and (case := again or take(lambda: self._is_stopped)):
            again = None
            try:
                plan = self._solve(case, threads)
            except ServerBusyError:
                again = case
                continue
            except (ServerUnavailableError, AuthenticationError, PassingFileError):
                raise  # It is no fault of this case, and every other would meet it too.
            except (ServerError, InvalidInputError) as error:
                self._folder.save_failure(case.id, str(error))
            else:
                if self._is_stopped and plan.termination == "interrupted":
                    if self._keeps_unfinished and plan.objective is not None:
                        self._folder.save_plan(case.id, plan)
                    return
                self._file(case, plan)
            self._on_done(case)

    def _solve(self, case: Case, threads: int) -> Plan:
        draft, options, _, keep, _ = self._request_of(case)
        options["threads"] = options.get("threads") or threads
        start = self._start_of(case)
        with self._client._submit(draft, options, start, keep, DIAGNOSIS_DEPTH_REASON) as run:
            with self._lock:
                self._running.add(run)
            try:
                return run.stop() if self._is_stopped else run.result()
            finally:
                with self._lock:
                    self._running.remove(run)

    def _file(self, case: Case, plan: Plan) -> None:
        if plan.termination == "interrupted":
            raise ServerUnavailableError("The server shut down, and no other server answers.")
        self._folder.save_plan(case.id, plan)

    def _stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            for run in self._running:
                run.__exit__()
