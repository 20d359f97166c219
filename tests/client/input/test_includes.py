"""One network, many scenarios."""

import jsonschema
import pytest
from pytest import approx
from ruamel.yaml import YAML

import spacelane
from spacelane._input.examples import part_files
from spacelane._input.schema import json_schema
from support.commands import fault_of
from support.scenarios import ON_BUNDLED_PARTS


@pytest.fixture
def write(tmp_path):
    def write(**files):
        for name, text in files.items():
            (path := tmp_path / f"{name.replace('__', '/')}.yaml").parent.mkdir(exist_ok=True)
            path.write_text(text)
        return path

    return write


def test_lists_merge_by_name_and_later_fields_win(write):
    path = write(
        parts__base="calendar: {setup_days: 9, step_days: 3}\nsupplies: [{node: A, item: x}]",
        parts__network="include: base.yaml\nnodes: [{name: A, storage: none}, {name: B}]\n"
        "routes: [{name: r, origin: A, delta_v_km_s: 1, windows: [{day: 1}, {day: 2}]}]",
        parts__fleet="include: [base.yaml]\ncalendar: {setupDays: 20}\n"
        "vehicles: [{name: v, fixed: {dry_mass_kg: 1, propellant_kg: 2}}, "
        "{name: w, fixed: {dry_mass_kg: 1}}]",
        own="calendar: {step_days: null}\nnodes: [{name: C}, {name: A, storage: vehicles}]\n"
        "routes: [{name: r, windows: [{day: 5}]}]\nsupplies: [{node: B, item: y}]\n"
        "vehicles: [{name: v, fixed: {dry_mass_kg: 3 t}}, {name: w, taylor: {burn_time_s: 7}}]\n"
        "include: [parts/network.yaml, parts/fleet.yaml]",
    )
    assert spacelane.scenario_to_dict(path) == {
        "calendar": {"setup_days": 20},
        "vehicles": [
            {"name": "v", "fixed": {"dry_mass_kg": 3000, "propellant_kg": 2}},
            {"name": "w", "taylor": {"burn_time_s": 7}},
        ],
        "nodes": [{"name": "A", "storage": "vehicles"}, {"name": "B"}, {"name": "C"}],
        "routes": [{"name": "r", "origin": "A", "delta_v_km_s": 1, "windows": [{"day": 5}]}],
        "supplies": [{"node": "A", "item": "x"}, {"node": "B", "item": "y"}],
    }


def test_faults_name_the_file_and_line_that_they_are_in(write, client):
    path = write(
        network="nodes: [{name: A}]\nroutes:\n  - name: r\n    origin: Nowhere\n    launch: maybe",
        own="include: network.yaml\ncalendar: {setup_days: 5}\n"
        "routes:\n  - {name: r, destination: Never}",
    )
    with pytest.raises(spacelane.InvalidInputError) as caught:
        client.validate(path)
    assert {f.field: (f.file.rpartition("/")[2], f.line) for f in caught.value.faults} == {
        "routes.r.origin": ("network.yaml", 4),
        "routes.r.launch": ("network.yaml", 5),
        "routes.r.destination": ("own.yaml", 4),
    }


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"b": "include: a.yaml", "a": "include: b.yaml"}, "comes to include itself"),
        ({f"f{n}": f"include: f{n + 1}.yaml" for n in range(12, -1, -1)}, "10 deep"),
        ({"a": "include: gone.yaml"}, "There is no file"),
        ({"a": "include: spacelane:cislunr"}, "Did you mean 'spacelane:cislunar'"),
        ({"a": "include: {file: b.yaml}"}, "Give a list of files"),
        ({"b": "name: x", "a": "include: b.yaml\nname: y\nname: z"}, "already given"),
    ],
)
def test_what_cannot_be_included_is_refused_at_its_line(write, files, words):
    fault = fault_of(spacelane.load_scenario, write(**files))
    assert (words in fault.description, bool(fault.line)) == (True, True)


def test_a_sweep_notices_that_an_included_file_changed(write, client, tmp_path):
    network = spacelane.example_files()["lunar-sortie"].read_text()
    path, vary = write(network=network, own="include: network.yaml"), {"demands.1.amount": [1000]}
    client.sweep(path, vary=vary, out=tmp_path / "out")
    write(network=network + "\nmargins: {delta_v_fraction: 1 %}")
    assert (
        "different scenario"
        in fault_of(client.sweep, path, vary=vary, out=tmp_path / "out").description
    )


def test_a_campaign_on_the_bundled_parts_solves_and_prints_whole(write, cli, client):
    path = write(own=ON_BUNDLED_PARTS)
    jsonschema.validate(YAML(typ="safe").load(ON_BUNDLED_PARTS), json_schema())
    plan = client.solve(path)
    assert (plan.cost, plan.uses) == (approx(70), ["lander", "falcon-9"])
    whole = write(whole=cli("validate", path, "--resolved").out)
    assert spacelane.load_scenario(whole) == plan.scenario
    assert "include" not in whole.read_text()


def test_the_bundled_parts_fit_together(client):
    parts = sorted(part_files(), key=lambda name: "mars" not in name)
    scenario = {"include": parts, "calendar": {"setup_days": 1000, "step_days": 100}}
    assert client.validate(scenario).model == "time-expanded"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            f"x-a: &a [{'1,' * 600}]\nx-b: [{'*a,' * 600}]",
            "files before it come to over 1,000,000",
        ),
        ("name: a\n#" + "-" * 800_000, "files are over 2 MiB"),
    ],
    ids=["aliases", "bytes"],
)
def test_the_limits_on_size_are_for_all_the_files_together(write, text, words):
    parts = {f"p{number}": text for number in range(99)}
    path = write(**parts, own=f"include: [{', '.join(f'{name}.yaml' for name in parts)}]")
    fault = fault_of(spacelane.load_scenario, path)
    assert (words in fault.description, fault.file[-7:]) == (True, "p2.yaml")
