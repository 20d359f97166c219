"""What must hold of every scenario, on seeded random ones."""

import json
import math
import os
from itertools import pairwise

import pytest
from pytest import approx

from spacelane._common.unrolling import unrolled
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.replay import audit
from spacelane_service.audit.timetable import Timetable
from support.campaigns import real_campaign, ruled_campaign
from support.commands import SPACELANE, must_run
from support.scenarios import random_scenario
from support.seeds import seeds
from support.solving import cost, solve

SLACK = 1 + 1e-5
RULED = range(1000, 1030)


def drawn(seed, sized=False):
    """Odd seeds have launchers, seats, stays, margins, money and windows of their own.

    Seeds from 1,000 also have launch rules, lives in days, lead times and inflation.
    """
    if seed >= 1000:
        return ruled_campaign(seed, sized)
    return (real_campaign if seed % 2 else random_scenario)(seed, sized)


def at_least(plan):
    return plan.bound if plan.HasField("bound") else math.inf


def at_most(plan):
    return plan.objective if plan.HasField("objective") else math.inf


@pytest.mark.parametrize("seed", seeds([*range(20), *RULED], (0, 1, 2, 4, 5, 6, 8, 9, *RULED[:3])))
def test_the_models_bound_one_another(seed):
    models = ("static", "time-expanded", "partially-periodic", "fully-periodic")
    static, expanded, periodic, cycle = (
        solve(drawn(seed), model=m, gap=0.02 + 0.08 * (seed % 2)) for m in models
    )
    for lower, upper in (*pairwise([static, expanded, periodic]), (cycle, periodic)):
        assert 0 < at_least(lower) <= at_most(upper) * SLACK


def written_out(plan):
    """The cycle unrolled, without what ends at or past the horizon."""
    whole = pb.Plan(scenario=plan.scenario, designs=plan.designs)
    whole.options.model = options_pb2.MODEL_TIME_EXPANDED
    end_day = Timetable(plan.scenario, whole.options.model).end_day
    stocks = unrolled(plan, (stock for stock in plan.stocks if not stock.opens_cycle), end_day)
    whole.flights.extend(
        f for f in unrolled(plan, plan.flights, end_day) if f.arrival_day < end_day
    )
    whole.stocks.extend(stock for stock in stocks if stock.day + stock.days < end_day)
    whole.purchases.extend(unrolled(plan, plan.purchases, end_day))
    whole.shortfalls.extend(unrolled(plan, plan.shortfalls, end_day))
    return whole


@pytest.mark.parametrize("seed", seeds([*range(19), *RULED[:15]], [*range(9), *RULED[:4]]))
def test_an_unrolled_periodic_plan_passes_the_audit_as_a_time_expanded_one(seed):
    plan = solve(drawn(seed), gap=1e-2)
    whole = written_out(plan)
    # The totals were not rewritten, so only the physical rules are of interest.
    assert [v for v in audit(whole) if v.rule not in ("figures", "claims")] == []
    launched_kg = sum(f.mass_kg for f in whole.flights if f.route == "launch")
    assert 0 < launched_kg <= plan.imleo_kg * SLACK


@pytest.mark.parametrize("seed", range(8))
def test_the_periodic_models_size_does_not_depend_on_the_cycles(seed):
    few, many = (solve(random_scenario(seed), {"calendar.cycles": n}, gap=0.5) for n in (2, 5000))
    assert few.model_size == many.model_size
    assert few.model_size.arcs > 10


@pytest.mark.parametrize("seed", range(8))
def test_more_productive_plants_never_cost_more(seed):
    costs = [
        cost(random_scenario(seed), {"processes.isru.rate": rate, "processes.isru.inputs": {}})
        for rate in (0, 0.2, 1)
    ]
    assert all(better <= worse * SLACK for worse, better in pairwise(costs))


@pytest.mark.parametrize(
    "model", ["partially-periodic", "time-expanded", "static", "fully-periodic"]
)
@pytest.mark.parametrize("seed", seeds(range(4), range(3)))
def test_the_three_back_ends_agree(seed, model):
    scenario, changes = (
        drawn(100 + seed),
        {"calendar.cycles": 1, "clusters.far.sweeps": 2},
    )
    best = cost(scenario, changes, model=model, solver="scip")
    assert cost(scenario, changes, model=model, solver="highs") == approx(best, rel=1e-5)
    on_grid = solve(scenario, changes, model=model, solver="cp-sat", gap=1e-3)
    assert (on_grid.objective if on_grid.HasField("objective") else math.inf) == approx(
        best, rel=2e-3
    )
    assert on_grid.bound <= best * SLACK


@pytest.mark.parametrize("solver", ["highs", "cp-sat"])
def test_the_other_back_ends_size_vehicles_too(solver):
    scenario = random_scenario(2, sized=True)
    best, plan = cost(scenario, gap=1e-4), solve(scenario, solver=solver, gap=0.02)
    assert plan.bound <= best * SLACK
    assert plan.objective == approx(best, rel=0.021)


@pytest.mark.slow
def test_with_one_thread_the_same_request_gives_the_same_plan():
    def solved(hash_seed):
        words = ["solve", "mars-cargo", "--threads=1", "--gap=0.08", "--json"]
        plan = json.loads(
            must_run(SPACELANE, *words, env=os.environ | {"PYTHONHASHSEED": hash_seed})
        )
        return plan | {"elapsed_s": None, "history": None}

    first = solved("1")
    assert first["flights"]
    assert first == solved("2")
