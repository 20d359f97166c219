"""Fronts and alternatives claim only what is proven, whatever the names and the number of jobs."""

import json
import re
from itertools import permutations

import pytest
from pytest import approx

import spacelane
from spacelane.v1 import plan_pb2 as pb
from support.commands import ROOT

CASES = ROOT / "tests/faults/questions"


def costs(found):
    return [round(plan.cost, 3) for plan in found.plans]


def rewrite(folder, chosen, change):
    """Changes the saved plan of the first case that is chosen, and returns its file."""
    for case in json.loads((folder / "sweep.json").read_text())["cases"]:
        plan = spacelane.Plan.load(path := folder / f"plans/{case['id']}.json")
        if chosen(plan.message.options):
            change(plan.message)
            plan.save(path)
            return path
    raise LookupError


@pytest.mark.parametrize(("names", "jobs"), [("abcd", 1), ("abcd", 3), ("dcba", 1), ("bdac", 2)])
def test_a_cheaper_plans_other_branches_are_searched(client, tmp_path, names, jobs):
    text = (CASES / "architectures.yaml").read_text()
    renamed = re.sub(r"name: ([a-d]),", lambda m: f"name: {names['abcd'.index(m[1])]},", text)
    (path := tmp_path / "s.yaml").write_text(renamed)
    found = client.alternatives(path, jobs=jobs)
    assert (costs(found), found.complete) == ([30, 31, 35], True)


def test_a_fixed_cost_hides_no_alternative(client):
    fixed = {"missions.+": {"name": "office", "payments": [{"amount": 50_000}]}}
    found = client.alternatives(CASES / "architectures.yaml", overrides=fixed)
    assert (costs(found), found.complete) == ([50_030, 50_031, 50_035], True)


@pytest.mark.parametrize("names", list(permutations("pqr"))[::2])
def test_a_tie_goes_to_what_the_scenario_lists_first(client, names):
    rockets = [{"name": n, "capacity_kg": {"launch": 6000}, "max_launches": 1} for n in names]
    found = client.alternatives(CASES / "front.yaml", overrides={"launchers": rockets}, count=2)
    assert [plan.uses for plan in found.plans] == [[names[0]], [names[1]]]


@pytest.mark.parametrize(
    ("barred", "bound", "statuses"),
    [([], 20, [False] * 3), ([], 29.9, [False] * 3), (["c"], 30.5, [True, False, False])],
)
def test_a_rank_is_claimed_only_if_no_solve_that_was_cut_short_could_change_it(
    client, tmp_path, barred, bound, statuses
):
    def cut_short(plan):
        plan.status, plan.termination = pb.STATUS_FEASIBLE, pb.TERMINATION_TIME_LIMIT
        plan.bound, plan.gap = bound, 1 - bound / plan.objective

    client.alternatives(CASES / "architectures.yaml", out=tmp_path, jobs=1)
    rewrite(tmp_path, lambda options: options.without == barred, cut_short)
    found = spacelane.Alternatives.load(tmp_path)
    assert [each.status == pb.STATUS_OPTIMAL for each in found.message.alternatives] == statuses
    assert (found.complete, found.message.alternatives[2].gap) == (False, approx(1 - bound / 35))
    assert "a rank is proven only where" in str(found)


@pytest.mark.slow
@pytest.mark.parametrize("time_limit_s", [2, 4, 8, None])
def test_the_first_alternative_is_optimal_only_if_it_is_the_optimum(client, time_limit_s):
    found = client.alternatives(CASES / "cut-short.yaml", within="200%", time_limit_s=time_limit_s)
    first = found.message.alternatives[0]
    assert first.objective * (1 - first.gap) <= 658.528
    assert time_limit_s or (first.status, first.objective) == (pb.STATUS_OPTIMAL, approx(658.527))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_fixed_cost_hides_no_point(client, jobs):
    front = client.front(CASES / "front.yaml", of="cost,launches", step=1, jobs=jobs)
    assert (costs(front), front.complete) == ([50_060, 50_063, 50_066, 50_070], True)


def test_a_gap_that_may_hide_points_is_named(client, tmp_path):
    def leave_a_gap(plan):
        plan.gap = 2e-4

    front = client.front(CASES / "front.yaml", of="cost,launches", step=1, out=tmp_path)
    assert "may hide" not in str(front)
    rewrite(tmp_path, lambda options: options.objectives[0] == "cost", leave_a_gap)
    assert "a gap of 0.02% may hide others" in str(spacelane.Front.load(tmp_path))


@pytest.mark.slow
def test_a_front_that_has_lost_an_end_is_not_complete_and_finds_it_again(client, tmp_path):
    def run():
        scenario = CASES / "three-launchers.yaml"
        return client.front(
            scenario, of="cost,launches", step=1, out=tmp_path, limits="launches<=99"
        )

    whole = costs(run())
    rewrite(tmp_path, lambda options: options.objectives[0] == "cost", lambda plan: None).unlink()
    assert not spacelane.Front.load(tmp_path).complete
    assert (costs(again := run()), again.complete, len(whole), whole[0]) == (whole, True, 12, 98)


@pytest.mark.slow
def test_the_points_of_a_front_do_not_depend_on_the_jobs(client):
    def front(jobs):
        return costs(
            client.front(CASES / "three-launchers.yaml", of="launches,cost", points=8, jobs=jobs)
        )

    assert front(1) == front(3)
