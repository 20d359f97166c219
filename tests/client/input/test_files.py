"""Scenarios as people write and save them."""

import json
import unicodedata

import pytest
from google.protobuf.json_format import MessageToDict

from spacelane import Plan, example_files, load_scenario
from spacelane._show.yaml_text import scenario_yaml
from support.commands import fault_of
from support.scenarios import hop

TEXT = example_files()["lunar-sortie"].read_text().replace("Moon", "L\u00fane")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "s.yaml").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return load_scenario(tmp_path / "s.yaml", **options)

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_unicode_and_any_line_end(read, encoding, ending):
    assert read(TEXT.replace("\n", ending).encode(encoding)) == read(TEXT)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "L\u00fane"),
        ("cp1251", "\u041b\u0443\u043d\u043d\u0430\u044f \u0431\u0430\u0437\u0430"),
        ("cp932", "\u6708\u9762\u306e\u57fa\u5730"),
    ],
)
def test_a_code_page_is_read_with_a_warning_or_as_told(read, encoding, name):
    data = TEXT.replace("L\u00fane", name).encode(encoding)
    assert read(data, encoding=encoding).nodes[3].name == name
    with pytest.warns(UserWarning, match="--encoding"):
        assert read(data).nodes[3].name == name


def test_a_stray_byte_in_utf_8_is_warned_of_and_can_be_found(read):
    data = TEXT.encode().replace(b"crewed", b"cr\xe9wed")
    with pytest.warns(UserWarning, match="s.yaml:2:.* not UTF-8"):
        read(data)
    fault = fault_of(read, data, encoding="utf-8")
    assert (fault.line, "not utf-8" in fault.description) == (2, True)


@pytest.mark.parametrize("name", ["M\u20ac", "\u00b15\u00b0", "\u041b\u0443\u043d\u0430"])
def test_a_short_text_in_unicode_is_never_taken_for_a_code_page(read, name):
    assert read(f"name: {name}").name == name
    assert read(f"name: {name}".encode("utf-8-sig"), encoding="cp1252").name == name


@pytest.mark.parametrize(
    "retype",
    [
        lambda text: text.replace("\n", " \t\n"),
        lambda text: text.replace(": ", ":\t"),
        lambda text: text.replace("  ", "\u00a0\u00a0"),
        lambda text: f"```yaml\n{text}```\n",
        lambda text: f"%YAML 1.2\n---\n{text}...\n",
        lambda text: text.replace("storage: vehicles", "storage: Vehicles").replace(
            ": none", ": STORAGE_NONE"
        ),
        lambda text: text.replace("delta_v_km_s", "deltaVKmS").replace("every_days", "everyDays"),
        lambda text: text.replace("[hydrolox]", "hydrolox").replace("true", "Yes"),
        lambda text: text.replace("L\u00fane", unicodedata.normalize("NFD", "L\u00fane"), 3),
    ],
)
def test_ways_of_typing_the_same_thing(read, retype):
    assert read(retype(TEXT)) == read(TEXT)


@pytest.mark.parametrize(
    "style", [{"indent": "\t"}, {"separators": (",", ":")}, {"indent": 2, "ensure_ascii": False}]
)
def test_json(read, style):
    scenario = read(TEXT.replace("LLO", "\U0001f311 /"))
    assert read(json.dumps(MessageToDict(scenario), **style)) == scenario


def test_json_may_have_comments_and_last_commas(read):
    text = '// A "note\n{"name": "a // b /* c */ ,]", /* "x": 1,\n */ "nodes": [{"name": "A"},],}'
    scenario = read(text)
    assert (scenario.name, len(scenario.nodes)) == ("a // b /* c */ ,]", 1)
    assert read("{name: a // b,\n nodes: []}").name == "a // b"


def test_a_slip_in_commented_json_is_placed_at_the_slip(tmp_path):
    (tmp_path / "s.json").write_text('/* a:\n b */ {\n"name": "x" // c\n"nodes": []}')
    assert fault_of(load_scenario, tmp_path / "s.json").line == 4


def test_a_saved_plan_may_be_commented(sortie_plan):
    assert Plan.from_json("// reviewed\n" + sortie_plan.to_json()) == sortie_plan


def test_names_stay_names_and_survive_writing(read):
    names = ["NO", "on", "1e3", "007", "2026-01-01", "\u6708", "1.10"]
    scenario = read(f"nodes: [{', '.join(f'{{name: {name}}}' for name in names)}]")
    assert [node.name for node in scenario.nodes] == names
    scenario.nodes.add(name='null: [#, "x"]\n\u2028y')
    assert read(scenario_yaml(scenario)) == scenario


def test_a_point_that_may_part_thousands_is_warned_of(read):
    with pytest.warns(UserWarning, match="write 51700"):
        assert read("demands: [{amount: 51.700}]").demands[0].amount == 51.7


