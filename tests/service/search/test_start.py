"""An earlier plan as a hint."""

from pytest import approx

from support.scenarios import random_scenario
from support.solving import cost, solve


def test_a_start_is_the_first_plan_and_is_refitted_to_the_new_scenario():
    start = solve("mars-cargo-fixed", gap=1e-3)
    changes = {"demands.0.amount": 51000}
    # With no time to search, only the start can give a plan.
    refitted = solve("mars-cargo-fixed", changes, start, time_s=0)
    assert refitted.audited
    assert refitted.objective < start.objective
    assert not solve("mars-cargo-fixed", changes, time_s=0).HasField("objective")


def test_a_start_that_cannot_be_flown_is_harmless():
    assert cost("lunar-sortie", start=solve(random_scenario(1), gap=0.5)) == approx(694264.417)
