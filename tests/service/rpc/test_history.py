"""A caller in any language gets the history that the SDK's tables give."""

import grpc
import pytest

import spacelane
from spacelane.v1.solver_pb2 import GetHistoryRequest
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from support.commands import ROOT
from support.plans import example_plan


@pytest.fixture
def history_of(spacelane_server):
    with grpc.insecure_channel(spacelane_server.address) as channel:
        yield (
            lambda plan: SolverServiceStub(channel).GetHistory(GetHistoryRequest(plan=plan)).history
        )


@pytest.mark.parametrize("released", ["1", "2"])
def test_a_released_plan_has_a_history(history_of, released):
    plan = spacelane.Plan.load(ROOT / "tests/released" / released / "plan.json")
    history = history_of(plan.message)
    steps = [(each.unit, s.event, s.day) for each in history.itineraries for s in each.steps]
    assert steps == list(plan.itineraries[["unit", "event", "day"]].itertuples(index=False))
    assert [each.mass_kg for each in history.abandoned] == plan.abandoned.mass_kg.tolist()
    assert sum(sum(year.cost.values()) for year in history.years) == pytest.approx(plan.cost)
    assert steps
    assert history.charges
    assert history.deliveries


def test_a_plan_that_fails_the_audit_has_none(history_of, sortie_plan):
    plan = GetHistoryRequest(plan=sortie_plan.message).plan
    plan.flights[0].repeats = 2_000_000_000
    with pytest.raises(grpc.RpcError, match="fails the audit"):
        history_of(plan)


@pytest.mark.parametrize("name", ["artemis", "station-resupply", "apollo-17", "electric-tug"])
def test_warnings_and_itineraries_tell_of_the_same_refuellings(client, history_of, name):
    plan = example_plan(client, name)
    refuelled, history = plan.itineraries.query("event == 'refuelled'"), history_of(plan.message)
    assert {(r.unit, r.day) for r in history.refuellings} == set(
        zip(refuelled.unit, refuelled.day, strict=True)
    )
    warned = {w.field: w.description for w in plan.warnings if "pumped" in w.description}
    meant = {(each.name, node) for each in plan.scenario.vehicles for node in each.refuels_at}
    is_unmeant = [pair not in meant for pair in zip(refuelled.item, refuelled.node, strict=True)]
    firsts = refuelled.loc[is_unmeant].groupby("node").day.min()
    assert set(warned) == {f"nodes.{node}.storage" for node in firsts.index}
    assert all(f"on day {day}" in warned[f"nodes.{node}.storage"] for node, day in firsts.items())


def test_a_capsule_that_has_landed_is_not_abandoned(client):
    plan = example_plan(client, "apollo-17")
    home = plan.itineraries.query("node == 'Pacific'")
    assert set(home.event) == {"delivered", "landed"}
    assert "Pacific" not in set(plan.abandoned.node)
