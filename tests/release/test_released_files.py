"""What a release saved opens in every later one."""

import json
import shutil

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT

RELEASED = ROOT / "tests/released"


@pytest.mark.parametrize("version", ["1", "2"])
def test_a_plan_opens_whole_and_its_scenario_has_the_same_optimum(client, version):
    plan = spacelane.Plan.load(file := RELEASED / version / "plan.json")
    assert json.loads(plan.to_json()) == json.loads(file.read_text())
    assert client.verify(plan) == []
    again = client.solve(RELEASED / version / "scenario.yaml", start=plan)
    assert again.objective == approx(plan.objective)


def test_a_sweep_of_the_first_format_opens():
    assert spacelane.load_results(RELEASED / "1/sweep").imleo_kg.tolist() == approx([2200, 4400])


def test_a_sweep_of_the_second_format_resumes_without_solving_again(client, tmp_path):
    folder = shutil.copytree(RELEASED / "2/sweep", tmp_path / "sweep")
    vary = {"launchers.rocket.cost": [10, 20]}
    results = spacelane.sweep(RELEASED / "2/scenario.yaml", vary=vary, out=folder, server=client)
    assert results.cost.tolist() == approx([105.6, 153.7], abs=0.1)
    for plan in (folder / "plans").iterdir():
        assert plan.read_bytes() == (RELEASED / "2/sweep/plans" / plan.name).read_bytes()


def test_a_hedge_opens_whole(client):
    hedge = spacelane.Hedge.load(folder := RELEASED / "2/hedge")
    assert json.loads(hedge.to_json()) == json.loads((folder / "hedge.json").read_text())
    assert list(hedge.plans) == ["light", "heavy"]
    assert client.verify(hedge) == []
