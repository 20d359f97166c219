"""The HTTP gateway, called with curl."""

import json
import os
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import jsonschema
import pytest
from pytest import approx

import spacelane
from spacelane._gateway import operations
from spacelane.testing import Server
from support.commands import ROOT, SPACELANE, must_run, tool, until
from support.scenarios import ON_BUNDLED_PARTS
from support.servers import metric

ENDLESS = spacelane.example_files()["lunar-base"].read_text()


class Answer(NamedTuple):
    status: int
    kind: str
    text: str

    @property
    def data(self):
        return json.loads(self.text)


@contextmanager
def gateway_to(server, **variables):
    words = [SPACELANE, "gateway", "--listen", "127.0.0.1:0", "--server", server.address]
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=os.environ | variables) as process:
        try:
            yield json.loads(process.stdout.readline())["url"]
        finally:
            process.terminate()
    assert process.returncode == 0


@contextmanager
def watched_gateway(server, *flags):
    """Yields the process, whose log can be read, and its URL."""
    words = [SPACELANE, "gateway", "--listen", "127.0.0.1:0", "--server", server.address, *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process, json.loads(process.stdout.readline())["url"]
        finally:
            process.kill()


def curl(url, body=None, *headers):
    words = [tool("curl"), "-sg", "--noproxy", "*", "-w", "\n%{http_code} %{content_type}", url]
    words += (["--data-binary", "@-"] if body is not None else []) + [
        f"-H{header}" for header in headers
    ]
    text, _, last = must_run(*words, input=body).rpartition("\n")
    return Answer(int(last[:3]), last[4:].partition(";")[0], text)


@contextmanager
def solving(url, *headers, body=ENDLESS, query=""):
    words = [
        tool("curl"),
        "-sN",
        "--noproxy",
        "*",
        "--data-binary",
        body,
        f"{url}/v1/solve?threads=1{query}",
    ]
    with subprocess.Popen(
        [*words, *(f"-H{h}" for h in headers)], stdout=subprocess.PIPE
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def url(spacelane_server):
    with gateway_to(spacelane_server) as url:
        yield url


def test_a_plan_is_solved_verified_explained_tabled_and_drawn(url):
    solved = curl(
        f"{url}/v1/solve?gap=0.01&set=demands.rover.amount=1.5+t&limit=launches%3C=2",
        ON_BUNDLED_PARTS,
    )
    plan = spacelane.Plan.from_json(solved.text)
    assert (solved.status, plan.cost, plan.message.options.gap) == (200, approx(70), 0.01)
    assert plan.scenario.demands[0].amount == 1500
    document = curl(f"{url}/openapi.json").data
    jsonschema.validate(solved.data, document | {"$ref": "#/components/schemas/Plan"})
    assert curl(f"{url}/v1/validate", ON_BUNDLED_PARTS).data["model"] == "time-expanded"
    assert curl(f"{url}/v1/verify", solved.text).data == {"violations": []}
    assert curl(f"{url}/v1/explain?margins=true&time_limit_s=1", solved.text).data["margins"]
    assert curl(f"{url}/v1/tables/manifest", solved.text).data[0]["launcher"] == "falcon-9"
    table = curl(f"{url}/v1/tables/costs", solved.text, "Accept: text/csv")
    assert (table.kind, table.text.splitlines()[1]) == ("text/csv", "launches,70.0,M$")
    assert "<h2>Flights" in curl(f"{url}/v1/report", solved.text).text
    false = json.dumps(solved.data | {"imleo_kg": 1})
    assert curl(f"{url}/v1/verify", false).data["violations"]
    assert curl(f"{url}/v1/tables/flights", false).status == 400
    assert curl(f"{url}/healthz").status == 200


def test_progress_streams_and_no_plan_is_a_result(url):
    answer = curl(
        f"{url}/v1/solve?without=lander&diagnose=false",
        ON_BUNDLED_PARTS,
        "Accept: text/event-stream",
    )
    events = [part.split("\n") for part in answer.text.strip().split("\n\n")]
    assert (answer.kind, events[0][0], events[-1][0]) == (
        "text/event-stream",
        "event: progress",
        "event: plan",
    )
    assert json.loads(events[-1][1].removeprefix("data: "))["status"] == "STATUS_INFEASIBLE"
    assert curl(f"{url}/v1/solve?without=lander", ON_BUNDLED_PARTS).status == 200


def test_a_front_and_alternatives_come_with_their_plans(url):
    questions = ROOT / "tests/faults/questions"
    scenario = (questions / "three-launchers.yaml").read_text()
    front = curl(f"{url}/v1/front?of=cost,launches&points=3", scenario).data
    document = curl(f"{url}/openapi.json").data
    jsonschema.validate(front, document | {"$ref": "#/components/schemas/FrontWithPlans"})
    counts = [front["plans"][each["plan_index"]]["launch_count"] for each in front["points"]]
    assert (counts[0], counts[-1], len(counts), front["complete"]) == (14, 3, 3, True)
    scenario = (questions / "architectures.yaml").read_text()
    answer = curl(f"{url}/v1/alternatives?within=10%25", scenario, "Accept: text/event-stream")
    name, data = answer.text.strip().split("\n\n")[-1].split("\n")
    found = json.loads(data.removeprefix("data: "))["alternatives"]
    assert (name, [each["objective"] for each in found]) == ("event: alternatives", [30, 31])


BOMB = "x-a: &a " + "a" * 50_000 + "\nx-b: &b [" + "*a, " * 30 + "]\nnodes: [" + "*b, " * 30 + "]"


@pytest.mark.parametrize(
    ("path", "body", "headers", "status", "words"),
    [
        ("solve", ON_BUNDLED_PARTS.replace("node: Moon", "node: Mon"), [], 400, '"line": 11'),
        (
            "solve",
            ON_BUNDLED_PARTS + "margins: 3",
            ["Accept: text/event-stream"],
            400,
            '"field": "margins"',
        ),
        ("solve?gapp=1", "", [], 400, "Did you mean 'gap'"),
        ("solve?gap=1&gap=2", "", [], 400, "given twice"),
        (
            "solve",
            f"include: {spacelane.example_files()['apollo-17']}",
            [],
            400,
            "Only bundled parts",
        ),
        ("solve", "apollo-17", [], 400, "holds no scenario"),
        ("solve", BOMB, [], 400, "over 2 MiB"),
        ("solve", "#" * 2**21 + "\n", [], 413, "2 MiB"),
        ("solve", "#" * 2**21 + "\n", ["Transfer-Encoding: chunked"], 413, "2 MiB"),
        ("solve", ON_BUNDLED_PARTS, ["Origin: https://example.org"], 403, "another origin"),
        ("solve", ON_BUNDLED_PARTS, ["Origin: null"], 403, "another origin"),
        (
            "solve",
            ON_BUNDLED_PARTS,
            ["Host: example.org", "Origin: http://example.org"],
            403,
            "loopback",
        ),
        ("front", ON_BUNDLED_PARTS, [], 400, "two different measures"),
        ("alternatives?count=two", ON_BUNDLED_PARTS, [], 400, "not a whole number"),
        ("solve?set=launchers.*.cost+=10", ON_BUNDLED_PARTS, [], 400, "Write += as %2B="),
        ("verify", "{}", [], 400, "not a plan"),
        ("report", '{"format_version": 1}', [], 400, "calendar"),
        ("tables/flites", "", [], 404, "Did you mean 'flights'"),
        ("solve", None, [], 405, "openapi.json"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_requests_get_problem_details(url, path, body, headers, status, words):
    answer = curl(f"{url}/v1/{path}", body, *headers)
    assert (answer.status, answer.kind, answer.data["status"]) == (
        status,
        "application/problem+json",
        status,
    )
    assert words in answer.text


@pytest.mark.parametrize("accept", ["application/json", "text/event-stream"])
def test_hanging_up_cancels_the_solve(url, spacelane_server, accept):
    with solving(url, f"Accept: {accept}") as process:
        until(lambda: metric(spacelane_server, "spacelane_busy_workers"))
        assert "json" in accept or process.stdout.readline() == b"event: progress\n"
    assert until(lambda: not metric(spacelane_server, "spacelane_busy_workers"))


def test_it_passes_on_the_callers_token_lends_none_and_says_when_servers_are_full_or_gone(tmp_path):
    (token := tmp_path / "token").write_text("secret")
    server, mine = (
        Server(f"--token-file={token}", "--max-solves=1", "--max-queue=0"),
        "Authorization: Bearer secret",
    )
    with server, gateway_to(server, SPACELANE_TOKEN_FILE=str(token)) as url:
        statuses = [
            curl(f"{url}/v1/validate", ON_BUNDLED_PARTS, *h).status
            for h in ([], [mine + "x"], [mine])
        ]
        assert statuses == [401, 401, 200]
        with solving(url, mine):
            until(lambda: metric(server, "spacelane_busy_workers"))
            assert curl(f"{url}/v1/solve", ON_BUNDLED_PARTS, mine).status == 429
        server.close()
        assert curl(f"{url}/v1/solve", ON_BUNDLED_PARTS, mine).status == 503


def test_a_private_server_is_not_opened_to_the_network_by_a_slip(cli):
    result = cli("gateway", "--listen", "0.0.0.0:0", "--server", "")
    assert (result.status, "--allow-unauthenticated" in result.err) == (2, True)


@pytest.mark.slow
def test_schemathesis_finds_nothing(url, tmp_path):
    # A schema cannot say that names must match, and the reader takes more spellings than it lists.
    lenient = "positive_data_acceptance,negative_data_rejection"
    words = [
        f"{url}/openapi.json",
        "--checks=all",
        f"--exclude-checks={lenient}",
        "--max-examples=25",
    ]
    report = must_run(
        tool("schemathesis"),
        "run",
        *words,
        "--seed=1",
        "--suppress-health-check=all",
        "--phases=examples,fuzzing",
        cwd=tmp_path,
    )
    assert "Tested: 7" in report


def test_a_plan_whose_lists_of_one_have_collapsed_is_read(url):
    text = (ROOT / "tests/faults/cells/plan-as-matlab-reencodes.json").read_text()
    assert isinstance(json.loads(text)["scenario"]["launchers"], dict)
    assert curl(f"{url}/v1/verify", text)[::2] == (200, '{"violations": []}')


@pytest.mark.slow
def test_it_drains_on_sigterm_and_hands_back_the_best_plans(spacelane_server):
    body = spacelane.example_files()["mars-cargo"].read_text()
    endless = {"body": body, "query": "&model=time-expanded&gap=0"}
    with (
        watched_gateway(spacelane_server, "--grace-s", "0.2") as (gateway, url),
        solving(url, **endless) as plain,
        solving(url, "Accept: text/event-stream", **endless) as streamed,
    ):
        until(lambda: b'"improved": true' in streamed.stdout.readline())
        until(lambda: metric(spacelane_server, "spacelane_busy_workers") == 2)
        gateway.terminate()
        event, data = streamed.stdout.read().decode().strip().splitlines()[-2:]
        plan = spacelane.Plan.from_json(data.removeprefix("data: "))
        assert (event, plan.status, plan.termination) == ("event: plan", "FEASIBLE", "interrupted")
        assert spacelane.Plan.from_json(plain.stdout.read().decode()).termination == "interrupted"
        assert gateway.wait() == 0


def test_a_lost_server_is_logged():
    with Server() as server, watched_gateway(server) as (gateway, url):
        server.close()
        assert curl(f"{url}/v1/validate", ENDLESS).status == 503
        assert server.address in gateway.stderr.readline().decode()


def test_a_report_whose_caller_hung_up_while_it_waited_is_not_drawn(
    client, sortie_plan, monkeypatch
):
    errand, drawn, audited = client._errand(), [], threading.Event()
    monkeypatch.setattr(operations, "plan_page", lambda *values: drawn.append(values))
    monkeypatch.setattr(operations, "_audit", lambda *values: audited.set())
    call = operations.Call(errand, sortie_plan.to_json().encode(), {}, "", print)
    with ThreadPoolExecutor() as pool:
        with operations._DRAWING:
            work = pool.submit(operations._report, call)
            audited.wait()
            errand.close()
        assert (work.exception().status, drawn) == (503, [])
