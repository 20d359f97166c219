"""What must hold of every recovery, on seeded random plans."""

import random

import pytest
from pytest import approx

import spacelane
from spacelane._common.same_day import flights_fed
from spacelane._common.unrolling import flights_in_full, horizon_days
from spacelane._history.itineraries import itineraries
from spacelane.v1 import plan_pb2 as pb
from support.campaigns import real_campaign, ruled_campaign
from support.drafts import random_draft
from support.seeds import seeds
from support.solving import harms, recovered, solve

SEEDS = seeds(range(60), range(3))


def planned(seed):
    """A plan with flights: of missions, of a periodic campaign, or of one with launch rules."""
    for attempt in range(9):
        scenario = (random_draft, real_campaign, ruled_campaign)[seed % 3](seed + 100 * attempt)
        for commodity in scenario["commodities"]:
            commodity["crew"] = commodity["name"] == "crew"
        for launcher in scenario.get("launchers", ()):
            launcher["stand_down_days"] = seed % 40
        if (plan := solve(scenario, gap=0.1)).flights:
            return plan
    pytest.fail("No scenario had a plan.")


def feeds(plan, flight, others):
    same_day = {n: other for n, other in others.items() if other.day == flight.day}
    return flights_fed(plan.scenario, flight, same_day)


@pytest.mark.parametrize("seed", SEEDS)
def test_there_is_always_a_recovery_and_then_another(seed):
    plan, draw = planned(seed), random.Random(seed)
    for _ in range(2):
        listed = list(enumerate(flights_in_full(plan)))
        last = max((n for n, flight in listed if flight.lost), default=-1)
        gone = {n: flight for n, flight in listed if flight.lost}
        flights = [n for n, f in listed[last + 1 :] if not feeds(plan, f, gone)]
        if flights:
            plan = recovered(plan, lose=draw.choice(flights), gap=0.3)
            assert (plan.status, plan.audited) == (pb.STATUS_OPTIMAL, True)
    counted = sum(n for each in plan.flights if each.lost for n in each.vehicles.values())
    ends = [unit.steps[-1].event for unit in itineraries(plan).units if unit.tank]
    assert ends.count("lost") == counted
    assert "is lost on" in str(spacelane.Plan(plan))


@pytest.mark.parametrize("seed", SEEDS)
def test_news_that_changes_nothing_does_no_harm(seed):
    plan = planned(seed)
    day = random.Random(seed).randrange(horizon_days(plan.scenario.calendar))
    *harm, cost = harms(recovered(plan, news=day, gap=0.1))
    assert harm[1:] == approx([0, 0], abs=1e-6)
    assert harm[0] > 0 or cost <= plan.objective * (1 + 1e-6)
    if not any("abandoned" in each.description for each in plan.warnings):
        assert harm[0] == 0


@pytest.mark.parametrize("day", [65, 72, 73])
def test_a_past_that_just_fits_is_not_taken_for_one_that_does_not(day):
    # A plant makes exactly the propellant that this plan burns, so its kept flights have no slack.
    assert harms(recovered(planned(10), news=day, gap=0.1))[:3] == approx([0, 0, 0], abs=1e-6)
