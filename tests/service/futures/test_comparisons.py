"""What a hedge says of its comparisons when they are cut short."""

from pytest import approx

import spacelane
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.deadline import Deadline
from spacelane_service.futures import comparisons
from spacelane_service.jobs import hedge as job
from support.commands import ROOT
from support.solving import hedged

SCENARIO = ROOT / "tests/faults/questions/three-launchers.yaml"
FUTURES = [(0.5, ["missions.m.demands.load.amount=3 t"]), (0.5, [])]


def hedge_with(monkeypatch, cut_solves):
    """So many of the comparisons have no time, and so find only their starts."""
    real, left = comparisons.solve_aside, iter(range(cut_solves))

    def solve_aside(instance, deadline, starts=()):
        return real(instance, deadline if next(left, None) is None else Deadline(0), starts)

    monkeypatch.setattr(job, "solve_aside", solve_aside)
    return hedged(SCENARIO, FUTURES, known_day=60, time_s=300)


def test_what_is_not_proven_is_a_range_and_no_future_costs_more_alone(monkeypatch):
    true = hedged(SCENARIO, FUTURES, known_day=60)
    hedge = hedge_with(monkeypatch, 100)
    assert [f.alone.objective for f in hedge.futures] == approx(
        [f.plan.objective for f in hedge.futures]
    )
    assert {each.alone.status for each in hedge.futures} == {pb.STATUS_FEASIBLE}
    least, most = spacelane.Hedge(hedge).value_of_knowing_range
    assert least < true.value_of_knowing < most
    assert "would be worth: between 0 M$ and" in str(spacelane.Hedge(hedge))
    assert not true.HasField("value_of_knowing_at_most")


def test_a_future_is_solved_alone_again_from_its_hedged_plan(monkeypatch):
    hedge = hedge_with(monkeypatch, 3)
    assert [(f.alone.status, f.alone.objective) for f in hedge.futures] == [
        (pb.STATUS_OPTIMAL, approx(21)),
        (pb.STATUS_OPTIMAL, approx(98)),
    ]
    assert "between" not in str(spacelane.Hedge(hedge))
