"""An include, the same changes as overrides, and one whole file all mean the same."""

import json
import random
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import spacelane
from spacelane import load_scenario
from spacelane.v1.scenario_pb2 import Scenario
from support.commands import ROOT, fault_of
from support.scenarios import random_scenario
from support.seeds import seeds

FILES = ROOT / "tests/faults/includes"
BASE = FILES / "base.yaml"


class Splitter:
    """Splits a scenario in k$ into a base in M$ or k$, an overlay, and overrides like it."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.currency, self.factor = self.draw.choice([("M$", 1000), ("k$", 1)])
        self.overrides = []

    def split(self, whole, descriptor, path=""):
        base, overlay = {}, {}
        for field in descriptor.fields:
            name, at = field.name, f"{path}{field.name}"
            value, kind, way = whole.get(name), field.message_type, self.draw.random()
            if name == "name" and value:
                base[name] = overlay[name] = value
            elif name == "currency":
                base[name], overlay[name] = self.currency, self.assigned(at, value)
            elif value is None:
                if field.type == field.TYPE_DOUBLE and name != "per_days" and way < 0.1:
                    base[name], overlay[name] = 3, self.assigned(at, None)
                elif field.is_repeated and not kind and way < 0.1:
                    base[name], overlay[name] = ["7"], self.assigned(at, [])
            elif name == "economics" or (kind and not field.is_repeated and way < 0.7):
                base[name], overlay[name] = self.split(value, kind, f"{at}.")
            elif kind and "name" in kind.fields_by_name and value:
                base[name], overlay[name] = self.split_list(value, kind, at)
            elif way < 0.5 and not kind:
                base[name] = value / self.factor if name.endswith("cost") else value
            else:
                decoy = {"max_launches": "9/yr", "rate": "9 kg/yr"}.get(name, "not known yet")
                base |= {name: decoy} if way < 0.8 or name in ("max_launches", "rate") else {}
                overlay[name] = self.assigned(at, value)
        return base, overlay

    def split_list(self, entries, kind, path):
        """Named entries may be in both. The last few are in the overlay alone."""
        kept, base, overlay = self.draw.randint(0, len(entries)), [], []
        for entry in entries[:kept]:
            under, over = self.split(entry, kind, f"{path}.{entry['name']}.")
            base.append(under)
            overlay.insert(self.draw.randint(0, len(overlay)), over)
        return base, overlay + [self.assigned(f"{path}.+", entry) for entry in entries[kept:]]

    def assigned(self, path, value):
        self.overrides.append(f"{path}={json.dumps(value)}")
        return value


def priced_scenario(seed):
    whole, draw = json.loads(json.dumps(random_scenario(seed, sized=seed % 2))), random.Random(seed)
    whole["economics"] = {"currency": "k$", "budgets": ["9e6 k$/yr"], "discount_rate": "5 %"}
    whole["launchers"] = [
        {"name": f"l{n}", "max_launches": draw.choice(["4/yr", "1/month"]), "cost": 500 * n}
        for n in range(3)
    ]
    for name in ("supplies", "demands"):
        for number, entry in enumerate(whole[name]):
            entry["name"] = f"{name}-{number}"
    whole["supplies"][0]["cost"] = 250
    for process in whole.get("processes", ()):
        process.pop("per_days", None)
        process["rate"] = f"{draw.randint(1, 50)} kg/yr"
    for route in whole["routes"]:
        route.pop("cost", None)
    return whole


@pytest.mark.parametrize("seed", seeds(range(400), range(40)))
def test_an_include_and_overrides_and_one_file_give_the_same_scenario(seed, tmp_path):
    whole, splitter = priced_scenario(seed), Splitter(seed)
    base, overlay = splitter.split(whole, Scenario.DESCRIPTOR)
    for name, data in {"base": base, "top": {"include": "base.json", **overlay}}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(data))
    expected = load_scenario(whole)
    assert load_scenario(tmp_path / "top.json") == expected
    assert load_scenario(tmp_path / "base.json", overrides=splitter.overrides) == expected


@pytest.mark.parametrize(
    ("name", "status", "cost"),
    [
        ("span-lost", "INFEASIBLE", None),
        ("span-refused", "OPTIMAL", 70),
        ("currency", "OPTIMAL", 40_000),
        ("empty-list", "OPTIMAL", 0),
    ],
)
def test_a_later_file_keeps_the_units_of_an_earlier_one(client, name, status, cost):
    plan = client.solve(FILES / f"{name}.yaml", diagnose=False)
    assert (plan.status, plan.cost) == (status, approx(cost))


def over(tmp_path, base, **overlay):
    (tmp_path / "under.json").write_text(json.dumps(base))
    return {"include": str(tmp_path / "under.json"), **overlay}


@pytest.mark.parametrize(
    ("first", "then", "rate", "per_days"),
    [("5 kg/yr", 2, 2, 365), ("3 kg/month", "73 kg/yr", 6, 30)],
)
def test_a_rate_keeps_the_span_of_the_one_it_replaces(tmp_path, first, then, rate, per_days):
    base = {"processes": [{"name": "p", "rate": first}]}
    included = load_scenario(over(tmp_path, base, processes=[{"name": "p", "rate": then}]))
    assert included == load_scenario(base, overrides={"processes.p.rate": then})
    assert (included.processes[0].rate, included.processes[0].per_days) == (rate, per_days)


@pytest.mark.parametrize(("then", "every_days"), [(90, 365), ("9 M$/month", 30)])
def test_a_payment_keeps_its_interval_unless_it_gives_another(tmp_path, then, every_days):
    def paying(amount):
        return [{"name": "m", "payments": [{"name": "ops", "amount": amount}]}]

    base = {"economics": {"currency": "M$"}, "missions": paying("80 M$/yr")}
    included = load_scenario(over(tmp_path, base, missions=paying(then)))
    assert included == load_scenario(base, overrides={"missions.m.payments.ops.amount": then})
    assert included.missions[0].payments[0].every_days == every_days


def test_a_span_cannot_be_changed_under_a_figure_that_has_its_own():
    included = {"include": str(BASE), "launchers": [{"name": "small", "per_days": 30}]}
    change = ["launchers.small.per_days=30"]
    for fault in (
        fault_of(load_scenario, included),
        fault_of(load_scenario, BASE, overrides=change),
    ):
        assert (fault.field, "Set the max_launches" in fault.description) == (change[0][:-3], True)
    both = load_scenario(BASE, overrides=[*change, "launchers.small.max_launches=2"]).launchers[0]
    assert (both.max_launches, both.per_days) == (2, 30)


@pytest.mark.parametrize("order", [1, -1])
def test_a_bundled_part_does_not_change_the_users_currency(tmp_path, order):
    own = {"economics": {"currency": "k$"}, "launchers": [{"name": "own", "cost": 500}]}
    files = [over(tmp_path, own)["include"], "spacelane:launchers"][::order]
    scenario = load_scenario({"include": files, "supplies": [{"cost": 2}]})
    costs = {each.name: each.cost for each in scenario.launchers}
    assert (scenario.economics.currency, scenario.supplies[0].cost) == ("k$", 2)
    assert (costs["own"], costs["falcon-9"]) == (500, 70_000)


def test_a_dotted_key_sets_one_entry_of_a_map_as_an_override_does():
    overlay = {"include": str(BASE), "launchers": [{"name": "small", "capacity_kg.other": 5}]}
    scenario = load_scenario(BASE, overrides=["launchers.small.capacity_kg.other=5"])
    assert (load_scenario(overlay), len(scenario.launchers[0].capacity_kg)) == (scenario, 2)


def test_a_file_with_no_currency_has_that_of_its_includes_or_else_the_scenarios(tmp_path):
    prices = {"supplies": [{"name": "s", "cost": 2}]}
    in_thousands = {"economics": {"currency": "k$"}}
    for base, cost in (({"include": "spacelane:launchers", **prices}, 2000), (prices, 2)):
        assert load_scenario(over(tmp_path, base, **in_thousands)).supplies[0].cost == cost
        assert load_scenario(base, overrides={"economics.currency": "k$"}).supplies[0].cost == cost


def test_prices_keep_their_currency_through_removals_and_renaming():
    base = {"economics": {"currency": "M$"}, "supplies": [{"cost": 1}, {"cost": 2}, {"cost": 3}]}
    changes = ["supplies.2.cost=7", "supplies.0=null", "supplies.0.name=a", "economics.currency=k$"]
    for source in (base, load_scenario(base)):
        assert [each.cost for each in load_scenario(source, overrides=changes).supplies] == [
            2000,
            7,
        ]


def test_dollars_with_euros_are_refused_naming_both_files(tmp_path):
    (top := tmp_path / "euros.yaml").write_text(f"include: {BASE}\neconomics: {{currency: M€}}")
    fault = fault_of(load_scenario, top)
    assert (str(BASE) in fault.description, str(top) in fault.description) == (True, True)
    assert load_scenario(top, overrides=["launchers.small.cost=9"]).launchers[0].cost == 9


@pytest.mark.parametrize(("text", "count"), [("", 1), ("[]", 0), ("null", 0)])
def test_only_null_or_brackets_empty_a_list(tmp_path, recwarn, text, count):
    base = over(tmp_path, {"economics": {"budgets": [50]}})["include"]
    (top := tmp_path / "top.yaml").write_text(
        f"include: {base}\neconomics:\n  budgets: {text}\n  # - amount: 60\n"
    )
    assert len(load_scenario(top).economics.budgets) == count
    assert load_scenario(base, overrides=[f"economics.budgets={text}"]) == load_scenario(top)
    assert len(recwarn) == count


def test_a_fault_keeps_its_line_when_an_entry_before_it_is_removed(client):
    fault = fault_of(client.validate, BASE, overrides=["demands.1.node=Nowhere", "demands.0=null"])
    assert (fault.field, fault.file) == ("demands.0.node", "--set")
    changes = ["demands.0=null", "commodities.cargo.integer=true"]
    fault = fault_of(load_scenario, BASE, overrides=changes)
    assert (fault.field, fault.line, Path(fault.file)) == ("demands.0.amount", 11, BASE)


def test_records_with_dotted_keys_are_read_as_their_table_is():
    whole = {
        "vehicles": [
            {"name": "a", "fixed": {"dry_mass_kg": 1, "propellant_kg": 2}},
            {"name": "b", "taylor": {"burn_time_s": 7}},
        ],
        "routes": [{"name": "r", "cost": {"per_kg": 1, "per_item": {"crew.x": 2}}}],
    }
    tables = {name: pd.json_normalize(entries) for name, entries in whole.items()}
    records = {name: table.to_dict("records") for name, table in tables.items()}
    with_none = {n: json.loads(table.to_json(orient="records")) for n, table in tables.items()}
    for source in (tables, records, with_none):
        assert spacelane.scenario_to_dict(source) == whole


@pytest.mark.parametrize(
    ("values", "shown"), [("2/yr,2/month", ["2/yr", "2/month"]), ("2/yr,4/yr", ["2", "4"])]
)
def test_a_sweep_shows_the_span_of_each_figure_where_they_differ(cli, tmp_path, values, shown):
    path = "launchers.small.max_launches"
    printed = cli("sweep", BASE, "--vary", f"{path}={values}", "--out", tmp_path).out
    assert [line.split()[1] for line in printed.splitlines()[1:]] == shown
    assert pd.read_csv(tmp_path / "results.csv", dtype=str)[path].tolist() == shown
