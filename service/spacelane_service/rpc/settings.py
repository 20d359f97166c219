"""Reads the server's settings from its flags and from SPACELANE_* environment variables."""

import argparse
import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacelane._common.addresses import is_local, split_address
from spacelane_service.workers.resources import usable_cores, usable_memory_bytes

_WORKERS_SHARE = 0.8  # of the memory, for solves and checks together
_CHECKS, _CHECK_MB, _CHECK_SHARE = 2, 400, 0.15
_LOG_LEVELS = ("debug", "info", "warning", "error")


class SettingsError(Exception):
    """Says that the server cannot use a setting, such as an unreadable file or a port in use."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Holds the server's settings, with a field for each flag of `spacelane serve`."""

    listen: str
    metrics_listen: str | None
    health_listen: str | None
    max_solves: int
    max_queue: int
    max_threads: int
    max_time_s: float
    worker_memory_mb: int
    worker_timeout_s: float
    max_check_s: float
    check_memory_mb: int
    reader_timeout_s: float
    grace_s: float
    max_connection_age_s: float
    tls_cert: Path | None
    tls_key: Path | None
    tls_client_ca: Path | None
    token_file: Path | None
    allow_unauthenticated: bool
    log_level: str
    parent_pid: int | None
    scratch: Path | None


def parse_settings(argv: Sequence[str]) -> Settings:
    """Returns the settings from flags, environment variables and defaults, or exits if invalid."""
    parser = build_parser()
    values = vars(parser.parse_args(argv))
    if values["max_queue"] is None:
        values["max_queue"] = 2 * values["max_solves"]
    memory_mb = usable_memory_bytes() / 2**20
    if values["check_memory_mb"] is None:
        values["check_memory_mb"] = int(min(_CHECK_MB, _CHECK_SHARE * memory_mb))
    if values["worker_memory_mb"] is None:
        solves_mb = _WORKERS_SHARE * memory_mb
        if not values["parent_pid"]:  # A private server's one user may give it all to one solve.
            solves_mb = (solves_mb - _CHECKS * values["check_memory_mb"]) / values["max_solves"]
        if solves_mb < 1:
            parser.error("Checks would leave no memory for solves. Lower --check-memory-mb.")
        values["worker_memory_mb"] = int(solves_mb)
    settings = Settings(**values)
    if bool(settings.tls_cert) != bool(settings.tls_key):
        parser.error("--tls-cert and --tls-key go together. Give both.")
    if settings.tls_client_ca and not settings.tls_cert:
        parser.error("--tls-client-ca needs TLS. Give --tls-cert and --tls-key too.")
    is_guarded = settings.token_file or settings.tls_client_ca or settings.allow_unauthenticated
    if not is_guarded and not is_local(settings.listen):
        parser.error(
            f"Anyone who can reach {settings.listen} could use this server. Give --token-file or "
            "--tls-client-ca, or accept that with --allow-unauthenticated."
        )
    return settings


def variable_of(flag: str) -> str:
    """Returns the name of the environment variable that stands for a flag."""
    return "SPACELANE_" + flag.removeprefix("--").replace("-", "_").upper()


