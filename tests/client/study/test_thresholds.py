"""Searches for the value of an input at which the answer changes."""

import json

import pytest

import spacelane
from spacelane._study.bisection import Bisection
from support.commands import ROOT, fault_of
from support.scenarios import hop

SALE = ROOT / "tests/faults/questions/npv.yaml"
FEE = "missions.sale.income.fee.amount"
SECOND = ["launchers.+={name: other, capacity_kg: {launch: 10 t}, max_launches: 1, cost: 90}"]


def test_the_fee_at_which_a_sale_pays_is_bracketed_saved_and_reported(cli, tmp_path):
    words = ["sweep", SALE, f"--find={FEE}=50..300", "--where=flies:sale", "--out", tmp_path / "f"]
    found = json.loads(cli(*words, "--json").out)
    assert found["low"] <= 100 <= found["high"] <= found["low"] + 0.5
    assert (found["status"], found["holds_at_low"], found["holds_at_high"]) == (
        "found",
        False,
        True,
    )
    plans = {path: path.stat().st_mtime_ns for path in (tmp_path / "f/plans").iterdir()}
    assert cli(*words).out.strip() == found["description"]
    assert plans == {path: path.stat().st_mtime_ns for path in (tmp_path / "f/plans").iterdir()}
    assert cli("report", tmp_path / "f", "-o", tmp_path / "r.html").status == 0
    assert found["description"] in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize(
    ("scenario", "changes", "find", "where", "threshold"),
    [
        (SALE, SECOND, "launchers.other.cost=50..120", "uses:other", 100),
        (SALE, [], "launchers.*.cost*=0.5..2", "net-present-value>=25", 1.25),
        (hop(), [], "demands.0.amount=1 t..9 t", "feasible", 4900),
        (hop(), [], "demands.0.amount=100..3000", "launch-mass<=3 t", 1400),
    ],
)
def test_each_kind_of_condition_finds_the_value_worked_out_by_hand(
    client, scenario, changes, find, where, threshold
):
    changes = changes if scenario is SALE else ["supplies.2.amount=1"]
    found = spacelane.sweep(
        scenario, overrides=changes, find=find, where=where, tolerance="3%", server=client
    )
    assert found.status == "found"
    assert 0.9 * threshold < found.low <= threshold <= found.high < 1.1 * threshold


def test_a_day_is_bracketed_by_whole_days(client):
    found = spacelane.sweep(hop(), find="demands.0.day=2..20", where="feasible", server=client)
    assert (found.low, found.high, found.holds_at_high) == (9, 10, True)


def test_ends_that_agree_are_said_to(client):
    found = spacelane.sweep(SALE, find=f"{FEE}=120..300", where="flies:sale", server=client)
    assert (found.status, found.low, found.high, len(found.table)) == ("same", None, None, 2)
    assert "Both ends agree" in str(found)


def test_a_gap_that_leaves_a_step_undecided_keeps_the_bracket_wide(client):
    def find(where):
        return spacelane.sweep(
            "lunar-outpost", find="demands.*.amount*=0.9..1.1", where=where, gap=0.9, server=client
        )

    found = find("uses:isru")
    assert (found.status, found.low, found.high) == ("undecided", 0.9, 1.1)
    assert "gap" in found.description


def test_bisection_closes_in_on_undecided_values_from_both_sides():
    search, answers = Bisection(0, 100, 0.2, False), {}
    while values := search.next(answers):
        answers |= {x: None if 45 <= x <= 55 else x > 50 for x in values}
    low, high = search.bracket(answers)
    assert (41 < low < 45, 55 < high < 59, len(answers) < 20) == (True, True, True)


@pytest.mark.parametrize(
    ("find", "where", "words"),
    [
        (f"{FEE}=50..300", None, "Say what to look for"),
        (f"{FEE}=50..300", "flies:sail", "Did you mean 'sale'"),
        (f"{FEE}=50..300", "uses:cargo", "no vehicle type, launcher or plant"),
        (f"{FEE}=50..300", "cheap", "is not a condition"),
        (f"{FEE}=50,300", "feasible", "LOW..HIGH"),
        (f"{FEE}=50..50", "feasible", "Both ends"),
    ],
)
def test_a_search_that_cannot_be_is_refused(client, find, where, words):
    fault = fault_of(spacelane.sweep, SALE, find=find, where=where, server=client)
    assert words in fault.description


def test_a_range_of_rates_keeps_its_span_of_time(client):
    path, heavy = "launchers.rocket.max_launches", ["demands.0.amount=45 t"]
    given = {"scenario": SALE.with_name("lever.yaml"), "overrides": heavy, "server": client}
    found = spacelane.sweep(find=f"{path}=0/yr..12/yr", where="feasible", **given)
    assert (found.low, found.high, "at 5/yr" in str(found)) == (4, 5, True)
    table = spacelane.sweep(vary=[f"{path}=4/yr..5/yr:1/yr"], **given)
    assert table.status.tolist() == ["INFEASIBLE", "OPTIMAL"]


def test_an_end_with_no_plan_is_named(client):
    lever = SALE.with_name("lever.yaml")
    found = spacelane.sweep(
        lever, find="demands.0.amount=1 t..50 t", where="launches>=2", server=client
    )
    assert "There is no plan at all at 50,000" in str(found)


def test_a_bound_on_the_value_is_of_the_cheapest_of_equally_light_plans(client):
    found = spacelane.sweep(
        SALE,
        overrides=[*SECOND, "missions.sale.skip_cost=null"],
        objective="launch-mass",
        find=f"{FEE}=50..150",
        where="net-present-value>=0",
        tolerance="4%",
        server=client,
    )
    assert found.low <= 90 <= found.high
