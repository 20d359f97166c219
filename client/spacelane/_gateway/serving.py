"""Serves the HTTP gateway until a signal stops it, and then lets running requests finish."""

import asyncio
import math
import socket
import time
from types import FrameType

import uvicorn
from starlette.applications import Starlette

_LAST_WORDS_S = 4  # time for cancelled calls to send their answers
_POLL_S = 0.1


class DrainingServer(uvicorn.Server):
    """An HTTP server that, on shutdown, gives running calls `grace_s` seconds to finish.

    After that, each call is made to answer with the best result that it has.
    """

    def __init__(self, app: Starlette, grace_s: float) -> None:
        # An access log would hold the callers' overrides.
        super().__init__(
            uvicorn.Config(
                app,
                log_level="warning",
                access_log=False,
                timeout_graceful_shutdown=math.ceil(grace_s + _LAST_WORDS_S),
            )
        )
        self._app, self._grace_s = app, grace_s

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Starts the shutdown on a first signal, and ends the grace period on a second.

        A second signal does the same to the gRPC server.
        """
        if self.should_exit:
            self._grace_s = 0
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        calling_off = asyncio.create_task(self._call_off_after_grace())
        try:
            await super().shutdown(sockets)
        finally:
            calling_off.cancel()

    async def _call_off_after_grace(self) -> None:
        started_s = time.monotonic()
        while True:  # A request whose body was still coming may begin its work late.
            if time.monotonic() >= started_s + self._grace_s:
                self._app.state.call_off()
            await asyncio.sleep(_POLL_S)
