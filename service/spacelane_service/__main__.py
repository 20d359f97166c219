"""Starts the server from the command line, as `spacelane serve` does."""

import os
import shutil
import sys
from collections.abc import Sequence

from spacelane._common.platforms import watch_parent
from spacelane_service.rpc.settings import SettingsError, parse_settings
from spacelane_service.workers.pool import Pool
from spacelane_service.workers.processes import kill_all


def main(argv: Sequence[str]) -> int:
    """Runs the server with the given flags until it is stopped, and returns the exit status."""
    settings = parse_settings(argv)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # gRPC's own log lines are not JSON.
    os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"  # No child of this process goes on to use gRPC.
    is_orphan = watch_parent(settings.parent_pid) if settings.parent_pid else lambda: False
    pool = Pool()  # OR-Tools loads in another process while gRPC loads in this one.
    try:
        from spacelane_service.rpc.server import serve

        serve(settings, pool, is_orphan)
    except SettingsError as error:
        print(f"spacelane serve: error: {error}", file=sys.stderr)
        return 2
    finally:
        kill_all()
    if settings.scratch and is_orphan():
        shutil.rmtree(settings.scratch, ignore_errors=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
