"""Every bound and every cut is checked against the optimum of the plain program."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import NEVER
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.program.cuts.scarcity import with_scarcity
from spacelane_service.program.fleet import joined
from spacelane_service.search.assets import asset_columns
from spacelane_service.search.bounds.merged_days import merged_days
from spacelane_service.search.bounds.root_cuts import cut_root
from spacelane_service.search.layout import Layout
from spacelane_service.solving.instance import Instance
from support.campaigns import real_campaign
from support.commands import ROOT
from support.drafts import DRAFTS, MODELS, optimum, random_draft
from support.scenarios import lifting, random_scenario
from support.seeds import seeds
from support.solving import faults, program_of, request_for


def linear(milp):
    return replace(milp, integer=np.zeros(milp.width, bool))


def check_bounds(program):
    best, tighter = optimum(program.milp), with_scarcity(program)
    assert optimum(tighter.milp) == approx(best, rel=1e-5)
    layout = Layout(tighter)
    for spans in (1, 2, 3, 8):
        assert optimum(merged_days(layout, spans)) <= best * (1 + 1e-5), spans
    assets = joined(asset_columns(program))
    assert optimum(merged_days(layout, 8, assets)) <= best * (1 + 1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", [random_draft, random_scenario, real_campaign])
@pytest.mark.parametrize("seed", seeds(range(30), quick=[0]))
def test_merged_days_and_scarcity_lose_no_plan(seed, kind, model):
    if faults(kind(seed), model=model):
        pytest.skip("This model does not take it.")
    check_bounds(program_of(kind(seed), model=model))


@pytest.mark.parametrize("seed", seeds(range(10), quick=[0]))
def test_merged_days_bound_a_hedge(seed):
    amounts = (f"missions.cargo.demands.0.amount={kg}" for kg in (200, 1800))
    futures = [Instance.of(request_for(random_draft(seed), [each])) for each in amounts]
    check_bounds(hedged_program(futures, [0.5, 0.5], 20))


def test_merged_days_pay_for_whole_launches():
    program = program_of(lifting(), ["missions.cargo.demands.0.amount=3500"])
    assert optimum(linear(program.milp)) < 35
    assert optimum(merged_days(Layout(program), 1)) == approx(20 + 20)


def test_nothing_circles_from_nowhere():
    """A lander that stays on the surface must have been bought and launched."""
    stay = {"node": "Surface", "item": "lander", "amount": 1, "day": 20, "stay_days": 20}
    scenario = random_draft(0) | {"missions": [], "demands": [stay], "processes": []}
    program = program_of(scenario, ["economics.discount_rate=0"], model="time-expanded")
    assert optimum(merged_days(Layout(program), 1)) == approx(optimum(program.milp))


@pytest.mark.slow
def test_four_spans_bound_a_manifest_that_the_linear_program_cannot():
    program = with_scarcity(program_of(DRAFTS / "artemis-manifest.yaml"))
    assert 0.85 < optimum(merged_days(Layout(program), 4)) / 279_296 <= 1


@pytest.mark.parametrize(
    "scenario",
    [
        "mars-dra5",
        "lunar-propellant",
        ROOT / "tests/faults/sample-return.yaml",
        *(pytest.param(real_campaign(seed), marks=pytest.mark.slow) for seed in range(30)),
    ],
)
def test_cuts_keep_the_optimum(scenario):
    program, bounds = program_of(scenario), []
    root = cut_root(program, NEVER, Stop(), bounds.append)
    uncut = optimum(program.milp)
    assert optimum(root.milp) == approx(uncut, rel=1e-5)
    assert all(bound <= uncut * (1 + 1e-6) for bound in bounds)


@pytest.mark.slow
def test_cuts_raise_the_bound_where_launches_are_whole():
    program, bounds = program_of(ROOT / "benchmarks/campaigns/geo-depot.yaml"), []
    cut_root(program, NEVER, Stop(), bounds.append)
    assert bounds[-1] > 1.1 * bounds[0]
