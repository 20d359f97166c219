"""SolveFront and SolveAlternatives, called with nothing but the stubs."""

import os
import signal

import grpc
import pytest
from pytest import approx

import spacelane
from spacelane.testing import Server
from spacelane.v1 import plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from support.commands import ROOT

QUESTIONS = ROOT / "tests/faults/questions"
LAUNCHERS = spacelane.load_scenario(QUESTIONS / "three-launchers.yaml")
ENDLESS_FRONT = pb.SolveFrontRequest(
    scenario=spacelane.load_scenario("lunar-base"),
    options={"gap": 0, "threads": 1},
    of=["cost", "launches"],
)


@pytest.fixture(scope="module")
def stub(spacelane_server):
    with grpc.insecure_channel(spacelane_server.address) as channel:
        yield SolverServiceStub(channel)


def of_kind(kind, events):
    return [getattr(event, kind) for event in events if event.WhichOneof("event") == kind]


def points(front):
    return [(point.measures["cost"], point.measures["launches"]) for point in front.points]


def three_points(**more):
    return pb.SolveFrontRequest(scenario=LAUNCHERS, of=["cost", "launches"], points=3, **more)


def test_a_front_is_the_clients_own_and_each_point_names_its_plan(stub, client):
    events = list(stub.SolveFront(three_points()))
    front, plans = events[-1].front, of_kind("plan", events)
    own = spacelane.front(LAUNCHERS, of="cost,launches", points=3, server=client)
    assert (points(front), front.complete) == (points(own.message), True)
    assert (points(front)[0], points(front)[-1]) == ((98, 14), (150, 3))
    assert of_kind("progress", events)
    for point in front.points:
        plan = plans[point.plan_index]
        assert plan.launch_count == point.measures["launches"]
        assert not stub.VerifyPlan(pb.VerifyPlanRequest(plan=plan)).violations


def test_a_caller_resumes_by_sending_back_its_plans(stub):
    whole = list(stub.SolveFront(three_points()))
    plans = of_kind("plan", whole)
    rest = list(stub.SolveFront(three_points(plans=plans[:2])))
    assert len(of_kind("plan", rest)) == len(plans) - 2
    assert rest[-1].front == whole[-1].front
    (last,) = stub.SolveFront(three_points(plans=plans))
    assert last.front == whole[-1].front


def test_alternatives_are_the_clients_own_and_resume_with_their_proofs(stub, client):
    scenario = spacelane.load_scenario(QUESTIONS / "architectures.yaml")
    request = pb.SolveAlternativesRequest(scenario=scenario, within=0.1, count=5)
    events = list(stub.SolveAlternatives(request))
    found = events[-1].alternatives
    assert [(each.objective, each.uses) for each in found.alternatives] == [
        (approx(30), ["a", "b", "c"]),
        (approx(31), ["a", "b", "d"]),
    ]
    assert (found.complete, found.common) == (True, ["a", "b"])
    request.plans.extend([*of_kind("plan", events), *of_kind("no_plan", events)])
    assert [event.alternatives for event in stub.SolveAlternatives(request)] == [found]


def test_a_scenario_with_no_plan_has_an_empty_front_with_the_reason(stub):
    scenario = spacelane.load_scenario(LAUNCHERS, overrides=["supplies=[]"])
    *_, last = stub.SolveFront(pb.SolveFrontRequest(scenario=scenario, of=["launch-mass,launches"]))
    assert (len(last.front.points), last.front.complete) == (0, True)
    assert "cargo" in last.front.reason


def test_a_time_limit_gives_what_has_been_found(stub):
    request = pb.SolveFrontRequest()
    request.CopyFrom(ENDLESS_FRONT)
    request.options.time_limit_s = 3
    events = list(stub.SolveFront(request))
    results = of_kind("plan", events) + of_kind("no_plan", events)
    assert (events[-1].HasField("front"), events[-1].front.complete) == (True, False)
    assert plan_pb2.TERMINATION_TIME_LIMIT in {each.termination for each in results}


def test_a_drain_gives_the_plan_that_was_being_improved():
    with Server("--grace-s=0") as server, grpc.insecure_channel(server.address) as channel:
        events = SolverServiceStub(channel).SolveFront(ENDLESS_FRONT)
        next(event for event in events if event.progress.HasField("objective"))
        os.kill(server.pid, signal.SIGTERM)
        *_, plan, last = events
    assert plan.plan.termination == plan_pb2.TERMINATION_INTERRUPTED
    assert ([each.plan_index for each in last.front.points], last.front.complete) == ([0], False)


def refusal(stub, request):
    with pytest.raises(grpc.RpcError) as caught:
        list(stub.SolveFront(request))
    assert caught.value.code() is grpc.StatusCode.INVALID_ARGUMENT
    return caught.value.details()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "of: Give two different measures"),
        ({"of": ["cost", "lunches"]}, "Did you mean 'launches'"),
        ({"of": ["cost", "launches"], "points": 1}, "points: Give a number from 2"),
        ({"of": ["cost", "launches"], "step": float("nan")}, "step: Give an amount above 0"),
        ({"of": ["cost", "launches"], "options": {"objectives": ["cost"]}}, "Leave this out"),
        ({"of": ["cost", "launches"], "plans": [{}]}, "plans.0: This is not a result"),
    ],
)
def test_a_bad_request_names_its_field(stub, fields, words):
    assert words in refusal(stub, pb.SolveFrontRequest(scenario=LAUNCHERS, **fields))


def test_a_plan_that_is_sent_back_is_audited_and_must_be_of_the_same_scenario(stub):
    plan = next(event.plan for event in stub.SolveFront(three_points()) if event.HasField("plan"))
    request = three_points(plans=[plan])
    request.scenario.launchers[0].cost = 1
    assert "plans.0: This is not a result" in refusal(stub, request)
    request = three_points(plans=[plan])
    request.plans[0].options.gap = 0.5
    assert "plans.0: It was solved to a wider gap" in refusal(stub, request)
    del plan.flights[0]
    assert "plans.0: It fails the audit" in refusal(stub, three_points(plans=[plan]))
