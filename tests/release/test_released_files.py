"""What a release saved opens in every later one."""

import json
import shutil

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT

RELEASED = ROOT / "tests/released"


@pytest.mark.parametrize("version", ["1", "2", "3"])
def test_a_plan_opens_whole_and_its_scenario_has_the_same_optimum(client, version):
    plan = spacelane.Plan.load(file := RELEASED / version / "plan.json")
    assert json.loads(plan.to_json()) == json.loads(file.read_text())
    assert client.verify(plan) == []
    again = client.solve(RELEASED / version / "scenario.yaml", start=plan)
    assert again.objective == approx(plan.objective)


def test_a_sweep_of_the_first_format_opens():
    assert spacelane.load_results(RELEASED / "1/sweep").imleo_kg.tolist() == approx([2200, 4400])


def plans_in(folder):
    return {path.name: path.read_bytes() for path in (folder / "plans").iterdir()}


@pytest.mark.parametrize(
    ("version", "vary", "costs"),
    [
        ("2", {"launchers.rocket.cost": [10, 20]}, [105.6, 153.7]),
        ("3", {"launchers.small.cost": [10, 12]}, [80, 88]),
    ],
)
def test_a_sweep_resumes_without_solving_again(version, vary, costs, client, tmp_path):
    saved = RELEASED / version
    folder = shutil.copytree(saved / "sweep", tmp_path / "sweep")
    results = spacelane.sweep(saved / "scenario.yaml", vary=vary, out=folder, server=client)
    assert results.cost.tolist() == approx(costs, abs=0.1)
    assert plans_in(folder) == plans_in(saved / "sweep")
    assert results.absolute_gap.tolist() == approx((results.objective - results.bound).tolist())


@pytest.mark.parametrize(
    ("study", "kind", "arguments", "costs"),
    [
        ("front", spacelane.Front, {"of": "cost,launches", "points": 4}, [80, 84, 88, 104]),
        ("alternatives", spacelane.Alternatives, {}, [80, 88]),
    ],
)
def test_a_trade_study_opens_whole_and_resumes_without_solving_again(
    study, kind, arguments, costs, client, tmp_path
):
    saved = RELEASED / "3" / study
    folder = shutil.copytree(saved, tmp_path / study)
    resumed = getattr(client, study)(RELEASED / "3/scenario.yaml", out=folder, **arguments)
    for found in (kind.load(saved), resumed):
        assert ([plan.cost for plan in found.plans], found.complete) == (approx(costs), True)
    assert plans_in(folder) == plans_in(saved)


def test_a_hedge_opens_whole(client):
    hedge = spacelane.Hedge.load(folder := RELEASED / "2/hedge")
    assert json.loads(hedge.to_json()) == json.loads((folder / "hedge.json").read_text())
    assert list(hedge.plans) == ["light", "heavy"]
    assert client.verify(hedge) == []
