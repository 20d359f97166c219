"""The reports of sweeps, comparisons and hedges."""

import random

import pandas as pd
import pytest
from pytest import approx

import spacelane
from spacelane import figures
from spacelane._study.rows import row_of
from support.commands import ROOT, fault_of
from support.pages import headline, labels, rows
from support.scenarios import EVERY_CYCLE, hop


def test_a_comparison_draws_mass_and_time_against_missions(client, open_report):
    page = open_report(
        spacelane.compare(hop(), overrides=EVERY_CYCLE, cycles="1..3", server=client)
    )
    assert {"missions", "static", "average launch mass a mission (kg)"} <= set(
        page.locator("#mass svg text").all_text_contents()
    )
    assert "solve time (s)" in page.locator("#time svg text").all_text_contents()
    assert "Theorem 2" in page.inner_text("#theorems")


def test_a_model_has_the_same_colour_in_every_figure(client):
    def colours(table):
        key = figures.mass_against_missions(table).legends[0]
        entries = zip(key.texts, key.legend_handles, strict=True)
        return {text.get_text(): line.get_color() for text, line in entries}

    table = spacelane.compare(hop(), overrides=EVERY_CYCLE, cycles="1..2", server=client).table
    three, two = colours(table), colours(table[table.model != "time-expanded"])
    assert len(set(three.values())) == 3
    assert two == {model: three[model] for model in ("static", "partially-periodic")}


def test_a_sweep_draws_a_line_for_each_value_of_a_second_field_and_shows_gaps(client, open_report):
    table = spacelane.sweep(
        hop(), vary={"demands.0.amount": [400, 900, 1400], "demands.0.day": [4, 10]}, server=client
    )
    table.loc[1, ["status", "gap"]] = ["FEASIBLE", 0.25]
    texts = labels(open_report(table), "cost-1")
    assert "demands.0.day (days)" in texts
    assert any("not proven, gap up to 25%" in text for text in texts)
    axes = figures.cost_against(table, "demands.0.amount").axes[0]
    assert axes.lines[0].get_ydata().tolist() == approx([1000, 2000, 3000])
    assert axes.collections[0].get_segments()[0][:, 1].tolist() == approx([750, 1000])


def test_a_sweep_gives_cost_launches_and_shortfall_beside_mass(client, open_report):
    """The least mass delivers it all. The least cost fills one launch, which takes 1,400 kg."""
    priced = [
        "economics={currency: M$}",
        "launchers=[{name: big, capacity_kg: {launch: 3 t}, max_launches: 2, cost: 50}]",
        "demands.0.shortfall_cost=0.1",
    ]
    cases = [
        {"case": f"{kg} {goal}", "demands.0.amount": kg}
        | row_of(
            client.solve(hop(), overrides=[*priced, f"demands.0.amount={kg}"], objective=goal), ""
        )
        for kg in (1000, 1500)
        for goal in ("cost", "launch-mass")
    ]
    table = pd.DataFrame(cases)
    page = open_report(table)
    assert headline(page).items() >= {
        ("Cost", "50 to 100 M$"),
        ("Launches (not minimised)", "1 to 2"),
        ("Shortfall", "0 to 100 kg"),
    }
    assert {"cost (M$)", "minimises", "launch-mass"} <= set(labels(page, "cost-1"))
    assert "launch mass (kg)" in labels(page, "imleo_kg-1")
    assert "launches" in labels(page, "launches-1")
    assert "not delivered (kg)" in labels(page, "shortfall_kg-1")
    assert {"cost M$", "launches (not minimised)", "short kg"} <= set(
        page.locator("th").all_inner_texts()
    )
    lines = figures.cost_against(table, "demands.0.amount").axes[0].lines[::2]
    assert [y for line in lines for y in line.get_ydata()] == approx([50, 60, 50, 100])

    page = open_report(table[table["demands.0.amount"] == 1500])
    assert "Cost against what is minimised" in page.inner_text("#cost-1")
    assert page.locator("#theorems").count() == 0


def test_a_released_sweep_is_reported_and_its_cases_saved(open_report, tmp_path):
    page = open_report(ROOT / "tests/released/1/sweep", tables=tmp_path / "tables")
    assert headline(page)["Cases"] == "2"
    saved = pd.read_csv(tmp_path / "tables/cases.csv")
    assert saved.objective.tolist() == approx(
        pd.read_csv(ROOT / "tests/released/1/sweep/results.csv").objective.tolist()
    )


def test_a_hedge_shows_each_future_three_ways(client, open_report, tmp_path):
    cases = [
        {"case": "<b>light", "probability": 0.75, "demands.0.amount": 600},
        {"case": "heavy", "probability": 0.25, "demands.0.amount": 1400},
    ]
    hedge = spacelane.hedge(hop(), cases=cases, known_day=5, out=tmp_path / "out", server=client)
    page = open_report(tmp_path / "out", tables=tmp_path / "hedge.xlsx")
    assert headline(page)["Expected launch mass"] == "3,000 kg"
    assert rows(page, "futures")[0] == ["<b>light", "75%", "3,000 kg", "1,400 kg", "1,800 kg"]
    assert "it fails: there is no plan" in labels(page, "futures")
    lengths = [bar.get_width() for bar in figures.futures(hedge).axes[0].patches]
    assert lengths == approx([3000, 1400, 1800, 3000, 3000, 0], rel=2e-3)
    assert {"futures", "2-flights"} <= set(
        pd.read_excel(tmp_path / "hedge.xlsx", None, engine="calamine")
    )
    assert "one plan" in fault_of(open_report, hedge, explain=True).description

    hedge.message.futures[1].plan.flights[1].load["fuel"] = 1
    with pytest.warns(UserWarning, match="fails the audit"):
        assert headline(open_report(hedge)) == {"Audit": "FAILED"}
    cases[1]["demands.0.day"] = 4
    hopeless = spacelane.hedge(hop(), cases=cases, known_day=2, server=client)
    assert hopeless.message.reason in open_report(hopeless).inner_text("#why")


def test_a_random_sample_gets_a_scatter_plot_for_each_input(client, open_report):
    draw, paths = random.Random(1), ["demands.0.amount", "vehicles.tug.fixed.dry_mass_kg"]
    cases = [
        dict(zip(paths, (draw.uniform(50, 900) for _ in paths), strict=True)) for _ in range(14)
    ]
    table = spacelane.sweep(hop(), cases=cases, server=client)
    assert {*paths} <= {
        text.split(" (")[0] for text in labels(open_report(table), "imleo_kg-scatter")
    }
    for path, axes in zip(paths, figures.scatter(table).axes, strict=True):
        assert axes.lines[0].get_xdata().tolist() == approx([case[path] for case in cases])


def test_a_tornado_is_drawn_and_marks_a_swing_that_is_within_the_gaps(client, open_report):
    inputs = {"vehicles.tug.fixed.dry_mass_kg": "10%", "demands.0.amount": "20%"}
    table = spacelane.sweep(hop(), tornado=inputs, server=client)
    table.loc[0, ["status", "bound", "gap"]] = ["FEASIBLE", 2090, 0.05]
    page = open_report(table)
    assert [(row[0], *row[-2:]) for row in rows(page, "tornado")] == [
        ("demands.0.amount", "800", ""),
        ("vehicles.tug.fixed.dry_mass_kg", "40", "within the solves' gaps"),
    ]
    assert {*inputs} <= {*labels(page, "tornado")}
