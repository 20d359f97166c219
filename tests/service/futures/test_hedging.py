"""Hedges: worked out by hand, against known optima, and what must hold of every one."""

import copy
import math
from itertools import pairwise

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.replay import audit
from spacelane_service.checks.faults import InvalidRequestError
from support.campaigns import real_campaign
from support.scenarios import BARGE, EVERY_CYCLE, MONEY, TAYLOR, hop, random_scenario
from support.seeds import seeds
from support.solving import cost, hedged

AMOUNTS = [(0.75, ["demands.0.amount=1000"]), (0.25, ["demands.0.amount=2000"])]


def with_all(changes, futures=AMOUNTS):
    return [(chance, [*changes, *own]) for chance, own in futures]


def test_agreement_makes_an_early_flight_carry_what_any_future_needs():
    hedge = hedged(hop(), AMOUNTS, known_day=1)
    assert (hedge.status, hedge.objective) == (pb.STATUS_OPTIMAL, approx(4200))
    assert hedge.value_of_knowing == approx(0.75 * 2000)
    assert [each.after_mean_plan.status for each in hedge.futures] == [
        pb.STATUS_OPTIMAL,
        pb.STATUS_INFEASIBLE,
    ]
    assert hedge.futures[0].after_mean_plan.objective == approx(2 * 1350)
    light = hedge.futures[0].plan
    assert (light.status, light.bound) == (pb.STATUS_FEASIBLE, approx(2200, rel=1e-5))
    assert hedged(hop(), AMOUNTS, known_day=0).objective == approx(0.75 * 2200 + 0.25 * 4200)


def test_the_designs_are_chosen_once_even_if_the_truth_is_known_today():
    hedge = hedged(hop(), with_all([*TAYLOR, "supplies.2.amount=1"]), known_day=0, gap=1e-4)
    large = hedge.futures[1].plan
    assert hedge.futures[0].plan.designs == large.designs
    assert hedge.objective == approx(large.imleo_kg - 0.75 * 2000, rel=2e-4)


def test_a_cycles_flight_is_early_if_its_twin_is():
    late = with_all(
        [*EVERY_CYCLE, "routes.transfer.windows.0.day=95", "nodes.Earth.storage=unlimited"]
    )
    assert hedged(hop(), late, known_day=96).objective == approx(6 * 4200)
    assert hedged(hop(), late, known_day=95).objective == approx(6 * 2700)


def test_development_is_paid_in_every_future_if_one_flies_the_type():
    changes = [*MONEY, *BARGE, "supplies.2.amount=1", "vehicles.tug.fixed.propellant_kg=1100"]
    hedge = hedged(hop(), with_all([*changes, "vehicles.barge.development_cost=40"]), known_day=0)
    plans = [each.plan for each in hedge.futures]
    assert [(plan.cost.development, plan.shared_development) for plan in plans] == [
        (40, ["barge"])
    ] * 2
    assert plans[0].bound == 0
    plans[0].shared_development.pop()
    assert "agreement" in {violation.rule for violation in audit(plans[0], plans[1], 0)}


def test_early_purchases_and_shortfalls_are_the_same():
    changes = [*MONEY, "nodes.Earth.storage=unlimited", "supplies.0.day=0", "supplies.0.cost=1"]
    changes += [
        "routes.launch.windows=[{day: 5}]",
        "routes.transfer.windows.0.day=5",
        "demands.0.day=15",
    ]
    assert hedged(hop(), with_all(changes), known_day=1).objective == approx(2000)
    unmet = [*MONEY, "demands.0.shortfall_cost=1", "supplies.0=null"]
    assert hedged(hop(), with_all(unmet), known_day=10).objective == approx(1250)
    assert hedged(hop(), with_all(unmet), known_day=11).status == pb.STATUS_INFEASIBLE


def test_the_audit_refuses_futures_that_do_not_agree():
    first, second = (each.plan for each in hedged(hop(), AMOUNTS, known_day=0).futures)
    assert audit(first, second, 0) == []
    assert {violation.rule for violation in audit(first, second, 1)} == {"agreement"}
    (other := copy.copy(first)).designs[0].propellant_kg += 1
    assert {violation.rule for violation in audit(first, other, 0)} == {"agreement"}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ("vehicles.tug.fixed.dry_mass_kg=101", "vehicles.tug.fixed.dry_mass_kg"),
        ("margins.dry_mass_fraction=0.1", "margins"),
        ("commodities.+={name: gold}", "commodities"),
        ("routes.transfer.windows.0.day=2", "routes.transfer.windows.0.day"),
        ("clusters.near.sweeps=3", "clusters.near.sweeps"),
        ("demands.0.amount=-1", "demands.0.amount"),
    ],
)
def test_futures_that_differ_in_what_they_may_not_are_refused(change, field):
    with pytest.raises(InvalidRequestError) as caught:
        hedged(hop(), [(0.5, []), (0.5, ["routes.transfer.delta_v_km_s=0.5", change])], known_day=5)
    assert [path for path, _ in caught.value.faults] == [f"futures.f1.{field}"]


@pytest.mark.parametrize(
    ("scenario", "path", "futures", "known_day", "expected"),
    [
        pytest.param(
            "mars-cargo-fixed",
            "processes.isru.rate",
            [(0.5, 1), (0.5, 8)],
            780,
            3_220_128.39,
            marks=pytest.mark.slow,
        ),
        ("lunar-propellant", "processes.mining.rate", [(0.3, 40), (0.7, 163)], 60, 9816.376),
    ],
)
def test_a_known_optimum_is_met(scenario, path, futures, known_day, expected):
    hedge = hedged(scenario, [(chance, {path: x}) for chance, x in futures], known_day, gap=1e-5)
    assert (hedge.status, hedge.objective) == (pb.STATUS_OPTIMAL, approx(expected, rel=1e-5))


@pytest.mark.parametrize("seed", seeds(range(20), [0]))
def test_what_must_hold_of_every_hedge(seed):
    scenario, gap = (
        (real_campaign if seed % 2 else random_scenario)(seed, sized=seed % 4 == 2),
        0.01,
    )
    setup = scenario["calendar"]["setup_days"]
    changes = [{"processes.isru.rate": 0.02}, {"processes.isru.rate": 0.5, "demands.0.amount": 900}]
    futures = list(zip((0.4, 0.6), changes, strict=True))
    alone = [cost(scenario, change, gap=gap) for change in changes]
    hedges = [hedged(scenario, futures, day, gap=gap) for day in (0, setup, 3 * setup)]
    if math.inf in alone:
        assert {hedge.status for hedge in hedges} == {pb.STATUS_INFEASIBLE}
        return
    assert hedges[0].objective >= (0.4 * alone[0] + 0.6 * alone[1]) * (1 - gap)
    for sooner, later in pairwise(hedges):
        assert later.status == pb.STATUS_INFEASIBLE or sooner.bound <= later.objective
    twice = hedged(scenario, [(0.4, changes[0]), (0.6, changes[0])], setup, gap=gap)
    assert twice.objective == approx(alone[0], rel=1.02 * gap)
