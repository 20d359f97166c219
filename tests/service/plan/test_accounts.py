"""A plan's charges add up to its cost, and its deliveries and shortfalls to its demands."""

from collections import Counter

import pytest
from pytest import approx

import spacelane
from spacelane._common.unrolling import horizon_days
from support.plans import example_plan
from support.scenarios import EVERY_CYCLE, MONEY, hop, launcher
from support.solving import solve

PRICED = [
    *EVERY_CYCLE,
    *MONEY,
    launcher(cost=70),
    "economics.discount_rate=0.1",
    "vehicles.tug.development_cost=500",
    "supplies.2.cost=9",
    "routes.transfer.cost.per_kg=0.001",
    "demands.0.shortfall_cost=10",
    "routes.transfer.max_mass_kg=2000",
]


@pytest.mark.parametrize("name", spacelane.example_files())
def test_every_examples_accounts_add_up(client, name):
    plan = example_plan(client, name).message
    calendar, growth = plan.scenario.calendar, 1 + plan.scenario.economics.discount_rate
    paid = (
        each.amount * growth ** (-(each.day + cycle * calendar.period_days) / 365)
        for each in plan.charges
        for cycle in range(each.repeats)
    )
    assert sum(paid) == approx(plan.objective)
    met, end_day = Counter(), horizon_days(calendar)
    for each in plan.deliveries:
        met[each.mission, each.demand] += each.amount * each.repeats
    for each in plan.shortfalls:
        met[each.mission, each.demand] += each.short_by * each.repeats
    for number, demand in enumerate(plan.scenario.demands):
        times = len(range(demand.day, end_day, demand.every_days or end_day))
        assert met["", number] == approx(times * demand.amount)


def test_each_charge_has_its_kind_name_and_day():
    plan = spacelane.Plan(solve(hop(), PRICED))
    assert plan.charges.drop(columns="date").values.tolist() == [
        ["development", "tug", 0, 1, 500],
        ["launches", "rocket", 100, 5, 70],
        ["purchases", "tug", 100, 5, 9],
        ["routes", "transfer", 100, 5, approx(2)],
        ["shortfalls", "cargo", 110, 5, approx(1000)],
    ]
    assert plan.deliveries.values.tolist() == [[0, "Moon", "cargo", 110, "", 5, approx(900)]]


@pytest.mark.parametrize(
    "model", ["partially-periodic", "time-expanded", "static", "fully-periodic"]
)
def test_a_file_of_an_earlier_format_gives_the_same_accounts(model, tmp_path):
    plan = spacelane.Plan(solve(hop(), PRICED, model=model))
    plan.save(tmp_path / "plan.json")
    saved = spacelane.Plan.load(tmp_path / "plan.json")
    assert plan.message.charges
    assert not saved.message.charges
    for table in ("charges", "deliveries"):
        mine, theirs = (getattr(each, table).fillna(-1).values.tolist() for each in (plan, saved))
        assert [row[:-1] for row in mine] == [row[:-1] for row in theirs]
        assert [row[-1] for row in mine] == approx([row[-1] for row in theirs])
