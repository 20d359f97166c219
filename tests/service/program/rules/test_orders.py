"""Lead times and inflation, on a tug that costs 100 and is supplied on day 730."""

import math

import pytest
from pytest import approx

from spacelane import Plan
from spacelane._sdk.keeping import keep_of
from spacelane_service.checks.faults import InvalidRequestError
from support.launch_rules import ORDERED
from support.scenarios import EVERY_CYCLE, MISSION, hop
from support.solving import cost, hedged, solve

DISCOUNTED = [*ORDERED, "economics.inflation_rate=null", "economics.discount_rate=10 %"]


@pytest.mark.parametrize(("lead", "order_day"), [(0, 730), (365, 365), ("3 years", 0)])
def test_an_order_is_inflated_and_discounted_on_its_own_day(lead, order_day):
    change, growth = f"supplies.2.lead_days={lead}", 1.1 ** (order_day / 365)
    assert cost(hop(), [*DISCOUNTED, change]) == approx(100 / growth)
    plan = solve(hop(), [*ORDERED, change])
    assert [(c.day, c.decided_day, c.field, c.amount) for c in plan.charges] == [
        (order_day, order_day, "supplies.2.cost", approx(100 * growth))
    ]
    assert [(each.day, each.cost) for each in plan.purchases] == [(730, 100)]


@pytest.mark.parametrize(("first_year", "price"), [(110.01, 110), (109.99, math.inf)])
def test_a_budget_sees_the_inflated_price_on_the_day_of_the_order(first_year, price):
    budgets = f"economics.budgets=[{{amount: {first_year}}}, {{amount: 900, day: 366}}]"
    assert cost(hop(), [*ORDERED, budgets]) == approx(price)


def test_the_prices_of_delays_do_not_inflate_but_payments_do():
    changes = [*MISSION, "routes.launch.cost=null", "economics.inflation_rate=0.5"]
    changes += ["routes.transfer.windows.0.day=20", "missions.drop.payments=[{amount: 7, day: 53}]"]
    assert cost(hop(), changes) == approx(20 + 7 * 1.5**0.2)


@pytest.mark.parametrize(("inflation", "factor"), [(0.05, (1.05 / 1.1) ** (999 / 365)), (0.2, 1)])
def test_the_static_model_takes_the_least_that_a_price_could_be(inflation, factor):
    changes = [*DISCOUNTED, f"economics.inflation_rate={inflation}"]
    assert cost(hop(), changes, model="static") == approx(100 * factor)


@pytest.mark.parametrize("model", ["partially-periodic", "fully-periodic"])
def test_each_cycle_is_charged_on_the_day_of_its_own_order(model):
    changes = [*EVERY_CYCLE, ORDERED[0], "supplies.2.cost=100", "supplies.2.lead_days=150"]
    plan, days = solve(hop(), changes, model=model), [0, 50, 150, 250, 350]
    assert [(each.day, each.repeats) for each in plan.charges] == [(day, 1) for day in days]
    assert plan.objective == approx(sum(100 * 1.1 ** (day / 365) for day in days))


@pytest.mark.parametrize(("known_day", "tugs"), [(365, 1.25), (366, 2)])
def test_a_hedge_must_order_before_it_knows(known_day, tugs):
    futures = [(0.75, ORDERED), (0.25, [*ORDERED, "demands.0.amount=6000"])]
    assert hedged(hop(), futures, known_day).objective == approx(110 * tugs)


def test_futures_must_offer_the_same_orders_though_they_may_come_on_different_days():
    slow = [*ORDERED, "supplies.2.day=720", "nodes.Earth.storage=unlimited"]
    futures = [(0.5, [*ORDERED, slow[-1]]), (0.5, [*slow, "supplies.2.lead_days=355"])]
    assert hedged(hop(), futures, 400).objective == approx(110)
    with pytest.raises(InvalidRequestError, match="order"):
        hedged(hop(), [futures[0], (0.5, slow)], 400)


@pytest.mark.parametrize(("until", "price"), [(365, 110), (366, 220)])
def test_a_replan_keeps_what_was_ordered_though_it_has_not_come(until, price):
    old = solve(hop(), [*ORDERED, "demands.0.amount=6000"])
    keep = keep_of(Plan(old), old.scenario, True, until)
    new = solve(old.scenario, ["demands.0.amount=1000"], old, keep=keep, model="time-expanded")
    assert new.objective == approx(price)


def test_the_plan_for_the_mean_keeps_its_orders():
    futures = [(0.5, ORDERED), (0.5, [*ORDERED, "demands.0.amount=900"])]
    hedge = hedged(hop(), futures, 400)
    assert [each.after_mean_plan.objective for each in hedge.futures] == approx([110, 110])


def test_a_kept_order_can_come_early_but_cannot_be_cancelled():
    old = solve(hop(), [*ORDERED, "nodes.Earth.storage=unlimited"])
    keep = keep_of(Plan(old), old.scenario, True, 400)

    def replanned(*changes):
        return solve(old.scenario, changes, old, keep=keep, model="time-expanded", diagnose=True)

    assert replanned("supplies.2.day=700", "supplies.2.lead_days=335").objective == approx(110)
    cancelled = replanned("supplies.2.lead_days=10", "demands.0.amount=0")
    assert "ordered 1 tug on day 365" in cancelled.diagnosis.summary
