"""What a plan shows of launch energy, batches, orders, outages and inflation."""

import pytest
from pytest import approx

import spacelane
from support.campaigns import ruled_campaign
from support.launch_rules import ENERGETIC, GROUNDED, ORDERED
from support.plans import example_plan
from support.scenarios import EVERY_CYCLE, ON_BUNDLED_PARTS, hop


def test_the_manifest_has_each_launchs_c3_and_how_much_higher_it_could_be(client):
    plan = client.solve(hop(), overrides=[*ENERGETIC, "routes.launch.c3_km2_s2=1.5"])
    assert plan.manifest[["c3_km2_s2", "spare_c3_km2_s2"]].to_numpy().tolist() == [
        approx([1.5, 2.5])
    ]
    assert "spare C3" in str(plan)


def test_the_summary_has_orders_outages_and_the_money_that_costs_are_in(client):
    ordered = str(client.solve(hop(), overrides=ORDERED))
    assert "1 tug  day 365  day 730" in ordered
    assert "with inflation of 10% a year" in ordered
    grounded = str(client.solve(hop(), overrides=GROUNDED))
    assert "rocket    day 1   day 10" in grounded
    assert "rocket    day 21  retired" in grounded


@pytest.mark.parametrize("name", ["refuelled-lander", 1000, 1001, 1005])
def test_no_itinerary_shows_a_vehicle_past_its_life(client, name):
    if isinstance(name, str):
        plan = example_plan(client, name)
    else:
        scenario = ruled_campaign(name)
        scenario["vehicles"][0]["life"] = {"days": 2 * scenario["calendar"]["period_days"]}
        plan = client.solve(scenario, gap=0.9)
    lives = {each.name: each.life.days for each in plan.scenario.vehicles if each.life.days}
    steps = plan.itineraries[plan.itineraries["item"].isin(list(lives))]
    assert len(steps)
    for _, own in steps.groupby("unit"):
        aboard = own[own.event.isin(["launched", "flown", "parked", "stayed"])]
        assert aboard.end_day.max() - own.day.min() <= lives[own["item"].iloc[0]]


def test_the_bundled_curves_leave_a_scenario_with_no_launch_energy_as_it_was(tmp_path):
    (path := tmp_path / "lander.yaml").write_text(ON_BUNDLED_PARTS)
    assert not any(each.performance for each in spacelane.load_scenario(path).launchers)
    direct = "routes.+={name: up, origin: Earth, destination: LEO, launch: true, c3_km2_s2: 0}"
    launchers = spacelane.load_scenario(path, overrides=[direct]).launchers
    assert [each.name for each in launchers if each.performance] == ["falcon-9", "falcon-heavy"]


def test_the_orders_of_early_cycles_that_fall_on_day_0_are_listed_apart(client):
    changes = [*EVERY_CYCLE, ORDERED[0], "supplies.2.cost=100", "supplies.2.lead_days=250"]
    lines = [
        " ".join(line.split()) for line in str(client.solve(hop(), overrides=changes)).splitlines()
    ]
    assert [line for line in lines if line.startswith("1 tug day")] == [
        "1 tug day 0 day 100",
        "1 tug day 0 day 200",
        "1 tug day 50 day 300, in each of 3 cycles",
    ]
