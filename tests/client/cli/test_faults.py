"""Inputs that are easily misread, runs that could lose work, and advice that could mislead."""

import json
import signal
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

import spacelane
from spacelane._cli import imports
from spacelane._show import saving
from spacelane.v1.plan_pb2 import STATUS_OPTIMAL, TERMINATION_PROVEN
from support.commands import ROOT

FAULTS = ROOT / "tests/faults"
BASE, NO_PLAN = FAULTS / "base.yaml", ("--set", "demands.0.amount=6000")


@pytest.mark.parametrize(
    ("name", "cost"),
    [("format-unit.xlsx", 52), ("scaled-format.xlsx", 76), ("format-unit.xls", 52)],
)
def test_a_price_in_a_cells_format_is_read(name, cost, cli, tmp_path):
    assert cli("sweep", BASE, "--cases", FAULTS / name, "--out", tmp_path).status == 0
    assert spacelane.load_results(tmp_path).cost.tolist() == approx([cost])


def test_strict_open_xml_is_read(cli, tmp_path):
    assert cli("sweep", BASE, "--cases", FAULTS / "strict.xlsx", "--out", tmp_path).status == 0


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["sweep", BASE, "--cases", FAULTS / "placeholder-zero.xlsx", "--out"], "and save it"),
        (
            ["sweep", BASE, "--cases", FAULTS / "error-cell.xls", "--out"],
            "A2 holds the error #REF!",
        ),
        (["import", FAULTS / "error-cell.xlsx", "-o"], "holds the error #REF!"),
        (
            [
                "hedge",
                FAULTS / "dated.yaml",
                "--cases",
                FAULTS / "date-serial.csv",
                "--known-day",
                "2031-02-01",
                "--out",
            ],
            "number for 2031-04-05",
        ),
    ],
)
def test_what_cannot_be_read_is_refused(words, said, cli, tmp_path):
    result = cli(*words, tmp_path / "out")
    assert (result.status, said in result.err) == (2, True), result.err


def test_a_hidden_row_is_a_case_with_a_warning(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in ("demands.0.amount", 100, 200):
        book.active.append([row])
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "cases.xlsx")
    result = cli("sweep", BASE, "--cases", tmp_path / "cases.xlsx", "--out", tmp_path / "out")
    assert "hidden" in result.err
    assert len(spacelane.load_results(tmp_path / "out")) == 2


def test_an_import_reads_hours_and_times_of_day():
    routes = spacelane.import_spacenet(FAULTS / "duration.xlsx").scenario.routes
    assert 3.5 in [route.flight_days for route in routes]
    supplies = spacelane.import_spacenet(FAULTS / "time-of-day.json").scenario.supplies
    assert {180, 181} & {supply.day for supply in supplies} == {181}


def test_a_tie_for_the_mean_is_no_gain_of_hedging(client):
    hedge = spacelane.hedge(
        FAULTS / "tie.yaml", cases=FAULTS / "tie.csv", known_day=120, server=client
    )
    futures = hedge.message.futures
    assert sum(each.probability * each.after_mean_plan.objective for each in futures) == approx(12)


def test_a_failed_solve_keeps_each_plan_that_it_replaces(cli, tmp_path):
    path = tmp_path / "plan.json"
    for kept in ("plan.previous.json", "plan.previous-2.json"):
        cli("solve", BASE, "-o", path)
        assert kept in cli("solve", BASE, *NO_PLAN, "-o", path).err
        assert spacelane.Plan.load(tmp_path / kept).objective == approx(52)
        assert spacelane.Plan.load(path).status == "INFEASIBLE"


def test_a_failed_hedge_is_diagnosed_and_keeps_the_hedge_that_it_replaces(cli, tmp_path):
    words = ["hedge", FAULTS / "tie.yaml", "--cases", FAULTS / "tie.csv", "--known-day", 120]
    cli(*words, "--out", tmp_path)
    result = cli(*words, "--out", tmp_path, "--set", "launchers.van.capacity_kg.up=100")
    assert "hedge.previous" in result.err
    assert "launchers.van.capacity_kg.up=" in spacelane.Hedge.load(tmp_path).message.reason
    assert spacelane.Hedge.load(tmp_path / "hedge.previous").objective == approx(12)


def test_a_plan_that_fails_the_audit_is_not_drawn(cli, client, tmp_path):
    data = json.loads(client.solve("electric-tug", gap=0.2).to_json())
    data["flights"][-1]["repeats"] = 2_000_000_000
    (tmp_path / "plan.json").write_text(json.dumps(data))
    cli("report", tmp_path / "plan.json", "-o", tmp_path / "plan.html")
    assert "fails the audit" in (tmp_path / "plan.html").read_text()


def test_designs_of_other_vehicles_are_not_kept(client, sortie_plan):
    with pytest.raises(spacelane.InvalidInputError, match="No vehicle"):
        client.solve("electric-tug", start=sortie_plan, keep_designs=True)


def test_dates_in_a_workbook_are_dates(client, tmp_path):
    client.solve("apollo-17").save_tables(tmp_path / "plan.xlsx")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "plan.xlsx")["flights"].values
    assert first[header.index("date")] == datetime(1972, 12, 7)


def test_a_capacity_that_never_applies_is_warned_of(client):
    warnings = client.solve(FAULTS / "sample-return.yaml").warnings
    assert "capacities.capture.only_at" in [warning.field for warning in warnings]


