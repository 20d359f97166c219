"""The report of a plan."""

import json
import re

import pandas as pd
import pytest
from pytest import approx

import spacelane
from spacelane._cli.parser import build_parser
from spacelane._cli.report import run_report
from spacelane._history.masses import propellant_budget
from support.commands import ROOT, fault_of
from support.pages import download, headline, labels, rows
from support.plans import example_plan
from support.scenarios import EVERY_CYCLE, hop

# How far the page, and the widest table or figure in it, stick out past the window.
OVERHANGS = """() => [
  document.documentElement.scrollWidth - innerWidth,
  Math.max(...[...document.querySelectorAll("table, svg")]
    .map(each => each.getBoundingClientRect().right)) - innerWidth,
]"""

LIKE_OTHERS = (
    "lunar-sortie",
    "lunar-outpost",
    "mars-cargo-",
    "mars-crew",
    "clps",
    "geo",
    "artemis",
    "station",
    "electric",
    "mars-dra5",
)


@pytest.mark.parametrize(
    ("scenario", "model"),
    [
        *(
            pytest.param(
                name, None, marks=([pytest.mark.slow] if name.startswith(LIKE_OTHERS) else [])
            )
            for name in spacelane.example_files()
        ),
        ("mars-cargo-fixed", "static"),
        ("lunar-outpost", "fully-periodic"),
    ],
)
def test_a_plans_report_is_legible_and_its_totals_are_the_plans(
    client, open_report, scenario, model
):
    plan = example_plan(client, scenario, model)
    page = open_report(plan)
    for section in ("launches", "propellant", "stocks", "network", "campaign", "search"):
        assert page.locator(f"#{section} svg").count() == 1
    assert page.locator("#timeline svg").count() == plan.message.flyable
    name = "Launch mass" + (" (not minimised)" if plan.currency else "")
    assert headline(page)[name] == f"{plan.imleo_kg:,.0f} kg"
    assert headline(page)["Audit"] == "passed"
    assert sum(float(row["campaign_kg"]) for row in download(page, "launches")) == approx(
        plan.imleo_kg
    )
    bars = [re.fullmatch(r"([\d,.]+) (t|kg)", text) for text in labels(page, "launches")]
    drawn_kg = [float(b[1].replace(",", "")) * (1000 if b[2] == "t" else 1) for b in bars if b]
    assert sum(drawn_kg) == approx(plan.imleo_kg, rel=0.005)
    assert len(download(page, "flights")) == len(plan.message.flights)
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate(OVERHANGS)[0] == 0
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 1000})  # A4, less its margins
    assert max(page.evaluate(OVERHANGS)) <= 1


@pytest.mark.slow
def test_a_long_campaign_wraps_into_rows(client, open_report):
    plan = client.solve(
        "mars-cargo-fixed", model="time-expanded", overrides={"calendar.cycles": 6}, gap=0.6
    )
    texts = labels(open_report(plan), "campaign")
    assert texts.count("Moon") > 1
    assert {"Setup", "Cycle 1"} <= set(texts)


def test_the_propellant_budget_shows_boil_off(client):
    changes = ["commodities.fuel.loss_per_day=0.005", "routes.launch.flight_days=20"]
    sources, fates = propellant_budget(client.solve(hop(), overrides=changes).message)
    assert sources == {"launched": {"fuel": approx(1100 / 0.995**20)}}
    assert fates == {
        "burned on transfer": {"fuel": approx(1100)},
        "boil-off": {"fuel": approx(1100 / 0.995**20 - 1100)},
    }


def test_names_stay_text_in_the_page_and_its_csv_files(client, open_report, tmp_path):
    names = {
        "Moon": "</text><script>alert(1)</script>",
        "tug": "=SUM(A1)",
        "transfer": "@$x^$",
        "cargo": "-<b>\u6708",
    }
    text = json.dumps(hop() | {"name": '<img src="x">'})
    scenario = json.loads(re.sub("|".join(names), lambda match: names[match[0]], text))
    page = open_report(client.solve(scenario))
    assert page.locator("script, img, b").count() == 0
    assert page.inner_text("h1") == '<img src="x">'
    assert "@$x^$" in page.locator("#network svg text").all_text_contents()
    assert download(page, "flights")[1]["route"] == "'@$x^$"
    assert {row["item"] for row in download(page, "launches")} == {
        "'=SUM(A1)",
        "'-<b>\u6708",
        "fuel",
    }

    spacelane.sweep(
        scenario, cases=[{"case": "=1+1", "name": "+<i>"}], out=tmp_path / "out", server=client
    )
    assert "'=1+1,'+<i>," in (tmp_path / "out/results.csv").read_text()
    assert open_report(tmp_path / "out").locator("img, i").count() == 0


