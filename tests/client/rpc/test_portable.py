"""The path that Windows and macOS take, run here."""

import json
import os
import signal
import subprocess
from contextlib import suppress

import psutil
import pytest
from pytest import approx

import spacelane
from support.commands import SPACELANE, until
from support.scenarios import hop
from support.servers import ENDLESS, first_plan, until_gone


@pytest.fixture(autouse=True)
def portable(monkeypatch):
    monkeypatch.setenv("SPACELANE_PORTABLE", "1")
    for name in ("fork", "killpg"):
        monkeypatch.delattr(os, name)


def solvers(server):
    found = []
    for child in server.children(recursive=True):
        with suppress(psutil.Error):
            if any("ortools" in part.path for part in child.memory_maps()):
                found.append(child)
    return found


def test_a_private_server_wants_its_token_spawns_its_workers_and_ends_with_its_client(tmp_path):
    with spacelane.Client() as client:
        assert client.verify(plan := client.solve(hop())) == []
        assert plan.imleo_kg == approx(2200)

        child = client._connection._child
        server = psutil.Process(child.process.pid)
        (port,) = (c.laddr for c in server.net_connections("inet") if c.status == "LISTEN")
        assert port.ip.endswith("127.0.0.1")
        assert child.token not in str([server.cmdline(), server.environ()])
        assert child.folder.stat().st_mode & 0o077 == 0
        with pytest.raises(spacelane.AuthenticationError):
            spacelane.validate(hop(), server=f"127.0.0.1:{port.port}")

        (warm,) = until(lambda: solvers(server))
        assert warm.ppid() == server.pid
        run = client.submit(**ENDLESS)
        first_plan(run)
        until(lambda: len(solvers(server)) == 2)  # The next is kept warm.
        assert run.stop().status == "FEASIBLE"
        until_gone([warm])
        family = [server, *server.children(recursive=True)]
    until_gone(family)
    assert not child.folder.exists()


@pytest.mark.slow
def test_a_private_server_ends_when_its_client_is_killed():
    words = [SPACELANE, "solve", "mars-cargo", "--gap=0", "--threads=1"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as caller:
        next(line for line in caller.stderr if "variables" in line)
        family = psutil.Process(caller.pid).children(recursive=True)
        folder = family[0].environ()["TMPDIR"]
        caller.kill()
        until_gone(family)
    assert not os.path.exists(folder)


@pytest.mark.slow
def test_serve_stays_in_its_own_process_and_drains():
    words = [SPACELANE, "serve", "--listen=127.0.0.1:0"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as server:
        try:
            address = json.loads(server.stderr.readline())["address"]
            assert spacelane.solve(hop(), server=address).status == "OPTIMAL"
            assert "serve" in psutil.Process(server.pid).cmdline()
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            server.send_signal(signal.SIGINT)
        assert json.loads(server.stderr.readlines()[-1])["event"] == "stopped"
    assert server.returncode == 0
    until_gone(family)


def test_the_time_limit_counts_the_start_of_a_worker():
    with spacelane.Client() as client:
        client.validate(hop())
        server = psutil.Process(client._connection._child.process.pid)
        for each in until(lambda: solvers(server)):
            each.kill()  # The next must load, which takes far longer than this limit.
        plan = client.solve(hop(), time_limit_s=0.1)
        assert (plan.status, plan.termination) == ("NO_PLAN_FOUND", "time-limit")
        assert client.solve(hop()).status == "OPTIMAL"
