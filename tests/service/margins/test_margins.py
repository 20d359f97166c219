"""Each margin's limit flies with the plan's own launches, vehicles and starts, and no more does."""

from copy import copy
from dataclasses import replace

import pytest
from pytest import approx

import spacelane
from spacelane._common.claims import blank_plan
from spacelane._common.overrides import assign
from spacelane.v1.plan_pb2 import TERMINATION_PROVEN, TERMINATION_TIME_LIMIT
from spacelane_service.backends.interface import Controls
from spacelane_service.backends.scip import solve_scip
from spacelane_service.deadline import NEVER, Deadline
from spacelane_service.jobs.answers import audited_plan
from spacelane_service.margins import search
from spacelane_service.margins.search import margins
from spacelane_service.plan.decisions import holding, pins_of, taken_in
from spacelane_service.program.build import build
from spacelane_service.program.decisions import Choice
from spacelane_service.search.polish import evaluate
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import Verdict
from support.campaigns import real_campaign
from support.commands import ROOT
from support.launch_rules import AGEING, GROUNDED
from support.scenarios import hop, lifting
from support.seeds import seeds
from support.solving import explained, solve


def flies(plan, field, value):
    """On the whole network, by another solver, and with the audit's word for it."""
    assign(scenario := copy(plan.scenario), field, value)
    problem = Instance(scenario, plan.options).problem
    program = build([replace(problem, pins=pins_of(problem.campaign, plan.flights))])
    carriers = (each for each in program.decisions[0] if each.choice is Choice.CARRIER)
    milp = holding(program.milp, carriers, taken_in(plan, program.parts[0]).amounts)
    values = solve_scip(milp, Controls(gap=0.1)).values
    solution = None if values is None else evaluate(program, {}, values)
    return bool(solution and audited_plan(blank_plan(scenario, plan.options), program, solution))


def test_apollos_margins():
    found = explained(solve(ROOT / "tests/campaigns/apollo-17.yaml"), margins=True)
    by_field = {each.field: each for each in found.margins}
    dry = by_field["vehicles.ascent-stage.fixed.dry_mass_kg"]
    assert (dry.value, dry.limit, dry.fraction) == (
        2300,
        approx(2339.43, abs=0.01),
        approx(0.01714, abs=1e-5),
    )
    assert dry.breaks.startswith("too little tank capacity in ascent-stage on ascent")
    assert by_field["routes.descent.delta_v_km_s"].limit == approx(2.30227, abs=1e-5)
    assert "service-module on homebound" in by_field["propulsion.sps.isp_s"].breaks
    fractions = [each.fraction for each in found.margins]
    assert (fractions, found.termination) == (sorted(fractions), TERMINATION_PROVEN)


@pytest.mark.parametrize(
    ("changes", "field", "limit"),
    [
        ([*AGEING, "supplies.3=null", "vehicles.0.life.days=45"], "vehicles.tug.life.days", 30),
        ([*GROUNDED, "launchers.0.turnaround_days=4"], "launchers.rocket.turnaround_days", 10),
    ],
)
def test_a_life_and_a_turnaround_have_margins_in_days(changes, field, limit):
    found = explained(solve(hop(), changes), margins=True)
    assert {each.field: each.limit for each in found.margins}[field] == limit


@pytest.mark.parametrize("seed", seeds(range(40), quick=[4]))
def test_each_limit_flies_and_a_little_past_it_does_not(seed):
    plan = solve(real_campaign(seed), objective="launch-mass", gap=1e-3)
    if not plan.HasField("objective"):
        pytest.skip("It has no plan.")
    counted = {c.name for c in plan.scenario.commodities if c.integer}
    found = [
        m
        for m in explained(plan, margins=True).margins
        if m.HasField("limit") and m.name not in counted
    ]
    assert all(each.exact for each in found)
    for each in found:
        is_up = each.kind in ("dry-mass", "delta-v", "demand") or each.limit > each.value
        if each.fraction:
            assert flies(plan, each.field, each.limit), each
        if each.limit > 0.01 * each.value and each.kind != "rate":
            assert not flies(plan, each.field, each.limit * (1.001 if is_up else 0.999)), each


def test_a_missions_demand_fills_its_launches(cli, client, tmp_path):
    client.solve(lifting(), overrides={"missions.cargo.demands.0.amount": 7200}).save(
        tmp_path / "p.json"
    )
    table = client.explain(tmp_path / "p.json", margins=True).margins
    assert table[["field", "limit"]].values.tolist() == [
        ["launchers.small.capacity_kg.launch", approx(2400)],
        ["missions.cargo.demands.0.amount", approx(9000)],
    ]
    assert "20.00%" in cli("explain", tmp_path / "p.json", "--margins").out
    assert cli("report", tmp_path / "p.json", "--margins", "-o", tmp_path / "r.html").status == 0
    assert "how far it can move the wrong way" in (tmp_path / "r.html").read_text()


def test_a_vehicle_that_was_sized_to_fit_is_kept_as_built_and_has_no_margin():
    scenario = hop()
    del scenario["vehicles"][0]["fixed"]
    scenario["propulsion"][0]["structural_fraction"] = 0.079
    scenario["vehicles"][0]["taylor"] = {"burn_time_s": 120, "max_propellant_kg": 500_000}
    own = {m.kind: m for m in explained(solve(scenario), margins=True).margins if not m.field}
    assert (own["dry-mass"].fraction, own["tank"].fraction) == approx((0, 0), abs=1e-4)


def test_with_no_time_nothing_is_claimed():
    *_, found = margins(solve(lifting()), Deadline(0))
    assert (found.termination, [m.exact for m in found.margins]) == (
        TERMINATION_TIME_LIMIT,
        [False] * 2,
    )
    assert not any(each.HasField("limit") or each.HasField("fraction") for each in found.margins)
    assert str(spacelane.Explanation(found)).count("Not computed") == 2


@pytest.mark.parametrize("trials", range(1, 7))
def test_what_time_ran_out_for_is_not_computed_and_comes_last(trials, monkeypatch):
    plan, real, left = solve(hop()), search.fly, iter(range(trials))

    def fly(*arguments):
        trial = real(*arguments)
        return trial if next(left, None) is not None else trial._replace(verdict=Verdict.UNKNOWN)

    monkeypatch.setattr(search, "fly", fly)
    *_, found = margins(plan, NEVER)
    is_known = [each.exact or each.HasField("limit") for each in found.margins]
    assert (is_known, is_known[-1]) == (sorted(is_known, reverse=True), False)
    assert "at least 0.00%" not in str(spacelane.Explanation(found))


def test_a_margin_goes_no_further_than_a_scenario_may():
    plan = solve(hop(), ["propulsion.engine.isp_s=500000", "routes.transfer.delta_v_km_s=90"])
    (delta_v,) = (each for each in explained(plan, margins=True).margins if each.kind == "delta-v")
    assert (delta_v.exact, delta_v.HasField("limit")) == (True, False)
    assert 90 < float(delta_v.breaks.split()[-2]) <= 100
