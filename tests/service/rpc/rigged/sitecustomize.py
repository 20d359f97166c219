"""On a test server's PYTHONPATH, this makes its checks and jobs misbehave on request.

A real scenario that is slow to check would be a fault to mend, and so no lasting test.
"""

import os
import sys
import types
from pathlib import Path

from spacelane.v1 import solver_pb2 as pb
from spacelane_service.checks import calls


def rigged(check):
    def run(request, *more):
        text, hoard = request.SerializeToString(), []
        if b"endless check" in text:
            Path(os.environ["RIGGED_FOLDER"], str(os.getpid())).touch()
        while b"endless check" in text:
            pass
        while b"greedy check" in text and len(hoard) < 10**5:
            hoard.append(b"x" * 10**4 + text)
        while hoard:
            pass
        return None if b"wordy job" in text else check(request, *more)

    return run


for name in ("scenario", "verify", "history", "export", "explain", "hedge"):
    setattr(calls, f"check_{name}", rigged(getattr(calls, f"check_{name}")))


def wordy(response):
    """A job that sends 100 numbered messages, of 10 MB in all."""

    def run(request, deadline, emit):
        for number in range(100):
            emit(response(str(number).ljust(10**5)))

    return types.SimpleNamespace(run=run)


sys.modules |= {
    f"spacelane_service.jobs.{name}": wordy(response)
    for name, response in {
        "export": lambda text: pb.ExportModelResponse(text=text),
        "explain": lambda text: pb.ExplainResponse(explanation={"unit": text}),
        "hedge": lambda text: pb.SolveHedgeResponse(hedge={"reason": text}),
    }.items()
}
