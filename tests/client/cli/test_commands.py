import json
import sys

import jsonschema
import pytest
from pytest import approx
from ruamel.yaml import YAML

import spacelane
from support.commands import SPACELANE, must_run, run


def test_a_whole_process_reads_standard_input_and_prints_json():
    text = must_run(SPACELANE, "examples", "lunar-sortie")
    result = run(SPACELANE, "solve", "-", "--json", input=text)
    plan = json.loads(result.out)
    assert (result.status, plan["status"], plan["imleo_kg"]) == (
        0,
        "STATUS_OPTIMAL",
        approx(694264.417),
    )
    assert plan["bound"] <= plan["objective"]
    assert "flights and holds" in result.err


def test_help_loads_nothing_heavy():
    loaded = run(sys.executable, "-X", "importtime", "-m", "spacelane", "--help").err
    assert "argparse" in loaded
    assert not any(name in loaded for name in ("grpc", "google.protobuf", "pandas", "ruamel"))


def test_a_saved_plan_verifies_until_it_is_edited(cli, tmp_path):
    path = tmp_path / "plan.json"
    assert cli("solve", "lunar-sortie", "-o", path).status == 0
    assert cli("verify", path).status == 0
    assert cli("solve", "lunar-sortie", "--start", path).status == 0
    plan = json.loads(path.read_text())
    plan["flights"][1]["load"]["oxygen"] -= 50_000
    path.write_text(json.dumps(plan))
    result = cli("verify", path)
    assert result.status == 1
    assert "flight outbound, day 0" in result.out
    assert json.loads(cli("verify", path, "--json").out)["violations"][0]["excess"] > 0


def test_an_infeasible_scenario_exits_3_with_a_cure_to_paste(cli):
    result = cli("solve", "lunar-sortie", "--set", "supplies.5.amount=5")
    assert result.status == 3
    assert "--set supplies.5.amount=6" in result.out


def test_a_result_with_no_plan_replaces_an_old_file_but_not_its_start(cli, tmp_path):
    path = tmp_path / "plan.json"
    cli("solve", "lunar-sortie", "-o", path)
    infeasible = ("solve", "lunar-sortie", "--set", "supplies.5.amount=5", "-o", path)
    assert "left as it was" in cli(*infeasible, "--start", path).err
    assert spacelane.Plan.load(path).status == "OPTIMAL"
    cli(*infeasible)
    assert spacelane.Plan.load(path).status == "INFEASIBLE"


def test_ctrl_c_before_any_plan_leaves_an_old_file(cli, tmp_path, monkeypatch):
    def interrupt(run):
        raise KeyboardInterrupt

    path = tmp_path / "plan.json"
    cli("solve", "lunar-sortie", "-o", path)
    monkeypatch.setattr(spacelane.Run, "__iter__", interrupt)
    assert cli("solve", "mars-cargo", "--model", "time-expanded", "-o", path).status == 130
    assert spacelane.Plan.load(path).scenario.name == "lunar-sortie"


def test_no_plan_in_time_exits_4(cli):
    assert cli("solve", "mars-cargo", "--time-limit", "1e-6").status == 4


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["solve", "mars-crago"], "Did you mean 'mars-cargo'?"),
        (["solve", "lunar-sortie", "--set", "cycles"], "PATH=VALUE"),
        (
            ["solve", "lunar-sortie", "--model", "periodic"],
            "'partially-periodic' or 'fully-periodic'?",
        ),
        (["solve", "lunar-sortie", "--model", "partially-periodic"], "calendar.period_days"),
        (["solve", "lunar-sortie", "--gap", "nan"], "not a number"),
        (["solve", "lunar-sortie", "--threads", "0"], "at least 1"),
        (["solve", "lunar-sortie", "--server", "nowhere"], "HOST:PORT"),
        (["solve", "lunar-sortie", "-o", "."], "Cannot write"),
        (["solve", "lunar-sortie", "--start", "absent.json"], "Cannot read"),
        (["validate", "."], "Cannot read"),
        (["export", "lunar-sortie", "-o", "model.txt"], ".mps or .lp"),
        (["examples", "mars"], "no example"),
        (["report", ".", "-o", "report.html"], "sweep.json"),
    ],
)
def test_bad_input_exits_2_with_a_remedy(cli, words, advice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli(*words)
    assert (result.status, result.out) == (2, "")
    assert advice in result.err
    assert list(tmp_path.iterdir()) == []


def test_an_output_never_replaces_its_input_and_a_plan_is_no_scenario(cli, sortie_plan, tmp_path):
    (path := tmp_path / "mine.yaml").write_text(text := cli("examples", "lunar-sortie").out)
    assert (cli("solve", path, "-o", path).status, path.read_text()) == (2, text)
    assert "This is not a plan" in cli("verify", path).err
    sortie_plan.save(path)
    assert "This is a plan" in cli("solve", path).err


def test_no_server_exits_5(cli, tmp_path):
    result = cli("info", "--server", f"unix:{tmp_path}/absent")
    assert result.status == 5
    assert "Cannot reach" in result.err


def test_one_report_has_the_files_faults_and_the_servers_each_at_its_line(cli, tmp_path):
    text = cli("examples", "lunar-sortie").out
    text = text.replace("isp_s: 420", "isp: 420").replace("destination: Moon", "destination: Mon")
    (path := tmp_path / "slips.yaml").write_text(text.replace("amount: 2000", "amount: 2,000"))
    lines = cli("validate", path).err.splitlines()
    assert [line.removeprefix(f"error: {path}:").split(": ")[:2] for line in lines] == [
        ["17:5", "propulsion.hydrolox.isp"],
        ["38:47", "routes.descent.destination"],
        ["59:41", "demands.1.amount"],
    ]
    assert "'isp_s'?" in lines[0]
    assert "'Moon'?" in lines[1]


@pytest.mark.parametrize("name", spacelane.example_files())
def test_each_example_is_listed_is_free_of_warnings_and_fits_the_schema(cli, name):
    assert name in cli("examples").out
    assert cli("validate", name).err == ""
    validator = jsonschema.Draft7Validator(json.loads(cli("schema").out))
    validator.check_schema(validator.schema)
    document = YAML(typ="safe").load(cli("examples", name).out)
    validator.validate(json.loads(json.dumps(document, default=str)))  # Editors see dates as text.
    document["demands"] = [{"node": "Moon", "item": "cargo", "amount": "51.7 t"}]
    validator.validate(json.loads(json.dumps(document, default=str)))  # Editors see dates as text.
    for slip in ({"amuont": 1}, {"amount": "lots"}):
        assert not validator.is_valid(document | {"demands": [document["demands"][0] | slip]})
