"""No failure of a solver is swallowed, and none is taken for an answer."""

import pytest
from structlog.testing import capture_logs

import spacelane
from spacelane_service.backends import mathopt
from spacelane_service.backends.interface import Controls, Ending
from spacelane_service.backends.scip import solve_scip
from support.commands import ROOT
from support.servers import metric, server_with
from support.solving import cost, program_of

# Python runs this as it starts, so the server's workers have a SCIP that always fails.
BROKEN_SCIP = """
from ortools.math_opt import parameters_pb2
from ortools.math_opt.core.python import solver
def solve(model, kind, *more, sound=solver.solve):
    if kind == parameters_pb2.SOLVER_TYPE_GSCIP:
        raise MemoryError("no room")
    return sound(model, kind, *more)
solver.solve = solve
"""


def test_an_exception_in_a_solver_is_logged(monkeypatch):
    def fail(*arguments):
        raise RuntimeError("bad parameter")

    monkeypatch.setattr(mathopt.solver, "solve", fail)
    with capture_logs() as logs:
        assert solve_scip(program_of("apollo-17").milp, Controls()).ending is Ending.FAILED
    assert (logs[0]["log_level"], logs[0]["error"]) == ("warning", "RuntimeError('bad parameter')")


def test_the_server_logs_and_counts_a_failure_and_solves_another_way(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(BROKEN_SCIP)
    with (
        server_with({"PYTHONPATH": tmp_path}) as server,
        spacelane.Client(server.address) as client,
    ):
        assert client.solve("apollo-17").status == "OPTIMAL"
        warnings = [each for each in server.logs() if each["level"] == "warning"]
        assert "no room" in warnings[0]["error"]
        assert all(each["request_id"] for each in warnings)
        assert metric(server, "spacelane_search_failures_total") == len(warnings)


@pytest.mark.parametrize(("name", "optimum"), [("discarded", 10.492599), ("no-plan", 16.5)])
def test_a_plan_is_kept_although_presolve_takes_its_loads_for_impossible(name, optimum):
    scenario = ROOT / f"tests/faults/search/{name}-static.yaml"
    assert cost(scenario, model="static") == pytest.approx(optimum)
