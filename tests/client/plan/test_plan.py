"""Saving, opening and showing a plan."""

import pickle

import pytest
from pytest import approx

import spacelane
from support.scenarios import hop


def test_a_plan_saves_loads_and_pickles_whole(sortie_plan, tmp_path):
    sortie_plan.save(tmp_path / "new" / "plan.json")
    assert spacelane.Plan.load(tmp_path / "new" / "plan.json") == sortie_plan
    assert pickle.loads(pickle.dumps(sortie_plan)) == sortie_plan
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["plan.json"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format_version": 99}', "Upgrade"),
        ('{"format_version": 1, "flihgts": []}', "flihgts"),
        ('{"format_version": 1, "flights": 3}', "flights"),
        ('{"format_version": 1, "gap": 0, "gap": 1}', "twice"),
        ('{"name": "a scenario"}', "not a plan"),
        ("[" * 100_000, "JSON"),
        ('{"format_version": 1,', "not valid JSON"),
    ],
    ids=range(7),
)
def test_a_bad_plan_file_is_refused(text, words):
    with pytest.raises(spacelane.InvalidInputError, match=words):
        spacelane.Plan.from_json(text)


def test_the_tables_add_up_to_the_plan(client):
    plan = client.solve("mars-cargo-fixed")
    launched = plan.flights.query("route == 'launch'")
    assert (launched.mass_kg * launched.repeats).sum() == approx(plan.imleo_kg)
    assert plan.launches.groupby("item").campaign_kg.sum().to_dict() == approx(
        dict(plan.message.imleo.by_item_kg)
    )
    assert plan.designs.dry_mass_kg.tolist() == [
        v.fixed.dry_mass_kg for v in plan.scenario.vehicles
    ]
    assert plan.stocks.query("node == 'Moon' and item == 'oxygen'").amount_at_end.max() > 1000


def test_a_plan_prints_for_a_designer_and_names_cannot_drive_the_terminal(client):
    text = str(client.solve(hop() | {"name": "\x1b[2Jhop"}))
    assert text.startswith("\\x1b[2Jhop: OPTIMAL")
    assert "Launch mass: 2,200 kg" in text
    assert text.index("Earth -> LEO") < text.index("LEO -> Moon")
    assert "not a plan that can be flown" in str(client.solve(hop(), model="static"))


def test_a_scenario_in_place_of_a_plan(tmp_path):
    (tmp_path / "moon.yaml").write_text("name: moon")
    with pytest.raises(spacelane.InvalidInputError, match="solve it first"):
        spacelane.Plan.load(tmp_path / "moon.yaml")
