"""CP-SAT proves a program only if some optimum of it is surely whole."""

import random

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends.interface import Controls, Ending
from spacelane_service.backends.whole import exact_solver
from spacelane_service.program.milp import Milp
from support.commands import ROOT
from support.drafts import optimum
from support.seeds import seeds
from support.solving import program_of, solve


def project(seed):
    """Jobs in a random order of precedence, which share a stock of tools."""
    draw, missions = random.Random(seed), []
    for number in range(6):
        use = {"node": "Site", "item": "tools", "amount": draw.randint(1, 4)}
        job = {
            "name": f"j{number}",
            "by_day": draw.randint(4, 14),
            "delay_cost": draw.uniform(0, 3),
        }
        job |= {"demands": [use | {"stay_days": draw.randint(1, 4)}]}
        if number and draw.random() < 0.5:
            job["after"] = [
                {"mission": f"j{draw.randrange(number)}", "min_days": draw.randint(0, 3)}
            ]
        missions.append(job | draw.choice([{}, {}, {"skip_cost": draw.uniform(1, 20)}]))
    return {
        "calendar": {"setup_days": 20, "step_days": 1},
        "economics": {"currency": "M$", "discount_rate": draw.choice([0, 0.3])},
        "nodes": [{"name": "Site"}],
        "commodities": [{"name": "tools"}],
        "supplies": [{"node": "Site", "item": "tools", "amount": 4}],
        "missions": missions,
    }


@pytest.mark.parametrize("seed", seeds(range(60), quick=[0, 1, 2, 3]))
def test_it_agrees_with_highs_on_random_schedules(seed):
    program = program_of(project(seed))
    (part,), milp = program.parts, program.milp
    repeats = part.network.mission_repeats.values()
    choices = [np.array([part.schedule.starts[each] for each in own]) for own in repeats]
    outcome = exact_solver(milp, choices)(milp, Controls(variant=seed), None)
    assert (outcome.ending, outcome.bound) == (Ending.SOLVED, approx(optimum(milp), abs=1e-4))
    if outcome.values is not None:
        assert (milp.matrix @ outcome.values <= milp.rhs).all()


@pytest.mark.parametrize("change", ["supplies.0.amount=4.5", "commodities.0.loss_per_day=0.01"])
def test_fractions_rule_it_out(change):
    assert exact_solver(program_of(project(0), [change]).milp, []) is None


def test_whole_figures_are_not_enough():
    """Three amounts of which each two make at least 1 are least as halves."""
    matrix, none = sparse.csr_array(np.eye(3) - 1), np.zeros(3, bool)
    milp = Milp(matrix, -np.ones(3), none, np.zeros(3), np.ones(3), none, none, np.ones(3), 1, None)
    assert (optimum(milp), exact_solver(milp, [])) == (approx(1.5), None)


@pytest.mark.slow
def test_a_published_project_schedule_is_proven():
    plan = solve(ROOT / "tests/campaigns/j301_1.yaml", objective="start:end")
    assert (plan.status, plan.objective) == (pb.STATUS_OPTIMAL, 43)


def test_a_cap_from_an_earlier_objective_does_not_rule_it_out():
    milp = program_of(project(0)).milp
    assert exact_solver(milp.capping(1.0 * milp.integer, 6 * (1 + 1e-13)), [])


def test_a_choice_of_launchers_is_proven_in_the_first_short_attempt():
    launchers = ROOT / "tests/faults/questions/three-launchers.yaml"
    milp = program_of(launchers, limits=["launches<=9"]).milp
    outcome = exact_solver(milp, [])(milp, Controls(nodes=1), None)
    assert (outcome.ending, milp.cost(outcome.values)) == (Ending.SOLVED, approx(108))
