"""The parts of the search of a program with nothing to size, against the plain program."""

import math
import random
from dataclasses import replace

import pytest
from pytest import approx

from spacelane_service.backends import glop
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls, Stop
from spacelane_service.deadline import NEVER
from spacelane_service.program.build import NO_DAY
from spacelane_service.search import construction
from spacelane_service.search.aggregation import aggregated
from spacelane_service.search.polish import evaluate
from spacelane_service.search.root_cuts import cut_root
from spacelane_service.solving.instance import Instance
from support.campaigns import real_campaign
from support.commands import ROOT
from support.scenarios import BUDGET, MISSION, PARTY, hop, lifting
from support.seeds import seeds
from support.solving import as_if_large, cost, request_for

SCENARIOS = [
    "mars-dra5",
    "lunar-propellant",
    ROOT / "tests/faults/sample-return.yaml",
    *(pytest.param(real_campaign(seed), marks=pytest.mark.slow) for seed in range(30)),
]


def program_of(scenario, changes=(), **options):
    request = request_for(scenario, changes, **options)
    return Instance.of(request).program


def optimum(milp):
    values = solve_highs(milp, Controls(gap=1e-6)).values
    return math.inf if values is None else milp.cost(values)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_cuts_keep_the_optimum(scenario):
    program, bounds = program_of(scenario), []
    root = cut_root(program, program.milp, (NEVER, NEVER), Stop(), bounds.append)
    uncut = optimum(program.milp)
    assert optimum(root.milp) == approx(uncut, rel=1e-5)
    assert all(bound <= uncut * (1 + 1e-6) for bound in bounds)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_whole_totals_bound_the_optimum_and_finer_ones_no_less(scenario):
    program = program_of(scenario)
    launches, finer = (optimum(aggregated(program, program.milp, spans)) for spans in (1, 4))
    assert launches * (1 - 1e-5) <= finer <= optimum(program.milp) * (1 + 1e-5)


def test_whole_totals_pay_for_a_whole_launch():
    demand = {"node": "LEO", "item": "cargo", "amount": 500, "day": 200}
    program = program_of(lifting() | {"missions": [], "demands": [demand]})
    fractional = replace(program.milp, integer=program.milp.integer & (program.days == NO_DAY))
    assert optimum(fractional) < optimum(aggregated(program, program.milp, 1)) - 1


@pytest.mark.slow
def test_cuts_raise_the_bound_where_launches_are_whole():
    program, bounds = program_of(ROOT / "benchmarks/campaigns/geo-depot.yaml"), []
    cut_root(program, program.milp, (NEVER, NEVER), Stop(), bounds.append)
    assert bounds[-1] > 1.1 * bounds[0]


def test_relax_and_fix_constructs_a_plan(monkeypatch):
    monkeypatch.setattr(construction, "_WINDOW_COUNTS", 1)
    program = program_of(hop(), [*MISSION, *PARTY, *BUDGET])
    values = construction.relax_and_fix(program, lambda milp: solve_highs(milp, Controls()).values)
    assert evaluate(program, {}, values).objective >= optimum(program.milp) * (1 - 1e-6)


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
