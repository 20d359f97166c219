"""One caller cannot stall the others: not by a slow check, nor by not reading, nor by silence."""

import os
import signal
import threading
from pathlib import Path
from unittest import mock

import grpc
import psutil
import pytest

import spacelane
from spacelane.v1 import plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from spacelane_service.rpc import lobby
from support.commands import until
from support.scenarios import hop
from support.servers import deaf_channel, health, metric, server_with, until_gone

SERVICE = "/spacelane.v1.SolverService"


def requests(name):
    scenario = spacelane.load_scenario(hop() | {"name": name})
    return {
        "Solve": pb.SolveRequest(scenario=scenario),
        "Validate": pb.ValidateRequest(scenario=scenario),
        "VerifyPlan": pb.VerifyPlanRequest(plan={"scenario": scenario}),
        "GetHistory": pb.GetHistoryRequest(plan={"scenario": scenario}),
        "ExportModel": pb.ExportModelRequest(scenario=scenario),
        "Explain": pb.ExplainRequest(plan={"scenario": scenario}),
        "SolveFront": pb.SolveFrontRequest(scenario=scenario),
        "SolveAlternatives": pb.SolveAlternativesRequest(scenario=scenario),
        "SolveHedge": pb.SolveHedgeRequest(futures=[{"scenario": scenario}]),
    }


def begin(channel, method, request):
    data = request if isinstance(request, bytes) else request.SerializeToString()
    return channel.unary_stream(f"{SERVICE}/{method}")(data)


def refusal(call):
    with pytest.raises(grpc.RpcError) as caught:
        list(call)
    return caught.value.code().name, caught.value.details()


def rigged_server(folder, *flags):
    variables = {"PYTHONPATH": Path(__file__).with_name("rigged"), "RIGGED_FOLDER": folder}
    return server_with(variables, "--max-solves=1", "--max-queue=0", *flags)


def spinning(folder, count=1):
    """The processes that have begun an endless check."""
    until(lambda: len(list(folder.iterdir())) >= count)
    pids = [int(mark.name) for mark in folder.iterdir() if not mark.unlink()]
    return [psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)]


@pytest.fixture(scope="module")
def marks(tmp_path_factory):
    return tmp_path_factory.mktemp("marks")


@pytest.fixture(scope="module")
def server(marks):
    with rigged_server(marks, "--check-memory-mb=150", "--reader-timeout-s=0.5") as server:
        yield server


@pytest.fixture
def channel(server):
    with deaf_channel(server) as channel:
        yield channel


@pytest.fixture
def client(server):
    with spacelane.Client(server.address, busy_wait_s=0, retries=0) as client:
        yield client


def test_every_call_that_takes_a_scenario_is_tried_here():
    methods = pb.DESCRIPTOR.services_by_name["SolverService"].methods_by_name
    assert {*requests("any"), "GetServerInfo"} == set(methods)


@pytest.mark.parametrize("method", requests("any"))
def test_a_check_ends_with_its_caller(channel, marks, method):
    call = begin(channel, method, requests("endless check")[method])
    checkers = spinning(marks)
    call.cancel()
    until_gone(checkers)


def test_endless_checks_hold_up_no_other_call_and_do_not_outlive_sigterm(tmp_path):
    with (
        rigged_server(tmp_path, "--max-check-s=1000", "--grace-s=1000") as server,
        deaf_channel(server) as channel,
        spacelane.Client(server.address, busy_wait_s=0) as client,
    ):
        endless = requests("endless check")
        calls = [begin(channel, name, endless[name]) for name in ("Validate", "Solve", "Solve")]
        until(lambda: len(list(tmp_path.iterdir())) >= len(calls))
        assert client.validate(hop()).model == "time-expanded"
        assert client.solve(hop()).status == "OPTIMAL"
        assert not any(call.done() for call in calls)
        family = [process := psutil.Process(server.pid), *process.children(recursive=True)]
        os.kill(server.pid, signal.SIGTERM)
        assert {refusal(call)[0] for call in calls} == {"UNAVAILABLE"}
        until_gone(family)


def test_a_check_has_only_so_much_time(tmp_path):
    with rigged_server(tmp_path, "--max-check-s=0.5") as server:
        with pytest.raises(spacelane.WorkerError, match="--max-check-s"):
            spacelane.validate(hop() | {"name": "endless check"}, server=server.address)
        assert metric(server, "spacelane_worker_failures_total", reason="CHECK_TOO_LONG") == 1


