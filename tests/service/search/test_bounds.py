"""No bound of a restricted, cut-short or unconfirmed solve is taken for a proof of the whole."""

import math

import numpy as np
import pytest
from pytest import approx

from spacelane._common.claims import Bound, blank_plan
from spacelane._common.standing import Standing
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends import choice
from spacelane_service.backends.interface import Ending, Outcome
from spacelane_service.deadline import NEVER
from spacelane_service.jobs import solve as job
from spacelane_service.program.cuts.strengthen import strengthened
from spacelane_service.search.incumbent import Incumbent
from spacelane_service.solving.instance import Instance
from support.scenarios import hop
from support.solving import request_for

FAR_APART = ["demands.+={node: LEO, item: cargo, amount: 0.001}"]


def test_only_a_relaxation_of_the_program_can_raise_its_bound():
    request = request_for(hop())
    program = Instance.of(request).program
    bound, tighter = Incumbent(program, 1e-3).bound, strengthened(program)
    bound.raise_to(1000, tighter)
    with pytest.raises(ValueError, match="restricted"):
        bound.raise_to(9000, tighter.fixing(np.array([0]), 0))
    assert bound.beside(math.inf) == Bound(1000, 1000)


@pytest.mark.parametrize("objective", ["cost", "cost,launch-mass"])
def test_a_bound_that_comes_before_its_plan_is_no_proof_without_a_second_opinion(
    objective, monkeypatch
):
    """The server is asked for its answer after each event, as if the worker were killed there."""
    real = choice.solve_scip

    def bound_first(milp, controls, listener):
        outcome = real(milp, controls, None)
        if listener:
            listener.on_bound(outcome.bound)
        return outcome

    def out_of_time(program, backend, incumbent, *others):
        incumbent.stop.request()

    monkeypatch.setattr(choice, "solve_scip", bound_first)
    monkeypatch.setattr(choice, "solve_highs", lambda *_: Outcome(Ending.STOPPED, 0.0))
    monkeypatch.setattr("spacelane_service.search.run.search_boxes", out_of_time)
    request, events = request_for(hop(), FAR_APART, gap=1e-3, objective=objective), []
    job.run(request, NEVER, events.append)
    assert any(event.progress.bound > 2199 for event in events)
    standing = Standing(blank_plan(request.scenario, request.options))
    for event in events:
        standing.hear(event)
        plan = standing.plan(pb.TERMINATION_TIME_LIMIT)
        assert pb.STATUS_OPTIMAL not in (plan.status, *(stage.status for stage in plan.stages))
    assert (plan.status, plan.objective) == (pb.STATUS_FEASIBLE, approx(2200))
    assert 1e-3 < plan.gap < 2e-3
