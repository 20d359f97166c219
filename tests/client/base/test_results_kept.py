"""No output replaces an input or a stranger's file, and no folder holds parts of two results."""

import csv
import itertools
import resource
import shutil
import subprocess
import threading

import pytest

import spacelane
from spacelane._base.folders import whole_version
from spacelane._common.platforms import PORTABLE_VARIABLE
from spacelane._show.earlier_tables import earlier_tables
from spacelane._study.runner import Runner
from support.commands import ROOT, SPACELANE, fault_of, run, until
from support.mishaps import states_if_killed, with_failure

LOAD = "missions.m.demands.load.amount"
HEDGE = ("hedge", "reuse.yaml", "--known-day", 30, "-q", "--cases")
BUDGETED = ("--gap", 0.1, "--set", "economics.budgets=[2000 M$/yr]")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/faults/files", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    """Returns the bytes of each file that a user sees in a folder."""
    files = {each.relative_to(folder).as_posix(): each for each in folder.rglob("*")}
    return {n: each.read_bytes() for n, each in files.items() if each.is_file() and n[0] != "."}


@pytest.mark.parametrize(
    "words",
    [
        "solve main.yaml -o fleet.yaml",
        "solve main.yaml -o ./main.yaml",
        "solve main.yaml -o link.yaml",
        "export main.yaml --format lp -o network.yaml",
        "report h -o h/hedge.json",
        "report h -o h/plans/1-low.json",
        "report s -o s/sweep.json",
        "report s -o s/results.csv",
        "sweep reuse.yaml --cases s/results.csv --out s",
    ],
)
def test_no_output_replaces_a_file_that_the_run_read(cli, folder, words):
    (folder / "link.yaml").symlink_to("fleet.yaml")
    if " h " in words:
        cli(*HEDGE, "futures.csv", "--out", "h")
    if " s" in words:
        cli("sweep", "reuse.yaml", "--vary", f"{LOAD}=1 t", "--out", "s")
        (folder / "s/results.csv").write_text(f"{LOAD}\n5\n")
    before, result = contents(folder), cli(*words.split())
    assert (result.status, "being read" in result.err, contents(folder)) == (2, True, before)


def test_the_sdk_spares_what_one_call_read_but_saves_what_was_loaded(client, folder):
    assert "being read" in str(fault_of(client.export, "main.yaml", "fleet.yaml", format="lp"))
    client.solve("reuse.yaml").save("p.json")
    assert "being read" in str(fault_of(client.write_report, "p.json", "p.json"))
    spacelane.Plan.load("p.json").save("p.json")


def test_a_plan_may_replace_the_one_that_it_starts_from(cli):
    cli("solve", "reuse.yaml", "-o", "p.json")
    assert cli("solve", "reuse.yaml", "--start", "p.json", "-o", "p.json").status == 0


def test_tables_replace_no_file_of_the_users(cli, folder):
    cli(*HEDGE, "futures.csv", "--out", "h")
    before, result = contents(folder), cli("report", "h", "-o", "h.html", "--tables", ".")
    assert (result.status, "futures.csv: Spacelane did not write" in result.err) == (2, True)
    assert contents(folder) == before


def test_a_folder_holds_one_plans_tables_and_keeps_what_else_it_has(client, folder):
    with_budget, without = client.solve("main.yaml"), client.solve("reuse.yaml")
    with_budget.save_tables("t")
    assert (folder / "t/budgets.csv").exists()
    (folder / "t/notes.csv").write_text("mine")
    without.save_tables("t")
    without.save_tables("fresh")
    assert contents(folder / "t") == contents(folder / "fresh") | {"notes.csv": b"mine"}
    with (folder / "t/flights.csv").open("a") as flights:
        flights.write("my own notes\n")
    assert "did not write" in fault_of(without.save_tables, "t").description


@pytest.mark.slow
def test_every_table_that_is_saved_is_known_again(cli, folder):
    cli("solve", ROOT / "tests/faults/advice/freight.yaml", *BUDGETED, "-o", "p.json")
    cli(*HEDGE, "futures.csv", "--out", "hedge")
    cli("sweep", "reuse.yaml", "--vary", f"{LOAD}=1 t", "--out", "sweep")
    cli("front", "line.yaml", "--of", "cost,launch-mass", "--points", 2, "--out", "front")
    cli("alternatives", "reuse.yaml", "--out", "alternatives")
    explained = ("p.json", "--explain", "--margins", "--time-limit", 1)
    for source, *more in (explained, ["hedge"], ["sweep"], ["front"], ["alternatives"]):
        assert cli("report", source, *more, "-o", "page.html", "--tables", "t").status == 0
        assert earlier_tables(folder / "t") == contents(folder / "t").keys()
    assert contents(folder / "t").keys() == {"alternatives.csv", "matrix.csv"}


def test_a_folder_holds_one_kind_of_study(cli, folder):
    sweep = ("sweep", "reuse.yaml", "--vary", f"{LOAD}=1 t", "--out")
    cli(*HEDGE, "futures.csv", "--out", "h")
    cli(*sweep, "s")
    (folder / "hedge.json").write_text('{"mine": 1}')
    for words, said in (
        ((*sweep, "h"), "holds a hedge"),
        (("alternatives", "reuse.yaml", "--out", "h"), "holds a hedge"),
        ((*HEDGE, "futures.csv", "--out", "s"), "holds a sweep"),
        ((*HEDGE, "futures.csv", "--out", "."), "not a hedge that Spacelane wrote"),
    ):
        before, result = contents(folder), cli(*words)
        assert (result.status, said in result.err, contents(folder)) == (2, True, before)


def test_a_running_sweep_shares_its_folder_only_with_its_own_shards(client, folder, monkeypatch):
    begun, may_end, solve = threading.Event(), threading.Event(), Runner.run

    def held_back(*values):
        if threading.current_thread() is first:
            begun.set()
            may_end.wait()
        solve(*values)

    def shard(number):
        return client.sweep("reuse.yaml", vary=f"{LOAD}=1000..4000:1000", out="two", shard=number)

    monkeypatch.setattr(Runner, "run", held_back)
    (first := threading.Thread(target=shard, args=[(0, 2)])).start()
    try:
        until(begun.is_set)
        other = {"vary": "launchers.small.cost=1..3", "out": "two"}
        assert "Another run" in fault_of(client.sweep, "reuse.yaml", **other).description
        assert len(shard((1, 2))) == 2
    finally:
        may_end.set()
        first.join()
    assert len(spacelane.load_results("two")) == 4
    assert len(client.sweep("reuse.yaml", **other)) == 3


@pytest.fixture(params=["alone", "among other files", "portable"])
def out(request, folder, monkeypatch):
    """A folder for results, on which each of the ways to replace them is taken."""
    (folder / "out").mkdir()
    if request.param == "among other files":
        (folder / "out/notes.txt").write_text("mine")
    if request.param == "portable":
        monkeypatch.setenv(PORTABLE_VARIABLE, "1")
    return folder / "out"


@pytest.fixture(scope="module")
def results(client):
    """Two hedges with different futures, and two plans with different tables."""
    files = ROOT / "tests/faults/files"
    cases = files / "futures.csv", [{"case": n, "probability": 0.5, LOAD: 9} for n in ("low", "b")]
    return {
        "hedge": [client.hedge(files / "reuse.yaml", cases=c, known_day=30).save for c in cases],
        "tables": [client.solve(files / n).save_tables for n in ("main.yaml", "reuse.yaml")],
    }


@pytest.mark.parametrize("kind", ["hedge", pytest.param("tables", marks=pytest.mark.slow)])
def test_a_save_that_is_killed_or_fails_at_any_step_leaves_one_result(
    results, kind, out, monkeypatch
):
    save_old, save_new = results[kind]
    save_old(out)
    old, inode = contents(out), out.stat().st_ino
    states = states_if_killed(lambda: save_new(out), out, monkeypatch)
    new = contents(out)
    assert (len(states) > 8, old != new, out.stat().st_ino) == (True, True, inode)
    for state in states:
        assert contents(whole_version(state)) | _others(old) in (old, new)
        save_old(state)
        assert contents(state) == old
    for step in itertools.count(1):
        save_old(out)
        if (failed := with_failure(lambda: _fails(save_new, out), step, monkeypatch)) is None:
            break
        assert contents(out) == (old if failed else new)


def _others(files):
    return {name: data for name, data in files.items() if name == "notes.txt"}


def _fails(save, out):
    try:
        save(out)
    except spacelane.InvalidInputError:
        return True
    return False


def test_on_linux_a_folder_of_tables_alone_is_whole_at_every_step(results, folder, monkeypatch):
    save_old, save_new = results["tables"]
    save_old(out := folder / "out")
    old, states = contents(out), states_if_killed(lambda: save_new(out), out, monkeypatch)
    assert all(contents(state) in (old, contents(out)) for state in states)


@pytest.mark.parametrize(
    "words",
    [
        ("sweep", "reuse.yaml", "--vary", f"{LOAD}=1 t,2 t"),
        ("compare", "reuse.yaml"),
        ("front", "line.yaml", "--of", "cost,launch-mass", "--points", 3),
        ("alternatives", "reuse.yaml", "--within", "200%"),
    ],
    ids=lambda words: words[0],
)
def test_a_study_that_is_killed_at_any_step_has_whole_files_and_resumes(
    cli, folder, words, monkeypatch
):
    def study(out):
        assert cli(*words, "--jobs", 1, "-q", "--out", out).status == 0
        return sorted(spacelane.load_results(out).objective.dropna().round(6))

    out = folder / "out"
    states = states_if_killed(lambda: study(out), out, monkeypatch)
    whole = study(out)
    for state in (each for each in states if (each / "results.csv").exists()):
        for row in csv.DictReader((state / "results.csv").read_text().splitlines()):
            assert spacelane.Plan.load(state / row["plan"]).status == row["status"]
    assert [study(state) for state in states[1 :: len(states) // 3]][:3] == [whole] * 3


def test_a_hedge_that_outgrows_the_limit_on_files_leaves_the_old_one(cli, folder):
    cli(*HEDGE, "futures.csv", "--out", "h")
    old = contents(folder / "h")
    most = max(map(len, old.values()))

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))

    result = run(SPACELANE, *HEDGE, "futures2.csv", "--out", "h", preexec_fn=limit)
    assert (result.status, "Cannot write" in result.err) == (2, True)
    assert contents(folder / "h") == old


def test_a_killed_runs_claim_on_its_folder_lapses(cli, folder):
    words = ["sweep", "reuse.yaml", "-q", "--out", "s", "--vary"]
    with subprocess.Popen([SPACELANE, *words, f"{LOAD}=1000..8000:100"]) as first:
        until((folder / "s/sweep.json").exists)
        first.kill()
    assert cli(*words, "launchers.small.cost=1").status == 0
    assert not list((folder / "s").glob(".running*"))
