"""The public clients, which add the studies and the report to the basic clients' methods."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial, update_wrapper, wraps
from typing import Any, Generic, ParamSpec, TypeVar

import spacelane
from spacelane._sdk import async_client, client

P = ParamSpec("P")
T = TypeVar("T")


class _Call(Generic[P, T]):
    """A descriptor that makes a package function a method, by passing the client as `server`.

    The function is looked up only when it is used, as pandas and matplotlib take long to load.
    """

    def __init__(self, function: Callable[[], Callable[P, T]]) -> None:
        self._function = function

    def __get__(self, owner: client.Client | None, kind: object = None) -> Callable[P, T]:
        function: Any = self._function()
        return update_wrapper(partial(function, server=owner), function)


class _AsyncCall(Generic[P, T]):
    """A descriptor that makes a package function an async method, which runs in another thread."""

    def __init__(self, function: Callable[[], Callable[P, T]]) -> None:
        self._function = function

    def __get__(self, owner: Any, kind: object = None) -> Callable[P, Coroutine[Any, Any, T]]:
        function: Any = self._function()

        @wraps(function)
        async def call(*values: P.args, **named: P.kwargs) -> T:
            result: T = await owner._in_thread(lambda own: function(*values, server=own, **named))
            return result

        return call


class Client(client.Client):
    """The blocking client, with the studies and the report as methods too."""

    __doc__ = client.Client.__doc__

    hedge = _Call(lambda: spacelane.hedge)
    sweep = _Call(lambda: spacelane.sweep)
    compare = _Call(lambda: spacelane.compare)
    risk = _Call(lambda: spacelane.risk)
    front = _Call(lambda: spacelane.front)
    alternatives = _Call(lambda: spacelane.alternatives)
    write_report = _Call(lambda: spacelane.write_report)


class AsyncClient(async_client.AsyncClient):
    """A client for asyncio, with the same arguments and methods as `Client`.

    Await each method. Cancelling the task that awaits a solve, an explanation or a study stops that
    work. Use the client in an `async with` block, or await `close` when you are done.
    """

    hedge = _AsyncCall(lambda: spacelane.hedge)
    sweep = _AsyncCall(lambda: spacelane.sweep)
    compare = _AsyncCall(lambda: spacelane.compare)
    risk = _AsyncCall(lambda: spacelane.risk)
    front = _AsyncCall(lambda: spacelane.front)
    alternatives = _AsyncCall(lambda: spacelane.alternatives)
    write_report = _AsyncCall(lambda: spacelane.write_report)
