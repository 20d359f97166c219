"""The asyncio client, which makes the blocking client's calls from other threads."""

import asyncio
import inspect
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Self, TypeVar, Unpack

from spacelane._base.files import FilePath
from spacelane._input.days import Day
from spacelane._input.load import ScenarioSource
from spacelane._input.measures import Limits, Names
from spacelane._input.options import Options
from spacelane._input.overrides import Overrides
from spacelane._plan import Plan, PlanSource
from spacelane._plan.explanation import Explanation
from spacelane._plan.hedge import Hedge
from spacelane._rpc.settings import Credentials, Servers
from spacelane._sdk.client import Client, Validation
from spacelane._sdk.run import Progress, Run
from spacelane.v1 import solver_pb2 as pb

T = TypeVar("T")


class AsyncRun:
    """A solve that is running in the background, as `AsyncClient.submit` returns it.

    Use `async for` to get each `Progress`. Leaving an `async with` block stops the solve.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._loop = asyncio.get_running_loop()
        self._changed = asyncio.Event()
        run._wake = self._wake

    @property
    def request_id(self) -> str | None:
        """Returns the solve's id in the server's log, or None until the server has ended it."""
        return self._run.request_id

    async def result(self) -> Plan:
        """Waits for the solve to end and returns its plan, or raises the error that ended it."""
        while self._run._outcome is None:
            await self._next_change()
        return self._run.result()

    async def stop(self) -> Plan:
        """Ends the solve now, and returns the best plan found so far."""
        self._run.__exit__()
        return await self.result()

    async def __aiter__(self) -> AsyncIterator[Progress]:
        while self._run._outcome is None or self._run._unread:
            if self._run._unread:
                yield self._run._unread.popleft()
            else:
                await self._next_change()
        self._run.result()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        self._run.__exit__()

    async def _next_change(self) -> None:
        await self._changed.wait()
        self._changed.clear()

    def _wake(self) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(self._changed.set)


class AsyncClient:
    """A client for asyncio, with the same arguments as `Client` and methods to await.

    Cancelling a task that awaits `solve` stops the solve.
    """

    def __init__(
        self,
        server: Servers | None = None,
        *,
        credentials: Credentials | None = None,
        retries: int = 5,
        busy_wait_s: float = 30,
    ) -> None:
        self._client = Client(
            server, credentials=credentials, retries=retries, busy_wait_s=busy_wait_s
        )

    async def solve(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        start: PlanSource | None = None,
        keep_designs: bool = False,
        keep_until: Day | None = None,
        lose: int | str | None = None,
        recover_from: Day | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        **options: Unpack[Options],
    ) -> Plan:
        """Finds the best plan for a scenario, taking the same arguments as `Client.solve`.

        `on_progress` may be a coroutine function. Cancelling the task stops the solve.
        """
        async with await self.submit(
            scenario,
            overrides=overrides,
            start=start,
            keep_designs=keep_designs,
            keep_until=keep_until,
            lose=lose,
            recover_from=recover_from,
            **options,
        ) as run:
            async for progress in run:
                if on_progress and inspect.isawaitable(reply := on_progress(progress)):
                    await reply
            return await run.result()

    async def submit(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        start: PlanSource | None = None,
        keep_designs: bool = False,
        keep_until: Day | None = None,
        lose: int | str | None = None,
        recover_from: Day | None = None,
        **options: Unpack[Options],
    ) -> AsyncRun:
        """Starts a solve in the background, and returns an `AsyncRun` to follow or stop it.

        The arguments are those of `Client.submit`.
        """
        submitting = asyncio.ensure_future(
            asyncio.to_thread(
                lambda: self._client.submit(
                    scenario,
                    overrides=overrides,
                    start=start,
                    keep_designs=keep_designs,
                    keep_until=keep_until,
                    lose=lose,
                    recover_from=recover_from,
                    **options,
                )
            )
        )
        try:
            return AsyncRun(await asyncio.shield(submitting))
        except asyncio.CancelledError:
            # The thread cannot be stopped, so the solve that it starts must be.
            submitting.add_done_callback(_abandon)
            raise

    async def validate(
        self,
        scenario: ScenarioSource,
        *,
        overrides: Overrides | None = None,
        **options: Unpack[Options],
    ) -> Validation:
        """Checks a scenario without solving it, and returns its warnings in a `Validation`.

        If the scenario is not valid, an InvalidInputError lists every fault. The arguments are
        those of `Client.validate`.
        """
        validate = self._client.validate
        return await asyncio.to_thread(lambda: validate(scenario, overrides=overrides, **options))

    async def verify(self, plan: PlanSource | Hedge) -> list[pb.Violation]:
        """Audits a plan and returns the rules that it breaks, or an empty list if it passes.

        `plan` is a Plan, a Hedge, a plan's file or a hedge's folder. For a hedge, the list also
        says where its plans disagree before the known day, and where its totals are wrong. The
        audit checks that a plan can be flown and adds up, not that it is the best.
        """
        return await asyncio.to_thread(self._client.verify, plan)

    async def explain(
        self,
        plan: PlanSource,
        *,
        time_limit_s: float | str | None = None,
        threads: int | str | None = None,
        margins: bool = False,
        on_progress: Callable[[Explanation], object] | None = None,
    ) -> Explanation:
        """Works out why a plan costs what it does, taking the arguments of `Client.explain`.

        `on_progress` is called in another thread. Cancelling the task stops the work.
        """
        return await self._in_thread(
            lambda client: client.explain(
                plan,
                time_limit_s=time_limit_s,
                threads=threads,
                margins=margins,
                on_progress=on_progress,
            )
        )

    async def export(
        self,
        scenario: ScenarioSource,
        path: FilePath,
        *,
        overrides: Overrides | None = None,
        model: str | None = None,
        format: str | None = None,
        objective: str | None = None,
        limits: Limits | None = None,
        without: Names | None = None,
    ) -> None:
        """Writes a scenario's mixed-integer program to a file, for another solver to read.

        The arguments are those of `Client.export`.
        """
        await asyncio.to_thread(
            self._client.export,
            scenario,
            path,
            overrides=overrides,
            model=model,
            format=format,
            objective=objective,
            limits=limits,
            without=without,
        )

    async def server_info(self) -> pb.GetServerInfoResponse:
        """Returns the version, solver back ends and limits of one of the client's servers."""
        return await asyncio.to_thread(self._client.server_info)

    async def close(self) -> None:
        """Closes the client's connections, and ends its private server if it has one."""
        await asyncio.to_thread(self._client.close)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    async def _in_thread(self, work: Callable[[Client], T]) -> T:
        """Runs `work` with a blocking client in another thread, and returns its result.

        A thread cannot be stopped, so cancelling the task cancels the thread's server calls
        instead.
        """
        with self._client._errand() as client:
            return await asyncio.to_thread(work, client)


def _abandon(submitting: asyncio.Future[Run]) -> None:
    """Stops the solve that a `submit` started after its caller had been cancelled."""
    if not submitting.cancelled() and not submitting.exception():
        submitting.result().__exit__()