def test_the_least_tank_comes_first(client):
    changes = {"vehicles.srl.fixed.propellant_kg": 900}
    (cure,) = (
        client.solve(FAULTS / "sample-return.yaml", overrides=changes).diagnosis.cures[0].overrides
    )
    field, _, kg = cure.partition("=")
    assert field in changes
    assert 900 < float(kg) <= 1100


def test_a_windows_own_delta_v_is_the_one_explained(client):
    why = client.explain(client.solve(FAULTS / "window-delta-v.yaml")).message
    assert "routes.out.windows.0.delta_v_km_s" in [each.field for each in why.sensitivities]


def first_cure(client, scenario, changes):
    diagnosis = client.solve(scenario, overrides=changes, threads=1).diagnosis
    cure = dict(text.split("=") for text in diagnosis.cures[0].overrides)
    assert client.solve(scenario, overrides=changes | cure, gap=0.5).objective
    return diagnosis.summary, cure


@pytest.mark.slow
def test_each_tank_that_is_short_is_raised_and_no_demand_is_dropped(client):
    tanks = {"srl": 900, "mav-1": 260, "mav-2": 55}
    changes = {f"vehicles.{name}.fixed.propellant_kg": kg for name, kg in tanks.items()}
    whole = spacelane.load_scenario(FAULTS / "sample-return.yaml").vehicles
    given = {f"vehicles.{v.name}.fixed.propellant_kg": v.fixed.propellant_kg for v in whole}
    _, cure = first_cure(client, FAULTS / "sample-return.yaml", changes)
    assert cure.keys() <= changes.keys()
    assert sum(float(kg) / changes[path] - 1 for path, kg in cure.items()) <= sum(
        given[path] / kg - 1 for path, kg in changes.items()
    )


@pytest.mark.slow
def test_the_launcher_that_is_too_small_is_the_one_blamed(client):
    changes = {"vehicles.lander.fixed.dry_mass_kg": 125_000, "propulsion.raptor.isp_s": 350}
    changes["routes.descent.delta_v_km_s"] = 2.7333333333333334
    summary, cure = first_cure(client, "artemis", changes)
    assert ("starship" in summary, "sls" in summary) == (True, False)
    assert 125_000 <= float(cure["launchers.starship.capacity_kg.launch"]) <= 127_000  # its cargo


def test_a_stay_has_a_cure_and_a_tank_runs_dry_where_it_burns(client):
    stay = {"demands.0.stay_days": 1, "demands.0.day": 0, "demands.0.amount": 6000}
    assert first_cure(client, BASE, stay)[1] == {"launchers.r.capacity_kg.up": "6000"}
    small = {"vehicles.ascent-stage.fixed.propellant_kg": 2000}
    assert "first breaks on ascent" in first_cure(client, "apollo-17", small)[0]


def test_earth_is_no_depot_and_a_limit_that_saves_nothing_is_proven_to(client):
    once = {"supplies.0": {"node": "Earth", "item": "cargo", "amount": 20_000}}
    plan = client.solve(FAULTS / "questions/three-launchers.yaml", overrides=once)
    why = client.explain(plan).message
    assert "Earth" in {stock.node for stock in plan.message.stocks}
    assert [each.name for each in why.worth if each.kind == "depot"] == ["LEO"]
    assert why.termination == TERMINATION_PROVEN
    assert {each.status for each in why.limits if not each.saving} == {STATUS_OPTIMAL}


def test_noise_is_no_figure(client):
    first, more = client.solve(FAULTS / "noise.yaml"), {"demands.1.amount": 1000}
    text = str(
        client.explain(
            client.solve(FAULTS / "noise.yaml", overrides=more, start=first, keep_until=20)
        )
    )
    # The plan stores nothing, so only rounding could make LEO a depot.
    assert ("e-0" in text, "depot" in text, "costs 0.1 M$" in text) == (False, False, True)
    assert "launch of r in any one day" in str(client.explain(client.solve(BASE)))


def test_an_import_with_no_plan_says_so_last(cli, tmp_path, monkeypatch):
    def too_small(path):
        imported = spacelane.import_spacenet(path)
        imported.scenario.demands.add(
            node=imported.scenario.nodes[0].name, item="nothing", amount=1
        )
        imported.scenario.commodities.add(name="nothing")
        return imported

    monkeypatch.setattr(imports, "import_spacenet", too_small)
    result = cli("import", FAULTS / "time-of-day.json", "-o", tmp_path / "x.yaml")
    assert result.status == 0
    assert result.err.splitlines()[-1].startswith("No plan meets its demands. The demand")


def test_a_report_takes_threads_shows_progress_and_ends_cleanly(cli, client, tmp_path, monkeypatch):
    client.solve(BASE).save(plan := tmp_path / "plan.json")
    words = ["report", plan, "-o", tmp_path / "r.html", "--tables", tmp_path / "t.xlsx"]
    monkeypatch.setattr(saving, "QUIET_S", 0)
    result = cli(*words, "--explain", "--threads", 1)
    assert (result.status, " rows/s" in result.err) == (0, True)
    whole = (tmp_path / "t.xlsx").read_bytes()
    monkeypatch.setattr(
        saving, "printable", lambda text: signal.default_int_handler(signal.SIGINT, None)
    )
    assert cli(*words, "-q")[::2] == (130, "Interrupted.\n")
    assert (tmp_path / "t.xlsx").read_bytes() == whole
