"""The two distributions, installed away from the checkout."""

import json
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT, must_run, run, tool
from support.scenarios import ON_BUNDLED_PARTS


def install(folder, requirement, constraints=ROOT / "constraints.txt"):
    must_run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python"]
    must_run(*pip, "install", "--quiet", "--no-compile", "-c", constraints, requirement)
    return folder / "venv/bin"


def wheel(source, folder):
    must_run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=source)
    return next(folder.glob("*.whl"))


@pytest.mark.slow
def test_the_client_installs_without_or_tools_and_solves_on_a_server(spacelane_server, tmp_path):
    programs = install(tmp_path, wheel(ROOT / "client", tmp_path))
    assert run(programs / "python", "-c", "import ortools").status != 0
    words = [programs / "spacelane", "solve", "lunar-sortie", "--json", "-o", "plan.json"]
    plan = json.loads(must_run(*words, "--server", spacelane_server.address, cwd=tmp_path))
    assert plan["imleo_kg"] == approx(694264.417)
    assert "extra `http`" in run(programs / "spacelane", "gateway").err
    must_run(programs / "spacelane", "report", "plan.json", "-o", "report.html", cwd=tmp_path)
    alone = run(*words, cwd=tmp_path)
    assert (alone.status, "--server" in alone.err) == (5, True)


def test_the_whole_has_all_that_the_client_needs_and_every_file(tmp_path):
    whole, client = (
        tomllib.loads((at / "pyproject.toml").read_text()) for at in (ROOT, ROOT / "client")
    )
    assert set(client["project"]["dependencies"]) < set(whole["project"]["dependencies"])
    files = {
        str(path.relative_to(ROOT / folder))
        for folder in ("client", "service")
        for path in (ROOT / folder).glob("spacelane*/**/*.*")
        if path.suffix != ".pyc"
    }
    assert "spacelane/py.typed" in files
    assert files <= set(zipfile.ZipFile(wheel(ROOT, tmp_path)).namelist())


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_whole_installs_and_solves_the_mars_campaign(source, tmp_path):
    programs = install(
        tmp_path, wheel(ROOT, tmp_path) if source == "wheel" else f"git+file://{ROOT}"
    )
    plan = json.loads(
        must_run(programs / "spacelane", "solve", "mars-cargo", "--json", cwd=tmp_path)
    )
    assert (plan["status"], plan["imleo_kg"]) == ("STATUS_OPTIMAL", approx(2_805_348, rel=1e-3))
    (tmp_path / "parts.yaml").write_text(ON_BUNDLED_PARTS)
    (tmp_path / "own.yaml").write_text("include: parts.yaml")
    assert "Cost: 70 M$" in must_run(programs / "spacelane", "solve", "own.yaml", cwd=tmp_path)


@pytest.mark.slow
@pytest.mark.timeout(1500)
def test_the_lowest_versions_that_are_allowed_solve_every_example(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["http"]]
    pins = [re.sub(",.*", "", each).replace(">=", "==") for each in needed]
    assert all("==" in pin for pin in pins)
    (lowest := tmp_path / "lowest.txt").write_text("\n".join(pins))
    command = install(tmp_path, f"{wheel(ROOT, tmp_path)}[http]", lowest) / "spacelane"

    def do(*words):
        return must_run(command, *words, cwd=tmp_path)

    for name in spacelane.example_files():
        plan = json.loads(do("solve", name, "--json", "--time-limit", 10, "-o", f"{name}.json"))
        assert (plan["audited"], plan["gap"] < 0.2) == (True, True), name
    do("report", "lunar-base.json", "-o", "report.html", "--tables", "tables.xlsx")
    do("explain", "lunar-sortie.json")
    do(
        "transfers",
        "earth",
        "mars",
        "--from",
        "2030-01-01",
        "--to",
        "2032-01-01",
        "--plot",
        "p.png",
    )
    faults = ROOT / "tests/faults"
    for cases in ("format-unit.xlsx", "format-unit.xls"):
        do("sweep", faults / "base.yaml", "--cases", faults / cases, "--out", "sweep")
    do("import", faults / "cells/half-a-day.xlsx")
    words = [command, "gateway", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as gateway:
        try:
            url = json.loads(gateway.stdout.readline())["url"]
            body = f"@{spacelane.example_files()['lunar-sortie']}"
            answer = must_run(
                tool("curl"), "-s", "--noproxy", "*", "--data-binary", body, f"{url}/v1/solve"
            )
        finally:
            gateway.terminate()
    assert (json.loads(answer)["status"], gateway.returncode) == ("STATUS_OPTIMAL", 0)
