"""A server that runs as a child of this process, and ends with it however it ends."""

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
    return importlib.util.find_spec("spacelane_service") is not None


def server_command() -> list[str]:
    if not can_serve():
        raise ServerUnavailableError(
            "This is spacelane-client, which has no server of its own. "
            "Give one with --server or SPACELANE_SERVER, or install spacelane."
        )
    return [sys.executable, "-P", "-m", "spacelane_service"]


class ChildServer:
    _early: ClassVar[list["ChildServer"]] = []

    @classmethod
    def start_early(cls) -> None:
        """Starts the next private server now, so that it loads while the client does."""
        cls._early.append(cls())

    @classmethod
    def take(cls) -> "ChildServer":
        return cls._early.pop() if cls._early else cls()

    def __init__(self, flags: Sequence[str] | None = None) -> None:
        """With no flags it is private: its socket or token is in a folder for this user alone."""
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
        """Returns all that it has written to its standard error."""
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def addresses(self) -> dict[str, str]:
        """Waits until it listens."""
        with self._starting:
            if not self._addresses:
                assert self.process.stdout
                if not (line := self.process.stdout.readline()):
                    last_words = self.log().strip().split("\n")[-1]
                    raise ServerUnavailableError(f"The server could not start: {last_words}")
                self._addresses = json.loads(line)
        return self._addresses


def _end(process: "subprocess.Popen[bytes]", folder: str, log: IO[bytes], owner_pid: int) -> None:
    if os.getpid() != owner_pid:
        return  # A forked copy of the owner is ending.
    if process.returncode is None:
        kill_family(process)
    with process, log:
        shutil.rmtree(folder, ignore_errors=True)
