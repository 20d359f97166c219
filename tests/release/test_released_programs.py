"""Each released client and server, built from its commit, against today's, both ways."""

import json
import os
import subprocess
import sys
from typing import NamedTuple

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT, must_run, run
from support.launch_rules import AGEING, APART, ENERGETIC, FULL, ORDERED, TURNAROUND, TWICE
from support.scenarios import MISSION, hop, launcher


class Release(NamedTuple):
    version: str
    format: int
    known: list[str]  # overrides that use the newest of what it knows
    unknown: list[list[str]]  # and each of these, something that it does not


FORMAT_2 = [
    [launcher()],
    ["routes.transfer.flight_days=9.5"],
    ["demands.0.stay_days=2"],
    ["margins.reserve_fraction=0.1"],
]
FORMAT_3 = [MISSION, ["vehicles.tug.refuels_at=[Earth]"], ["vehicles.tug.life={flights: 2}"]]
FORMAT_4 = [TURNAROUND, ENERGETIC, APART, AGEING, FULL, ORDERED, TWICE]
RELEASES = [
    Release("0.1.0", 1, [], FORMAT_2),
    Release("0.2.0", 2, [launcher()], FORMAT_3),
    Release("0.3.0", 3, [launcher(), *MISSION], FORMAT_4),
]


class Old(NamedTuple):
    release: Release
    address: str
    variables: dict[str, str]

    def cli(self, *words):
        return run(sys.executable, "-m", "spacelane", *words, env=self.variables)


@pytest.fixture(scope="module", params=RELEASES, ids=lambda release: release.version)
def old(request):
    tree = f"build/released/{request.param.version}"
    must_run("make", "--quiet", tree, cwd=ROOT)
    paths = os.pathsep.join(str(ROOT / tree / part) for part in ("client", "service"))
    variables = os.environ | {"PYTHONPATH": paths}
    words = ["-m", "spacelane_service", "--listen=127.0.0.1:0", f"--parent-pid={os.getpid()}"]
    with subprocess.Popen(
        [sys.executable, *words], env=variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        found = Old(request.param, json.loads(server.stdout.readline())["address"], variables)
        assert found.cli("--version").out.strip() == f"spacelane {request.param.version}"
        yield found
        server.terminate()


@pytest.fixture
def known(old, tmp_path):
    (path := tmp_path / "hop.json").write_text(json.dumps(hop()))
    return [path, *(word for change in old.release.known for word in ("--set", change))]


def test_the_released_client_works_with_the_new_server(old, known, spacelane_server, tmp_path):
    at, plan = ("--server", spacelane_server.address), tmp_path / "plan.json"
    assert old.cli("solve", *known, "-o", plan, *at).status == 0
    assert json.loads(plan.read_text())["format_version"] == old.release.format
    assert old.cli("verify", plan, *at).status == 0


def test_the_released_client_opens_a_plan_that_it_could_make_and_refuses_any_other(
    old, client, tmp_path
):
    client.solve(hop(), overrides=old.release.known, objective="cost").save(tmp_path / "plain.json")
    assert old.cli("verify", tmp_path / "plain.json", "--server", old.address).status == 0
    for changes in old.release.unknown[:1]:
        client.solve(hop(), overrides=changes).save(tmp_path / "new.json")
        result = old.cli("verify", tmp_path / "new.json", "--server", old.address)
        assert (result.status, "Upgrade" in result.err) == (2, True)


def test_a_released_sweep_resumes_without_solving_again(old, known, cli, tmp_path):
    vary = "vehicles.tug.fixed.dry_mass_kg=100,200"
    words = ["sweep", *known, "--vary", vary, "--out", tmp_path / "sweep"]
    assert old.cli(*words, "--server", old.address).status == 0
    plans = {path: path.read_bytes() for path in (tmp_path / "sweep/plans").iterdir()}
    assert cli(*words).status == 0
    assert plans == {path: path.read_bytes() for path in (tmp_path / "sweep/plans").iterdir()}
    assert spacelane.load_results(tmp_path / "sweep").imleo_kg.tolist() == approx([2200, 2400])


def test_the_released_server_solves_and_verifies_what_it_knows(old, client):
    start, changes = client.solve(hop(), overrides=[launcher()]), old.release.known
    with spacelane.Client(old.address) as calls:
        plan = calls.solve(hop(), overrides=changes, objective="cost", start=start)
        assert plan.imleo_kg == approx(2200)
        assert calls.verify(client.solve(hop(), overrides=changes)) == []


@pytest.mark.parametrize("old", RELEASES[2:], indirect=True, ids=lambda release: release.version)
def test_fronts_and_margins_work_across_releases_both_ways(old, known, cli, spacelane_server):
    front = ["front", *known, "--of", "cost,launch-mass", "--json", "--server"]
    for result in (old.cli(*front, spacelane_server.address), cli(*front, old.address)):
        found = json.loads(result.out)
        assert (found["complete"], found["points"][0]["objective"]) == (True, approx(22))
    plan = known[0].with_name("plan.json")
    assert cli("solve", *known, "-o", plan).status == 0
    margins = ["explain", plan, "--margins", "--server"]
    for result in (old.cli(*margins, spacelane_server.address), cli(*margins, old.address)):
        assert "vehicles.tug.fixed.dry_mass_kg" in result.out


def test_the_released_server_refuses_what_is_new(old, client, tmp_path):
    def refuses(call, *arguments, **options):
        with pytest.raises(spacelane.ServerUnavailableError, match="Upgrade the server"):
            call(*arguments, **options)

    with spacelane.Client(old.address, retries=0) as calls:
        for changes in old.release.unknown:
            refuses(calls.solve, hop(), overrides=changes)
            refuses(calls.validate, hop(), overrides=changes)
            refuses(calls.export, hop(), tmp_path / "model.mps", overrides=changes)
            refuses(calls.verify, client.solve(hop(), overrides=changes))
        if old.release.format == 1:
            refuses(calls.solve, hop(), objective="launch-mass", solver="highs")
            refuses(calls.solve, hop(), start=client.solve(hop()), keep_designs=True)
            refuses(calls.explain, client.solve(hop()))
        else:
            assert calls.explain(client.solve(hop())).termination == "proven"


def test_the_released_server_refuses_a_recovery(old, client):
    start = client.solve(hop())
    with (
        spacelane.Client(old.address, retries=0) as calls,
        pytest.raises(spacelane.ServerUnavailableError, match="Upgrade the server"),
    ):
        calls.solve(hop(), start=start, lose=0)


def test_the_new_client_tries_its_other_addresses_or_exits_5(old, spacelane_server, cli, known):
    for changes in old.release.unknown[:1]:
        with spacelane.Client([old.address, spacelane_server.address], retries=0) as both:
            assert [both.solve(hop(), overrides=changes).status for _ in "ab"] == ["OPTIMAL"] * 2
        result = cli(
            "solve", known[0], *(f"--set={change}" for change in changes), "--server", old.address
        )
        assert (result.status, "Upgrade the server" in result.err) == (5, True)
