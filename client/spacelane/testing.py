"""A real server for tests, on loopback.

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
    """Starts `spacelane serve` with these flags, on free ports. It ends with this process."""

    def __init__(self, *flags: str) -> None:
        self._child = ChildServer(["--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0", *flags])
        addresses = self._child.addresses()
        self.address = addresses["address"]
        self.metrics_address = addresses["metrics_address"]
        self.pid = self._child.process.pid

    def logs(self) -> list[dict[str, Any]]:
        """What it has logged so far."""
        return [json.loads(line) for line in self._child.log().split("\n")[:-1]]

    def close(self) -> None:
        self._child.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


if "pytest" in sys.modules:
    import pytest

    @pytest.fixture(scope="session")
    def spacelane_server() -> Iterator[Server]:
        with Server() as server:
            yield server
