"""Why there is no plan, and that each cure works."""

import math
import random

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from support.launch_rules import AGEING, APART, GROUNDED, ORDERED, TURNAROUND
from support.scenarios import EVERY_CYCLE, TAYLOR, crewed, hop, launcher
from support.solving import cost, solve

ONE_TUG = "supplies.2.amount=1"
CAUSES = {
    "too little cargo": (
        ["supplies.0={node: Earth, item: cargo, amount: 700}"],
        300,
        pb.CURE_KIND_SUPPLY,
        "1,000 kg of cargo",
    ),
    "no fuel": (["supplies.1=null"], 1000, pb.CURE_KIND_SUPPLY, "Supply fuel at Earth"),
    "a late vehicle": (["supplies.2.day=5"], 1000, pb.CURE_KIND_VEHICLES, "from day 0"),
    "no vehicle": (["supplies.2=null"], 1000, pb.CURE_KIND_VEHICLES, "Supply 1 tug"),
    "too few vehicles": (
        [ONE_TUG, "vehicles.tug.fixed.propellant_kg=650"],
        450,
        pb.CURE_KIND_VEHICLES,
        "2 tug",
    ),
    "a small tank": (
        [ONE_TUG, "vehicles.tug.fixed.propellant_kg=900"],
        200,
        pb.CURE_KIND_TANK,
        "from 900 kg to 1,100",
    ),
    "a capped design": (
        [*TAYLOR, ONE_TUG, "vehicles.tug.taylor.propellant_cap_kg=0"],
        1000,
        pb.CURE_KIND_TANK,
        "of propellant",
    ),
    "a small hold": (
        [ONE_TUG, "vehicles.tug.fixed.payload_kg=800"],
        200,
        pb.CURE_KIND_PAYLOAD,
        "from 800 kg to 1,000",
    ),
    "a late window": (
        ["routes.transfer.windows.0.day=5"],
        1000,
        pb.CURE_KIND_WINDOW,
        "transfer on day 0",
    ),
    "no route": (["routes.transfer=null"], 1000, pb.CURE_KIND_ROUTE, "from LEO to Moon"),
    "a route limit": (
        ["routes.transfer.max_mass_kg=2000"],
        100,
        pb.CURE_KIND_ROUTE_LIMIT,
        "to 2,200",
    ),
    "no storage": (
        ["nodes.Moon.storage=none", "demands.0.day=20"],
        1000,
        pb.CURE_KIND_STORAGE,
        "at Moon",
    ),
    "one sweep": (
        ["clusters.near={name: near, nodes: [LEO, Earth], sweeps: 1}"],
        1000,
        pb.CURE_KIND_SWEEPS,
        "2 sweeps",
    ),
    "a small launcher": (
        [launcher(capacity_kg=2000, max_launches=1)],
        100,
        pb.CURE_KIND_LAUNCHER,
        "kg to 2,200",
    ),
    "tonnes typed as kg": (
        [launcher(capacity_kg=3, max_launches=1)],
        1000,
        pb.CURE_KIND_LAUNCHER,
        "kg to 2,200",
    ),
    "a rare launcher": (
        [launcher(capacity_kg=2000, max_launches=1)],
        100,
        pb.CURE_KIND_LAUNCHER,
        "Allow 2 launches",
    ),
    "a late launcher": ([launcher(first_day=4)], 1000, pb.CURE_KIND_LAUNCHER, "ready on day 0"),
    "too little room": (
        [ONE_TUG, "capacities.+={name: power, used_by: {cargo: 1}, provided_by: {tug: 600}}"],
        400,
        pb.CURE_KIND_CAPACITY,
        "power in each tug from 600 to 1,000",
    ),
    "too little thrust": (
        [ONE_TUG, "propulsion.engine.thrust_n=1"],
        236,
        pb.CURE_KIND_THRUST,
        "from 1 N to 1.27",
    ),
    "a barred route": (
        ["commodities.cargo.never_on=transfer"],
        1000,
        pb.CURE_KIND_ACCESS,
        "cargo fly on transfer",
    ),
    "two causes at once": (
        [
            ONE_TUG,
            "vehicles.tug.fixed.propellant_kg=900",
            launcher(capacity_kg=1800, max_launches=1),
        ],
        200,
        pb.CURE_KIND_SEVERAL,
        ", and ",
    ),
    "an early demand": (["demands.0.day=4"], 1000, pb.CURE_KIND_DEMAND, "to day 10"),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_the_cause_is_explained_and_every_cure_gives_a_plan(cause):
    changes, short_kg, kind, words = CAUSES[cause]
    plan = solve(hop(), changes, diagnose=True)
    diagnosis = plan.diagnosis
    (short,) = diagnosis.shortfalls
    assert plan.status == pb.STATUS_INFEASIBLE
    assert (short.demand, short.node, short.item) == (0, "Moon", "cargo")
    assert (short.day, short.short_by) == (plan.scenario.demands[0].day, approx(short_kg))
    assert (
        f"cargo at Moon on day {short.day} cannot be met: it is short by {short_kg:,} kg"
        in diagnosis.summary
    )
    assert any(cure.kind == kind and words in cure.description for cure in diagnosis.cures)
    for cure in diagnosis.cures:
        assert cost(hop(), [*changes, *cure.overrides], gap=0.1) < math.inf


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("routes.transfer=null", "No route leads there"),
        ("supplies.0=null", "Nothing supplies"),
        ("demands.0.day=4", "before day 10"),
    ],
)
def test_a_plain_cause_is_named_in_the_summary(change, words):
    assert words in solve(hop(), [change], diagnose=True).diagnosis.summary


