"""Tornado charts: a base case, and a low and a high case for each input."""

import json

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT, fault_of
from support.scenarios import hop

SALE = ROOT / "tests/faults/questions/npv.yaml"


def test_two_inputs_give_five_rows_and_are_ranked_by_their_swing_in_value(cli, tmp_path):
    late = ["--set=calendar.setup_days=2000", "--set=missions.sale.income.fee.day=1460"]
    inputs = ["--tornado=economics.discount_rate=1 %,3 %", "--tornado=launchers.*.cost=20%"]
    result = cli("sweep", SALE, *late, *inputs, "--out", tmp_path, "--json")
    assert len(spacelane.load_results(tmp_path)) == 5
    price, rate = json.loads(result.out)["tornado"]
    assert (price["input"], price["low"], price["high"]) == ("launchers.*.cost", "-20%", "+20%")
    assert (price["at_low"], price["at_high"], price["swing"]) == approx((70, 30, 40))
    assert (rate["at_low"], rate["at_high"]) == approx((150 / 1.01**4 - 100, 150 / 1.03**4 - 100))
    assert not price["within_gaps"]


def test_with_no_income_the_objective_is_ranked_and_a_case_with_no_plan_comes_first(cli, tmp_path):
    (path := tmp_path / "hop.json").write_text(json.dumps(hop()))
    inputs = ["--tornado=demands.0.amount=-10%,+50%", "--tornado=supplies.2.amount=0,5"]
    lines = cli("sweep", path, *inputs).out.splitlines()
    assert "launch mass is 2,200 kg" in lines[0]
    assert "no plan" in lines[-2]
    assert lines[-1].split() == ["demands.0.amount", "-10%", "2,000", "+50%", "3,200", "1,200"]


@pytest.mark.parametrize(
    ("tornado", "words"),
    [
        (["launchers.*.cost=150%"], "a share of up to 100%"),
        (["launchers.*.cost=1,2,3"], "a low and a high case"),
        (["launchers.z*.cost=20%"], "matches"),
        (["launchers.*.cost=20%", "launchers.*.cost=5%"], "twice"),
    ],
)
def test_an_input_without_two_ends_is_refused(client, tornado, words):
    assert words in fault_of(spacelane.sweep, SALE, tornado=tornado, server=client).description
