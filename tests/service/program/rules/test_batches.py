"""Lives in days, the batches that they are counted by, and stays in a vehicle's own tanks."""

import math

import pytest
from pytest import approx

from support.launch_rules import AGEING, FULL, HANDED_OVER
from support.scenarios import EVERY_CYCLE, ONWARD, TAYLOR, hop
from support.solving import cost, solve

# One tug must be in LEO at all times from day 100.
ON_DUTY = [
    *EVERY_CYCLE[:3],
    "demands.0={node: LEO, item: tug, amount: 1, day: 100, every_days: 100, stay_days: 100}",
]


@pytest.mark.parametrize("sizing", [[], TAYLOR], ids=["fixed", "sized"])
@pytest.mark.parametrize(("days", "price", "batch_day"), [(29, 5, 20), (30, 0, 0)])
def test_no_flight_ends_after_a_vehicles_life(sizing, days, price, batch_day):
    plan = solve(hop(), [*AGEING, *sizing, f"vehicles.tug.life.days={days}"], gap=1e-4)
    assert plan.objective == approx(price)
    assert {each.batch_day for each in plan.flights[-1].ages} == {batch_day}


def test_the_static_model_ignores_a_life_in_days():
    assert cost(hop(), AGEING, model="static") == 0


def test_a_life_counts_from_the_supply_and_not_from_the_order():
    changes = [*AGEING, "supplies.3.lead_days=20", "vehicles.tug.life.days=10"]
    assert cost(hop(), changes) == approx(5)


@pytest.mark.parametrize(("days", "imleo_kg"), [(25, 100), (24, math.inf)])
def test_no_hold_ends_after_a_vehicles_life(days, imleo_kg):
    changes = ["demands.0={node: LEO, item: tug, amount: 1, day: 25}"]
    assert cost(hop(), [*changes, f"vehicles.tug.life={{days: {days}}}"]) == approx(imleo_kg)


@pytest.mark.parametrize(("flights", "imleo_kg"), [(2, 2200), (1, math.inf)])
def test_a_batch_also_ages_in_flights(flights, imleo_kg):
    life = f"vehicles.tug.life={{days: 50, flights: {flights}, routes: [transfer, onward]}}"
    assert cost(hop(), [*ONWARD, life]) == approx(imleo_kg)


def test_batches_share_propellant_only_where_they_may_refuel():
    assert cost(hop(), HANDED_OVER) == approx(2300)
    assert cost(hop(), [*HANDED_OVER, "vehicles.tug.refuels_at=[Earth]"]) == math.inf


@pytest.mark.parametrize(("days", "imleo_kg"), [(100, 600), (99, math.inf)])
def test_a_cycle_replaces_its_vehicles_before_they_are_too_old(days, imleo_kg):
    # A cycle ends with a tug of 100 days in LEO, so the setup must leave one too.
    changes = [*ON_DUTY, f"vehicles.tug.life={{days: {days}}}"]
    assert cost(hop(), changes) == approx(imleo_kg)
    assert cost(hop(), changes, model="fully-periodic") == 0


def test_a_vehicle_that_no_later_batch_follows_cannot_enter_the_cycle():
    once = [*ON_DUTY, "supplies.2.every_days=null"]
    ageing = [*once, "vehicles.tug.life={days: 5000}"]
    assert cost(hop(), once) == cost(hop(), ageing, model="time-expanded") == approx(100)
    plan = solve(hop(), ageing, diagnose=True)
    assert "none is supplied one period later, on day 100" in str(plan.diagnosis)


def test_a_stay_in_a_types_tanks_is_not_met_by_the_common_stock():
    assert cost(hop(), FULL) == approx(700)
    assert cost(hop(), [*FULL, "demands.0.in_tanks_of=null"]) == approx(500)


def test_stays_add_up_only_with_those_in_the_same_tanks():
    another = "demands.+={node: LEO, item: fuel, amount: 200, stay_days: 5%s}"
    assert cost(hop(), [*FULL, another % ""]) == approx(900)
    assert cost(hop(), [*FULL, another % ", in_tanks_of: tug"]) == approx(1000)


def test_a_stay_is_met_by_all_batches_together():
    changes = [*FULL, "supplies.2.amount=1", "supplies.2.every_days=1", "supplies.2.times=2"]
    assert cost(hop(), [*changes, "vehicles.tug.life={days: 50}", "demands.0.day=1"]) == approx(700)


def test_a_stay_that_outlasts_the_last_event_day_is_a_demand():
    assert cost(hop(), [*FULL, "demands.0.day=20", "demands.0.stay_days=100"]) == approx(500)
