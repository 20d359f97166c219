"""Requests that are malformed or too large get clean refusals."""

import math
import random

import grpc
import pytest

import spacelane
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from spacelane_service.checks.calls import check_scenario
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.limits import Allowance
from support.scenarios import hop, random_scenario

DOUBLES = [math.nan, math.inf, -math.inf, -1, 0, 1e-300, 0.5, 1, 1e300, 1e11]
INTEGERS = [-(2**31), -1, 0, 1, 7, 999_983, 2**31 - 1]
TEXTS = ["", " ", "x" * 300, "LEO", "cargo", "\x00\n<b>", "\u6708", "a.b=c", "0"]


def messages_in(message):
    yield message
    for field, value in message.ListFields():
        if field.message_type and not field.message_type.GetOptions().map_entry:
            for inner in value if field.is_repeated else [value]:
                yield from messages_in(inner)


def mutate(request, draw):
    message = draw.choice(list(messages_in(request)))
    field = draw.choice(message.DESCRIPTOR.fields)
    value = getattr(message, field.name)
    if draw.random() < 0.15:
        message.ClearField(field.name)
    elif field.message_type and field.message_type.GetOptions().map_entry:
        value[draw.choice([*sorted(value), *TEXTS])] = draw.choice(DOUBLES)
    elif field.is_repeated:
        blank = type(value[0])() if value else None
        if blank is not None:
            value.append(draw.choice([value[0], blank]))
    elif field.message_type:
        value.SetInParent()
    else:
        choices = {float: DOUBLES, int: INTEGERS, str: TEXTS, bool: [True, False]}[type(value)]
        setattr(message, field.name, draw.choice(choices))


def malformed(count, seed, kind):
    sources = [
        *spacelane.example_files(),
        hop(),
        random_scenario(1),
        random_scenario(2, sized=True),
    ]
    bases, draw = [spacelane.load_scenario(source) for source in sources], random.Random(seed)
    for _ in range(count):
        request = kind(scenario=draw.choice(bases), options={"time_limit_s": 0.3, "threads": 1})
        for _ in range(draw.choice([1, 1, 2, 5])):
            mutate(request, draw)
        yield request


@pytest.mark.slow
def test_thousands_of_malformed_scenarios_get_only_clean_refusals():
    refused = 0
    for request in malformed(4000, 1, pb.ValidateRequest):
        try:
            check_scenario(request, Allowance(threads=1, time_s=math.inf))
        except InvalidRequestError:
            refused += 1
        else:
            fields = (field for message in messages_in(request) for field in message.ListFields())
            assert all(0 <= x <= 1e15 for _, x in fields if isinstance(x, float)), request
    assert refused > 2000


def test_a_refusal_reaches_the_caller_as_an_invalid_argument(spacelane_server):
    codes = set()
    with grpc.insecure_channel(spacelane_server.address) as channel:
        for request in malformed(60, 1, pb.ValidateRequest):
            try:
                SolverServiceStub(channel).Validate(request)
            except grpc.RpcError as error:
                codes.add(error.code())
    assert codes == {grpc.StatusCode.INVALID_ARGUMENT}


def test_odd_scenarios_that_pass_the_checks_are_solved_without_error(client):
    solved = 0
    for request in malformed(100, 2, pb.ValidateRequest):
        try:
            solved += bool(client.solve(request.scenario, time_limit_s=0.3, threads=1).status)
        except spacelane.InvalidInputError:
            continue
    assert solved > 15


def test_too_many_entries_and_too_many_bytes_are_refused(client):
    with pytest.raises(spacelane.InvalidInputError, match="at most 2,000"):
        client.solve(hop() | {"nodes": [{"name": str(n)} for n in range(2001)]})
    with pytest.raises(spacelane.InvalidInputError, match="bytes"):
        client.solve(spacelane.v1.scenario_pb2.Scenario(description="x" * 2**24))


def test_processes_that_explode_are_refused(client):
    growth = "processes.+={name: p, driver: cargo, rate: 1000, outputs: {cargo: 1}}"
    with pytest.raises(spacelane.InvalidInputError, match="multiply"):
        client.solve(hop(), overrides=[growth])
