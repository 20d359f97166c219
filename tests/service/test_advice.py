"""Warnings and diagnoses that say what is so, once, and nothing that is not."""

import math

import pytest

import spacelane
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.search import run
from spacelane_service.search.bounds.one_item import one_item
from support.commands import ROOT
from support.scenarios import lifting, random_scenario
from support.seeds import seeds
from support.solving import cost, faults, program_of, solve

LATE_PAYLOAD = ROOT / "tests/faults/advice/late-payload.yaml"
ARTEMIS = ROOT / "benchmarks/drafts/artemis-manifest.yaml"


@pytest.mark.parametrize(
    "changes", [[], ["routes.launch.windows=[{day: 90}]", "supplies.lander.amount=2"]]
)
def test_a_payload_that_is_supplied_after_its_last_flight_is_told_so(changes):
    diagnosis = solve(LATE_PAYLOAD, changes, diagnose=True).diagnosis
    assert diagnosis.summary.count("30 days after the last flight that could take it") == 1
    assert ["supplies.second.day=90"] in [list(cure.overrides) for cure in diagnosis.cures]


@pytest.mark.parametrize(
    "changes",
    [["missions.a2-crew.day=97"], ["missions.prospect.day=547", "missions.prospect.by_day=547"]],
)
def test_a_required_mission_that_no_flight_can_serve_needs_no_search(changes, monkeypatch):
    monkeypatch.setattr(run, "_search_with", lambda *_: pytest.fail("It searched."))
    assert spacelane.Plan(solve(ARTEMIS, changes)).status == "INFEASIBLE"


def test_a_mission_that_another_supply_can_serve_is_not_refuted(monkeypatch):
    monkeypatch.setattr(run, "SMALL_COLUMNS", 0)
    cargo = {"item": "cargo", "amount": 5}
    mission = {"name": "m", "supplies": [{"node": "Earth", "day": 1, **cargo}]}
    mission["demands"] = [{"node": "LEO", **cargo}]
    assert cost(lifting() | {"missions": [mission]}, ["calendar.setup_days=9"]) < math.inf


@pytest.mark.parametrize("seed", seeds(range(100), range(5)))
def test_the_rows_of_one_item_admit_every_plan(seed):
    if faults(scenario := random_scenario(seed)) or cost(scenario, gap=0.9) == math.inf:
        pytest.skip("It has no plan.")
    program = program_of(scenario)
    for item in program.problem.campaign.items:
        assert solve_highs(one_item(program.milp, item), Controls()).values is not None
