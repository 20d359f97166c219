"""The audit refuses a falsified plan for each launch rule, life in days and price rule."""

import pytest

import spacelane
from spacelane_service.audit.replay import audit
from support.launch_rules import (
    AGEING,
    APART,
    ENERGETIC,
    FULL,
    GROUNDED,
    HANDED_OVER,
    ORDERED,
    PAIRED,
    TWICE,
)
from support.scenarios import hop
from support.solving import solve

TWO_SYSTEMS = [
    *PAIRED,
    "propulsion.+={name: other, isp_s: 110, mixture: {fuel: 1}}",
    "vehicles.barge.propulsion=[other]",
]


def broken(plan):
    return {violation.rule for violation in audit(plan)}


@pytest.mark.parametrize(
    ("rule", "changes", "stricter"),
    [
        ("turnaround", GROUNDED, "launchers.rocket.turnaround_days=11"),
        ("outage", GROUNDED, "launchers.rocket.outages.0.days=10"),
        ("outage", GROUNDED, "launchers.rocket.last_day=19"),
        ("lift", ENERGETIC, "launchers.rocket.performance.1.capacity_kg=990"),
        ("lift", ENERGETIC, "launchers.rocket.performance.0.c3_km2_s2=4.5"),
        ("rendezvous", [*APART, "nodes.LEO.rendezvous=true"], "nodes.LEO.rendezvous=false"),
        ("rendezvous", [*TWO_SYSTEMS, "nodes.Moon.rendezvous=true"], "nodes.Moon.rendezvous=false"),
        ("life", AGEING, "vehicles.tug.life.days=9"),
        ("balance", HANDED_OVER, "vehicles.tug.refuels_at=[Earth]"),
        ("stay", [*FULL, "demands.0.in_tanks_of=null"], "demands.0.in_tanks_of=tug"),
        ("figures", ORDERED, "supplies.2.lead_days=364"),
        ("figures", ORDERED, "economics.inflation_rate=0.09"),
        ("budget", ORDERED, "economics.budgets=[{amount: 105}, {amount: 900, day: 366}]"),
        ("balance", TWICE, "demands.0.times=3"),
        ("timetable", TWICE, "routes.transfer.windows.0={day: 0, every_days: 20, times: 1}"),
    ],
)
def test_a_plan_is_refused_under_a_rule_that_it_breaks(rule, changes, stricter):
    plan = solve(hop(), [*changes, "routes.transfer.max_mass_kg=3000"])
    assert audit(plan) == []
    plan.scenario.CopyFrom(spacelane.load_scenario(plan.scenario, overrides=[stricter]))
    assert rule in broken(plan)


def test_an_old_vehicle_cannot_pass_for_one_of_a_later_batch():
    plan = solve(hop(), [*AGEING, "vehicles.tug.life.days=30"])
    for stack in (*plan.flights, *plan.stocks):
        for cohort in stack.ages:
            cohort.batch_day = 20 if stack.day >= 20 else 0
    assert "balance" in broken(plan)


def test_a_vehicle_with_a_life_in_days_must_have_a_batch():
    plan = solve(hop(), AGEING)
    del plan.flights[-1].ages[:]
    assert broken(plan)


@pytest.mark.parametrize(
    ("changes", "listing", "field", "value"),
    [
        (ORDERED, "purchases", "order_day", 730),
        (ORDERED, "charges", "day", 730),
        (ORDERED, "charges", "amount", 100),
        (ORDERED, "charges", "decided_day", 730),
        (ORDERED, "charges", "field", "supplies.1.cost"),
        (ENERGETIC, "flights", "c3_km2_s2", 3),
    ],
)
def test_a_false_figure_is_refused(changes, listing, field, value):
    plan = solve(hop(), changes)
    setattr(getattr(plan, listing)[0], field, value)
    assert broken(plan)
