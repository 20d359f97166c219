"""Fronts and alternatives, against what enumeration finds."""

import json
import math
import random
from itertools import combinations, product

import pytest
from pytest import approx

import spacelane
from spacelane._study import exploration
from spacelane._study.folder import Folder
from spacelane._study.runner import Runner
from support.commands import ROOT, fault_of
from support.scenarios import lifting, rocket
from support.seeds import seeds


def manifest(seed, count=6):
    """Payloads that may be left behind, each with its mass and its worth."""
    draw = random.Random(seed)
    payloads = [(10 * draw.randint(1, 40), draw.randint(1, 30)) for _ in range(count)]
    missions = [
        {
            "name": f"m{n}",
            "skip_cost": worth,
            "demands": [{"node": "LEO", "item": "cargo", "amount": kg}],
        }
        for n, (kg, worth) in enumerate(payloads)
    ]
    return lifting() | {"launchers": [], "missions": missions}, payloads


def efficient(pairs):
    front = []
    for cost, kg in sorted(pairs):
        if not front or kg < front[-1][1]:
            front.append((cost, kg))
    return front


def pairs_of(front):
    return [(round(p.cost, 4), round(p.imleo_kg, 4)) for p in front.plans]


@pytest.mark.parametrize("seed", seeds(range(12), quick=[0]))
def test_a_front_is_that_of_every_choice(client, seed):
    scenario, payloads = manifest(seed, 5)
    true = efficient(
        (sum(w for (_, w), f in zip(payloads, flown, strict=True) if not f),
         sum(kg for (kg, _), f in zip(payloads, flown, strict=True) if f))
        for flown in product((0, 1), repeat=len(payloads))
    )  # fmt: skip
    front = client.front(scenario, of="cost,launch-mass", step="5 kg", gap=1e-6)
    assert (pairs_of(front), front.complete) == (true, True)
    spaced = true[:1]
    for point in true:
        if point[1] <= spaced[-1][1] - 200:
            spaced.append(point)
    assert pairs_of(client.front(scenario, of="cost,launch-mass", step=200, gap=1e-6)) == spaced
    few = pairs_of(client.front(scenario, of=["launch-mass", "cost"], points=4, gap=1e-6))
    assert ({*few} <= {*true}, len(few), few[0], few[-1]) == (
        True,
        min(4, len(true)),
        true[-1],
        true[0],
    )


@pytest.mark.parametrize("seed", seeds(range(12), quick=[1]))
def test_alternatives_are_those_of_every_choice(client, seed):
    draw = random.Random(seed)
    rockets = {
        f"r{n}": (draw.randint(2, 7) * 1000, round(draw.uniform(10, 40), 3)) for n in range(4)
    }
    scenario = lifting() | {
        "launchers": [
            rocket(n, kg, x, max_launches=2, per_days=700) for n, (kg, x) in rockets.items()
        ],
        "missions": [],
        "demands": [{"node": "LEO", "item": "cargo", "amount": 9000}],
    }
    plans = sorted(
        (sum(c * rockets[n][1] for n, c in counts), [n for n, c in counts if c])
        for counts in (
            list(zip(rockets, each, strict=True)) for each in product(range(3), repeat=4)
        )
        if sum(c * rockets[n][0] for n, c in counts) >= 9000
    )
    true = []
    for cost, uses in plans:
        is_new = not any({*earlier} <= {*uses} for _, earlier in true)
        if is_new and cost <= 1.6 * plans[0][0]:
            true.append((cost, uses))
    found = client.alternatives(scenario, within="60%", count=4, gap=1e-6)
    assert [(p.objective, p.uses) for p in found.plans] == [(approx(c), u) for c, u in true[:4]]
    assert found.complete == (len(true) <= 4)


def test_the_tug_has_three_architectures(cli, tmp_path):
    result = cli("alternatives", "electric-tug", "--within", "20%", "--out", tmp_path, "--json")
    found = json.loads(result.out)
    assert [(each["objective"], each["uses"]) for each in found["alternatives"]] == [
        (approx(2633.83, abs=0.01), ["tug", "medium", "heavy"]),
        (approx(2696.90, abs=0.01), ["tug", "medium"]),
        (approx(3077.09, abs=0.01), ["stage", "medium"]),
    ]
    assert (found["complete"], found["common"]) == (True, ["medium"])
    assert cli("verify", tmp_path / found["alternatives"][2]["plan"]).status == 0
    assert cli("report", tmp_path, "-o", tmp_path / "r.html").status == 0
    assert "Every one needs medium." in (tmp_path / "r.html").read_text()
    assert spacelane.Alternatives.load(tmp_path).matrix.loc["stage"].tolist() == [
        False,
        False,
        True,
    ]


