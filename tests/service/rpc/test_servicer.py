"""The servicer alone, driven by grpcio-testing."""

import multiprocessing

import grpc
import grpc_testing
import pytest
from google.rpc import error_details_pb2, status_pb2

import spacelane
from spacelane.v1 import options_pb2, plan_pb2
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from spacelane_service.rpc.dispatcher import Dispatcher
from spacelane_service.rpc.metrics import Metrics
from spacelane_service.rpc.servicer import Servicer
from spacelane_service.rpc.settings import parse_settings
from spacelane_service.workers.pool import Pool
from support.scenarios import hop

SERVICE = pb.DESCRIPTOR.services_by_name["SolverService"]


@pytest.fixture(scope="module")
def server():
    others, metrics = multiprocessing.active_children(), Metrics()
    settings = parse_settings(["--max-solves=3", "--max-threads=1", "--max-time-s=600"])
    servicer = Servicer(settings, metrics, Dispatcher(settings, metrics, Pool()))
    yield grpc_testing.server_from_dictionary({SERVICE: servicer}, grpc_testing.strict_real_time())
    for child in set(multiprocessing.active_children()) - set(others):
        child.kill()


def call(server, method, request, metadata=()):
    rpc = server.invoke_unary_unary(
        SERVICE.methods_by_name[method], metadata, request.SerializeToString(), None
    )
    response, trailers, code, _ = rpc.termination()
    return response, dict(trailers), code


def violations(server, request):
    """Over a socket, with gRPC's default limits, as grpcio-testing drops a failure's trailers."""
    with grpc.insecure_channel(server.address) as channel, pytest.raises(grpc.RpcError) as caught:
        SolverServiceStub(channel).Validate(request)
    status = dict(caught.value.trailing_metadata())["grpc-status-details-bin"]
    status_pb2.Status.FromString(status).details[0].Unpack(found := error_details_pb2.BadRequest())
    return {violation.field: violation.description for violation in found.field_violations}


def test_solve_streams_the_size_and_ends_with_the_plan(server):
    request = pb.SolveRequest(scenario=spacelane.load_scenario(hop()), options={"threads": 9})
    rpc = server.invoke_unary_stream(
        SERVICE.methods_by_name["Solve"], (), request.SerializeToString(), None
    )
    events = [rpc.take_response()]
    while not events[-1].HasField("plan"):
        events.append(rpc.take_response())
    plan = events[-1].plan
    assert rpc.termination()[1] is grpc.StatusCode.OK
    assert plan.model_size == next(e.model_size for e in events if e.HasField("model_size"))
    assert (plan.status, plan.imleo_kg) == (plan_pb2.STATUS_OPTIMAL, pytest.approx(2200))
    assert (plan.options.threads, plan.options.gap, plan.scenario.name) == (1, 0.001, "hop")


def test_validate_names_the_model(server):
    response, _, code = call(
        server, "Validate", pb.ValidateRequest(scenario=spacelane.load_scenario("mars-cargo"))
    )
    assert (code, response.model) == (grpc.StatusCode.OK, options_pb2.MODEL_PARTIALLY_PERIODIC)


def test_every_fault_comes_in_one_report_with_its_remedy(server, spacelane_server):
    changes = ["routes.transfer.origin=Leo", "propulsion.engine.isp_s=-1", "demands.0.amount=null"]
    request = pb.ValidateRequest(
        scenario=spacelane.load_scenario(hop(), overrides=changes), options={"gap": 2}
    )
    found = violations(spacelane_server, request)
    assert call(server, "Validate", request)[2] is grpc.StatusCode.INVALID_ARGUMENT
    assert set(found) == {
        "routes.transfer.origin",
        "propulsion.engine.isp_s",
        "demands.0.amount",
        "options.gap",
    }
    assert "Did you mean 'LEO'?" in found["routes.transfer.origin"]


def test_a_long_report_fits_a_default_clients_trailers_unless_all_is_asked_for(
    spacelane_server, client
):
    scenario = spacelane.load_scenario(
        hop() | {"demands": [{"node": "Mun", "item": "cargo", "amount": 1}] * 150}
    )
    request = pb.ValidateRequest(scenario=scenario)
    assert "more" in violations(spacelane_server, request)[""]
    with pytest.raises(spacelane.InvalidInputError) as caught:
        client.validate(scenario)
    assert len(caught.value.faults) == 150


def test_a_time_limit_over_the_servers_is_refused(server):
    request = pb.ValidateRequest(
        scenario=spacelane.load_scenario(hop()), options={"time_limit_s": 601}
    )
    rpc = server.invoke_unary_unary(
        SERVICE.methods_by_name["Validate"], (), request.SerializeToString(), None
    )
    assert "options.time_limit_s: This server allows 600 s at most" in rpc.termination()[3]


def test_server_info_gives_the_limits_and_echoes_the_request_id(server):
    info, trailers, _ = call(
        server, "GetServerInfo", pb.GetServerInfoRequest(), [("x-request-id", "mine-1")]
    )
    assert (info.version, info.max_solves, info.max_queue, info.max_time_s) == (
        spacelane.__version__,
        3,
        6,
        600,
    )
    assert (len(info.solvers), trailers["x-request-id"]) == (3, "mine-1")
