"""Runs a real Spacelane server on the loopback address, for your own tests.

    with spacelane.testing.Server("--max-solves=1") as server, Client(server.address) as client:
        ...

With pytest, put `pytest_plugins = ["spacelane.testing"]` in conftest.py, and take the
`spacelane_server` fixture.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any, Self

from spacelane._rpc.child import ChildServer

__all__ = ["Server"]


class Server:
    """A real server for tests, which runs on free local ports until it is closed.

    `flags` are those of `spacelane serve`, such as `"--max-solves=1"`. Give `address` to a client
    as its server. `metrics_address` is where the metrics are served, and `pid` is the server's
    process id. The server ends with this process at the latest.
    """

    def __init__(self, *flags: str) -> None:
        self._child = ChildServer(["--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0", *flags])
        addresses = self._child.addresses()
        self.address = addresses["address"]
        self.metrics_address = addresses["metrics_address"]
        self.pid = self._child.process.pid

    def logs(self) -> list[dict[str, Any]]:
        """Returns the records that the server has logged so far, each as a dict."""
        return [json.loads(line) for line in self._child.log().split("\n")[:-1]]

    def close(self) -> None:
        """Kills the server and removes its temporary files, as leaving a `with` block does."""
        self._child.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


if "pytest" in sys.modules:
    import pytest

    @pytest.fixture(scope="session")
    def spacelane_server() -> Iterator[Server]:
        """Yields a running Server that all the tests of a pytest run share."""
        with Server() as server:
            yield server
