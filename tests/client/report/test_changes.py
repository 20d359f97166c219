"""The report that sets two saved plans side by side."""

import json

import spacelane
from support.commands import ROOT, fault_of
from support.pages import headline, rows
from support.scenarios import EVERY_CYCLE, hop

SALE = ROOT / "tests/faults/questions/npv.yaml"
WEEKS = ["calendar={setup_days: 28, step_days: 7}", "launchers.rocket.max_launches=2"]
EXTRA = "{name: extra, day: 21, demands: [{node: LEO, item: cargo, amount: 9 t}]}"


def test_the_inputs_figures_spending_schedule_and_flights_are_compared(client, open_report):
    no_storage = [*WEEKS, "nodes.LEO.storage=none"]
    old = client.solve(SALE, overrides=no_storage)
    changes = ["launchers.*.cost*=0.8", "missions.sale.day=7", f"missions.+={EXTRA}"]
    page = open_report(client.solve(SALE, overrides=no_storage + changes), against=old)
    inputs = {name: cells for name, *cells in rows(page, "inputs")}
    assert set(inputs) == {"launchers.rocket.cost", "missions.sale.day", "missions.extra"}
    assert inputs["launchers.rocket.cost"] == ["100", "80"]
    assert headline(page)["Net present value"] == "50 M$ \u2192 -10 M$"
    assert ["launches", "100 M$", "160 M$", "+60 M$"] in rows(page, "spending")
    assert rows(page, "schedule") == [
        ["sale", "day 0", "day 7", "+7"],
        ["extra", "not in the scenario", "day 21", ""],
    ]
    assert [row[2] for row in rows(page, "flights")] == ["moved", "added"]
    back = open_report(old, against=client.solve(SALE, overrides=no_storage + changes))
    assert "1 dropped" in back.inner_text("#flights")


def test_the_command_compares_saved_plans_even_if_one_is_infeasible(cli, tmp_path):
    old, new, page = tmp_path / "old.json", tmp_path / "new.json", tmp_path / "r.html"
    cli("solve", SALE, "-o", old)
    cli("solve", SALE, "--set=missions.sale.skip_cost=null", "--without=rocket", "-o", new)
    assert cli("report", old, "--against", old, "-o", page).status == 0
    assert "The two plans have the same flights." in page.read_text()
    assert cli("report", new, "--against", old, "-o", page).status == 0
    assert "OPTIMAL \u2192 INFEASIBLE" in page.read_text(encoding="utf-8")
    old.write_text(json.dumps(json.loads(old.read_text()) | {"imleo_kg": 1}))
    cli("report", new, "--against", old, "-o", page)
    assert "The old plan fails the audit" in page.read_text()


def test_only_plans_can_be_compared(client, tmp_path):
    plan = client.solve(SALE)
    fault = fault_of(spacelane.write_report, plan, tmp_path / "r.html", against=tmp_path)
    assert "Only two plans" in fault.description


def test_periodic_plans_with_other_cycles_are_compared_flight_by_flight(client, open_report):
    old, new = (
        client.solve(hop(), overrides=[*EVERY_CYCLE, f"calendar.cycles={n}"]) for n in (2, 3)
    )
    assert "Flights: 2 added." in open_report(new, against=old).inner_text("#flights")
