"""Builds the gateway's HTTP application, and answers its requests.

Each request is worked on in a thread, and ends if its caller hangs up.
"""

import asyncio
import json
import logging
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from spacelane._base.errors import SpacelaneError
from spacelane._gateway import guards, openapi, problems
from spacelane._gateway.operations import OPERATIONS, Call, Operation, Reply
from spacelane._gateway.problems import ProblemError, problem_of
from spacelane._rpc.errors import ServerError
from spacelane._sdk.client import Client

_log = logging.getLogger(__name__)

_MOST_CALLS, _MOST_UNREAD, _BODY_S = 64, 100, 60
_HUNG_UP = 499
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    "Cache-Control": "no-store",
}

Event = str | Reply | ProblemError | None
"""A message about a running request: progress as JSON, its reply or its error.

None means that the caller has hung up.
"""


def build_app(client: Client, is_on_loopback: bool) -> Starlette:
    """Returns the gateway's HTTP application, which passes requests on through `client`.

    With `is_on_loopback`, it refuses requests addressed to a host name that is not local. Calling
    its `state.call_off` ends every running call with the result that the call has so far.
    """
    gateway, document = _Gateway(client, is_on_loopback), openapi.document()

    async def answer(data: object, request: Request) -> Response:
        return JSONResponse(data)

    async def no_such_path(request: Request, error: Exception) -> Response:
        assert isinstance(error, HTTPException)
        response = _refusal(ProblemError(error.status_code, "/openapi.json lists the calls."))
        response.headers.update(error.headers or {})
        return response

    routes = [Route(o.path, partial(gateway.serve, o), methods=["POST"]) for o in OPERATIONS]
    routes.append(Route("/openapi.json", partial(answer, document)))
    routes.append(Route("/healthz", partial(answer, {"status": "ok"})))
    app = Starlette(routes=routes, exception_handlers={HTTPException: no_such_path})
    app.router.redirect_slashes = False
    app.state.call_off = gateway.call_off
    return app


class _Gateway:
    """Runs the gateway's operations in threads, with a limit on how many run at once."""

    def __init__(self, client: Client, is_on_loopback: bool) -> None:
        self._client, self._is_on_loopback = client, is_on_loopback
        self._threads, self._calls = ThreadPoolExecutor(_MOST_CALLS), 0
        self._errands: set[Client] = set()

    def call_off(self) -> None:
        for errand in self._errands:
            errand.close()

    async def serve(self, operation: Operation, request: Request) -> Response:
        if self._calls >= _MOST_CALLS:
            return _refusal(ProblemError(429, "The gateway is full. Try again."))
        self._calls += 1
        try:
            guards.check_origin(request, self._is_on_loopback)
            client = self._client._errand(guards.authorization_of(request))
            given = guards.parameters_of(request, operation)
            body = await asyncio.wait_for(guards.body_of(request, operation), _BODY_S)
        except (ProblemError, SpacelaneError, ClientDisconnect, TimeoutError) as error:
            self._calls -= 1
            return _refusal(_as_problem(error))
        loop, events = asyncio.get_running_loop(), asyncio.Queue[Event]()
        accept = request.headers.get("accept", "")
        streams = bool(operation.last_event) and openapi.EVENTS in accept

        def tell(progress: str) -> None:
            if streams and events.qsize() < _MOST_UNREAD:
                with suppress(RuntimeError):  # The loop has closed.
                    loop.call_soon_threadsafe(events.put_nowait, progress)

        def end(work: asyncio.Future[Reply | ProblemError]) -> None:
            self._calls -= 1
            self._errands.remove(client)
            events.put_nowait(work.result())

        self._errands.add(client)
        call = Call(client, body, given, accept, tell)
        loop.run_in_executor(self._threads, _outcome, operation.run, call).add_done_callback(end)
        # What fails before there is any progress still gets its own status.
        first = await _unless_hung_up(request, events, client)
        if isinstance(first, ProblemError):
            return _refusal(first)
        if streams and first is not None:
            lines = _stream(first, events, operation.last_event, client)
            headers = _HEADERS | {"X-Accel-Buffering": "no"}
            return StreamingResponse(lines, headers=headers, media_type=openapi.EVENTS)
        if isinstance(first, Reply):
            return Response(first.content, headers=_HEADERS, media_type=first.media_type)
        return Response(status_code=_HUNG_UP)


def _outcome(run: Callable[[Call], Reply], call: Call) -> Reply | ProblemError:
    """Runs an operation and returns its reply, or the HTTP error for what it raised."""
    try:
        return run(call)
    except Exception as error:
        if isinstance(error, ServerError) and call.is_called_off:
            return ProblemError(503, "The gateway is shutting down. Try again.")
        return _as_problem(error)


async def _unless_hung_up(request: Request, events: asyncio.Queue[Event], client: Client) -> Event:
    """Waits for a request's next event from the queue, and returns it.

    If the HTTP caller hangs up first, this closes `client` and returns None.
    """

    async def listen() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        events.put_nowait(None)

    listening, event = asyncio.create_task(listen()), None
    try:
        return (event := await events.get())
    finally:
        listening.cancel()
        if event is None:
            client.close()


async def _stream(
    event: Event, events: asyncio.Queue[Event], last_name: str, client: Client
) -> AsyncIterator[str]:
    """Yields a request's progress, and then its result or error, as server-sent events.

    `last_name` names the event that holds the result. Starlette cancels this generator when the
    caller hangs up.
    """

    def lines(name: str, data: str | bytes) -> str:
        return f"event: {name}\ndata: {json.dumps(json.loads(data))}\n\n"

    with client:
        while isinstance(event, str):
            yield lines("progress", event)
            event = await events.get()
        if isinstance(event, Reply):
            yield lines(last_name, event.content)
        elif event:
            yield lines("error", json.dumps(event.data))


def _as_problem(error: Exception) -> ProblemError:
    """Returns the HTTP error for any exception, logging the gateway's or a server's failures."""
    if isinstance(error, ProblemError):
        return error
    if isinstance(error, SpacelaneError):
        if (problem := problem_of(error)).status.value >= 500:
            _log.error("A server failed a request (%s): %r", problem.request_id or "-", str(error))
        return problem
    if isinstance(error, ClientDisconnect | TimeoutError):
        return ProblemError(408, f"The body did not come within {_BODY_S} s. Send it again.")
    _log.error("A request failed.", exc_info=error)
    return ProblemError(500, "The gateway failed. See its log.")


def _refusal(problem: ProblemError) -> Response:
    """Returns the HTTP response that reports an error as problem details."""
    headers = _HEADERS | problem.headers
    return Response(json.dumps(problem.data), problem.status, headers, problems.MEDIA_TYPE)
