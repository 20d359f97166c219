"""Pruning reads only what each rule says that it needs, and saying nothing is safe."""

import math

import pytest
from pytest import approx

from spacelane_service.program import build, grouping
from spacelane_service.program.rule import NOTHING
from spacelane_service.program.rules import RULES
from support.launch_rules import AGEING, APART, TURNAROUND
from support.scenarios import (
    BARGE,
    BUDGET,
    EVERY_CYCLE,
    MISSION,
    MONEY,
    ONWARD,
    PARTY,
    TAYLOR,
    crewed,
    hop,
    launcher,
    supplied,
)
from support.solving import cost, harms, recovered, solve
from support.upsets import visit

TANK = "{name: tank, propulsion: [engine], tank_only: true, fixed: %s}"
DROP_TANK = [
    "vehicles.+=" + TANK % "{dry_mass_kg: 10, propellant_kg: 5000}",
    "supplies.+={node: Earth, item: tank, amount: 1}",
    "vehicles.tug.fixed.propellant_kg=100",
]
LAUNCH_BURN = "routes.launch.delta_v_km_s=0.1"
# The rules that each case needs, and the changes that make them bind.
CASES = {
    "balance": [
        *supplied("ore"),
        "supplies.0.unlimited=false",
        "supplies.0.amount=0",
        "processes.+={name: p, driver: ore, rate: 1, outputs: {cargo: 1}}",
    ],
    "stay": [*crewed(2), "demands.0.stay_days=5"],
    "burn": [*supplied("spares"), "vehicles.tug.upkeep={item: spares, dry_mass_fraction: 0.1}"],
    "burn reserve": ["margins.reserve_fraction=0.1"],
    "rates": [
        *supplied("food"),
        *crewed(2),
        "processes.+={name: eat, driver: crew, rate: 1, inputs: {food: 1}}",
    ],
    "capacity": [launcher(), "demands.0={node: LEO, item: fuel, amount: 100}"],
    "room": [
        *crewed(2),
        *supplied("cabin", integer=True, unit_mass_kg=50),
        "capacities.+={name: seats, used_by: {crew: 1}, provided_by: {cabin: 2}}",
    ],
    "heat_shield": [
        *supplied("shield"),
        "routes.transfer.entry={shield: shield, mass_fraction: 0.1}",
    ],
    "capacity own_tanks": [*BARGE, "vehicles.tug.fixed.propellant_kg=100"],
    "capacity own_tanks engine": DROP_TANK,
    "engine": [LAUNCH_BURN, *DROP_TANK, "demands.0={node: LEO, item: tank, amount: 1}"],
    "capacity own_tanks thrust": ["propulsion.engine.thrust_n=0.7"],
    "thrust": ["propulsion.engine.thrust_n=1000", "routes.transfer.launch=true"],
    "idle": [
        *supplied("plant"),
        "demands.0={node: LEO, item: fuel, amount: 100, day: 50}",
        "processes.+={name: p, driver: plant, rate: 1, outputs: {fuel: 1}, can_idle: true}",
    ],
    "lift launch_rate": [launcher(capacity_kg=1200, max_launches=2), "launchers.0.tanker=true"],
    "route_limit": [
        "routes.transfer.max_mass_kg=1800",
        "routes.transfer.windows.+={day: 1}",
        "demands.0.day=11",
    ],
    "development": [*MONEY, *BARGE, "vehicles.tug.development_cost=5"],
    "start order purchase budget": [*MISSION, *PARTY, *BUDGET],
    "own_load capacity own_tanks engine": [*DROP_TANK, "vehicles.tank.refuels_at=[Earth]"],
    "life access": [*ONWARD, "vehicles.tug.life={flights: 2}", "propulsion.engine.carries=[cargo]"],
    "measure limit without": [*MISSION, *PARTY, *BUDGET, *BARGE],
    "turnaround": TURNAROUND,
    "rendezvous": APART,
    "batches": AGEING,
    "fleet_limit boundary_fleet": [*EVERY_CYCLE, "supplies.2.amount=1"],
}
CANNOT_BE_SIZED = ("engine", "thrust", "room")
NEEDING = {rule.name for rule in RULES if rule.needs != NOTHING}


def with_needs(monkeypatch, names, needs):
    rules = [rule._replace(needs=needs) if rule.name in names else rule for rule in RULES]
    for module in (build, grouping):
        monkeypatch.setattr(module, "RULES", rules)


def test_every_rule_has_a_case_and_states_its_needs():
    named = {name for names in CASES for name in names.split()}
    assert {rule.name for rule in RULES} == {*named, "overdue", "stand_down"}
    assert all(rule.needs for rule in RULES)


@pytest.mark.parametrize("sizing", [[], TAYLOR], ids=["fixed", "sized"])
@pytest.mark.parametrize("names", CASES)
def test_a_rule_whose_needs_are_left_out_gives_the_same_optimum(names, sizing, monkeypatch):
    changes = CASES[names]
    if sizing and not names.endswith(CANNOT_BE_SIZED):
        changes = [*changes, *sizing]
    models = ["static", "fully-periodic"] if "fleet_limit" in names else [None]
    aim = {"objective": "peak-spending", "limits": "launch-mass<=1e6", "without": "barge"}
    options = {"gap": 1e-4} | (aim if "limit without" in names else {})
    pruned = [cost(hop(), changes, model=model, **options) for model in models]
    with_needs(monkeypatch, names.split()[:1], None)
    unpruned = [cost(hop(), changes, model=model, **options) for model in models]
    assert pruned == approx(unpruned, rel=2e-4)
    assert max(pruned) < math.inf


@pytest.mark.parametrize("names", [names for names in CASES if NEEDING & set(names.split())])
def test_needs_that_are_stated_wrongly_lose_the_optimum(names, monkeypatch):
    right = cost(hop(), CASES[names])
    with_needs(monkeypatch, names.split(), NOTHING)
    assert cost(hop(), CASES[names]) > right * 1.001


def test_a_rescue_is_found_unpruned_and_is_lost_if_its_needs_are_stated_wrongly(monkeypatch):
    # The crew could also come down at a site where nothing is demanded.
    changes = ["nodes.+={name: Pad}", "clusters.near.nodes=[Pad, Earth, Station]"]
    changes += ["routes.+={name: other, origin: Pad, destination: Earth, launch: true}"]
    changes += ["routes.+={name: bail, origin: Station, destination: Pad, windows: [{day: 40}]}"]
    plan = solve(visit(), changes)
    pruned = harms(recovered(plan, lose=1))
    with_needs(monkeypatch, ["overdue", "stand_down"], None)
    assert harms(recovered(plan, lose=1)) == pruned == approx((40, 1, 0, 530))
    with_needs(monkeypatch, ["overdue"], NOTHING)
    assert harms(recovered(plan, lose=1)) > pruned
