"""No false proof, at any magnitude: one campaign, put in several ways, has one optimum."""

import math
import random

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from support.campaigns import extreme_campaign, reordered, rescaled
from support.seeds import seeds
from support.solving import as_if_large, faults, solve

GAP = 1e-3
TOLERANCE = 3e-6  # On seed 812 the bound of SCIP itself is 1.6e-6 too high.
MODELS = ("partially-periodic", "partially-periodic", "static", "fully-periodic")


def runs_of(seed, time_s):
    """Each run's plan, with the factor on its costs."""
    scenario, draw = extreme_campaign(seed), random.Random(seed)
    options = {"model": draw.choice(MODELS), "gap": GAP}
    ways = [(scenario, 1, {"solver": solver}) for solver in ("scip", "highs", "cp-sat")]
    ways.append((reordered(scenario), 1, {"threads": 2}))  # which race with other settings
    if not any("taylor" in vehicle for vehicle in scenario["vehicles"]):
        factor = draw.choice([1e-2, 37, 1e2])
        ways.append((rescaled(scenario, factor), factor, {}))
    legal = (way for way in ways if not faults(way[0], **options))
    runs = [(solve(way, time_s=time_s, **options, **own), factor) for way, factor, own in legal]
    if not faults(scenario, **options) and all("fixed" in each for each in scenario["vehicles"]):
        with pytest.MonkeyPatch.context() as monkeypatch:
            as_if_large(monkeypatch)
            runs.append((solve(scenario, time_s=time_s, threads=1, **options), 1))
    return runs


def check(seed, time_s):
    """Gives how many of its runs ended with a proof, and how many there were."""
    runs = runs_of(seed, time_s)
    best = min(
        (p.objective / factor for p, factor in runs if p.HasField("objective")), default=math.inf
    )
    for plan, factor in runs:
        if plan.status == pb.STATUS_INFEASIBLE:
            assert best == math.inf, seed
        else:
            assert plan.bound / factor <= best * (1 + TOLERANCE), seed
        if plan.status == pb.STATUS_OPTIMAL:
            assert plan.objective / factor == approx(best, rel=1.01 * GAP), seed
        elif plan.termination == pb.TERMINATION_PRECISION_LIMIT:
            assert "could not confirm" in plan.warnings[-1].description, seed
    return sum(plan.termination == pb.TERMINATION_PROVEN for plan, _ in runs), len(runs)


@pytest.mark.parametrize("first", seeds(range(0, 2000, 10), [10]))
def test_no_plan_lies_below_any_runs_bound(first):
    """Giving up would prove nothing false either, so a slow machine gets as long as it needs."""
    for time_s in (5, 20, 80):
        counts = [check(seed, time_s) for seed in range(first, first + 10)]
        if sum(proven for proven, _ in counts) > sum(runs for _, runs in counts) / 2:
            return
    pytest.fail("Most runs ended with no proof.")


def test_a_linear_program_that_cycles_is_given_up():
    proven, runs = check(1343, math.inf)
    assert proven == runs >= 5
