"""Explanations, on the hop, where a kg delivered takes two launched."""

import math

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from support.launch_rules import AGEING, APART
from support.scenarios import (
    BARGE,
    EVERY_CYCLE,
    HALF,
    ISP_S,
    MONEY,
    TAYLOR,
    crewed,
    hop,
    launcher,
    supplied,
)
from support.solving import cost, explained, solve


def explanation_of(changes):
    return explained(solve(hop(), changes))


def test_one_more_kg_each_time_and_how_much_fits():
    (demand,) = explanation_of(EVERY_CYCLE).demands
    assert (demand.marginal_cost, demand.headroom_kg) == approx((5 * 2, 5000 - 1100))
    assert not demand.HasField("status")


def test_the_sizes_are_free_to_follow():
    (demand,) = explanation_of(TAYLOR).demands
    more_kg = cost(hop(), [*TAYLOR, "demands.0.amount=1001"]) - cost(hop(), TAYLOR)
    assert demand.marginal_cost == approx(more_kg, rel=1e-2) != approx(2, rel=0.05)
    assert 7000 < demand.headroom_kg < 9000  # until the tank is at its cap of 10 t


def test_at_a_kink_it_is_the_figure_for_more():
    changes = ["supplies.+={node: Moon, item: cargo, amount: 1000, day: 10}"]
    changes.append("demands.+={node: Moon, item: tug, amount: 1, day: 10}")
    assert explanation_of(changes).demands[0].marginal_cost == approx(2)  # Less would save nothing.


def test_where_nothing_more_fits_it_solves_again():
    full = ["vehicles.tug.fixed.propellant_kg=1100"]
    (demand,) = explanation_of(full).demands
    assert (demand.marginal_cost, demand.headroom_kg, demand.status) == (
        approx(202),
        0,
        pb.STATUS_OPTIMAL,
    )
    (demand,) = explanation_of([*full, "supplies.2.amount=1"]).demands
    assert (demand.HasField("marginal_cost"), demand.status) == (False, pb.STATUS_INFEASIBLE)


def test_a_whole_unit_is_solved_again():
    (demand,) = explanation_of([*crewed(2), "supplies.3.amount=3"]).demands
    assert (demand.marginal_cost, demand.HasField("headroom_kg")) == (approx(200), False)


def test_delta_v_isp_and_dry_mass():
    savings = {lever.kind: lever.saving for lever in explanation_of([]).sensitivities}
    assert savings == approx(
        {"delta-v": 2200 * 0.01, "isp": 2200 * HALF / ISP_S, "dry-mass": 2}, rel=1e-4
    )


def test_a_limit_that_binds_has_what_easing_it_saves():
    changes = [
        *MONEY,
        "supplies.1={node: Earth, item: fuel, amount: 600}",
        "demands.0.shortfall_cost=7",
    ]
    changes += ["supplies.2.amount=1", launcher(max_launches=2)]
    limits = {lever.field: lever.saving for lever in explanation_of(changes).limits}
    assert limits == approx({"supplies.1.amount": 7, "supplies.2.amount": 0})


def test_a_limit_that_only_a_new_schedule_can_use_is_solved_again():
    changes = [*MONEY, launcher("cheap", 1200, 1, cost=1), launcher("dear", 1000, 1, cost=9)]
    limits = {lever.field: lever for lever in explanation_of(changes).limits}
    assert limits["launchers.cheap.max_launches"].saving == approx(8)
    assert limits["launchers.dear.capacity_kg.launch"].step == 100


def test_worth_is_the_campaign_without_each_thing_that_is_used():
    changes = [*BARGE, *supplied("plant"), launcher(), "demands.0.day=60"]
    changes += [
        "processes.+={name: isru, driver: plant, nodes: [Moon], rate: 1, outputs: {cargo: 1}}"
    ]
    without = {
        (each.kind, each.name): each.objective_without if each.HasField("gap") else math.inf
        for each in explanation_of(changes).worth
    }
    assert without == approx(
        {
            ("process", "isru"): 2200,
            ("vehicle", "tug"): 2 * 320,
            ("launcher", "rocket"): math.inf,
            ("depot", "Moon"): math.inf,
        }
    )


@pytest.mark.parametrize("model", ["static", "fully-periodic"])
def test_a_bound_can_be_explained_too(model):
    assert explained(solve(hop(), EVERY_CYCLE, model=model)).demands[0].marginal_cost == approx(10)


@pytest.mark.parametrize(
    ("changes", "field", "saving"),
    [(AGEING, "vehicles.tug.life.days", 5), (APART, "nodes.LEO.rendezvous", 8)],
)
def test_a_rule_that_removes_choices_is_a_lever(changes, field, saving):
    levers = {each.field: each.saving for each in explained(solve(hop(), changes)).limits}
    assert levers[field] == approx(saving)
