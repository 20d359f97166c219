"""The audit refuses a recovery whose past, stand-down, ways or harms are false."""

import copy

import pytest

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.replay import audit
from support.solving import recovered, solve
from support.upsets import saved_plan, scenario_of, visit


@pytest.fixture(scope="module")
def plans():
    cargo = recovered(saved_plan("station-cargo"), lose=0, scenario=scenario_of("station-cargo"))
    return {
        "crew": recovered(solve(visit(), ["missions.visit.step_days=20"]), lose=1),
        "cargo": cargo,
    }


def setting(where, **fields):
    def falsify(plan):
        for name, value in fields.items():
            setattr(where(plan), name, value)

    return falsify


def longer_stand_down(plan):
    plan.keep.upset.stand_down_days = plan.recovery.upsets[0].stand_down_days = 40


def harm(plan):
    return plan.recovery


FALSEHOODS = [
    ("crew", "keep", lambda p: p.keep.flights[0].load.update({"crew": 1})),
    ("crew", "keep", lambda p: p.keep.flights.pop(0)),
    ("crew", "keep", setting(lambda p: p.flights[1], lost=False)),
    ("crew", "keep", setting(lambda p: p.flights[2], lost=True)),
    ("crew", "keep", setting(lambda p: p.keep.purchases[0], amount=2)),
    ("crew", "balance", lambda p: p.flights.pop(2)),
    ("crew", "stand_down", longer_stand_down),
    ("crew", "figures", setting(harm, overdue=78)),
    ("crew", "figures", setting(harm, lost=1)),
    ("crew", "figures", setting(harm, overrun=20)),
    ("crew", "figures", setting(harm, total_overrun=0)),
    ("crew", "figures", setting(lambda p: p.recovery.overdue_crew[0], count=1)),
    ("crew", "start", lambda p: p.missions[0].setbacks.pop()),
    ("crew", "start", setting(lambda p: p.missions[0].setbacks[0], way=pb.WAY_STARTED_LATE)),
    ("crew", "start", setting(lambda p: p.scenario.missions[0], step_days=30)),
    ("crew", "recovery", lambda p: p.ClearField("keep")),
    ("crew", "recovery", setting(lambda p: p.missions[0].setbacks[0], upset=3)),
    ("cargo", "figures", setting(harm, lost=2)),
    ("cargo", "figures", setting(harm, overrun=49)),
    ("cargo", "stay", lambda p: p.recovery.short_stays.pop()),
    ("cargo", "shortfall", setting(lambda p: p.recovery.short_stays[0], day=30)),
    ("cargo", "shortfall", setting(lambda p: p.recovery.short_stays[0], short_by=2001)),
    ("cargo", "shortfall", setting(lambda p: p.recovery.short_stays[0], demand=9)),
    ("cargo", "keep", lambda p: p.keep.shortfalls.add(upset=0, short_by=1)),
]


@pytest.mark.parametrize(("name", "rule", "falsify"), FALSEHOODS)
def test_a_falsified_recovery_is_refused(plans, name, rule, falsify):
    assert audit(plans[name]) == []
    falsify(plan := copy.copy(plans[name]))
    assert rule in {violation.rule for violation in audit(plan)}


def test_a_false_overdue_is_refused_even_if_every_figure_agrees_with_it(plans):
    plan = copy.copy(plans["crew"])
    plan.objective = plan.bound = plan.recovery.overdue = plan.recovery.overdue_crew[0].count = 0
    plan.stages[0].value = plan.stages[0].bound = 0
    assert ["overdue as 0" in each.description for each in audit(plan)] == [True]
