"""What goes wrong with real servers, over real sockets."""

import os
import signal
import subprocess
from itertools import islice

import grpc
import psutil
import pytest

import spacelane
from spacelane import Client
from spacelane.testing import Server
from spacelane.v1 import plan_pb2
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from support.commands import SPACELANE, until
from support.servers import ENDLESS, first_plan, health, metric, until_gone, workers
from support.solving import request_for

ENDLESS_WORDS = ["solve", "mars-cargo", "--gap=0", "--threads=1", "--model=time-expanded"]


@pytest.fixture(scope="module")
def server():
    with Server("--max-solves=1", "--max-queue=1", "--worker-timeout-s=5") as server:
        yield server


@pytest.fixture
def client(server):
    until(lambda: metric(server, "spacelane_busy_workers") == 0)
    with Client(server.address, busy_wait_s=0) as client:
        yield client


def test_stopping_gives_the_best_plan_so_far_and_frees_the_worker(server, client):
    run = client.submit(**ENDLESS)
    seen = first_plan(run)
    running = workers(server)
    plan = run.stop()
    assert (plan.status, plan.termination) == ("FEASIBLE", "interrupted")
    assert plan.objective <= seen.objective
    until_gone(running)
    assert client.verify(plan) == []
    assert metric(server, "spacelane_solves_total", outcome="cancelled") >= 1


def test_progress_keeps_coming_when_nothing_improves(client):
    with client.submit(**ENDLESS) as run:
        beats = list(islice((progress for progress in run if not progress.improved), 3))
    assert len(beats) == 3
    assert beats[-1].model_size.arcs > 100


def test_a_client_that_vanishes_frees_its_worker(server, client):
    with subprocess.Popen(
        [SPACELANE, *ENDLESS_WORDS, "-q", f"--server={server.address}"]
    ) as caller:
        running = until(lambda: workers(server))
        caller.kill()
    until_gone(running)
    assert client.solve("lunar-sortie").status == "OPTIMAL"


@pytest.mark.parametrize(
    ("number", "words"), [(signal.SIGKILL, "crashed"), (signal.SIGSTOP, "no sign of life")]
)
def test_a_worker_that_dies_or_hangs_fails_only_its_own_call(server, client, number, words):
    run = client.submit(**ENDLESS)
    first_plan(run)
    (worker,) = workers(server)
    worker.send_signal(number)
    with pytest.raises(spacelane.WorkerError, match=words) as caught:
        run.result()
    until_gone([worker])
    assert caught.value.best_plan.status == "FEASIBLE"
    logged = next(
        line for line in server.logs() if line.get("request_id") == caught.value.request_id
    )
    assert (logged["level"], logged["code"]) == ("error", "INTERNAL")
    assert client.solve("lunar-sortie").status == "OPTIMAL"


def test_a_worker_over_its_memory_cap_is_killed():
    with Server("--worker-memory-mb=20") as server, Client(server.address) as client:
        with pytest.raises(spacelane.WorkerError, match="20 MB"):
            client.solve(**ENDLESS)
        assert workers(server) == []
        assert metric(server, "spacelane_worker_failures_total", reason="WORKER_MEMORY") == 1


def with_ever_more_time(solve):
    """Returns the first result that has a plan and a bound, however slow the machine is."""
    for time_s in (2, 4, 8, 16, 32, 64):
        plan = solve(time_s)
        assert plan.termination == plan_pb2.TERMINATION_TIME_LIMIT
        if plan.HasField("objective") and plan.bound:
            return plan
    raise AssertionError("It never found a plan.")


def test_a_time_limit_gives_the_best_plan_with_its_bound(client):
    plan = with_ever_more_time(lambda time_s: client.solve(**ENDLESS, time_limit_s=time_s).message)
    assert (plan.status, client.verify(spacelane.Plan(plan))) == (plan_pb2.STATUS_FEASIBLE, [])
    assert plan.bound < 2_805_348  # which the periodic plan achieves


@pytest.mark.slow
def test_a_deadline_gives_the_best_plan_rather_than_an_error(server, client):
    def solve(time_s):
        *_, last = SolverServiceStub(channel).Solve(request_for(**ENDLESS), timeout=2 * time_s)
        return last.plan

    with grpc.insecure_channel(server.address) as channel:
        assert with_ever_more_time(solve).status == plan_pb2.STATUS_FEASIBLE


def test_a_full_server_refuses_and_still_answers_health_metrics_and_checks(server, client):
    with client.submit(**ENDLESS) as running:
        first_plan(running)
        queued = client.submit("lunar-sortie")
        until(lambda: metric(server, "spacelane_queue_depth") == 1)
        with pytest.raises(spacelane.ServerBusyError):
            client.solve("lunar-sortie")
        assert health(server.address) == "SERVING"
        assert client.validate("lunar-sortie").model == "time-expanded"
        assert metric(server, "spacelane_calls_total", method="Solve", code="UNAVAILABLE") >= 1
    assert queued.result().status == "OPTIMAL"


