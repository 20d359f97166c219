"""A report gives every figure that the plan rests on, and none in a way that misleads."""

import pytest
from matplotlib.colors import to_hex

import spacelane
from spacelane import figures
from spacelane._show.assumptions import assumptions
from support.commands import ROOT
from support.scenarios import lifting

FREIGHT = ROOT / "tests/faults/advice/freight.yaml"


@pytest.fixture(scope="module")
def freight(client):
    return client.solve(FREIGHT, gap=0.05)


def words_of(plan):
    return "\n".join(words for _, words in assumptions(plan.message))


def test_the_assumptions_have_every_price_and_payload_and_name_the_grid(freight):
    for words in (
        "tug at Earth costs 80 M$ each",
        "methalox at Earth costs 0.002 M$ a tonne",
        "lander: costs 300 M$ to develop",
        "agency-science: needs 2,500 kg of science at Moon",
        "on a grid of 364 days",
    ):
        assert words in words_of(freight)


def test_a_payment_that_repeats_is_given_with_its_total(client):
    scenario = lifting() | {"calendar": {"setup_days": 13 * 365}}
    scenario["missions"] = [{"name": "operations", "payments": [{"amount": "80 M$/yr"}]}]
    plan = client.solve(scenario)
    assert "pays 80 M$ a year, which is 1,040 M$ in all" in words_of(plan)
    assert plan.cost == pytest.approx(1040)


def test_a_kind_of_money_has_one_colour_and_a_colour_one_meaning(freight):
    legends = [
        draw(freight).legends[0] for draw in (figures.schedule, figures.costs, figures.cash_flow)
    ]
    pairs = {
        (text.get_text(), to_hex(handle.get_facecolor()))
        for legend in legends
        for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True)
        if hasattr(handle, "get_facecolor")
    }
    names, colours = map(set, zip(*pairs, strict=True))
    assert len(pairs) == len(names) == len(colours)
    assert {"launches", "purchases", "income"} <= names


@pytest.mark.parametrize(
    ("changes", "dates"),
    [
        ([], ["2030-01-01", "2031-01-01", "2032-01-01", "2033-01-01"]),
        (["calendar.start=2030-03-17"], ["2031-01-01", "2032-01-01", "2033-01-01", "2034-01-01"]),
        (
            ["economics.budgets=[{amount: 9000, day: 2030-10-01, every_years: 2}]"],
            ["2030-10-01", "2032-10-01"],
        ),
    ],
)
def test_ticks_fall_on_years_or_on_the_budgets_periods(client, changes, dates):
    sheet = figures.schedule(client.solve(FREIGHT, overrides=changes, gap=0.5))
    ticks = [each.get_text().split()[-1] for each in sheet.axes[-1].get_xticklabels()]
    assert ticks[: len(dates)] == dates


def test_the_net_present_value_leads_a_plan_that_flies_nothing(client):
    fees = [f"missions.{name}.income.fee.amount=1" for name in ("agency-science", "station-run")]
    plan = client.solve(FREIGHT, overrides=[*fees, "missions.overhead=null"])
    assert str(plan).splitlines()[1] == "Net present value: 0 M$"
    assert ("Cost, with the income that is forgone" in str(plan), "IMLEO" in str(plan)) == (
        True,
        False,
    )


def test_a_report_of_some_shards_says_how_many_cases_there_are(client, tmp_path):
    client.sweep(lifting(), vary="launchers.small.cost=1..4", shard=(0, 2), out=tmp_path)
    with pytest.warns(UserWarning, match="Only 2 of 4 cases"):
        spacelane.write_report(tmp_path, tmp_path / "page.html", server=client)
    assert ">2 of 4<" in (tmp_path / "page.html").read_text()
