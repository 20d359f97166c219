"""Runs the gRPC server: binds its ports, serves calls, and drains them when told to stop."""

import gc
import itertools
import json
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import grpc
import structlog
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from prometheus_client import start_http_server

from spacelane._common import wire
from spacelane._common.addresses import is_local, split_address
from spacelane._common.version import __version__
from spacelane_service.deadline import Deadline
from spacelane_service.rpc.calls import SERVICE
from spacelane_service.rpc.dispatcher import Dispatcher
from spacelane_service.rpc.failures import CallError
from spacelane_service.rpc.lobby import AwaitRequests, Lobby
from spacelane_service.rpc.metrics import Metrics
from spacelane_service.rpc.servicer import Servicer
from spacelane_service.rpc.settings import Settings, SettingsError
from spacelane_service.rpc.tls import tls_credentials
from spacelane_service.workers.pool import Pool
from spacelane_service.workers.resources import return_large_buffers

_MOST_UNSENT = 128  # calls whose requests have not come
_TEND_S = 1.0
_SPARE_THREADS = 16  # so that health checks and refusals are answered under full load
_LAST_WORDS_S = 3.0
_POLL_S = 0.1
_POLLS_PER_COLLECTION = 10
_SWITCH_S = 0.001  # A call takes the GIL many times, and may wait this long for it each time.
_log = structlog.get_logger()


def serve(settings: Settings, pool: Pool, is_orphan: Callable[[], bool]) -> None:
    """Serves calls until SIGINT or SIGTERM arrives, or `is_orphan` says that the parent has gone.

    After a signal, running solves get the grace period in which to finish.
    """
    _configure_logs(settings.log_level)
    return_large_buffers()
    sys.setswitchinterval(_SWITCH_S)
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    metrics, checks = Metrics(), health.HealthServicer()
    dispatcher = Dispatcher(settings, metrics, pool)
    servicer = Servicer(settings, metrics, dispatcher)
    checks.set(SERVICE.full_name, health_pb2.HealthCheckResponse.SERVING)

    server = _grpc_server(settings, servicer.most_calls, checks)
    server.add_generic_rpc_handlers([servicer.handler()])
    reflection.enable_server_reflection(
        (SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME), server
    )
    servers = [server]
    addresses = {"address": _bind(server, "--listen", settings.listen, tls_credentials(settings))}
    if settings.health_listen:
        servers.append(_grpc_server(settings, 0, checks))
        addresses["health_address"] = _bind(servers[1], "--health-listen", settings.health_listen)
    if settings.metrics_listen:
        addresses["metrics_address"] = _serve_metrics(settings.metrics_listen, metrics)
    for each in servers:
        each.start()
    _log.info("listening", version=__version__, max_solves=settings.max_solves, **addresses)
    if settings.token_file and not settings.tls_cert and not is_local(settings.listen):
        _log.warning("tokens cross the network in the clear; give --tls-cert and --tls-key")
    if settings.parent_pid:
        print(json.dumps(addresses), flush=True)
    threading.Thread(target=_keep_health, args=(pool, dispatcher, checks), daemon=True).start()

    gc.freeze()  # so that a collection walks only what calls have made
    for poll in itertools.count():
        if signals or is_orphan():
            break
        time.sleep(_POLL_S)
        # A failed call's traceback holds its request, and Python counts objects, not their bytes.
        if poll % _POLLS_PER_COLLECTION == 0:
            gc.collect()
    _log.info("draining", running=dispatcher.solves.working, grace_s=settings.grace_s)
    checks.enter_graceful_shutdown()
    dispatcher.solves.close()
    grace = Deadline(settings.grace_s)
    # A second signal cuts the grace short.
    while not (dispatcher.solves.is_idle or len(signals) > 1 or is_orphan() or grace.has_passed):
        time.sleep(_POLL_S)
    dispatcher.stopping.set()
    stopped: list[threading.Event] = [each.stop(_LAST_WORDS_S) for each in servers]
    for event in stopped:
        event.wait()
    _log.info("stopped")


def _keep_health(pool: Pool, dispatcher: Dispatcher, checks: health.HealthServicer) -> None:
    """Keeps the worker pool repaired and the health status up to date, until the server stops.

    The status is NOT_SERVING while no worker can be started, so that Kubernetes replaces the pod.
    """
    was_fit = True
    with suppress(CallError):
        while not dispatcher.stopping.wait(_TEND_S):
            pool.tend(dispatcher.check_server)
            if (is_fit := not (fault := pool.fault)) == was_fit:
                continue
            was_fit, statuses = is_fit, health_pb2.HealthCheckResponse
            if is_fit:
                _log.info("workers start again")
            else:
                _log.error("no worker can be started", error=fault)
            for name in ("", SERVICE.full_name):
                checks.set(name, statuses.SERVING if is_fit else statuses.NOT_SERVING)


def _configure_logs(level: str) -> None:
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.JSONRenderer(),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(getattr(logging, level.upper())),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )


def _grpc_server(settings: Settings, calls: int, checks: health.HealthServicer) -> grpc.Server:
    options = {
        "grpc.so_reuseport": 0,  # Otherwise a second server shares the port without a word.
        "grpc.max_receive_message_length": wire.MAX_REQUEST_BYTES,
        # Clients look up new servers when they reconnect. Running streams are left alone.
        "grpc.max_connection_age_ms": min(int(settings.max_connection_age_s * 1000), 2**31 - 2),
        "grpc.keepalive_time_ms": 10_000,
        "grpc.http2.ping_timeout_ms": 10_000,
        "grpc.http2.max_pings_without_data": 0,
        "grpc.http2.min_ping_interval_without_data_ms": 1000,
        "grpc.keepalive_permit_without_calls": 1,
    }
    server = grpc.server(
        ThreadPoolExecutor(calls + _MOST_UNSENT + _SPARE_THREADS),
        interceptors=[AwaitRequests(Lobby(_MOST_UNSENT))],
        options=list(options.items()),
    )
    health_pb2_grpc.add_HealthServicer_to_server(checks, server)
    return server


def _bind(
    server: grpc.Server, flag: str, address: str, tls: grpc.ServerCredentials | None = None
) -> str:
    try:
        port = server.add_secure_port(address, tls) if tls else server.add_insecure_port(address)
    except RuntimeError:
        raise _taken(flag, address) from None
    return address if address.startswith("unix:") else _with_port(address, port)


def _serve_metrics(address: str, metrics: Metrics) -> str:
    host, port = split_address(address)
    try:
        server, _ = start_http_server(port, host, metrics.registry)
    except OSError:
        raise _taken("--metrics-listen", address) from None
    return _with_port(address, server.server_port)


def _with_port(address: str, port: int) -> str:
    return f"{address.rpartition(':')[0]}:{port}"


def _taken(flag: str, address: str) -> SettingsError:
    return SettingsError(
        f"{flag}: Cannot listen on {address}. It is in use, or not this machine's. Give another."
    )