def test_a_refused_call_is_tried_elsewhere(server, client, spacelane_server):
    with client.submit(**ENDLESS), client.submit(**ENDLESS):
        until(lambda: metric(server, "spacelane_queue_depth") == 1)
        with Client([server.address, spacelane_server.address], busy_wait_s=0) as either:
            assert [either.solve("lunar-sortie").status for _ in range(3)] == ["OPTIMAL"] * 3


def test_sigterm_turns_health_off_and_then_hands_back_the_best_plan():
    with Server("--grace-s=1000") as server, Client(server.address, retries=0) as client:
        run = client.submit(**ENDLESS)
        first_plan(run)
        family = psutil.Process(server.pid).children(recursive=True)
        os.kill(server.pid, signal.SIGTERM)
        until(lambda: health(server.address) == "NOT_SERVING")
        with pytest.raises(spacelane.ServerUnavailableError, match="shutting down"):
            client.solve("lunar-sortie")
        assert workers(server)
        os.kill(server.pid, signal.SIGTERM)  # A second one ends the grace.
        assert (run.result().status, run.result().termination) == ("FEASIBLE", "interrupted")
        until_gone([psutil.Process(server.pid), *family])


@pytest.mark.parametrize(
    ("grace_s", "solve", "status"),
    [(300, {"scenario": "lunar-outpost", "threads": 1}, "OPTIMAL"), (0.2, ENDLESS, "FEASIBLE")],
)
def test_sigterm_lets_a_solve_run_for_the_grace_time(grace_s, solve, status):
    with Server(f"--grace-s={grace_s}") as server, Client(server.address, retries=0) as client:
        run = client.submit(**solve)
        first_plan(run)
        os.killpg(server.pid, signal.SIGTERM)  # as a service manager does, to every process
        assert run.result().status == status
        until_gone([psutil.Process(server.pid)])


@pytest.mark.parametrize(
    "number", [signal.SIGKILL, pytest.param(signal.SIGSTOP, marks=pytest.mark.slow)]
)
def test_when_a_server_dies_or_freezes_the_solve_resumes_on_another(number):
    with Server() as first, Server() as second, Client([first.address, second.address]) as client:
        run = client.submit(**ENDLESS)
        seen = first_plan(run)
        victim, heir = (first, second) if workers(first) else (second, first)
        orphans = workers(victim)
        os.kill(victim.pid, number)
        until(lambda: workers(heir))
        assert run.stop().objective <= seen.objective
        os.kill(victim.pid, signal.SIGKILL)
        until_gone(orphans)


@pytest.mark.slow
def test_a_resumed_solve_reaches_the_optimum():
    with Server() as first, Server() as second, Client([first.address, second.address]) as client:
        run = client.submit("mars-cargo", overrides={"calendar.cycles": 1}, threads=1)
        first_plan(run)
        victim, heir = (first, second) if workers(first) else (second, first)
        os.kill(victim.pid, signal.SIGKILL)
        assert (run.result().status, run.result().imleo_kg) == (
            "OPTIMAL",
            pytest.approx(352_611, rel=1e-3),
        )
        assert metric(heir, "spacelane_solves_total", outcome="optimal") == 1


def test_retries_are_bounded():
    with Server() as server, Client(server.address, retries=2) as client:
        os.kill(server.pid, signal.SIGKILL)
        with pytest.raises(spacelane.ServerUnavailableError, match=server.address):
            client.solve("lunar-sortie")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_private_server_ends_with_its_client_and_ctrl_c_saves_the_plan(tmp_path, number):
    words = [SPACELANE, *ENDLESS_WORDS, "-o", tmp_path / "plan.json"]
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as caller:
        next(line for line in caller.stderr if line.endswith("*\n"))
        family = psutil.Process(caller.pid).children(recursive=True)
        sockets = [c for process in family for c in process.net_connections("all") if c.laddr]
        folder = os.path.dirname(next(c.laddr for c in sockets if str(c.laddr).endswith("/socket")))
        assert all(isinstance(c.laddr, str) for c in sockets)  # Nothing listens on the network.
        assert os.stat(folder).st_mode & 0o077 == 0
        caller.send_signal(number)
        caller.communicate()
    until_gone(family)
    assert not os.path.exists(folder)
    if number == signal.SIGINT:
        assert caller.returncode == 130
        assert spacelane.Plan.load(tmp_path / "plan.json").termination == "interrupted"