def test_anchors_and_merges(read):
    text = "x-base: &base {node: Moon, amount: 1, day: 3}\n"
    text += "demands:\n  - {<<: *base, amount: 2}\n  - *base\n"
    assert [(d.node, d.amount, d.day) for d in read(text).demands] == [
        ("Moon", 2, 3),
        ("Moon", 1, 3),
    ]


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("demands.0.amount", "2e3", 2000),
        ("demands.0.amount", "51.7 t", 51700),
        ("demands.0.amount", "51,7 t", 51700),
        ("demands.0.amount", "51 700 kg", 51700),
        ("demands.0.amount", "1,234,567", 1234567),
        ("demands.0.amount", "1.234,5", 1234.5),
        ("demands.0.amount", "1_000", 1000),
        ("demands.0.amount", "010", 10),
        ("demands.0.amount", "100 lb", 45.359237),
        ("demands.0.day", "26 months", 780),
        ("demands.0.day", "2 years", 730),
        ("demands.0.day", "48h", 2),
        ("demands.0.day", "7.0", 7),
        ("routes.1.delta_v_km_s", "4040 m/s", 4.04),
        ("commodities.1.loss_per_day", "0.127 %", 0.00127),
        ("commodities.1.loss_per_day", "0,127%/day", 0.00127),
    ],
)
def test_quantities_are_converted_exactly(read, field, text, value):
    kind, index, name = field.split(".")
    in_file = getattr(read(f"{kind}:\n  - {name}: {text}\n"), kind)[0]
    by_override = getattr(load_scenario(hop(), overrides=[f"{field}={text}"]), kind)[int(index)]
    assert getattr(in_file, name) == getattr(by_override, name) == value


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("demands:\n  - amount: 51,700", 2, 13, "could be 51700"),
        ("demands:\n  - {amount: 2,000, day: 1}", 2, 14, "comma splits 2,000"),
        ("propulsion:\n  - mixture: {oxygen: 5,5, hydrogen: 1}", 2, 23, "comma splits 5,5"),
        ("demands:\n  - amount: 3 days", 2, 13, "not a unit for it"),
        ("demands:\n  - amount: 3 tons", 2, 13, "not a unit for it"),
        ("demands:\n  - amount: 10\u00b3", 2, 13, "not a number"),
        ("demands:\n  - amount: 1.2.3", 2, 13, "stray"),
        ("demands:\n  - amount: .nan", 2, 13, "not a number"),
        ("demands:\n  - amount: 1e999", 2, 13, "too large"),
        ("demands:\n  - day: 1.5 weeks", 2, 10, "10.5 days"),
        ("demands:\n  - day:\n    amount: 1", 2, 5, "no value"),
        ("vehicles: [{name: tug}]\nsupplies: [{item: tug, amount: 2 t}]", 2, 32, "counted"),
        ("calendar: {cycles: 1}\ncalendar: {cycles: 2}", 2, 1, "already given on line 1"),
        ("calendar: {setup_days: 1, setupDays: 2}", 1, 27, "already given"),
        ("vehicles: [{fixed: {}, taylor: {}}]", 1, 24, "'fixed' is already given"),
        ("propulsion: [{mixture: {a: 1, a: 2}}]", 1, 31, "already given"),
        ("calender: {}", 1, 1, "Did you mean 'calendar'?"),
        ("nodes: [{name:LEO}]", 1, 10, "space after the colon"),
        ("nodes: [{storage: vehicle}]", 1, 19, "Did you mean 'vehicles'?"),
        ("launchers: [{capacity_kg: 8 t}]", 1, 27, "like {ROUTE: 8 t}"),
        ("nodes: {name: LEO}", 1, 8, "Give a list"),
        ("nodes:\n\t- name: LEO", 2, 1, "tab"),
        ("nodes: [{name: LEO}\nroutes: []", 2, 1, "starts on line 1"),
        ("name: a\n---\nname: b", 3, 1, "second document"),
        ("name: !!python/name:os.system x", 1, 7, "tag"),
        ("nodes: &a [*a]", 1, 12, "anchor"),
    ],
)
def test_slips_are_caught_at_their_place(read, text, line, column, words):
    fault = fault_of(read, text)
    assert words in fault.description
    assert (fault.line, fault.column, fault.file[-6:]) == (line, column, "s.yaml")


BOMB = "x-0: &a0 [1, 1]\n" + "".join(f"x-{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (BOMB, "aliases"),
        ("nodes: " + "[" * 100_000, "deep"),
        ("#" * (2 * 2**20 + 1), "2 MiB"),
        ("", "no scenario"),
        ("just words", "no scenario"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "control character"),
    ],
    ids=range(7),
)
def test_what_is_no_scenario_is_refused(read, content, words):
    assert words in fault_of(read, content).description


def test_a_dict_that_holds_itself_is_refused():
    scenario = {"nodes": []}
    scenario["nodes"].append(scenario)
    assert "too deep" in fault_of(load_scenario, scenario).description


@pytest.mark.parametrize("emoji", ["\U0001f680", "\U0001f469\u200d\U0001f680", "\U0001fa77"])
def test_an_emoji_is_written_as_itself_even_beside_what_is_escaped(read, emoji):
    scenario = load_scenario({"name": f"{emoji} a\u00a0b\x1b"})
    assert f'"{emoji} a\\u00a0b\\u001b"' in scenario_yaml(scenario)
    assert read(scenario_yaml(scenario)) == scenario
