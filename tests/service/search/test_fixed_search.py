"""The parts of the search of a program with nothing to size, against the plain program."""

import math
import random
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest
from pytest import approx
from structlog.testing import capture_logs

import spacelane
from spacelane._sdk.keeping import keep_of
from spacelane_service.backends import glop
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import NEVER
from spacelane_service.futures.hedging import hedged_program
from spacelane_service.jobs.answers import audited_plan
from spacelane_service.program.cuts.scarcity import with_scarcity
from spacelane_service.search import polish
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.search.layout import NOWHERE, Layout
from spacelane_service.search.restricted.improvement import Improvement
from spacelane_service.search.restricted.investment import with_commitments
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.solving.instance import Instance
from support.campaigns import real_campaign
from support.commands import ROOT
from support.drafts import DRAFTS, MODELS, optimum, random_draft
from support.scenarios import hop, lifting
from support.seeds import seeds
from support.solving import as_if_large, cost, program_of, request_for, solve

SCENARIOS = [
    "mars-dra5",
    "lunar-propellant",
    ROOT / "tests/faults/sample-return.yaml",
    random_draft(0),
    *(pytest.param(random_draft(seed), marks=pytest.mark.slow) for seed in range(1, 20)),
    *(pytest.param(real_campaign(seed), marks=pytest.mark.slow) for seed in range(30)),
]


def improved(program, steps):
    """Returns the incumbent after construction and so many steps, with no other solver's help."""
    incumbent, over, taken = Incumbent(program, 0), Stop(), count(1)
    search = Improvement(Replanner(Layout(program), solve_highs), incumbent, over, True)
    search.construct(lambda *_: None)
    if steps:
        search.improve(lambda *_: next(taken) >= steps and over.request())
    return incumbent


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", seeds(range(30), quick=[0]))
def test_restrictions_alone_come_near_the_optimum(seed, model):
    program = program_of(random_draft(seed), model=model)
    best = optimum(program.milp)
    assert best * (1 - 1e-6) <= improved(program, 60).objective <= 1.05 * best


def test_a_schedule_is_kept_although_cancelled_terms_leave_a_speck_in_a_row():
    program = program_of(random_draft(20), model="static")
    assert improved(program, 60).objective == approx(optimum(program.milp))


def kept_past():
    request = request_for(random_draft(1), model="time-expanded")
    first = spacelane.Plan(solve(random_draft(1), model="time-expanded"))
    return Instance(
        request.scenario, request.options, keep_of(first, request.scenario, False, 70)
    ).program


def hedge():
    amounts = (f"missions.cargo.demands.0.amount={kg}" for kg in (200, 1800))
    futures = [Instance.of(request_for(random_draft(1), [each])) for each in amounts]
    return hedged_program(futures, [0.5, 0.5], 20)


def limited():
    return program_of(random_draft(1), objective="launch-mass", limits="launches<=4")


@pytest.mark.parametrize("make", [kept_past, hedge, limited])
def test_restrictions_serve_every_kind_of_solve(make):
    program = make()
    assert improved(program, 20).objective == approx(optimum(program.milp), rel=0.02)
    assert optimum(program.milp) < math.inf


@pytest.mark.parametrize(
    "scenario",
    [
        DRAFTS / "south-pole.yaml",
        "lunar-base",  # Its first cargo needs a lander that an optional mission develops.
        *(
            pytest.param(path, marks=pytest.mark.slow)
            for path in [
                *sorted(DRAFTS.glob("*.yaml")),
                ROOT / "benchmarks/campaigns/base-camp.yaml",
            ]
        ),
    ],
    ids=lambda each: Path(each).stem,
)
def test_insertion_gives_a_draft_a_plan_that_passes_the_audit(scenario):
    instance = Instance.of(request_for(scenario))
    best = improved(with_scarcity(instance.program), 0).best or improved(instance.program, 40).best
    assert audited_plan(instance.blank_plan(), instance.program, best).audited


def test_a_plant_that_pays_only_for_the_whole_campaign_is_committed_to():
    replanner = Replanner(Layout(program_of(DRAFTS / "tug-business.yaml")), solve_highs)
    program = with_commitments(replanner, replanner.elastic.empty, NEVER, Stop())
    added = program.milp.names()[1][len(replanner.program.milp.rhs) :]
    stays = {(row.subject, row.place.tail.node) for row in added if row.word == "stay"}
    assert stays == {("plant", "Moon")}


def test_one_thread_with_no_time_limit_takes_the_same_way_every_time(monkeypatch):
    as_if_large(monkeypatch)

    def way():
        with capture_logs() as logs:
            plan = solve(random_draft(3))
        return plan.flights, [(e["part"], e["gain"]) for e in logs if e["event"] == "searched"]

    assert (first := way()) == way()
    assert {"construct and improve", "merge days", "move_trips"} <= dict(first[1]).keys()


def test_a_schedule_that_is_dropped_is_logged(monkeypatch):
    monkeypatch.setattr(polish, "solve_lp", lambda *_: None)
    with capture_logs() as logs:
        solve(hop())
    assert any(e["log_level"] == "warning" and "no exact loads" in e["event"] for e in logs)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_path_for_large_programs_gives_the_plain_optimum(scenario, threads, monkeypatch):
    as_if_large(monkeypatch)
    plain = optimum(program_of(scenario).milp)
    assert cost(scenario, gap=1e-4, threads=threads) == approx(plain, rel=2e-4)


@pytest.mark.parametrize("seed", seeds(range(40), quick=[0, 1]))
def test_loosening_a_limit_never_loses_the_plan(seed):
    draw = random.Random(seed)
    tight = {
        "economics.budgets": [{"amount": draw.uniform(30, 60), "every_days": 365}],
        "missions.cargo.by_day": draw.choice([200, 400]),
        "missions.cargo.step_days": 200,
        "launchers.small.max_launches": draw.randint(0, 1),
    }
    before = cost(lifting(), tight, threads=2)
    for path, looser in (
        ("economics.budgets", [{"amount": 65, "every_days": 365}]),
        ("missions.cargo.by_day", 600),
        ("missions.cargo.step_days", 100),
        ("launchers.small.max_launches", 2),
    ):
        tight[path] = looser
        before, was = cost(lifting(), tight, threads=2), before
        assert before <= was * (1 + 1e-6)
    assert before == approx(60)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_large_linear_program_is_solved_on_the_columns_that_it_uses(scenario, monkeypatch):
    whole = cost(scenario, gap=1e-4)
    monkeypatch.setattr(glop, "_MANY_COLUMNS", 0)
    assert cost(scenario, gap=1e-4) == approx(whole, rel=2e-4)


def test_construction_flies_a_mission_however_far_it_raises_the_peak():
    prices = ["launchers.large.cost=4000", "launchers.small.cost=3000"]
    program = program_of(lifting(), prices, objective="peak-spending")
    assert improved(program, 0).objective == approx(optimum(program.milp))


def test_rows_after_a_cap_keep_their_own_names():
    program = program_of(random_draft(0))
    capped = with_scarcity(replace(program, milp=program.milp.capping_cost(1e6)))
    vertices = Layout(capped).rows.vertex[len(program.milp.rhs) :]
    assert vertices[0] == NOWHERE
    assert len(vertices) > 1
    assert NOWHERE not in vertices[1:]
