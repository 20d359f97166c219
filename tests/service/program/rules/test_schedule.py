"""Missions, budgets and flight rules, on cases that are worked out by hand."""

import math

import pytest
from pytest import approx

import spacelane
from spacelane_service.audit.replay import audit
from support.scenarios import BUDGET, MISSION, MONEY, ONWARD, PARTY, hop, launcher, supplied
from support.solving import cost, explained, faults, hedged, solve

LATE_WINDOW = "routes.transfer.windows.0.day=20"
SALE = "missions.drop.income=[{amount: %s}]"
FAIRING = "capacities.+={name: fairing, used_by: {cargo: 1}, "
FAIRING += "provided_by: {rocket: %s}, only_at: [launch]}"
ORE = [*supplied("ore"), "demands.+={node: Moon, item: ore, amount: 100, day: 10}"]


def starts(plan):
    return [each.day if each.flown else None for each in plan.missions]


@pytest.mark.parametrize(
    ("changes", "objective", "days"),
    [
        ([], 22, [0]),
        (["missions.drop.delay_cost=0"], 22, [0]),  # Of equal plans, the earliest.
        ([LATE_WINDOW], 22 + 20, [20]),
        ([LATE_WINDOW, "missions.drop.delay_cost=365.25 M$/yr"], 22 + 20 * 365.25 / 365, [20]),
        (["missions.drop.skip_cost=15"], 15, [None]),
        (["missions.drop.skip_cost=0", SALE % 10], 10, [None]),
        (["missions.drop.skip_cost=0", SALE % 30], 22, [0]),
        (["missions.drop.payments=[{amount: 0.005 B$}]"], 22 + 5, [0]),
        (PARTY, 22 + 4, [0, 40]),
        ([*PARTY, "missions.drop.skip_cost=15"], 22 + 4, [0, 40]),
        (BUDGET, 22 + 50 + 40, [40]),
    ],
)
def test_a_mission_starts_when_it_costs_least(changes, objective, days):
    plan = solve(hop(), [*MISSION, *changes])
    assert (plan.objective, starts(plan)) == (approx(objective), days)


@pytest.mark.parametrize(
    ("changes", "objective"),
    [
        ([*MISSION, *BUDGET, "economics.carry_over=false"], math.inf),
        ([*MISSION, *PARTY, "missions.party.after.0.max_days=35"], math.inf),
        (ONWARD, 2200),
        ([*ONWARD, "vehicles.tug.refuels_at=[Earth]"], 4400),
        ([*ONWARD, "vehicles.tug.refuels_at=[Earth, Moon]"], 2200),
        ([*ONWARD, "vehicles.tug.life={flights: 1}"], math.inf),
        ([*ONWARD, "vehicles.tug.life={flights: 2}"], 2200),
        ([*ONWARD, "vehicles.tug.life={flights: 1, routes: [onward]}"], 2200),
        ([*ORE, "propulsion.engine.carries=[cargo, ore]"], 2400),
        ([*ORE, "propulsion.engine.carries=[cargo]"], math.inf),
        ([*MONEY, launcher(cost=10), FAIRING % 400], 3 * 10),
    ],
)
def test_a_rule_binds(changes, objective):
    assert cost(hop(), changes) == approx(objective)


@pytest.mark.parametrize(
    ("changes", "stricter", "rule"),
    [
        ([*MISSION, LATE_WINDOW], "missions.drop.by_day=0", "start"),
        ([*MISSION, *PARTY], "missions.party.after.0.min_days=50", "order"),
        ([*MISSION, *BUDGET], "economics.budgets.0.amount=20", "budget"),
        (
            [*ONWARD, "vehicles.tug.refuels_at=[Earth, Moon]"],
            "vehicles.tug.refuels_at=[Earth]",
            "balance",
        ),
        ([*ONWARD, "vehicles.tug.life={flights: 2}"], "vehicles.tug.life.flights=1", "life"),
        (
            [*ORE, "propulsion.engine.carries=[cargo, ore]"],
            "propulsion.engine.carries=[cargo]",
            "access",
        ),
        (
            [*MONEY, launcher(cost=10), FAIRING % 1000],
            "capacities.fairing.provided_by.rocket=400",
            "room",
        ),
    ],
)
def test_the_audit_rejects_a_plan_for_a_laxer_scenario(changes, stricter, rule):
    plan = solve(hop(), changes)
    assert not audit(plan)
    plan.scenario.CopyFrom(spacelane.load_scenario(hop(), overrides=[*changes, stricter]))
    assert rule in {violation.rule for violation in audit(plan)}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ([*PARTY, "missions.drop.after=[{mission: party}]"], "after"),
        (["missions.drop.step_days=null"], "missions.drop.step_days"),
        (["missions.drop.after=[{mission: nobody}]"], "missions.drop.after.0.mission"),
        (["missions.drop.demands.0.shortfall_cost=1"], "missions.drop.demands.0.shortfall_cost"),
        (["economics.budgets=[{amount: 1, day: 100}]"], "economics.budgets.0.day"),
        (["vehicles.tug.refuels_at=[Venus]"], "vehicles.tug.refuels_at"),
    ],
)
def test_a_fault_names_its_field(changes, field):
    assert field in " ".join(faults(hop(), [*MISSION, *changes]))


def test_a_plan_gives_its_budget_periods_and_its_net_present_value():
    plan = solve(hop(), [*MISSION, *BUDGET, SALE % 100])
    assert [period.amount for period in plan.budgets] == [30] * 5
    assert sum(period.spending for period in plan.budgets) == approx(72)
    assert plan.net_present_value == approx(100 - 72)


def test_a_late_mission_and_a_binding_budget_are_explained():
    explanation = explained(solve(hop(), [*MISSION, *BUDGET]))
    assert [each.mission for each in explanation.missions] == ["drop"]
    assert explanation.budgets


def test_with_no_plan_the_cures_are_a_later_start_and_more_money():
    plan = solve(hop(), [*MISSION, *BUDGET, "missions.drop.by_day=20"], diagnose=True)
    assert "missions.drop.by_day" in str(plan.diagnosis)
    assert "economics.budgets" in str(plan.diagnosis)


def test_futures_share_the_starts_before_the_known_day():
    futures = [(0.5, MISSION), (0.5, [*MISSION, "missions.drop.demands.0.amount=100"])]
    hedge = hedged(hop(), futures, known_day=50)
    assert [starts(future.plan) for future in hedge.futures] == [[0], [0]]
