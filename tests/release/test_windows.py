"""The Windows build of Python and of every dependency, run under Wine.

It needs Debian's `wine` and `wine64`, and `micromamba`. Without them it is skipped, in CI too.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from pytest import approx

from support.commands import ROOT, must_run, until

pytestmark = [
    pytest.mark.slow,
    pytest.mark.timeout(1500),
    pytest.mark.skipif(
        not all(map(shutil.which, ("wine", "wineserver", "micromamba"))),
        reason="Wine or micromamba is not installed",
    ),
]
FILES = ROOT / "tests/faults/files"


class Windows:
    def __init__(self, folder):
        self.python, self.work, self.temporary = folder / "python", folder / "work", folder / "temp"
        shutil.copytree(FILES, self.work)
        self.temporary.mkdir()
        self.variables = os.environ | {
            "WINEPREFIX": str(folder / "wine"),
            "WINEDEBUG": "-all",
            "WINEPATH": _on_windows(self.python / "Library/bin"),
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",  # NumPy aborts with Wine's own.
            "PYTHONPATH": ";".join(_on_windows(ROOT / each) for each in ("client", "service")),
            "PYTHONPYCACHEPREFIX": _on_windows(folder / "compiled"),
            "TMPDIR": str(self.temporary),
        }

    def install(self):
        channel = ["--override-channels", "-c", "conda-forge", "--platform", "win-64"]
        must_run("micromamba", "create", "-qy", "-p", self.python, *channel, "python=3.11")
        if (self.python / "lib").exists():  # It differs from Lib only by case.
            (self.python / "lib").rename(self.python / "unused")
        needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
        pip = [sys.executable, "-m", "pip", "install", "-q", "-c", ROOT / "constraints.txt"]
        pip += ["--platform", "win_amd64", "--only-binary=:all:", "--python-version", "3.11"]
        must_run(*pip, "--target", self.python / "Lib/site-packages", *needed, "colorama", "tzdata")

    def detached(self, *words):
        """Runs a command that starts Wine's own services, which would hold any pipe open."""
        nowhere = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(words, env=self.variables, check=True, **nowhere)

    def start(self, *words):
        return subprocess.Popen(
            ["wine", self.python / "python.exe", *map(str, words)],
            env=self.variables,
            cwd=self.work,
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
        )

    def run(self, *words, status=0):
        """Returns the standard output and error of Python with some arguments."""
        with self.start(*words) as process:
            out, err = (data.decode("utf-8") for data in process.communicate(timeout=600))
        assert process.returncode == status, out + err
        return out, err

    def spacelane(self, *words, status=0):
        return self.run("-m", "spacelane", *words, status=status)


def _on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    windows = Windows(folder := tmp_path_factory.mktemp("windows"))
    windows.install()
    (folder / "wine").mkdir()
    windows.detached("wineserver", "-p")
    try:
        windows.detached("wine", "winecfg", "-v", "win10")
        assert windows.run("-c", "import sys; print(sys.platform)")[0].strip() == "win32"
        yield windows
    finally:
        windows.detached("wineserver", "-k")  # It ends the processes of this prefix alone.


def test_it_solves_verifies_and_reports(windows):
    plan = json.loads(windows.spacelane("solve", "lunar-sortie", "--json", "-o", "plan.json")[0])
    assert (plan["status"], plan["imleo_kg"]) == ("STATUS_OPTIMAL", approx(694264.417))
    windows.spacelane("verify", "plan.json")
    for _ in range(2):
        windows.spacelane("report", "plan.json", "-o", "report.html", "--tables", "tables")
    assert "<svg" in (windows.work / "report.html").read_text()
    assert (windows.work / "tables/flights.csv").exists()


def test_a_sweep_resumes_and_a_hedge_replaces_another(windows):
    sweep = ("sweep", "reuse.yaml", "--out", "sweep", "--vary")
    windows.spacelane(*sweep, "launchers.small.cost=1,2")
    first = {each: each.stat().st_mtime_ns for each in (windows.work / "sweep/plans").iterdir()}
    assert "3 OPTIMAL" in windows.spacelane(*sweep, "launchers.small.cost=1,2,3")[1]
    assert {each: each.stat().st_mtime_ns for each in first} == first
    for cases in ("futures.csv", "futures2.csv"):
        windows.spacelane("hedge", "reuse.yaml", "--cases", cases, "--known-day", 30, "--out", "h")
    windows.spacelane("verify", "h")
    assert not [*windows.work.glob("sweep/.*"), *windows.work.glob("h/.*")]


def test_a_folder_that_another_run_has_claimed_is_refused(windows):
    hold = "from spacelane._base.locks import *\nwith claiming('held', STUDY): input('claimed\\n')"
    with windows.start("-c", hold) as holder:
        holder.stdout.readline()
        words = ("sweep", "reuse.yaml", "--out", "held", "--vary", "launchers.small.cost=1")
        assert "Another run" in windows.spacelane(*words, status=2)[1]
        holder.communicate(b"\n")


def test_redirected_standard_error_is_utf_8(windows):
    command = "from spacelane._cli.main import main; main(['examples', '\\u0394v'])"
    assert "\u0394v" in windows.run("-c", command)[1]


def test_a_client_that_is_killed_leaves_nothing_behind(windows):
    command = (
        "import glob, os, spacelane\n"
        "client = spacelane.Client()\n"
        "client.solve('lunar-sortie')\n"
        "print(len(glob.glob(os.environ['TMPDIR'] + '/spacelane-*')), flush=True)\n"
        "os.kill(os.getpid(), 9)"
    )
    assert int(windows.run("-c", command, status=9)[0]) > 0
    until(lambda: not list(windows.temporary.glob("spacelane-*")))


def test_a_solve_is_cancelled_and_the_next_counts_its_workers_start(windows):
    command = (
        "import spacelane\n"
        "with spacelane.Client() as client:\n"
        "    run = client.submit('mars-cargo', gap=0, model='time-expanded', threads=1)\n"
        "    next(each for each in run if each.improved)\n"
        "    print(run.stop().termination)\n"
        "    print(client.solve('mars-cargo', gap=0, time_limit_s=1).termination)"
    )
    assert windows.run("-c", command)[0].split() == ["interrupted", "time-limit"]
