"""The search's shortcuts lose no plan: a program that takes none has the same optimum."""

import math

import pytest
from pytest import approx

from spacelane_service.program import grouping, lives, pruning, stack
from spacelane_service.program.builder import Kind
from spacelane_service.program.rules import RULES
from spacelane_service.search.symmetry import ordered_pairs
from spacelane_service.solving.instance import Instance
from support.campaigns import real_campaign, ruled_campaign
from support.launch_rules import OPTIMA
from support.scenarios import hop, supplied
from support.seeds import seeds
from support.solving import cost, request_for, solve

MODELS = ("partially-periodic", "static", "time-expanded", "fully-periodic")


def with_no_shortcut(monkeypatch):
    """Every item on every arc that allows it, every vehicle whole, and every launch apart."""

    def possible(campaign, arc, transit, there):
        everything = frozenset(campaign.items)
        return everything - (arc.route.barred if arc.route else set()), everything

    def apart(problem, *others):
        found = pooled(problem, *others)
        whole = (each._replace(singles=each.launcher.max_launches, pooled=0) for each in found)
        return found if problem.network.is_static else tuple(whole)

    pooled = grouping._launches
    monkeypatch.setattr(pruning, "can_carry", possible)
    monkeypatch.setattr(grouping, "RULES", [rule._replace(needs=None) for rule in RULES])
    for module in (stack, lives):
        monkeypatch.setattr(module, "kind_of_count", lambda *_: Kind.COUNT)
    monkeypatch.setattr(grouping, "_launches", apart)


@pytest.mark.parametrize("seed", seeds(range(120), [*range(6), 81, 82]))
def test_pruning_fractions_pooling_and_cuts_change_no_optimum(seed, monkeypatch):
    scenario = (real_campaign if seed < 80 else ruled_campaign)(seed)
    options = {"model": MODELS[seed % 4], "gap": 1e-4}
    scenario["calendar"]["cycles"] = 1
    quick = cost(scenario, **options)
    with_no_shortcut(monkeypatch)
    assert cost(scenario, formulation="textbook", **options) == approx(quick, rel=2e-4)


@pytest.mark.parametrize("rule", OPTIMA)
def test_each_launch_rule_gives_its_optimum_with_and_without_shortcuts(rule, monkeypatch):
    changes, optimum = OPTIMA[rule]
    assert cost(hop(), changes) == approx(optimum)
    with_no_shortcut(monkeypatch)
    assert cost(hop(), changes, formulation="textbook") == approx(optimum)


# Upkeep uses up shield, and what is left of the shield needs coolant.
MASS_HELPS = [
    *supplied("shield"),
    *supplied("coolant"),
    "propulsion.engine.isp_s=450",
    "routes.transfer.delta_v_km_s=0.1",
    "routes.transfer.aerocapture={shield: shield, mass_fraction: 0.1}",
    "processes.+={name: cooling, driver: shield, rate: 0.4, inputs: {coolant: 1}}",
    "vehicles.tug.upkeep={item: shield, dry_mass_fraction: 0.4}",
    "supplies.2.amount=1",
    "demands.0.amount=10000",
    *(
        f"vehicles.tug.table.points.+={{propellant_kg: {tank_t} t, dry_mass_kg: {dry_t} t}}"
        for tank_t, dry_t in ((10, 1), (20, 1), (30, 3), (40, 1), (50, 1))
    ),
]


@pytest.mark.parametrize("solver", ["scip", "highs", "cp-sat"])
@pytest.mark.parametrize(("delta_v_km_s", "imleo_kg"), [(0.1, 17_976.13), (0, 17_600)])
def test_a_heavier_vehicle_is_taken_where_it_is_better(solver, delta_v_km_s, imleo_kg):
    changes = [*MASS_HELPS, f"routes.transfer.delta_v_km_s={delta_v_km_s}"]
    assert cost(hop(), changes, solver=solver, gap=1e-5) == approx(imleo_kg, rel=1e-5)


@pytest.mark.parametrize("formulation", ["auto", "textbook"])
def test_no_bound_on_taylors_curve_takes_lighter_for_better_where_it_is_not(formulation):
    curve = ["propulsion.engine.structural_fraction=0.08"]
    curve += ["vehicles.tug.taylor={burn_time_s: 120, max_propellant_kg: 200000}"]
    plan = solve(hop(), [*MASS_HELPS, *curve], formulation=formulation, gap=1e-3)
    # The best dry mass s leaves no shield: 0.4 s = 0.1 (10,000 + 1.4 s).
    dry_kg = 1000 / 0.26
    best_kg = (10_000 + 1.4 * dry_kg) * math.exp(100 / 4410) + 0.4 * dry_kg
    assert plan.bound <= best_kg * (1 + 1e-6)
    assert plan.objective == approx(best_kg, rel=2e-2 if formulation == "textbook" else 1e-3)


@pytest.mark.parametrize(
    "difference",
    [
        "vehicles.tug.never_on=[transfer]",
        "vehicles.tug.tank_only=true",
        "vehicles.tug.development_cost=1",
        "supplies.2.cost=1",
        "launchers.+={name: l, capacity_kg: {launch: 9000}, max_launches: 1, carries: [tug]}",
        "capacities.+={name: ports, used_by: {tug: 1}, at_node: 1}",
        "demands.+={node: Moon, item: tug, amount: 1, day: 10, stay_days: 2}",
    ],
)
def test_types_are_ordered_by_size_only_while_they_differ_in_name_alone(difference):
    table = "{points: [{propellant_kg: 1, dry_mass_kg: 1}, {propellant_kg: 9, dry_mass_kg: 2}]}"
    twins = [
        "economics={}",
        f"vehicles.tug.table={table}",
        "supplies.+={node: Earth, item: twin, amount: 3}",
    ]
    twins += [f"vehicles.+={{name: twin, propulsion: [engine], table: {table}}}"]

    def pairs(changes):
        request = request_for(hop(), changes)
        return ordered_pairs(Instance.of(request).program)

    assert (pairs(twins), pairs([*twins, difference])) == ([("tug", "twin")], [])
