"""Defines the code that runs inside a worker process, and the messages to and from the server."""

import importlib
import os
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, MutableMapping
from contextlib import suppress
from enum import Enum, auto
from typing import Any, NamedTuple, NoReturn, Protocol

import structlog

from spacelane._common.platforms import give_way
from spacelane_service.deadline import Deadline

_PULSE_S = 0.25
_SWITCH_S = 0.0005  # A solver that calls back waits this long for any thread that is in Python.


class Pipe(Protocol):
    """An end of a `multiprocessing` pipe, whose class differs by platform."""

    def send(self, obj: Any) -> None:
        """Pickles an object and sends it to the other end."""

    def recv(self) -> Any:
        """Waits for the next object from the other end, and returns it."""

    def send_bytes(self, buf: bytes) -> None:
        """Sends bytes to the other end, without pickling them."""

    def recv_bytes(self) -> bytes:
        """Waits for the next bytes from the other end, and returns them."""

    def poll(self, timeout: float = 0) -> bool:
        """Returns whether there is something to read, waiting up to `timeout` seconds for it."""

    def close(self) -> None:
        """Closes this end of the pipe."""


class Order(NamedTuple):
    """The server's instruction to a worker: which job to run, and on which serialised request."""

    job: str  # a module of spacelane_service.jobs
    kind: str  # the name of the request's message
    request: bytes
    more: tuple[object, ...] = ()  # the job's arguments after request, deadline and emit


class Report(Enum):
    """The kinds of message that a worker sends to the server, each along with a payload."""

    READY = auto()
    PULSE = auto()
    MESSAGE = auto()
    LOG = auto()  # a level and an event, for the server's log
    DONE = auto()
    INVALID = auto()
    FAILED = auto()


def load(server: Pipe, job: str) -> None:
    """Imports a job's module in a new process, and tells the server that it is ready or why not.

    It also makes the process ignore SIGINT and SIGTERM, and discards whatever it prints.
    """
    # A signal to the whole process group is for the server, which decides when workers end.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    # Solvers print what would corrupt the server's JSON log.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        importlib.import_module(f"spacelane_service.jobs.{job}")
    except Exception:
        server.send((Report.FAILED, traceback.format_exc()))
        os._exit(1)
    server.send((Report.READY, os.getpid()))


def work(server: Pipe, job: str) -> NoReturn:
    """Runs a worker process, doing the jobs it is sent until it is killed or the server exits."""
    sending, busy = threading.Lock(), threading.Event()

    def send(kind: Report, payload: object = None) -> None:
        with sending:
            server.send((kind, payload))

    def keep_pulse() -> None:
        with suppress(OSError):
            while busy.wait():
                time.sleep(_PULSE_S)
                send(Report.PULSE)
        os._exit(1)

    def forward(_: object, level: str, event: MutableMapping[str, Any]) -> NoReturn:
        send(Report.LOG, (level, dict(event)))
        raise structlog.DropEvent

    try:
        structlog.configure(processors=[forward])
        give_way()
        sys.setswitchinterval(_SWITCH_S)
        load(server, job)
        threading.Thread(target=keep_pulse, daemon=True).start()
        while True:
            order, deadline, tempfile.tempdir = server.recv()
            order = order._replace(request=server.recv_bytes())
            busy.set()
            send(*_carry_out(order, deadline, lambda message: send(Report.MESSAGE, message)))
            busy.clear()
    finally:
        os._exit(1)


def _carry_out(
    order: Order, deadline: Deadline, emit: Callable[[object], None]
) -> tuple[Report, object]:
    # Not at the top, as the server imports this module before it starts the first worker.
    from google.protobuf.message import DecodeError

    from spacelane.v1 import solver_pb2
    from spacelane_service.checks.faults import InvalidRequestError

    try:
        request = getattr(solver_pb2, order.kind).FromString(order.request)
    except DecodeError:
        return Report.INVALID, [("request", f"This is not a valid {order.kind}. See solver.proto.")]
    try:
        run = importlib.import_module(f"spacelane_service.jobs.{order.job}").run
        run(request, deadline, emit, *order.more)
    except InvalidRequestError as error:
        return Report.INVALID, error.faults
    except Exception:
        return Report.FAILED, traceback.format_exc()
    return Report.DONE, None