def test_a_check_has_only_so_much_memory(client):
    with pytest.raises(spacelane.WorkerError, match=r"150 MB.*--check-memory-mb"):
        client.validate(hop() | {"name": "greedy check"})
    assert client.validate(hop()).warnings == ()


def test_the_server_itself_never_parses_a_request(server, channel):
    empty_routes = pb.SolveRequest(scenario={"routes": [{}]}).SerializeToString() * 4_000_000
    assert refusal(begin(channel, "Solve", empty_routes))[0] in (
        "RESOURCE_EXHAUSTED",
        "INVALID_ARGUMENT",
    )
    peak_kb = Path(f"/proc/{server.pid}/status").read_text().split("VmHWM:")[1].split()[0]
    assert int(peak_kb) < 250_000  # Parsed, it takes twice that.
    code, text = refusal(begin(channel, "Solve", b"\xff\xff"))
    assert (code, "SolveRequest" in text) == ("INVALID_ARGUMENT", True)


def test_a_solve_that_is_not_read_gives_up_its_place_and_keeps_its_plan(server, channel, client):
    before = metric(server, "spacelane_solves_total", outcome="optimal")
    scenario = spacelane.load_scenario(hop() | {"description": "x" * 10**6})
    unread = SolverServiceStub(channel).Solve(pb.SolveRequest(scenario=scenario))
    until(lambda: metric(server, "spacelane_solves_total", outcome="optimal") > before)
    assert client.solve(hop()).status == "OPTIMAL"
    assert list(unread)[-1].plan.status == plan_pb2.STATUS_OPTIMAL


def unread_until_its_worker_ends(server, channel, method):
    started = metric(server, "spacelane_queue_wait_seconds_count")
    call = getattr(SolverServiceStub(channel), method)(requests("wordy job")[method])
    until(lambda: metric(server, "spacelane_queue_wait_seconds_count") > started)
    until(lambda: metric(server, "spacelane_busy_workers") == 0)
    return call


@pytest.mark.parametrize("method", ["Explain", "SolveHedge"])
def test_a_slow_reader_misses_only_answers_that_are_outdated(server, channel, method):
    numbers = [
        int(reply.explanation.unit if method == "Explain" else reply.hedge.reason)
        for reply in unread_until_its_worker_ends(server, channel, method)
    ]
    assert (numbers[-1], numbers) == (99, sorted(numbers))
    assert len(numbers) < 10


def test_an_export_is_whole_if_it_is_read_and_fails_aloud_if_not(server, channel):
    code, text = refusal(unread_until_its_worker_ends(server, channel, "ExportModel"))
    assert (code, "read nothing for 0.5 s" in text) == ("ABORTED", True)
    with grpc.insecure_channel(server.address) as reader:
        pieces = SolverServiceStub(reader).ExportModel(requests("wordy job")["ExportModel"])
        assert [int(piece.text) for piece in pieces] == list(range(100))


def test_the_oldest_of_too_many_or_too_heavy_unread_streams_are_cancelled(monkeypatch):
    def cancelled(seats, sizes_mib):
        room, contexts = lobby.Lobby(seats), [mock.Mock() for _ in sizes_mib]
        for context, size_mib in zip(contexts, sizes_mib, strict=True):
            room.enter(context, size_mib * 2**20)
        return [context.cancel.called for context in contexts]

    assert cancelled(2, [0, 0, 0]) == [True, False, False]
    monkeypatch.setattr(lobby, "_READING_S", 1000)
    assert cancelled(9, [30, 30, 60]) == [False, False, False]
    monkeypatch.setattr(lobby, "_READING_S", 0)
    assert cancelled(9, [30, 30, 60]) == [True, True, False]


@pytest.mark.slow
def test_unread_streams_cannot_take_every_thread(server, channel):
    first, *_, last = [unread_until_its_worker_ends(server, channel, "Explain") for _ in range(34)]
    assert refusal(first)[0] == "CANCELLED"
    assert int(list(last)[-1].explanation.unit) == 99


@pytest.mark.parametrize(
    "path", [f"{SERVICE}/Solve", "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"]
)
def test_calls_that_never_send_a_request_cannot_take_every_thread(server, channel, client, path):
    ended = threading.Event()
    calls = [channel.stream_stream(path)(iter(ended.wait, True)) for _ in range(300)]
    try:
        until(lambda: sum(call.done() for call in calls) >= 300 - 128)
        assert health(server.address) == "SERVING"
        assert client.solve(hop()).status == "OPTIMAL"
    finally:
        for call in calls:
            call.cancel()
        ended.set()
