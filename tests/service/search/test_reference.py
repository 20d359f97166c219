"""The optima in the CSV files of the tests folder, which other implementations found."""

import csv
import math
from pathlib import Path

import pytest

from support.solving import cost, solve

GAP = 1e-3
ROWS = list(csv.DictReader((Path(__file__).parents[2] / "reference.csv").read_text().splitlines()))


def case(row):
    is_slow = bool(row["set"]) and (
        row["scenario"] == "mars-cargo"
        or (row["scenario"], row["model"]) == ("mars-cargo-fixed", "time-expanded")
    )
    marks = [pytest.mark.slow] if is_slow else []
    return pytest.param(row, marks=marks, id=f"{row['scenario']} {row['model']} {row['set']}")


@pytest.mark.parametrize("row", list(map(case, ROWS)))
def test_the_reference_optimum_is_met(client, row):
    plan = client.solve(row["scenario"], model=row["model"], overrides=row["set"].split(), gap=GAP)
    known_kg, tolerance = float(row["imleo_kg"]), float(row["tolerance"])
    assert (plan.status, plan.message.audited) == ("OPTIMAL", True)
    assert known_kg * (1 - tolerance) <= plan.imleo_kg <= known_kg * (1 + tolerance + GAP)
    assert plan.bound <= known_kg * (1 + tolerance)


@pytest.mark.parametrize(
    ("example", "designs", "published_kg"),
    [
        ("lunar-sortie", {"lander": (2827.615034, 42879.431403, 12725.751678)}, 677034.5575),
        (
            "lunar-sortie-sized",
            {
                "lander-a": (2723.306980, 15349.056826, 7510.348999),
                "lander-b": (507.530941, 55695.858641, 13829.067814),
            },
            401327.7126,
        ),
    ],
)
def test_the_published_masses_of_isaji_takubo_and_ho_are_met(example, designs, published_kg):
    """The designs and masses are those of their toolbox, space-logistics-optimization."""
    fields = ("payload_kg", "propellant_kg", "dry_mass_kg")
    fixed = {
        f"vehicles.{name}.fixed": dict(zip(fields, design, strict=True))
        for name, design in designs.items()
    }
    assert cost(example, fixed, gap=1e-6) == pytest.approx(published_kg, rel=1e-6)


def test_the_crewed_example_mixes_its_fuels_and_brings_its_crew_home(client):
    plan = client.solve("mars-crew", gap=0.01)
    assert list(plan.designs.propulsion) == ["hydrolox", "methalox"]
    assert plan.flights.query("route == 'homebound'")["load.crew"].tolist() == [4, 4]


TESTS = Path(__file__).parents[2]
# These take more than a few seconds to prove.
SLOW = (
    "lunar-base time-expanded",
    "geo-servicing partially-periodic",
    "geo-servicing time",
    "artemis partially",
    "artemis time",
    "clps-manifest time",
)


def rows(file_name):
    return list(csv.DictReader((TESTS / file_name).read_text().splitlines()))


def first_version(name):
    """Returns the file in tests/campaigns, for a case that is no example or has changed since."""
    path = TESTS / "campaigns" / f"{name}.yaml"
    return path if path.exists() else name


def campaign(row, scenario):
    name = f"{row['scenario']} {row['model']} {row['set']}"
    marks = (
        [pytest.mark.slow]
        if name.startswith(SLOW) and (bool(row["set"]) or not name.startswith("lunar"))
        else []
    )
    return pytest.param(scenario, row, marks=marks, id=name)


CAMPAIGNS = rows("campaigns.csv")


@pytest.mark.parametrize(
    ("scenario", "row"),
    [campaign(row, first_version(row["scenario"])) for row in CAMPAIGNS]
    + [campaign(row, row["scenario"]) for row in rows("schedules.csv")]
    + [campaign(row, first_version(row["scenario"])) for row in rows("programmes.csv")],
)
def test_a_real_campaigns_optimum_is_met(scenario, row):
    known = math.inf if row["objective"] == "infeasible" else float(row["objective"])
    found = cost(scenario, row["set"].split(), model=row["model"], gap=1e-5, threads=2)
    assert found == pytest.approx(known, rel=1e-5 + float(row["tolerance"]))


@pytest.mark.parametrize("solver", ["highs", "cp-sat"])
@pytest.mark.parametrize("name", ["apollo-17", "mars-dra5", "electric-tug", "lunar-propellant"])
def test_every_back_end_plans_a_real_campaign(name, solver):
    known = next(float(row["objective"]) for row in CAMPAIGNS if row["scenario"] == name)
    assert cost(first_version(name), solver=solver, gap=1e-5) == pytest.approx(known, rel=2e-5)


def test_apollo_17_flies_as_it_did():
    plan = solve(first_version("apollo-17"))
    assert [(f.date[5:], f.route, f.load["crew"]) for f in plan.flights] == [
        ("12-07", "launch", 3),
        ("12-07", "injection", 3),
        ("12-07", "capture", 3),
        ("12-11", "descent", 2),
        ("12-14", "ascent", 2),
        ("12-16", "homebound", 3),
    ]
    assert not plan.warnings
