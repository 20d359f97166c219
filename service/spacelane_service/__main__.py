"""`spacelane serve` runs this."""

import os
import shutil
import sys
from collections.abc import Sequence

from spacelane_service.rpc.settings import SettingsError, parse_settings


def main(argv: Sequence[str]) -> int:
    settings = parse_settings(argv)
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # Its lines are not JSON.
    # OR-Tools loads in another process while gRPC loads in this one.
    from spacelane_service.rpc.forkserver import warm_up

    warm_up()
    from spacelane_service.rpc.server import serve

    try:
        serve(settings)
    except SettingsError as error:
        print(f"spacelane serve: error: {error}", file=sys.stderr)
        return 2
    if settings.scratch and settings.parent_pid != os.getppid():
        shutil.rmtree(settings.scratch, ignore_errors=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
