import json
import re
from datetime import date, datetime, timedelta
from textwrap import indent

import pytest
from pytest import approx
from ruamel.yaml import YAML

from spacelane import figures, find_transfers, transfer_between
from support.commands import fault_of

MARS = "transfers", "earth", "mars"
SPAN = "--from", "2026-01-01", "--to", "2032-01-01"
EMPTY = "--from", "2027-01-01", "--to", "2028-01-01"
SCENARIO = """
calendar: {start: 2026-01-01, setup_days: 2400}
commodities: [{name: cargo}, {name: fuel}]
propulsion: [{name: engine, isp_s: 450, mixture: {fuel: 1}}]
vehicles: [{name: stage, propulsion: [engine], fixed: {dry_mass_kg: 1000, propellant_kg: 50000}}]
nodes: [{name: Earth}, {name: LEO}, {name: Mars}]
clusters: [{name: home, nodes: [Earth, LEO]}]
supplies:
  - {node: Earth, item: cargo, unlimited: true}
  - {node: Earth, item: fuel, unlimited: true}
  - {node: Earth, item: stage, amount: 1}
demands: [{node: Mars, item: cargo, amount: 1000, day: 2032-06-01}]
routes:
  - {name: launch, origin: Earth, destination: LEO, launch: true}
  - name: cruise
    origin: LEO
    destination: Mars
"""


def test_both_forms_print_the_same_list_as_json(cli):
    listed = json.loads(cli(*MARS, *SPAN, "--json", "--entry").out)
    assert [row["depart"] for row in listed] == ["2026-10-30", "2028-12-02", "2031-02-23"]
    dates = "--depart", "2 Dec 2028", "--arrive", listed[1]["arrive"]
    (one,) = json.loads(cli("transfers", "Earth", "MARS", *dates, "--json", "--entry").out)
    assert one == listed[1]
    burns = {"departure_delta_v_km_s": 3.602, "arrival_delta_v_km_s": 0}
    expected = {"c3_km2_s2": 8.928, "arrival_v_inf_km_s": 3.261, **burns}
    assert {name: one[name] for name in expected} == approx(expected, rel=0.001)


def test_the_table_says_what_it_assumes(cli):
    flags = "--minimise delta-v --way short --max-flight-days 200 --capture-orbit-km 250x33793"
    status, out, err = cli(*MARS, *SPAN, *flags.split())
    assert (status, err) == (0, "")
    assert "from a 300 km orbit to a 250 x 33,793 km orbit" in out
    assert "least total delta-v of each window, the short way, in flights of up to 200 days" in out
    assert [line.split()[2] for line in out.splitlines()[5:]] == ["200"] * 3


def test_the_yaml_pastes_into_a_route_and_the_plan_takes_the_cheapest_window(cli, client, tmp_path):
    pasted = cli(*MARS, *SPAN, "--yaml").out
    (path := tmp_path / "mars.yaml").write_text(SCENARIO + indent(pasted, "    "))
    assert cli("validate", path).err == ""
    plan = client.solve(path)
    assert plan.imleo_kg == approx(2000 * 2.718282 ** (5725 / (450 * 9.8)), rel=1e-3)
    windows = find_transfers("earth", "mars", *SPAN[1::2]).windows()
    assert YAML(typ="safe").load(pasted)["windows"] == [
        window | {"day": date.fromisoformat(window["day"])} for window in windows
    ]


def test_the_envelope_covers_every_window(cli):
    pasted = cli(*MARS, "--from", "2026-01-01", "--to", "2034-01-01", "--yaml").out
    (periodic,) = (route := YAML(typ="safe").load(uncommented(pasted)))["windows"]
    windows = YAML(typ="safe").load(pasted)["windows"]
    assert route["delta_v_km_s"] == max(window["delta_v_km_s"] for window in windows)
    assert route["flight_days"] == max(window["flight_days"] for window in windows)
    assert "mean period is 790.7 days" in pasted  # 2026-10-30 to 2033-04-28, in three steps
    offsets = map(int, re.findall(r"# ([-+]\d+) days", pasted))
    assert [window["day"] for window in windows] == [
        periodic["day"] + timedelta(n * periodic["every_days"] + late)
        for n, late in enumerate(offsets)
    ]


def uncommented(text):
    return "\n".join(line[4:] for line in text.splitlines() if line.startswith("#   "))


def test_one_window_has_the_synodic_period():
    envelope = find_transfers("earth", "mars", "2026-01-01", "2027-01-01").envelope()
    assert (envelope.period_days, envelope.offsets_days) == (approx(779.94, abs=0.01), (0,))


def test_a_span_with_no_window_names_the_nearest(cli):
    nearest = "2026-10-30 and 2028-12-02"
    text, listed, pasted = (cli(*MARS, *EMPTY, *flag) for flag in ([], ["--json"], ["--yaml"]))
    assert (text.status, listed.status, pasted.status) == (0, 0, 2)
    assert (json.loads(listed.out), pasted.out) == ([], "")
    assert all(nearest in said for said in (text.out, listed.err, pasted.err))


def test_a_transfer_near_180_degrees_has_figures_and_a_warning(cli):
    status, out, err = cli(*MARS, "--depart", "2031-01-10", "--arrive", "2031-08-29", "--json")
    (transfer,) = json.loads(out)
    assert (status, transfer["transfer_angle_deg"]) == (0, approx(180, abs=3))
    assert transfer["c3_km2_s2"] > 100
    assert "near 180" in transfer["warning"]
    assert transfer["warning"] in err