def test_a_cure_is_the_least_that_works_and_drops_no_delivery():
    cures = solve("lunar-sortie", ["supplies.5.amount=1"], diagnose=True).diagnosis.cures
    overrides = [override for cure in cures for override in cure.overrides]
    assert "supplies.5.amount=6" in overrides
    assert not any(".day=" in override for override in overrides)


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ([*TURNAROUND, "launchers.0.turnaround_days=14"], "launchers.rocket.turnaround_days=10"),
        ([*GROUNDED, "launchers.0.outages.0.days=15"], "launchers.rocket.outages.0.days=9"),
        ([*GROUNDED, "launchers.0.last_day=12"], "launchers.rocket.last_day=20"),
        ([*APART, "launchers.large=null"], "nodes.LEO.rendezvous=true"),
        ([*AGEING, "supplies.3=null", "vehicles.0.life.days=21"], "vehicles.tug.life.days=30"),
        (
            [*ORDERED, "economics.budgets=[{amount: 0}, {amount: 200, day: 400}]"],
            "supplies.2.lead_days=330",
        ),
    ],
)
def test_a_launch_rule_or_a_life_is_eased_just_enough(changes, cure):
    cures = solve(hop(), changes, diagnose=True).diagnosis.cures
    assert [cure] in [list(each.overrides) for each in cures]
    for each in cures:
        assert cost(hop(), [*changes, *each.overrides], gap=0.1) < math.inf


def test_it_says_when_only_the_periodic_model_is_infeasible():
    # The setup's tugs are enough for five cycles, but not for ever.
    diagnosis = solve(hop(), [*EVERY_CYCLE, "supplies.2.every_days=null"], diagnose=True).diagnosis
    assert diagnosis.only_periodic
    assert "time-expanded model has a plan" in diagnosis.summary
    assert not solve(
        hop(), [*EVERY_CYCLE, "supplies.2=null"], diagnose=True
    ).diagnosis.only_periodic


def test_running_out_of_time_is_never_called_infeasible(client):
    plan = client.solve("mars-cargo", time_limit_s=1e-6)
    assert (plan.status, plan.termination, plan.diagnosis) == ("NO_PLAN_FOUND", "time-limit", None)


