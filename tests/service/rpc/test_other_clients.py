"""Clients that know only the protos, and what an operator sees."""

import json
import shutil

import pytest
from google.protobuf.json_format import MessageToDict

import spacelane
from support.commands import ROOT, must_run, tool
from support.scenarios import hop
from support.servers import families, metric

SCENARIO = MessageToDict(spacelane.load_scenario("lunar-sortie"), preserving_proto_field_name=True)
LONG = {"description": "x" * 5 * 2**20}  # A plan holds its scenario.


def test_a_node_client_streams_a_plan_of_over_4_mib_and_gets_its_itineraries(
    spacelane_server, tmp_path
):
    shutil.copytree(ROOT / "docs/node", tmp_path, dirs_exist_ok=True)
    (tmp_path / "scenario.json").write_text(json.dumps(SCENARIO | LONG))
    must_run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=tmp_path)
    out = must_run(
        tool("node"),
        "solve.js",
        ROOT / "proto",
        spacelane_server.address,
        "scenario.json",
        cwd=tmp_path,
    )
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
