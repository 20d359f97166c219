"""Runs a server as a child process, which ends with this process however that ends."""

import importlib.util
import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import IO, ClassVar

from spacelane._common.platforms import PORTABLE_VARIABLE, detached, is_portable, kill_family
from spacelane._rpc.errors import ServerUnavailableError

# The path of a Unix socket may have about 100 bytes.
_LONGEST_FOLDER = 40
_PRIVATE_QUEUE = 256


def can_serve() -> bool:
    """Returns whether the server package is installed, so that a local server can be started."""
    return importlib.util.find_spec("spacelane_service") is not None


def server_command() -> list[str]:
    """Returns the command that starts a server, or raises an error if none is installed."""
    if not can_serve():
        raise ServerUnavailableError(
            "This is spacelane-client, which has no server of its own. "
            "Give one with --server or SPACELANE_SERVER, or install spacelane."
        )
    return [sys.executable, "-P", "-m", "spacelane_service"]


class ChildServer:
    """A server in a child process, which ends on `close` or when this process ends."""

    _early: ClassVar[list["ChildServer"]] = []

    @classmethod
    def start_early(cls) -> None:
        """Starts a local server in advance for `take` to return.

        The server then loads at the same time as the client.
        """
        cls._early.append(cls())

    @classmethod
    def take(cls) -> "ChildServer":
        """Returns the private server that `start_early` started, or else starts a new one."""
        return cls._early.pop() if cls._early else cls()

    def __init__(self, flags: Sequence[str] | None = None) -> None:
        """Starts a server with the given flags, without waiting for it to listen.

        If `flags` is None, the server is private: its socket or token is in a folder that only this
        user can open.
        """
        command = server_command()
        fits = is_portable() or len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER
        folder = tempfile.mkdtemp(prefix="spacelane-", dir=None if fits else "/tmp")
        self.token = None
        if flags is None:
            flags = [f"--max-queue={_PRIVATE_QUEUE}", "--log-level=error"]
            if is_portable():
                self.token = secrets.token_hex()
                (token_path := Path(folder, "token")).write_text(self.token, "ascii")
                flags += ["--listen=127.0.0.1:0", f"--token-file={token_path}"]
            else:
                flags += [f"--listen=unix:{folder}/socket"]
        self.folder = Path(folder)
        # Windows cannot remove a file that is open, but removes this one once no process has it.
        self._log = tempfile.TemporaryFile("a+b", prefix="spacelane-")  # noqa: SIM115
        inherited = {
            name: value
            for name, value in os.environ.items()
            if name == PORTABLE_VARIABLE or not name.startswith("SPACELANE_")
        }
        self.process = subprocess.Popen(
            [*command, f"--parent-pid={os.getpid()}", f"--scratch={folder}", *flags],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=inherited | {"TMPDIR": folder},
            **detached(),
        )
        self.close = weakref.finalize(self, _end, self.process, folder, self._log, os.getpid())
        self._addresses: dict[str, str] = {}
        self._starting = threading.Lock()

    def log(self) -> str:
        """Returns all that the server has written to its standard error."""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def addresses(self) -> dict[str, str]:
        """Waits until the server listens, and returns the addresses that it announces, by name."""
        with self._starting:
            if not self._addresses:
                assert self.process.stdout
                if not (line := self.process.stdout.readline()):
                    last_words = self.log().strip().split("\n")[-1]
                    raise ServerUnavailableError(f"The server could not start: {last_words}")
                self._addresses = json.loads(line)
        return self._addresses


def _end(process: "subprocess.Popen[bytes]", folder: str, log: IO[bytes], owner_pid: int) -> None:
    """Kills a child server and removes its folder, unless called in a fork of its owner."""
    if os.getpid() != owner_pid:
        return  # A forked copy of the owner is ending.
    if process.returncode is None:
        kill_family(process)
    with process, log:
        shutil.rmtree(folder, ignore_errors=True)