def diagnosis_of(changes):
    return solve(hop(), changes, diagnose=True).diagnosis


def test_a_missed_window_is_named_before_any_other_cause():
    summary = diagnosis_of(["routes.transfer.windows.0.day=5", "supplies.2=null"]).summary
    assert summary.startswith("The first arrival of cargo at Moon is day 15; the demand is day 10.")
    assert "on transfer, on day 5, arrives 5 days late" in summary


def test_a_setup_that_is_too_short_is_named_first_and_lengthened():
    changes = [
        "calendar={setup_days: 100, period_days: 360, cycles: 3}",
        "supplies.2.every_days=360",
    ]
    changes += [
        "routes.transfer.flight_days=210",
        "routes.transfer.windows=[{day: 300, every_days: 360}]",
    ]
    changes += [
        "nodes.Earth.storage=unlimited",
        "supplies.+={node: Moon, item: cargo, amount: 1000}",
    ]
    diagnosis = diagnosis_of([*changes, "demands.0.day=150", "demands.0.every_days=360"])
    assert diagnosis.summary.startswith("The setup is too short")
    assert "its twin in the setup would leave on day -60" in diagnosis.summary
    assert diagnosis.cures[0].overrides == ["calendar.setup_days=151"]


def test_a_missing_seat_is_named_as_the_cause():
    seats = "capacities.+={name: seats, used_by: {crew: 1}, provided_by: {tug: 2}}"
    diagnosis = diagnosis_of([*crewed(3), ONE_TUG, seats])
    assert "the seats in each tug is 2, and 3 would be needed" in diagnosis.summary
    assert diagnosis.cures[0].overrides == ["capacities.seats.provided_by.tug=3"]


def test_more_sweeps_are_not_offered_to_multiply_a_limit():
    cures = diagnosis_of(["routes.launch.max_mass_kg=2000"]).cures
    assert {cure.kind for cure in cures} == {pb.CURE_KIND_ROUTE_LIMIT, pb.CURE_KIND_DEMAND}


def test_crew_are_not_supplied_in_place_of_bringing_them():
    # They are met on the Moon, supplied there again, and due home; the tank is too small for that.
    changes = [
        *crewed(4),
        ONE_TUG,
        "vehicles.tug.fixed.propellant_kg=600",
        "nodes.Earth.storage=unlimited",
    ]
    back = f"origin: Moon, destination: Earth, delta_v_km_s: {math.log(2)}, windows: [{{day: 20}}]"
    changes += [f"routes.+={{name: back, {back}, flight_days: 5}}"]
    changes += ["supplies.+={node: Moon, item: crew, amount: 4, day: 20}"]
    changes += ["demands.+={node: Earth, item: crew, amount: 4, day: 25}"]
    kinds = {cure.kind for cure in diagnosis_of(changes).cures}
    assert pb.CURE_KIND_TANK in kinds
    assert pb.CURE_KIND_SUPPLY not in kinds


LIMITS = {
    "vehicles.tug.fixed.propellant_kg": 1100,
    "vehicles.tug.fixed.payload_kg": 1000,
    "launchers.rocket.capacity_kg.launch": 2200,
    "routes.transfer.max_mass_kg": 2200,
}


@pytest.mark.parametrize("seed", range(6))
def test_a_limit_that_is_broken_at_random_gets_a_cure_no_larger_than_the_break(seed):
    draw = random.Random(seed)
    field, needed = list(LIMITS.items())[seed % len(LIMITS)]
    broken = f"{field}={needed * draw.uniform(0.2, 0.95)}"
    cures = diagnosis_of([ONE_TUG, launcher(max_launches=1), broken]).cures
    raised = dict(each.split("=", 1) for cure in cures for each in cure.overrides)
    assert float(raised[field]) == approx(needed, rel=1e-3)
