"""Requests that are malformed or too large get clean refusals."""

import math
import random

import grpc
import pytest

import spacelane
from spacelane.v1 import solver_pb2 as pb
from spacelane.v1.solver_pb2_grpc import SolverServiceStub
from spacelane_service.rpc.resources import usable_cores, usable_memory_bytes
from support.scenarios import EVERY_CYCLE, TAYLOR, hop, random_scenario
from support.solving import faults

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


def test_thousands_of_malformed_scenarios_get_only_clean_refusals(spacelane_server):
    codes = []
    with grpc.insecure_channel(spacelane_server.address) as channel:
        for request in malformed(4000, 1, pb.ValidateRequest):
            try:
                SolverServiceStub(channel).Validate(request)
            except grpc.RpcError as error:
                codes.append(error.code())
            else:
                numbers = (
                    v
                    for m in messages_in(request)
                    for _, v in m.ListFields()
                    if isinstance(v, float)
                )
                assert all(0 <= number <= 1e15 for number in numbers), request
    assert set(codes) == {grpc.StatusCode.INVALID_ARGUMENT}
    assert len(codes) > 2000


def test_odd_scenarios_that_pass_the_checks_are_solved_without_error(client):
    solved = 0
    for request in malformed(100, 2, pb.ValidateRequest):
        try:
            solved += bool(client.solve(request.scenario, time_limit_s=0.3, threads=1).status)
        except spacelane.InvalidInputError:
            continue
    assert solved > 15


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        (["calendar={setup_days: 1000000, step_days: 1}"], "calendar", "the limit is 500,000"),
        ([*EVERY_CYCLE, "calendar.cycles=100001"], "calendar.cycles", "at most 100,000"),
        (["calendar.setup_days=1000001"], "calendar.setup_days", "at most 1,000,000"),
        ([f"routes.launch.name={'x' * 201}"], "routes.0.name", "200 characters"),
        (["demands.0.amount=1e11"], "demands.0.amount", "out of range"),
        (["routes.transfer.cost.per_kg=1e11"], "routes.transfer.cost.per_kg", "Bring them closer"),
        (["routes.launch.cost.per_item.tug=1e15"], "routes.launch.cost.per_item.tug", "closer"),
        (
            ["vehicles.tug.fixed.propellant_kg=1e9", "demands.0.amount=5"],
            "vehicles.tug.fixed",
            "Limit it",
        ),
        (["nodes.+={name: LEO}"], "nodes.3.name", "also names"),
        (["routes.transfer.delta_v_km_s=4040"], "routes.transfer.delta_v_km_s", "not m/s"),
        (["routes.transfer.windows=[]"], "routes.transfer.windows", "needs days"),
        (["routes.transfer.flight_days=1.5"], "routes.transfer.flight_days", "whole number"),
        (["supplies.2.amount=1.5"], "supplies.2.amount", "whole number"),
        (
            ["commodities.fuel={name: fuel, integer: true, unit_mass_kg: 1}"],
            "propulsion.engine.mixture.fuel",
            "burned",
        ),
        (TAYLOR[1:], "propulsion.engine.structural_fraction", "Taylor"),
        (
            [
                "routes.transfer.flight_days=0",
                "routes.+={name: back, origin: Moon, destination: LEO, windows: [{}]}",
            ],
            "routes.back.flight_days",
            "loop",
        ),
    ],
)
def test_a_fault_names_its_field_and_remedy(changes, field, words):
    assert words in faults(hop(), changes)[field]


def test_too_many_entries_and_too_many_bytes_are_refused(client):
    with pytest.raises(spacelane.InvalidInputError, match="at most 2,000"):
        client.solve(hop() | {"nodes": [{"name": str(n)} for n in range(2001)]})
    with pytest.raises(spacelane.InvalidInputError, match="bytes"):
        client.solve(spacelane.v1.scenario_pb2.Scenario(description="x" * 2**24))


def test_processes_that_explode_are_refused(client):
    growth = "processes.+={name: p, driver: cargo, rate: 1000, outputs: {cargo: 1}}"
    with pytest.raises(spacelane.InvalidInputError, match="multiply"):
        client.solve(hop(), overrides=[growth])


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/pod/app",
            {
                "pod/cpu.max": "150000 100000",
                "pod/app/cpu.max": "max 100000",
                "pod/memory.max": "4096",
            },
        ),
        (
            "2:cpu,cpuacct:/a\n1:memory:/a",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": "50000",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
                "memory/a/memory.limit_in_bytes": "4096",
            },
        ),
    ],
)
def test_a_containers_quota_is_respected(tmp_path, monkeypatch, membership, files):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(64)), raising=False)
    assert usable_cores(tmp_path, tmp_path / "self") == 64
    for name, text in {**files, "self": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path, tmp_path / "self") == 1
    assert usable_memory_bytes(tmp_path, tmp_path / "self") == 4096