def test_an_edited_or_infeasible_plan_is_reported_as_such(client, open_report):
    plan = client.solve(hop())
    plan.message.flights[1].load["fuel"] = 1
    with pytest.warns(UserWarning, match="fails the audit"):
        assert headline(open_report(plan))["Audit"] == "FAILED"
    plan.message.flights[1].load["gold"] = 1
    with pytest.warns(UserWarning, match="fails the audit"):
        assert "gold" in open_report(plan).inner_text("#audit")
    assert "short by" in open_report(client.solve(hop(), overrides=["demands.0.day=4"])).inner_text(
        "#why"
    )


def test_a_priced_plan_leads_with_its_cost_and_dates_every_launch(client, open_report):
    priced = [
        *EVERY_CYCLE,
        "calendar.start=2030-06-15",
        "economics={currency: M$, discount_rate: 0.1}",
        "margins.dry_mass_fraction=0.15",
        "launchers=[{name: big, capacity_kg: {launch: 3 t}, max_launches: 1, cost: 500}]",
    ]
    plan = client.solve(hop(), overrides=priced)
    page = open_report(plan)
    assert next(iter(headline(page).items())) == ("Cost, discounted", f"{plan.cost:,.0f} M$")
    assumed = dict(rows(page, "assumptions"))
    assert assumed["Margins"] == "15% on every dry mass"
    assert assumed["Money"] == "in M$, discounted to day 0 at 10% a year"
    dates = [row[0] for row in rows(page, "manifest") if row[1:]]
    assert dates == ["2030-09-23", "2031-01-01", "2031-04-11", "2031-07-20", "2031-10-28"]
    assert rows(page, "years")[-1] == ["all", *[f"{plan.cost:,.0f}"] * 2, "2,500"]
    assert rows(page, "abandoned") == [["Moon", "tug", "5", "575", "2030-10-03 to 2031-11-07"]]
    assert "one of the possible splits" in page.inner_text("#timeline")


def test_a_thousand_cycles_make_a_short_report_that_says_what_is_cut(client, open_report):
    changes = [*EVERY_CYCLE, "calendar.cycles=1000", "economics={}", "supplies.2.cost=7"]
    page = open_report(client.solve(hop(), overrides=changes))
    assert page.locator("tr").count() < 80
    assert "This stops on day 1,300 of 100,100." in labels(page, "timeline")
    assert "flown 1,000 times" in page.inner_text("#manifest")
    assert [row[0] for row in rows(page, "years")[-2:]] == ["31 and later", "all"]
    assert rows(page, "years")[-1][-1] == "7,000"


def test_a_brief_crewed_mission_gets_a_closer_look(open_report, sortie_plan):
    assert {"crew 1-4", "Moon"} <= set(labels(open_report(sortie_plan), "mission"))


def test_the_explanation_is_there_if_asked_for(client, open_report, tmp_path):
    plan = client.solve(hop())
    page = open_report(plan, explain=True, time_limit_s=30, tables=tmp_path / "tables")
    assert "cargo at Moon costs 2 kg" in page.inner_text("#explanation-4")
    assert pd.read_csv(tmp_path / "tables/demands.csv").marginal_cost.tolist() == approx([2])
    plan.message.flights[1].load["fuel"] = 1
    with pytest.warns(UserWarning, match="fails the audit|no explanation"):
        assert open_report(plan, explain=True).locator("#explanation").count() == 0


def test_the_command_reports_a_released_plan_with_its_tables(spacelane_server, tmp_path):
    source, page, book = ROOT / "tests/released/1/plan.json", tmp_path / "a", tmp_path / "a.xlsx"

    def report(*flags):
        words = ["report", source, "-o", page, "--server", spacelane_server.address, *flags]
        return run_report(build_parser().parse_args(list(map(str, words))))

    assert "--explain" in fault_of(report, "--time-limit", 5).description
    assert "another path" in fault_of(report, "--tables", page).description
    assert not page.exists()
    assert report("--tables", book) == 0
    assert 'id="timeline"' in page.read_text()
    years = pd.read_excel(book, "costs_by_year", engine="calamine")
    assert years.cost.sum() == approx(spacelane.Plan.load(source).objective)
