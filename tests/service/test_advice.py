"""Warnings and diagnoses that say what is so, once, and nothing that is not."""

import math

import pytest

import spacelane
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls
from spacelane_service.search import run
from spacelane_service.search.bounds.one_item import one_item
from support.commands import ROOT
from support.scenarios import lifting, random_scenario, rocket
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


def test_a_capacity_that_forbids_waiting_gets_no_warning(client):
    rule = "{name: no-wait, used_by: {second: 1}, at_node: 0, only_at: [TLI]}"
    changes = [f"capacities.+={rule}", "supplies.lander.amount=2", "nodes.TLI.storage=unlimited"]
    assert not client.solve(LATE_PAYLOAD, overrides=changes).warnings
    unused = [*changes, "capacities.no-wait.only_at=[]"]
    assert "Nothing provides" in str(client.validate(LATE_PAYLOAD, overrides=unused).warnings)


def test_one_warning_lists_the_places_of_a_kind_of_trouble(client):
    plan = client.solve("mars-cargo-fixed")
    (pumping,) = (each.description for each in plan.warnings if "pumped" in each.description)
    assert (pumping.count("refuels_at"), "The same goes for" in pumping) == (1, True)
    late = lifting() | {"demands": [{"node": "LEO", "item": "cargo", "amount": 1, "day": 900}] * 3}
    (warning,) = client.validate(late).warnings
    assert warning.description.endswith("The same goes for demands.1.day and demands.2.day.")


@pytest.mark.parametrize("is_depot", [True, False])
def test_filling_a_depot_gets_no_warning(client, is_depot):
    tank = {"name": "depot", "propulsion": "engine", "tank_only": is_depot}
    tank["fixed"] = {"dry_mass_kg": 100, "propellant_kg": 5000}
    scenario = {
        "calendar": {"setup_days": 90, "step_days": 30},
        "commodities": [{"name": "fuel"}],
        "propulsion": [{"name": "engine", "isp_s": 300, "mixture": {"fuel": 1}}],
        "vehicles": [tank],
        "nodes": [{"name": "Earth"}, {"name": "LEO", "storage": "vehicles"}],
        "clusters": [{"name": "near", "nodes": ["Earth", "LEO"]}],
        "routes": [{"name": "launch", "origin": "Earth", "destination": "LEO", "launch": True}],
        "launchers": [rocket("tanker", 1000, None, per_days=30, tanker=True)],
        "supplies": [
            {"node": "Earth", "item": "fuel", "unlimited": True},
            {"node": "LEO", "item": "depot", "amount": 1},
        ],
        "demands": [{"node": "LEO", "item": "fuel", "amount": 3000, "day": 60}],
    }
    plan = client.solve(scenario)
    assert (plan.status, "pumped" in str(plan.warnings)) == ("OPTIMAL", not is_depot)


@pytest.mark.parametrize(("step_days", "is_warned"), [(780, True), (None, True), (10, False)])
def test_a_rate_that_the_days_cannot_reach_is_warned_of(client, step_days, is_warned):
    scenario = lifting() | {"calendar": {"setup_days": 1560, "step_days": step_days}}
    scenario["launchers"] = [rocket("tanker", 1000, 5, max_launches=1, per_days=9)]
    del scenario["routes"][0]["windows"]
    assert ("its rate of 1 in 9 days" in str(client.validate(scenario).warnings)) == is_warned


@pytest.mark.parametrize(
    ("day", "carry_over", "is_warned"),
    [(500, False, True), (365, False, False), (500, True, False)],
)
def test_a_budget_that_cuts_a_yearly_one_short_is_warned_of(client, day, carry_over, is_warned):
    budgets = ["900 M$/yr", {"amount": 5, "day": day}]
    scenario = lifting() | {"calendar": {"setup_days": 1000}}
    scenario["economics"] = {"currency": "M$", "budgets": budgets, "carry_over": carry_over}
    assert ("began on day 365" in str(client.validate(scenario).warnings)) == is_warned
