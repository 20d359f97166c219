"""What a command saves and says when it is stopped, or when its worker is."""

import os
import pty
import signal
import subprocess

import pytest

import spacelane
from spacelane.v1 import plan_pb2 as pb
from support.commands import SPACELANE


@pytest.mark.parametrize("way", ["signal", "closed terminal"])
def test_a_hang_up_saves_the_best_plan(spacelane_server, tmp_path, way):
    ours, theirs = pty.openpty()
    words = ["solve", "mars-cargo", "--model", "time-expanded", "--gap", "0", "--threads", "1"]
    words += ["--server", spacelane_server.address, "-o", tmp_path / "p.json"]
    with subprocess.Popen(
        [SPACELANE, *words], stdout=theirs, stderr=theirs, stdin=subprocess.DEVNULL
    ) as process:
        os.close(theirs)
        shown = b""
        while b"*" not in shown:  # which marks a plan
            shown += os.read(ours, 1000)
        if way == "closed terminal":
            os.close(ours)
        process.send_signal(signal.SIGHUP)
        while way == "signal" and b"Saved" not in shown:
            shown += os.read(ours, 10_000)
    plan = spacelane.Plan.load(tmp_path / "p.json")
    assert (process.returncode, plan.status, plan.termination) == (130, "FEASIBLE", "interrupted")


def test_a_solve_that_is_interrupted_before_its_first_plan_says_so():
    message = pb.Plan(status=pb.STATUS_NO_PLAN_FOUND, termination=pb.TERMINATION_INTERRUPTED)
    assert str(spacelane.Plan(message)).splitlines() == [
        "The scenario: INTERRUPTED (0.0 s)",
        "The search was interrupted before it had found a plan.",
    ]