def build_parser() -> argparse.ArgumentParser:
    """Returns the parser of `spacelane serve`, with defaults taken from the environment."""
    parser = argparse.ArgumentParser(
        prog="spacelane serve",
        description="Run a Spacelane server, which solves scenarios for clients over gRPC. "
        "Each flag can also be set by an environment variable, such as SPACELANE_MAX_SOLVES for "
        "--max-solves. If both are given, the flag wins.",
        allow_abbrev=False,
    )

    def add(
        flag: str, kind: Any, metavar: str, text: str, default: Any = None, **more: Any
    ) -> None:
        # argparse converts and checks a default that is a string, as it would the flag's value.
        value = os.environ.get(variable_of(flag)) or default
        parser.add_argument(flag, type=kind, metavar=metavar, default=value, help=text, **more)

    cores, count, seconds = usable_cores(), _at_least(int, 1), _at_least(float, 0.001)
    where = "HOST:PORT"
    add(
        "--listen",
        _address,
        where,
        "the address to serve gRPC calls on, or unix:PATH (default: 127.0.0.1:50051)",
        "127.0.0.1:50051",
    )
    add(
        "--metrics-listen",
        _tcp_address,
        where,
        "the address to serve Prometheus metrics on, over plain HTTP (default: none)",
    )
    add(
        "--health-listen",
        _address,
        where,
        "a second address that serves only health checks, without TLS (default: none)",
    )
    add(
        "--max-solves",
        count,
        "N",
        "how many solves or other jobs may run at once (default: the number of cores)",
        cores,
    )
    add(
        "--max-queue",
        _at_least(int, 0),
        "N",
        "how many more jobs may wait for their turn (default: twice --max-solves)",
    )
    add(
        "--max-threads",
        count,
        "N",
        "the most cores that one solve may use (default: all of them)",
        cores,
    )
    add(
        "--max-time-s",
        seconds,
        "S",
        "the longest solve allowed, in seconds; a request with a longer time limit is refused "
        "(default: no limit)",
        math.inf,
    )
    add(
        "--worker-memory-mb",
        count,
        "MB",
        "the most memory that one solve may use (default: an equal share for each of "
        "--max-solves, out of 80%% of the machine's memory minus twice --check-memory-mb)",
    )
    add(
        "--worker-timeout-s",
        seconds,
        "S",
        "kill a worker process that gives no sign of life for this many seconds (default: 60)",
        60.0,
    )
    add(
        "--max-check-s",
        seconds,
        "S",
        "the most seconds that checking a request for faults may take (default: 30)",
        30.0,
    )
    add(
        "--check-memory-mb",
        count,
        "MB",
        "the most memory that checking one request may use (default: 400, or 15%% of the memory "
        "if that is less)",
    )
    add(
        "--reader-timeout-s",
        seconds,
        "S",
        "abort the export of a model if its caller stops reading for this many seconds (default: "
        "20)",
        20.0,
    )
    add(
        "--grace-s",
        _at_least(float, 0),
        "S",
        "how many seconds running solves get to finish after SIGTERM or Ctrl-C (default: 25)",
        25.0,
    )
    add(
        "--max-connection-age-s",
        seconds,
        "S",
        "make clients reconnect after this many seconds, so that they find new servers; running "
        "calls go on (default: 60)",
        60.0,
    )
    add("--tls-cert", Path, "FILE", "serve over TLS with the certificate chain in this PEM file")
    add("--tls-key", Path, "FILE", "the PEM file with the private key of --tls-cert")
    add(
        "--tls-client-ca",
        Path,
        "FILE",
        "require client certificates signed by an authority in this PEM file",
    )
    add(
        "--token-file",
        Path,
        "FILE",
        "require callers to send a bearer token from this file, which has one on each line",
    )
    open_to_all = "let other machines call the server with no token or client certificate"
    add("--allow-unauthenticated", _truth, "BOOL", open_to_all, False, nargs="?", const=True)
    add(
        "--log-level",
        _log_level,
        "LEVEL",
        f"the least severe level to log: {', '.join(_LOG_LEVELS)} (default: info)",
        "info",
    )
    # A client's own server says on standard output when it is ready, and ends with its parent.
    parser.add_argument("--parent-pid", type=int, help=argparse.SUPPRESS)
    parser.add_argument("--scratch", type=Path, help=argparse.SUPPRESS)
    return parser


def _at_least(kind: Callable[[str], float], least: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        try:
            if least <= (value := kind(text)) <= 1e7:
                return value
        except ValueError:
            pass
        noun = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"{text!r} is not {noun} from {least:g} to 10000000.")

    return number


def _address(text: str) -> str:
    return text if text.startswith("unix:") else _tcp_address(text)


def _tcp_address(text: str) -> str:
    try:
        split_address(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _truth(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "0", "false", "no"):
        raise argparse.ArgumentTypeError(f"{text!r} is neither true nor false.")
    return text.lower() in ("1", "true", "yes")


def _log_level(text: str) -> str:
    if text.lower() not in _LOG_LEVELS:
        raise argparse.ArgumentTypeError(f"Use one of: {', '.join(_LOG_LEVELS)}.")
    return text.lower()
