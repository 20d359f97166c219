"""Overrides with wildcards, and those that scale a field or add to it."""

import pytest

from spacelane import load_scenario
from support.commands import ROOT, fault_of


def changed(*overrides, name="lunar-freight"):
    return load_scenario(name, overrides=overrides)


@pytest.mark.parametrize(
    ("relative", "plain"),
    [
        (
            "launchers.*.cost*=0.8",
            "launchers.medium.cost=56 launchers.heavy.cost=104 launchers.super.cost=168",
        ),
        ("launchers.heavy.cost *= 80 %", "launchers.heavy.cost=104"),
        ("launchers.heavy.cost/=2", "launchers.heavy.cost=65"),
        ("launchers.heavy.cost+=0.02 B$", "launchers.heavy.cost=150"),
        ("launchers.heavy.cost-=10", "launchers.heavy.cost=120"),
        ("launchers.*u*.cost=1", "launchers.medium.cost=1 launchers.super.cost=1"),
        ("launchers.heavy.capacity_kg.**=2", "launchers.heavy.capacity_kg.launch=90000"),
        ("launchers.heavy.capacity_kg.*=2t", "launchers.heavy.capacity_kg.launch=2000"),
        ("launchers.super.first_day+=2 weeks", "launchers.super.first_day=2032-01-15"),
        ("launchers.super.max_launches+=2", "launchers.super.max_launches=3"),
        ("routes.outbound.delta_v_km_s+=-50 m/s", "routes.outbound.delta_v_km_s=3.6"),
        ("economics.discount_rate+=2 %", "economics.discount_rate=0.12"),
        ("supplies.propellant.cost+=1 k$/t", "supplies.propellant.cost=0.000003"),
        ("supplies.3.cost+=2", "supplies.3.cost=2"),
        (
            "supplies.*.cost*=2",
            "supplies.0.cost=0.000004 supplies.1.cost=160 supplies.2.cost=90",
        ),
        (
            "missions.*.income.fee.amount*=1.1",
            "missions.0.income.0.amount=462 missions.1.income.0.amount=143 "
            "missions.2.income.0.amount=418",
        ),
        ("supplies.*=null", "supplies=[]"),
        ("launchers.hea*=null", "launchers.heavy=null"),
        ("routes.l*.cost.per_kg=2", "routes.launch.cost.per_kg=2"),
    ],
)
def test_it_is_the_same_as_giving_each_value(relative, plain):
    assert changed(relative) == changed(*plain.split())


def test_a_rate_is_added_over_the_span_that_the_field_has():
    given = ["launchers.heavy.max_launches=4/yr", "launchers.heavy.max_launches+=1/day"]
    heavy = changed(*given).launchers[1]
    assert (heavy.max_launches, heavy.per_days) == (369, 365)


def test_a_changed_price_follows_a_later_change_of_currency():
    scenario = changed("launchers.heavy.cost*=2", "economics.currency=k$")
    assert [each.cost for each in scenario.launchers] == [70_000, 260_000, 210_000]


def test_a_pattern_makes_no_sizing_that_a_vehicle_lacks():
    fixed = "vehicles.+={name: extra, propulsion: [hydrolox], fixed: {dry_mass_kg: 1}}"
    scenario = changed(fixed, "vehicles.*.fixed.dry_mass_kg=5", name="mars-cargo")
    assert [v.WhichOneof("sizing") for v in scenario.vehicles] == ["taylor", "taylor", "fixed"]
    assert scenario.vehicles[2].fixed.dry_mass_kg == 5


def test_a_name_with_a_sign_in_it_is_still_a_name():
    added = ["commodities.+={name: NH4+}", "commodities.+={name: 'a*'}"]
    scenario = changed(*added, "propulsion.0.mixture.NH4+=2", "commodities.a*=null")
    assert (scenario.propulsion[0].mixture["NH4+"], scenario.commodities[-1].name) == (2, "NH4+")


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("processes.*.rate*=2", "matches no field"),
        ("launchers.falcon*.cost=2", "matches no field"),
        ("routes.*.max_mass_kg*=2", "matches no field that has a value"),
        ("launchers.*.cots*=2", "Did you mean 'cost'"),
        ("launchers.*.cost*=2 t", "not a unit"),
        ("launchers.*.cost+=2 M€", "currency"),
        ("launchers.heavy.cost/=0", "divided by 0"),
        ("launchers.heavy.cost*=1e299", "far too large"),
        ("launchers.heavy.cost+=null", "amount to add"),
        ("launchers.heavy.max_launches*=1.5", "whole number"),
        ("launchers.heavy.first_day+=2031-01-01", "date cannot be added"),
        ("launchers.*.name*=2", "is not one"),
        ("supplies+=[]", "write supplies.+="),
        ("routes.launch.max_mass_kg+=1 t", "Set it with ="),
        ("missions.rover.income.fee.amount+=5 M$/yr", "paid once"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_remedy(override, words):
    assert words in fault_of(changed, override).description


def test_they_work_in_a_sweep_and_in_a_table_of_cases(client, tmp_path):
    scenario = ROOT / "tests/faults/questions/npv.yaml"
    swept = client.sweep(scenario, vary=["launchers.*.cost*=0.5..1:0.5"])
    assert swept[["launchers.*.cost*", "objective"]].to_numpy().tolist() == [[0.5, 50], [1, 100]]
    (cases := tmp_path / "cases.csv").write_text(
        "launchers.*.cost* (%),launchers.rocket.cost+= (k$)\n80,\n,5000\n"
    )
    listed = client.sweep(scenario, cases=cases)
    assert listed.iloc[:, 1:3].to_numpy().tolist() == [[0.8, 0], [1, 5]]
    assert listed.objective.tolist() == [80, 105]
