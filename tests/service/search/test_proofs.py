"""Figures far apart, and back ends that fail, give the right value or no claim at all."""

import math

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends import choice, mathopt
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Ending, Outcome
from spacelane_service.search import box_search, polish
from support.scenarios import TAYLOR, hop
from support.solving import as_if_large, solve

SOLVERS = ["scip", "highs", "cp-sat"]
BIG_TUG = [
    "propulsion.engine.isp_s=450",
    "vehicles.tug.fixed={dry_mass_kg: 3 t, propellant_kg: 100 t}",
]


def mars(rate, isp_s, amount_kg):
    changes = {"processes.isru.rate": rate, "propulsion.hydrolox.isp_s": isp_s}
    return "mars-cargo-fixed", changes | {"demands.0.amount": amount_kg}


def grams(kg, delta_v_km_s, *more):
    return hop(), [
        *BIG_TUG,
        f"demands.0.amount={kg}",
        f"routes.transfer.delta_v_km_s={delta_v_km_s}",
        *more,
    ]


@pytest.mark.parametrize("solver", [*SOLVERS, "auto"])
@pytest.mark.parametrize(
    ("case", "model", "imleo_kg"),
    [
        (
            grams(0.005, 6, "demands.+={node: LEO, item: cargo, amount: 100 t}"),
            None,
            1e5 + 3000.005 * math.exp(6000 / 4410),
        ),
        (grams(0.0531, 2), None, 3000.0531 * math.exp(2000 / 4410)),
        (mars(0.127, 1570, 0.0452), None, 68_662.79),
        (mars(5, 1040, 0.0551), None, 75_929.98),
        (mars(12.6, 2110, 0.0531), "static", 5168.45),
    ],
)
def test_a_few_grams_cost_what_they_should(case, model, imleo_kg, solver, monkeypatch):
    if solver == "auto":
        as_if_large(monkeypatch)
    plan = solve(*case, model=model, solver=solver, gap=1e-3)
    assert (plan.status, plan.objective) == (pb.STATUS_OPTIMAL, approx(imleo_kg, rel=1e-3))
    assert plan.bound <= imleo_kg * (1 + 1e-6)


def test_a_back_end_that_says_infeasible_is_not_believed_alone(monkeypatch):
    monkeypatch.setattr(choice, "solve_scip", lambda *_: Outcome(Ending.SOLVED, math.inf))
    plan = solve(hop())
    assert (plan.status, plan.objective) == (pb.STATUS_OPTIMAL, approx(2200))


def test_a_bound_above_a_plan_is_no_proof(monkeypatch):
    def boasting(solve):
        def boast(milp, limits, listener):
            outcome = solve(milp, limits, None)
            return Outcome(outcome.ending, 9000, outcome.values)

        return boast

    monkeypatch.setattr(choice, "solve_scip", boasting(choice.solve_scip))
    assert solve(hop()).bound == approx(2200, rel=1e-5)  # by HiGHS
    monkeypatch.setattr(choice, "solve_highs", boasting(choice.solve_highs))
    plan = solve(hop())
    assert (plan.status, plan.objective, plan.bound) == (pb.STATUS_FEASIBLE, approx(2200), 0)
    assert "could not confirm" in plan.warnings[0].description


def test_an_error_in_a_solver_costs_a_retry_and_no_plan(monkeypatch):
    best, real, calls = solve(hop(), TAYLOR, gap=1e-3).objective, mathopt.solver.solve, []

    def flaky(model, kind, *others):
        calls.append(kind)
        if kind == mathopt.parameters_pb2.SOLVER_TYPE_GSCIP and len(calls) % 3:
            raise RuntimeError("numerical trouble")
        return real(model, kind, *others)

    def second(*asked):
        retried.append(asked)
        return solve_highs(*asked)

    retried = []
    monkeypatch.setattr(mathopt.solver, "solve", flaky)
    monkeypatch.setattr("spacelane_service.backends.choice.solve_highs", second)
    plan = solve(hop(), TAYLOR, gap=1e-3)
    assert (plan.status, plan.objective) == (pb.STATUS_OPTIMAL, approx(best, rel=1e-3))
    assert retried


def test_what_cannot_be_confirmed_is_not_claimed_and_the_two_figures_are_named(monkeypatch):
    for module in (polish, box_search):
        monkeypatch.setattr(module, "solve_lp", lambda *_: None)
    plan = solve(*grams(0.005, 2))
    assert plan.status == pb.STATUS_NO_PLAN_FOUND
    assert (
        "0.005 kg (demands.0) and 100,000 kg (the capacity of tug)" in plan.warnings[0].description
    )
