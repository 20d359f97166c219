"""The questions that a programme manager asks of a plan with income."""

import csv
import json

import pytest
from pytest import approx

import spacelane
from support.commands import ROOT
from support.pages import download, headline, rows

# One launch for 100 M$ on day 0 earns a fee of 150 M$.
SALE = ROOT / "tests/faults/questions/npv.yaml"
FOUR_YEARS = 1460


def paid(*fees, bills=()):
    """Overrides that pay each (amount, day), for a sale that must be flown."""

    def listed(payments):
        return "[" + ", ".join(f"{{amount: {x}, day: {day}}}" for x, day in payments) + "]"

    return [
        "calendar.setup_days=3000",
        "missions.sale.skip_cost=null",
        f"missions.sale.income={listed(fees)}",
        f"missions.sale.payments={listed(bills)}",
    ]


def test_the_returns_of_one_investment_are_as_worked_out_by_hand(client, open_report):
    changes = [
        *paid((60, 100), (146.41, FOUR_YEARS), bills=[(60, 100)]),
        "calendar.start=2030-01-01",
    ]
    plan = client.solve(SALE, overrides=[*changes, "economics.discount_rate=5 %"])
    assert plan.net_present_value == approx(146.41 / 1.05**4 - 100)
    assert plan.internal_rate_of_return == approx(0.1)
    assert (plan.payback_day, plan.peak_cash_needed) == (FOUR_YEARS, approx(100))
    page = open_report(plan)
    assert next(iter(headline(page))).startswith("Net present value")
    shown = {name: value for name, value, _ in rows(page, "business")}
    assert shown["Internal rate of return"] == "10.0%"
    assert (shown["Payback"], shown["Peak cash needed"]) == ("2033-12-31", "100 M$")


def test_payback_is_the_last_time_that_the_balance_recovers(client):
    plan = client.solve(SALE, overrides=paid((120, 10), (300, 30), bills=[(170, 20)]))
    assert (plan.payback_day, plan.peak_cash_needed) == (30, approx(150))


@pytest.mark.parametrize(
    ("changes", "words", "payback"),
    [
        # -100 + 230 x - 132 x^2 is 0 where money grows by 1.1 or by 1.2 in four years.
        (paid((230, FOUR_YEARS), bills=[(132, 2 * FOUR_YEARS)]), "at 2.4% and at 4.7%", "never"),
        (paid((219.5, 365), bills=[(120.45, 730)]), "at 9.5% and at 10.0%", "never"),
        (paid((150, 0)), "nothing is invested", "not needed"),
        (paid((50, 0)), "nothing is returned", "never"),
    ],
)
def test_a_plan_with_no_single_rate_of_return_says_why(
    client, open_report, changes, words, payback
):
    plan = client.solve(SALE, overrides=changes)
    shown = {name: cells for name, *cells in rows(open_report(plan), "business")}
    assert plan.internal_rate_of_return is None
    assert words in shown["Internal rate of return"][1]
    assert shown["Payback"][0] == payback


def test_a_mission_that_shares_a_launch_adds_its_whole_fee(client, open_report):
    rider = "{name: rider, skip_cost: 0, income: [{amount: 30}], demands: [%s]}"
    rider %= "{node: LEO, item: cargo, amount: 1 t}"
    plan = client.solve(SALE, overrides=[f"missions.+={rider}"])
    values = download(open_report(plan), "mission-values")
    # Without the sale nothing is worth flying, so it adds the whole net present value.
    assert {row["mission"]: float(row["added_value"]) for row in values} == approx(
        {"sale": 80, "rider": 30}
    )


def test_a_sweep_shows_the_value_that_a_fee_moves_and_the_cost_does_not(cli, open_report, tmp_path):
    out = tmp_path / "fees"
    result = cli("sweep", SALE, "--vary", "missions.sale.income.fee.amount=150,400", "--out", out)
    with (out / "results.csv").open(encoding="utf-8-sig") as file:
        table = list(csv.DictReader(file))
    assert [float(row["net_present_value"]) for row in table] == approx([50, 300])
    assert [float(row["cost"]) for row in table] == approx([100, 100])
    assert result.out.index("NPV M$") < result.out.index("cost")
    assert next(iter(headline(open_report(out)).items())) == ("Net present value", "50 to 300 M$")
    for path in (out / "rows").iterdir():  # Release 0.3 had the value only in the plans.
        row = json.loads(path.read_text())
        path.write_text(json.dumps({k: x for k, x in row.items() if k != "net_present_value"}))
    assert spacelane.load_results(out).net_present_value.tolist() == approx([50, 300])


def test_fronts_and_alternatives_give_the_net_present_value(cli, client):
    dear = ["launchers.+={name: dear, capacity_kg: {launch: 10 t}, max_launches: 1, cost: 110}"]
    found = spacelane.alternatives(SALE, overrides=dear, within="15%", server=client)
    assert found.alternatives.net_present_value.tolist() == approx([50, 40])
    front = spacelane.front(SALE, of="cost,launches", server=client)
    assert front.points.net_present_value.tolist() == approx([50, 0])
    assert "net present value" in cli("front", SALE, "--of", "cost,launches").out


def test_the_gap_is_given_in_money(client):
    plan = client.solve(SALE)
    plan.message.bound, plan.message.gap, plan.message.status = 98, 0.02, "STATUS_FEASIBLE"
    plan = spacelane.Plan.from_json(plan.to_json())
    assert plan.absolute_gap == approx(2)
    assert "2 M$" in str(plan)


def test_a_hedge_and_a_replan_give_the_net_present_value(cli, client, tmp_path):
    fee = "missions.sale.income.fee.amount"
    futures = [{"case": n, "probability": 0.5, fee: x} for n, x in (("poor", 80), ("rich", 300))]
    hedge = spacelane.hedge(SALE, cases=futures, known_day=5, server=client)
    assert (hedge.net_present_value, hedge.futures.net_present_value.tolist()) == (90, [-20, 200])
    assert "Expected net present value: 90 M$" in str(hedge)
    cli("solve", SALE, "-o", plan := tmp_path / "plan.json")
    again = cli("solve", SALE, "--start", plan, "--keep-until=0", f"--set={fee}=300")
    assert "the net present value goes from 50 M$ to 200 M$" in again.out
