"""Measures, ranked objectives, limits, and doing without, on a campaign worked out by hand.

9 t of cargo must reach orbit. `small` lifts 3 t for 10 in each 100 days, and `large` 9 t for 45
from day 400. The cargo's mission pays 20 as it starts, and 0.1 for each day that it is late.
"""

from copy import copy

import pytest
from pytest import approx

import spacelane
from spacelane.v1.plan_pb2 import STATUS_FEASIBLE, STATUS_UNSPECIFIED
from spacelane_service.audit.replay import audit
from support.commands import fault_of
from support.scenarios import lifting
from support.solving import faults, solve


def measures(**options):
    plan = spacelane.Plan(solve(lifting(), **options))
    assert plan.status == "OPTIMAL"
    return plan.measures


def test_each_measure_of_the_cheapest_plan():
    assert measures() == approx(
        {"cost": 70, "spending": 50, "peak-spending": 50, "launch-mass": 9000, "launches": 3}
        | {"start:cargo": 200}
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"objective": "launches,cost"}, {"launches": 1, "cost": 105, "start:cargo": 400}),
        ({"objective": "start:cargo"}, {"start:cargo": 200}),
        ({"objective": "spending"}, {"spending": 50}),
        # Three launches fall in the first year, and the payment in the second.
        ({"objective": ["Peak spending", "cost"]}, {"peak-spending": 30, "cost": 90}),
        ({"limits": "launches<=2"}, {"cost": 105}),
        ({"limits": {"peak-spending": "0.049 B$"}}, {"cost": 90}),
        ({"objective": "launches", "limits": ["start:cargo<=2030-12-01"]}, {"launches": 3}),
        ({"without": "small"}, {"cost": 105}),
    ],
)
def test_objectives_and_limits(options, expected):
    found = measures(**options)
    assert {name: found[name] for name in expected} == approx(expected)


def test_a_limit_on_a_start_makes_its_mission_fly():
    cheap = {"missions.cargo.skip_cost": 1}
    assert solve(lifting(), cheap).objective == approx(1)
    assert solve(lifting(), cheap, limits="start:cargo<=600").objective == approx(70)


def test_only_the_cost_lets_a_demand_go_unmet_unless_that_is_asked():
    extra = {
        "demands.+": {"node": "LEO", "item": "cargo", "amount": 1, "day": 600, "shortfall_cost": 1}
    }
    assert solve(lifting(), extra, objective="cost,launch-mass").imleo_kg == approx(9000)
    assert solve(lifting(), extra, objective="launch-mass,cost").imleo_kg == approx(9001)
    assert solve(
        lifting(), extra, objective="launch-mass", allow_shortfalls=True
    ).imleo_kg == approx(9000)


@pytest.mark.slow
def test_the_lightest_of_the_cheapest_does_not_jump_with_a_hair_of_isp():
    lighter, heavier = (
        solve(
            "artemis",
            {"propulsion.raptor.isp_s": s, "calendar.cycles": 1},
            objective="cost,launch-mass",
            gap=1e-3,
        )
        for s in (378.01, 378)
    )
    assert lighter.imleo_kg == approx(heavier.imleo_kg, rel=1.1e-3)
    assert "Every stage is proven" in str(spacelane.Plan(lighter))
    assert "kg (not minimised)" not in str(spacelane.Plan(lighter))


def test_a_figure_that_was_not_minimised_says_so():
    text = str(spacelane.Plan(solve(lifting())))
    assert ("Cost: 70 M$\n" in text, "9,000 kg (not minimised)" in text) == (True, True)
    assert "M$ (not minimised)" in str(spacelane.Plan(solve(lifting(), objective="launches")))


def test_a_stage_that_had_no_time_is_not_claimed():
    """With no time, the start is the only plan."""
    plan = solve(lifting(), start=solve(lifting()), objective="cost,launches", time_s=0)
    assert [stage.status for stage in plan.stages] == [STATUS_FEASIBLE, STATUS_UNSPECIFIED]
    plan = spacelane.Plan(plan)
    assert (plan.status, plan.termination) == ("FEASIBLE", "time-limit")
    assert "Then launches: 3, not minimised." in str(plan)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"limits": "cost<=69"},
            "No plan keeps cost within 69 M$. A limit of 70 M$ on cost gives a plan",
        ),
        ({"limits": "start:cargo<=100"}, "A limit of day 200 (2030-07-20) on start:cargo gives"),
        ({"without": "small,large"}, "without large, small all at once. Ask for less"),
    ],
)
def test_options_that_leave_no_plan_are_named(options, words):
    assert words in solve(lifting(), diagnose=True, **options).diagnosis.summary


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        ("lunar-sortie", {"objective": "launches"}, "Only launchers' launches are counted"),
        ("apollo-17", {"objective": "spending"}, "Nothing has a price"),
        (lifting(), {"objective": "start:crago"}, "Did you mean 'cargo'?"),
        (lifting(), {"objective": "cost,mass"}, "'mass' is not a measure"),
        (lifting(), {"objective": "cost,cost"}, "listed twice"),
        (lifting(), {"objective": "peak-spending", "model": "static"}, "needs every day"),
        (lifting(), {"without": "smal"}, "Did you mean 'small'?"),
        (lifting(), {"limits": "launches<=-1"}, "out of range"),
    ],
)
def test_a_measure_that_does_not_apply_is_refused(scenario, options, words):
    assert words in " ".join(faults(scenario, **options).values())


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("launches>=2", "is a floor"),
        ("launches=2", "MEASURE<=VALUE"),
        ("cost<=5 M\u20ac", "knows no rates"),
        ("launch-mass<=5 days", "kg"),
        ("start:nobody<=5", "no mission named"),
    ],
)
def test_a_limit_that_cannot_be_read_is_refused(limit, words):
    assert words in fault_of(solve, lifting(), limits=limit).description


@pytest.mark.parametrize(
    ("rule", "falsify"),
    [
        ("limit", lambda p: p.options.limits.add(measure="launches", at_most=2)),
        ("limit", lambda p: p.options.limits.add(measure="peak-spending", at_most=49)),
        ("limit", lambda p: p.options.limits.add(measure="spending", at_most=49)),
        ("limit", lambda p: p.options.limits.add(measure="start:cargo", at_most=199)),
        ("without", lambda p: p.options.without.append("launcher:small")),
        ("figures", lambda p: setattr(p.stages[1], "value", 2)),
        ("claims", lambda p: setattr(p.stages[1], "bound", 1)),
        ("claims", lambda p: p.stages.pop()),
    ],
)
def test_the_audit_checks_objectives_and_limits(rule, falsify):
    plan = solve(lifting(), objective="cost,launches")
    falsify(false := copy(plan))
    assert (audit(plan), rule in {each.rule for each in audit(false)}) == ([], True)


def test_a_plant_can_be_done_without_and_the_audit_sees_one_that_runs():
    used = solve("mars-cargo-fixed", gap=1e-3)
    assert "isru" in spacelane.Plan(used).uses
    barred = solve("mars-cargo-fixed", without="isru", gap=1e-3)
    idle = solve("mars-cargo-fixed", {"processes.isru.rate": 0}, gap=1e-3)
    assert (barred.status, barred.objective) == (idle.status, approx(idle.objective, rel=2e-3))
    used.options.without.append("isru")
    assert [each.rule for each in audit(used)] == ["without"]
