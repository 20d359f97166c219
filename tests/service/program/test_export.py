"""An exported model, read by a solver in another process, has the same optimum."""

import sys

import pytest
from pytest import approx

from support.commands import must_run
from support.launch_rules import HANDED_OVER
from support.scenarios import EVERY_CYCLE, TAYLOR, hop

READ_AND_SOLVE = """
import sys
from scipy.optimize._highspy._core import _Highs  # HiGHS as SciPy builds it, with its own readers
highs = _Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("mip_rel_gap", 1e-9)
assert highs.readModel(sys.argv[1]).name == "kOk"
highs.run()
assert highs.getModelStatus().name == "kOptimal"
print(repr(highs.getInfo().objective_function_value))
"""
TABLE = [
    "vehicles.tug.table.points.+={propellant_kg: 500, dry_mass_kg: 100}",
    "vehicles.tug.table.points.+={propellant_kg: 2000, dry_mass_kg: 400}",
]
ODD_NAMES = [
    "nodes.Moon.name=\u6708 1.0",
    "routes.transfer.destination=\u6708 1.0",
    "demands.0.node=\u6708 1.0",
]


@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize(
    ("scenario", "overrides", "model"),
    [
        ("lunar-sortie", [], None),
        ("lunar-outpost", [], "static"),
        ("mars-dra5", [], None),
        ("lunar-propellant", [], None),
        (hop(), [*EVERY_CYCLE, *TABLE, *ODD_NAMES], None),
        ("probes", [], None),
        (hop(), [*HANDED_OVER, *TABLE, "launchers.rocket.turnaround_days=10"], None),
    ],
)
def test_another_solver_finds_the_same_optimum(
    client, tmp_path, ending, scenario, overrides, model
):
    path = tmp_path / f"model.{ending}"
    client.export(scenario, path, overrides=overrides, model=model)
    best = client.solve(scenario, overrides=overrides, model=model, gap=0).objective
    assert float(must_run(sys.executable, "-c", READ_AND_SOLVE, path)) == approx(best, rel=1e-7)
    assert "LINEARISED" not in path.read_text("ascii")


def test_names_are_readable_and_numbers_whole(client, tmp_path):
    client.export("lunar-sortie", path := tmp_path / "model.mps")
    assert "balance.Moon.d0.s1.habitat" in path.read_text()
    assert "13071.917273" in path.read_text()


def test_the_file_says_when_sizing_is_linearised_and_is_then_a_bound(client, tmp_path):
    client.export(hop(), path := tmp_path / "model.lp", overrides=TAYLOR)
    best = client.solve(hop(), overrides=TAYLOR, gap=0).objective
    assert "LINEARISED" in path.read_text()
    assert 0.99 * best < float(must_run(sys.executable, "-c", READ_AND_SOLVE, path)) < best


def test_names_are_short_enough_for_cbc_and_still_unique(client, tmp_path):
    long = "\u6708" * 60
    changes = [
        f"nodes.Moon.name={long}a",
        f"routes.transfer.destination={long}a",
        f"demands.0.node={long}a",
    ]
    changes += [f"routes.launch.name={long}b", f"routes.transfer.name={long}c"]
    client.export(hop(), path := tmp_path / "model.mps", overrides=changes)
    assert max(map(len, path.read_text().split())) <= 100
    assert float(must_run(sys.executable, "-c", READ_AND_SOLVE, path)) == approx(2200)
