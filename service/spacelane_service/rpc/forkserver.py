"""The process that workers are forked from. It has OR-Tools loaded, and no gRPC threads."""

import multiprocessing
import multiprocessing.forkserver
import os
import signal
import threading
from functools import cache

CONTEXT = multiprocessing.get_context("forkserver")
# Starting one process polls all the others, and two threads must not read the same exit status.
TABLE_LOCK = threading.Lock()


def warm_up() -> None:
    """Starts it, without waiting for it to load."""
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[variable] = "1"
    CONTEXT.set_forkserver_preload(
        ["spacelane_service.rpc.worker_main", "spacelane_service.jobs.preload"]
    )
    # It inherits this, and so outlives a SIGTERM to the whole group for as long as the server does.
    handler = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    multiprocessing.forkserver.ensure_running()
    signal.signal(signal.SIGTERM, handler)


@cache
def wait_until_warm() -> None:
    """So that the first solve's time limit is not spent on loading."""
    with TABLE_LOCK:
        process = CONTEXT.Process()
        process.start()
        process.join()
        process.close()
