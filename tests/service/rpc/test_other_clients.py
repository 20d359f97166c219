"""Clients that know only the protos, and what an operator sees."""

import json
import shutil

import grpc
import pytest
from google.protobuf.json_format import MessageToDict, Parse

import spacelane
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from support.commands import ROOT, must_run, tool
from support.scenarios import ON_BUNDLED_PARTS, hop
from support.servers import families, metric

SCENARIO = MessageToDict(spacelane.load_scenario("lunar-sortie"), preserving_proto_field_name=True)
LONG = {"description": "x" * 5 * 2**20}  # A plan holds its scenario.


@pytest.fixture(scope="module")
def node(spacelane_server, tmp_path_factory):
    """Runs one of the manual's Node programs on a request that is given as JSON."""
    folder = tmp_path_factory.mktemp("node")
    shutil.copytree(ROOT / "docs/node", folder, dirs_exist_ok=True)
    must_run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=folder)

    def node(program, request, *words):
        (folder / "request.json").write_text(request)
        given = [ROOT / "proto", spacelane_server.address, "request.json", *words]
        return must_run(tool("node"), program, *given, cwd=folder)

    return node


def test_a_node_client_gets_the_whole_front_of_a_scenario_from_the_wire(node, cli):
    request = cli("validate", ROOT / "tests/faults/questions/three-launchers.yaml", "--wire").out
    first, *points = node("front.js", request, "cost,launches", "1").splitlines()
    assert first.strip() == "12 points, complete."
    assert [int(line.split()[3].rstrip(",")) for line in points] == list(range(14, 2, -1))


def test_the_wire_has_includes_units_dates_and_options_resolved(cli, spacelane_server, tmp_path):
    (path := tmp_path / "rover.yaml").write_text(ON_BUNDLED_PARTS)
    changes = ["--set=calendar.start=2030-01-01", "--set=demands.rover.day=2030-01-11"]
    flags = ["--time-limit=2 min", "--gap=1%", "--limit=launch-mass<=40 t"]
    request = Parse(cli("validate", path, *changes, *flags, "--wire").out, SolveRequest())
    options = request.options
    assert (options.time_limit_s, options.gap, options.limits[0].at_most) == (120, 0.01, 40000)
    assert request.scenario.demands[0].day == 10
    with grpc.insecure_channel(spacelane_server.address) as channel:
        *_, last = SolverServiceStub(channel).Solve(request)
    assert last.plan.objective == pytest.approx(70)
    refused = cli("validate", path, "--set=demands.rover.node=Mun", "--wire")
    assert (refused.status != 0, refused.out) == (True, "")


def test_a_node_client_streams_a_plan_of_over_4_mib_and_gets_its_itineraries(node):
    out = node("solve.js", json.dumps(SCENARIO | LONG))
    assert "34 flights and holds" in out
    assert "STATUS_OPTIMAL 694264 kg\n" in out
    assert "\ncrew 1: launched LEO, " in out


def test_buf_curl_solves_by_reflection(spacelane_server):
    url = f"http://{spacelane_server.address}/spacelane.v1.SolverService/Solve"
    words = ["curl", "--protocol", "grpc", "--http2-prior-knowledge", "-d", "@-", url]
    assert '"imleoKg": 694264.4' in must_run(
        tool("buf"), *words, input=json.dumps({"scenario": SCENARIO})
    )


def test_the_log_and_the_client_share_a_request_id_and_names_stay_text(spacelane_server, client):
    name = '"}\n{"forged": 1,'
    run = client.submit(hop() | {"name": name})
    run.result()
    (line,) = [line for line in spacelane_server.logs() if line.get("request_id") == run.request_id]
    assert (line["scenario"], line["status"], line["objective"]) == (
        name,
        "STATUS_OPTIMAL",
        pytest.approx(2200),
    )
    assert "forged" not in repr(families(spacelane_server))


def test_metrics_count_what_happened(spacelane_server, client):
    counters = [
        ("spacelane_calls_total", {"method": "Solve", "code": "OK"}),
        ("spacelane_solves_total", {"model": "static", "outcome": "optimal"}),
        ("spacelane_solve_duration_seconds_count", {"model": "static"}),
        *(
            (f"spacelane_{name}_count", {})
            for name in ("queue_wait_seconds", "solve_gap_ratio", "model_arcs")
        ),
    ]
    before = [metric(spacelane_server, name, **labels) for name, labels in counters]
    client.solve(hop(), model="static")
    assert [metric(spacelane_server, name, **labels) - 1 for name, labels in counters] == before
    assert all(family.name.startswith("spacelane_") for family in families(spacelane_server))
