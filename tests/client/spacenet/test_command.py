"""`spacelane import`, on files whose launch mass can be worked out by hand."""

import json
from pathlib import Path

import pytest
from pytest import approx

import spacelane
from support.spacenet import ratio

FILES = Path(__file__).with_name("files")
CRATE = "demands.+={node: Orbit, item: Crate, amount: 1, day: 4}"
IMLEO_KG = {
    "one-day-stay.json": (2000 + 100) * ratio(1900 + 1900, 320),
    "packed-water.json": 50 + 500,
    "tug-nested-in-carrier.json": 200 + (1000 + 500) * ratio(3000, 450),
    "stage-delivered-as-cargo.json": 200 + 1000,
    "oxygen-plant.json": 1000 + 300 + 50 + (15 - 10) * 20,
    "resupplied-habitat.json": (1500 + 50 * 10) + (200 + 50 * 10),
    "two-stages-one-edge.json": ((1000 + 500) * ratio(2000, 450) + 1500) * ratio(3000, 450),
    "rover-drives-back.json": 300 + 500 + (500 + 100) * (ratio(1900, 320) - 1),
    "service-module.json": ((3000 + 2000) * ratio(500, 300) + 1000) * ratio(3000, 450),
    "scenario-2.5.xml": 750,
    "desktop-columns.xlsx": (1000 + 500) * ratio(3000, 450),
    "database-2.5.xls": (1000 + 500) * ratio(3000, 450),
}


@pytest.mark.parametrize("name", IMLEO_KG)
def test_the_saved_scenario_solves_to_the_right_mass(client, tmp_path, name):
    imported = spacelane.import_spacenet(FILES / name)
    imported.save(tmp_path / "out.yaml")
    assert spacelane.load_scenario(tmp_path / "out.yaml") == imported.scenario
    plan = client.solve(tmp_path / "out.yaml", overrides=([CRATE] if ".xls" in name else []))
    assert (plan.imleo_kg, plan.warnings) == (approx(IMLEO_KG[name]), [])


def test_it_ends_with_an_account_of_everything_and_both_masses(cli, tmp_path):
    data = json.loads((FILES / "oxygen-plant.json").read_text())
    data["elementTemplates"].append({"id": "x", "name": "Spare\x1b[2J", "mass": 1})
    (tmp_path / "in.json").write_text(json.dumps(data), encoding="utf-16")
    result = cli("import", tmp_path / "in.json", "-o", tmp_path / "out.yaml")
    assert [" ".join(line.split()) for line in result.err.splitlines()[-11:]] == [
        "Kind Name Fate Why",
        "element Plant carried over the counted commodity Plant",
        "element Tank carried over the counted commodity Tank",
        "element Habitat carried over the counted commodity Habitat",
        "element Spare\\x1b[2J left out no mission uses this template",
        "edge Delivery carried over launches of up to 5,000 kg",
        "demand model Oxygen use carried over it uses 300.0 kg in all",
        "demand model Oxygen output carried over it makes 200.0 kg in all",
        "",
        "The file's own missions launch 1,350 kg.",
        "The optimum launches 1,450 kg, 7.4% more.",
    ]
    assert "no mission uses this template" in (tmp_path / "out.yaml").read_text()


def test_a_campaign_that_does_not_close_is_imported_with_the_reason(cli, tmp_path):
    text = (FILES / "resupplied-habitat.json").read_text().replace("2200", "1800")
    (tmp_path / "in.json").write_text(text)
    result = cli("import", tmp_path / "in.json")
    assert (result.status, "launchers:" in result.out) == (0, True)
    assert result.err.splitlines()[-1].startswith("No plan meets its demands.")
