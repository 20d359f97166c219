"""Faults of files that may pass are told from those that will not."""

import builtins
import errno
import json
import os
import subprocess
from pathlib import Path

import pytest

import spacelane
from spacelane._base import files
from spacelane._study import folder
from support.commands import SPACELANE, run
from support.scenarios import hop

SWEEP = ("sweep", "lunar-sortie", "--vary=demands.1.amount=1000,1100", "-q", "--jobs=1", "--out")


def fail(monkeypatch, owner, name, ending, number, times=10**9):
    """Makes a function fail for a path that ends so, as the system would."""
    real, left = getattr(owner, name), [times]

    def failing(*arguments, **options):
        paths = [str(at) for at in arguments if isinstance(at, str | Path)]
        if left[0] and any(path.endswith(ending) for path in paths):
            left[0] -= 1
            raise OSError(
                number, os.strerror(number), paths[0], None, *paths[1:2] * (name == "replace")
            )
        return real(*arguments, **options)

    monkeypatch.setattr(owner, name, failing)


@pytest.fixture(scope="module")
def swept(spacelane_server, tmp_path_factory):
    out = tmp_path_factory.mktemp("swept")
    vary = {"demands.1.amount": [1000, 1100]}
    spacelane.sweep("lunar-sortie", vary=vary, out=out, server=spacelane_server.address)
    return out


def test_a_full_disk_is_6_a_missing_file_is_2_and_both_are_invalid_input(
    cli, sortie_plan, tmp_path
):
    full = cli("export", "lunar-sortie", "--format=lp", "-o", "/dev/full")
    assert (full.status, "No space left" in full.err, "try again" in full.err) == (6, True, True)
    assert cli("verify", tmp_path / "absent.json").status == 2
    assert cli(*SWEEP[:2], "--cases", tmp_path / "absent.csv", "--out", tmp_path).status == 2
    with pytest.raises(spacelane.InvalidInputError, match="No space left"):
        sortie_plan.save("/dev/full")


def test_a_full_disk_behind_standard_output_is_6_too():
    with open("/dev/full", "w") as full:
        done = subprocess.run([SPACELANE, "schema"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (6, 1)


@pytest.mark.parametrize(
    ("owner", "name", "ending"),
    [
        (os, "stat", "sweep.json"),
        (os, "scandir", "rows"),
        (builtins, "open", "sweep.json"),
        (builtins, "open", "ROW"),
    ],
)
def test_a_stale_handle_is_6_and_takes_no_row_from_the_results(
    cli, swept, monkeypatch, owner, name, ending
):
    before = (swept / "results.csv").read_bytes()
    ending = ending.replace("ROW", str(next((swept / "rows").iterdir())))
    with monkeypatch.context() as patch:
        fail(patch, owner, name, ending, errno.ESTALE)
        result = cli(*SWEEP, swept)
    assert (result.status, "Stale" in result.err) == (6, True)
    assert (swept / "results.csv").read_bytes() == before


def test_a_sweep_goes_on_while_excel_holds_its_results(cli, tmp_path, monkeypatch):
    assert cli(*SWEEP[:2], "--vary=demands.1.amount=1000", "--out", tmp_path).status == 0
    with monkeypatch.context() as patch:
        patch.setenv("SPACELANE_PORTABLE", "1")
        patch.setattr(folder, "_MERGE_S", 0.01)
        patch.setattr(files, "_HELD_PAUSES_S", ())
        fail(patch, os, "replace", "results.csv", errno.EACCES)
        result = cli(*SWEEP[:2], "--vary=demands.1.amount=1000,1100,1200", *SWEEP[3:], tmp_path)
    assert (result.status, "another program has it open" in result.err) == (6, True)
    assert list(spacelane.load_results(tmp_path).status) == ["OPTIMAL"] * 3
    assert not list(tmp_path.glob(".*"))


def test_a_file_that_is_held_for_a_moment_is_written(tmp_path, monkeypatch):
    (path := tmp_path / "held").write_text("old")
    monkeypatch.setenv("SPACELANE_PORTABLE", "1")
    fail(monkeypatch, os, "replace", "held", errno.EACCES, times=2)
    files.write_text(path, "new")
    assert path.read_text() == "new"


def test_json_is_utf_8_whatever_the_code_page(spacelane_server):
    name = "L\u00fane \u6708 \U0001f680"
    words = ["solve", "-", "--json", "-q", f"--server={spacelane_server.address}"]
    given = json.dumps(hop() | {"name": name}, ensure_ascii=False)
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = run(SPACELANE, *words, input=given, env=variables, encoding="utf-8")
    assert json.loads(result.out)["scenario"]["name"] == name


def test_redirected_errors_are_utf_8_too():
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    for words in (["examples", "\u0394v"], ["\u0394v"]):
        done = subprocess.run([SPACELANE, *words], capture_output=True, env=variables)
        assert "\u0394v" in done.stderr.decode("utf-8")


def test_a_folder_that_may_not_be_written_is_refused_with_its_owners(cli, tmp_path, monkeypatch):
    fail(monkeypatch, os, "mkdir", "results", errno.EACCES)
    result = cli(*SWEEP[:3], "--out", tmp_path / "results")
    assert (result.status, f"as user {os.getuid()}" in result.err) == (2, True)
    assert f"{tmp_path} belongs to user" in result.err
    assert "supplementalGroups" not in result.err
    monkeypatch.setenv("KUBERNETES_SERVICE_HOST", "10.0.0.1")
    assert "supplementalGroups" in cli(*SWEEP[:3], "--out", tmp_path / "results").err