def test_a_front_that_is_interrupted_keeps_its_points_and_goes_on(cli, tmp_path, monkeypatch):
    (path := tmp_path / "s.json").write_text(json.dumps(manifest(3, 4)[0]))
    words = [
        "front",
        path,
        "--of",
        "cost,launch-mass",
        "--points=4",
        "--out",
        tmp_path / "out",
        "--json",
    ]
    solved, run = [], Runner.run

    def counted(self, cases, *others):
        if len(solved) == 2 and not (tmp_path / "again").exists():
            raise KeyboardInterrupt
        solved.extend(case.id for case in cases)
        run(self, cases, *others)

    monkeypatch.setattr(Runner, "run", counted)
    first = cli(*words)
    assert (
        first.status,
        len(json.loads(first.out)["points"]),
        json.loads(first.out)["complete"],
    ) == (130, 2, False)
    (tmp_path / "again").touch()
    whole = json.loads(cli(*words).out)
    assert (len(whole["points"]), whole["complete"], len(solved)) == (4, True, len({*solved}))
    assert {"measures", "status", "gap", "plan"} <= whole["points"][1].keys()
    assert (
        cli(
            "report", tmp_path / "out", "-o", tmp_path / "r.html", "--tables", tmp_path / "t"
        ).status
        == 0
    )
    page = (tmp_path / "r.html").read_text()
    assert ("<svg" in page, "From point 1 to 2" in page, "skips m" in page) == (True,) * 3
    assert "different scenario" in cli("alternatives", *words[1:2], "--out", tmp_path / "out").err


def test_a_front_of_a_start_and_one_with_no_plan(client, cli, tmp_path):
    front = client.front(lifting(), of="launches,start:cargo", step="1 week")
    assert front.points[["launches", "start:cargo"]].values.tolist() == [[1, 400], [3, 200]]
    (path := tmp_path / "s.json").write_text(json.dumps(lifting()))
    none = cli("front", path, "--of", "cost,launches", "--limit", "cost<=60", "--diagnose")
    assert (none.status, "A limit of 70 M$" in none.out) == (3, True)


@pytest.mark.slow
def test_fronts_and_alternatives_size_their_vehicles(client):
    priced = {"economics.currency": "M$", "routes.launch.cost.per_kg": 0.001}
    priced |= {f"vehicles.{n}.development_cost": 50 for n in (0, 1)}
    found = client.alternatives("lunar-sortie-sized", overrides=priced, within=1, gap=0.01)
    assert found.plans
    assert not any({*a.uses} <= {*b.uses} for a, b in combinations(found.plans, 2))
    front = client.front(
        "lunar-sortie-sized", overrides=priced, of="cost,launch-mass", points=3, gap=0.01
    )
    assert front.plans[-1].imleo_kg == approx(401_572, rel=0.01)
    assert front.plans[0].cost == approx(found.plans[0].cost, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"of": "cost"}, "two different measures"),
        ({"of": "cost,start:nobody"}, "no mission named 'nobody'"),
        ({"of": "cost,launches", "points": 1}, "from 2 to"),
        ({"of": "cost,launch-mass", "step": "3 days"}, "kg"),
        ({"of": "cost,launches", "objective": "cost"}, "Leave this out"),
        ({"of": "cost,launches", "time_limit_s": -math.pi}, "above 0"),
    ],
)
def test_a_front_that_cannot_be_is_refused(client, arguments, words):
    assert words in fault_of(client.front, lifting(), **arguments).description


def test_a_point_that_leaves_a_demand_unmet_says_so(client):
    demand = {"node": "LEO", "item": "cargo", "amount": 2000, "shortfall_cost": 1}
    scenario = lifting() | {"missions": [], "demands": [demand]}
    front = client.front(scenario, of="cost,launch-mass", points=2)
    assert front.points.objective.tolist() == approx([10, 2000])
    assert front.points.shortfall_kg.tolist() == [0, approx(2000)]
    assert "delivers less cargo to LEO" in str(front)


LINE = ROOT / "tests/faults/files/line.yaml"


@pytest.mark.parametrize(
    "words", [("front", LINE, "--of", "cost,launch-mass"), ("alternatives", LINE, "--within=900%")]
)
def test_a_worker_that_is_lost_is_named_and_the_rest_is_kept(cli, monkeypatch, tmp_path, words):
    solve, calls = Runner._solve, []

    def unlucky(*values):
        calls.append(1)
        if len(calls) == 2:
            raise spacelane.WorkerError("The worker was killed.")
        return solve(*values)

    monkeypatch.setattr(Runner, "_solve", unlucky)
    words = (*words, "--set=demands.0.shortfall_cost=0.01", "--jobs=1", "--out", tmp_path)
    result = cli(*words)
    assert (result.status, "worker was killed" in result.err, bool(result.out)) == (5, True, True)
    assert cli(*words).status == 0


@pytest.mark.slow
def test_the_clients_work_on_a_front_is_in_step_with_its_points(client, monkeypatch):
    counts = dict.fromkeys(("identity", "row"), 0)

    def counted(owner, name):
        def call(*values):
            counts[name] += 1
            return function(*values)

        function = getattr(owner, name)
        monkeypatch.setattr(owner, name, call)

    counted(exploration, "identity")
    counted(Folder, "row")
    monkeypatch.setattr(Folder, "merge_if_due", lambda self: None)  # which goes by the clock
    assert len(client.front(LINE, of="cost,launch-mass", points=30, jobs=1).plans) == 30
    assert (counts["identity"] <= 31, counts["row"] <= 30 * 6) == (True, True)
