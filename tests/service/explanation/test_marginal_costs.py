"""Marginal costs agree with finite differences, the schedule kept."""

import copy

import pytest
from pytest import approx

import spacelane
from spacelane_service.deadline import NEVER
from spacelane_service.explanation.demands import Demand, blank_answers
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.jobs import solve as job
from support.campaigns import real_campaign
from support.commands import ROOT
from support.scenarios import random_scenario
from support.seeds import seeds
from support.solving import explained, solve


def marginal_cost(what_if, index):
    demand = Demand(what_if, list(blank_answers(what_if.plan))[index])
    demand.price_on_schedule()
    return demand.answer


def check(scenario, monkeypatch):
    """The difference is of two whole audited plans. With no time, a start is only refitted."""
    plan = solve(scenario, gap=0.2)
    monkeypatch.setattr(job, "tidy_schedule", lambda program, solution, time_s: solution)
    what_if, checked = WhatIf(plan, NEVER), 0

    def refitted(index, more_kg, start=plan):
        changed = copy.copy(plan.scenario)
        changed.demands[index].amount += more_kg
        return solve(changed, start=start, time_s=0)

    base = refitted(0, 0)
    for index in range(len(plan.scenario.demands)):
        answer = marginal_cost(what_if, index)
        if answer.HasField("marginal_cost"):
            difference = refitted(index, 1).objective - base.objective
            assert answer.marginal_cost == approx(difference, rel=1e-3, abs=1e-9 * base.objective)
        # A refitted start cannot leave its cell of a table to become feasible.
        if answer.headroom_kg > 1 and not plan.scenario.vehicles[0].HasField("table"):
            grown = plan
            for share in (0.5, 0.9, 0.99):  # A start's sizes move only so far in one go.
                assert (grown := refitted(index, share * answer.headroom_kg, grown)).audited
            assert not refitted(index, 1.01 * answer.headroom_kg, grown).audited
        checked += answer.HasField("marginal_cost") or answer.HasField("headroom_kg")
    assert checked


@pytest.mark.parametrize(
    "name",
    sorted(
        set(spacelane.example_files())
        - {"mars-dra5", "lunar-base", "geo-servicing", "clps-manifest", "lunar-freight"}
        - {"probes", "refuelled-lander", "two-launch-landing"}
    ),
)
def test_on_every_example_that_delivers_something_weighed(name, monkeypatch):
    check(name, monkeypatch)


@pytest.mark.parametrize("seed", seeds(range(8), range(4)))
def test_on_random_campaigns(seed, monkeypatch):
    check((real_campaign if seed % 2 else random_scenario)(seed, sized=seed % 4 > 1), monkeypatch)


def test_a_kg_of_science_on_apollo_17():
    plan = solve(ROOT / "tests/campaigns/apollo-17.yaml")
    assert marginal_cost(WhatIf(plan, NEVER), 1).marginal_cost == approx(6.057, abs=5e-4)


def test_one_more_for_a_mission_raises_its_own_supply_and_keeps_it_flying():
    """A second probe needs a second launch, for 100, though skipping the mission would cost 50."""
    probe = [
        "commodities.+={name: probe, integer: true, unit_mass_kg: 6 t}",
        "missions.sale.supplies=[{node: Earth, item: probe, amount: 1}]",
        "missions.sale.demands=[{node: LEO, item: probe, amount: 1}]",
        "launchers.rocket.max_launches=2",
    ]
    (answer,) = explained(solve(ROOT / "tests/faults/questions/npv.yaml", probe)).demands
    assert answer.marginal_cost == approx(100)
