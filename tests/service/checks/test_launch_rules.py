"""A faulty launch rule, life, order or recurrence is refused, with the field and the remedy."""

import pytest

from support.launch_rules import APART, ENERGETIC, FULL, ORDERED, PAIRED
from support.scenarios import EVERY_CYCLE, MISSION, hop, launcher
from support.solving import faults

ROCKET, CURVE = "launchers.rocket", "launchers.rocket.performance"
DATED = "calendar.start=2031-03-04"


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ([launcher(turnaround_days=0)], f"{ROCKET}.turnaround_days", "at least 1"),
        ([*EVERY_CYCLE, launcher(turnaround_days=30)], f"{ROCKET}.turnaround_days", "divide"),
        ([*EVERY_CYCLE, launcher(last_day=30)], f"{ROCKET}.last_day", "time-expanded"),
        ([launcher(outages="[{day: 3}]")], f"{ROCKET}.outages.0.days", "missing"),
        (
            [*EVERY_CYCLE, launcher(outages="[{day: 90, days: 11}]")],
            f"{ROCKET}.outages.0",
            "until day 100",
        ),
        ([*ENERGETIC, f"{CURVE}=null"], f"{ROCKET}.capacity_kg", "performance curve"),
        ([*ENERGETIC, f"{CURVE}.1=null"], CURVE, "from 2"),
        ([*ENERGETIC, f"{CURVE}.1.c3_km2_s2=-1"], f"{CURVE}.1.c3_km2_s2", "rising order"),
        (["routes.transfer.c3_km2_s2=1"], "routes.transfer.c3_km2_s2", "Only a launch"),
        ([*ENERGETIC, "routes.launch.delta_v_km_s=1"], "routes.launch.c3_km2_s2", "of its own"),
        (
            ["routes.launch.windows=[{day: 0, c3_km2_s2: 1}, {day: 1}]"],
            "routes.launch.windows.1.c3_km2_s2",
            "all must",
        ),
        (
            [*ENERGETIC, "routes.launch.windows=[{day: 0}, {day: 0, c3_km2_s2: 1}]"],
            "routes.launch.windows",
            "Make them agree",
        ),
        ([*APART, "nodes.LEO.storage=vehicles"], "nodes.LEO.storage", "storage: none"),
        ([*APART, "supplies.0.node=LEO"], "supplies.0.node", "elsewhere"),
        ([*APART, "launchers=[]"], "routes.launch", "launcher's capacity_kg"),
        ([*PAIRED, "routes.transfer.delta_v_km_s=0"], "routes.transfer.delta_v_km_s", "engine"),
        (
            [*PAIRED, "supplies.2={node: Earth, item: tug, unlimited: true}"],
            "supplies.2.unlimited",
            "Give an amount",
        ),
        (["vehicles.tug.life={}"], "vehicles.tug.life.flights", "flights, days or both"),
        (["vehicles.tug.life={days: 0}"], "vehicles.tug.life.days", "at least 1"),
        (
            ["vehicles.tug.life={days: 9}", "supplies.2={node: Earth, item: tug, unlimited: true}"],
            "supplies.2.day",
            "Give this day",
        ),
        ([*FULL, "demands.0.stay_days=null"], "demands.0.in_tanks_of", "Give stay_days"),
        ([*FULL, "vehicles.tug.refuels_at=null"], "demands.0.in_tanks_of", "refuels_at"),
        ([*FULL, "demands.0.item=cargo"], "demands.0.in_tanks_of", "burns no"),
        ([*FULL, "demands.0.in_tanks_of=tugg"], "demands.0.in_tanks_of", "tug"),
        ([*ORDERED, "supplies.2.cost=null"], "supplies.2.lead_days", "Give the supply a cost"),
        (
            [
                *MISSION,
                "missions.drop.supplies=[{node: Earth, item: tug, amount: 1, cost: 1}]",
                "missions.drop.supplies.0.lead_days=1",
            ],
            "missions.drop.supplies.0.lead_days",
            "before its mission starts",
        ),
        ([*ORDERED, "economics.inflation_rate=-0.1"], "economics.inflation_rate", "at least 0"),
        (["demands.0.times=2"], "demands.0.times", "needs an interval"),
        (["demands.0.every_years=1"], "demands.0.every_years", "calendar.start"),
        (
            [DATED, "demands.0.every_years=1", "demands.0.every_days=5"],
            "demands.0.every_years",
            "Keep one",
        ),
        ([DATED, "supplies.0.every_years=1"], "supplies.0.day", "first day"),
        ([*EVERY_CYCLE, "demands.0.times=2"], "demands.0.times", "time-expanded"),
    ],
)
def test_a_fault_names_its_field_and_remedy(changes, field, words):
    assert words in faults(hop(), changes)[field]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ([*ENERGETIC, f"{ROCKET}.capacity_kg={{launch: 3 t}}"], f"{ROCKET}.capacity_kg.launch"),
        ([launcher("other"), launcher(first_day=5, last_day=4)], f"{ROCKET}.last_day"),
        ([*ORDERED, "economics.inflation_rate=2.5"], "economics.inflation_rate"),
    ],
)
def test_a_likely_slip_is_warned_of(client, changes, field):
    assert field in {each.field for each in client.solve(hop(), overrides=changes).message.warnings}