@pytest.mark.parametrize(("name", "mark"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<svg")])
def test_the_plot_is_written_beside_the_json(cli, tmp_path, name, mark):
    span = "--from", "2026-01-01", "--to", "2027-01-01"
    assert len(json.loads(cli(*MARS, *span, "--json", "--plot", tmp_path / name).out)) == 1
    assert mark in (tmp_path / name).read_bytes()[:400]


def test_the_plot_marks_the_best_of_each_window():
    found = find_transfers("earth", "venus", "2026-01-01", "2029-01-01", minimise="arrival-v-inf")
    *panels, scale = figures.porkchop(found).axes
    assert "arrival v-inf" in scale.get_xlabel()
    for panel, best in zip(panels, found, strict=True):
        (star,) = panel.lines
        assert (star.get_xdata()[0], star.get_ydata()[0]) == (best.depart, best.flight_days)
        shading = panel.collections[0]
        assert shading.zmin == approx(best.arrival_v_inf_km_s, rel=0.01)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("earth marz SPAN", "DESTINATION: 'marz' is not a planet. Did you mean 'mars'?"),
        ("moon mars SPAN", "ORIGIN: 'moon' is not a planet"),
        ("mars Mars SPAN", "DESTINATION: Mars is the origin too"),
        ("", "--from: This is missing"),
        ("--depart 2026-10-31", "--arrive: This is missing"),
        ("--depart 2026-10-31 --arrive 2026-10-31", "--arrive: It must be after the departure"),
        ("--depart 2026-10-31 --arrive 3001-01-01", "--arrive: 3001-01-01 is outside the years"),
        ("--depart 2026-10-31 --arrive 2027-08-19 --yaml", "--yaml: This is for a span"),
        ("--depart 2026-10-31 SPAN", "--from: This is for a span"),
        ("--from 0999-12-31 --to 1010-01-01", "--from: 0999-12-31 is outside the years 1000 to"),
        ("--from 2999-01-01 --to 3000-12-31", "--to: The transfer of 3000-09-24 arrives after"),
        ("--from 2030-01-01 --to 2026-01-01", "--to: It is before the span's start"),
        ("--from 3/4/2026 --to 2030-01-01", "--from: '3/4/2026' is ambiguous"),
        ("SPAN --max-flight-days 0", "--max-flight-days: '0' is out of range"),
        ("SPAN --max-flight-days nan", "--max-flight-days: 'nan' is not a number"),
        ("SPAN --max-flight-days 2027-01-01", "--max-flight-days: This is a length of time"),
        ("SPAN --minimise time", "--minimise: 'time' is not a measure"),
        ("SPAN --way up", "--way: 'up' is not a way"),
        ("SPAN --parking-orbit-km=-1", "--parking-orbit-km: This is below the surface of Earth"),
        ("SPAN --parking-orbit-km 1x2x3", "--parking-orbit-km: Give one altitude"),
        ("SPAN --parking-orbit-km 300kg", "--parking-orbit-km: This is an altitude"),
        ("SPAN --capture-orbit-km 3e7", "--capture-orbit-km: Mars holds nothing in orbit above"),
        ("SPAN --capture-orbit-km 300 --entry", "--capture-orbit-km: An entry has no capture"),
        ("SPAN --plot plot.txt", "--plot: The ending sets the format"),
    ],
)
def test_bad_input_names_its_flag(cli, words, said):
    planets = [] if words[:1].islower() else ["earth", "mars"]
    status, out, err = cli("transfers", *planets, *words.replace("SPAN", " ".join(SPAN)).split())
    assert (status, out) == (2, "")
    assert said in err


def test_the_sdk_takes_dates_but_not_a_time_of_day():
    typed = transfer_between("earth", "mars", "2026-10-31", "2027-08-19")
    assert transfer_between("earth", "mars", date(2026, 10, 31), datetime(2027, 8, 19)) == typed
    noon = datetime(2026, 10, 31, 12)
    assert fault_of(transfer_between, "earth", "mars", noon, "2027-08-19").field == "depart"


def test_windows_with_their_c3_paste_into_a_launch_route_for_the_bundled_launchers(
    cli, client, tmp_path
):
    scenario = """
include: [spacelane:launchers]
calendar: {start: 2026-01-01, setup_days: 2400}
commodities: [{name: probe}]
nodes: [{name: Earth}, {name: Mars}]
supplies: [{node: Earth, item: probe, unlimited: true}]
demands: [{node: Mars, item: probe, amount: 2400, day: 2032-06-01}]
routes:
  - name: direct
    origin: Earth
    destination: Mars
    launch: true
"""
    (path := tmp_path / "mars.yaml").write_text(
        scenario + indent(cli(*MARS, *SPAN, "--c3").out, "    ")
    )
    (flight,) = client.solve(path).message.flights
    # Falcon 9 lifts 2,400 kg up to a C3 of 8.29, which only the last window is under.
    assert (flight.launcher, flight.date) == ("falcon-9", "2031-02-23")
    assert flight.spare_kg == approx(2745 - 105 * (flight.c3_km2_s2 - 5) - 2400)
