"""Random missions, against trying every schedule with its entries written out as plain demands."""

import itertools
import math
import random

import pytest
from pytest import approx

from support.scenarios import MISSION, TAYLOR, hop
from support.solving import cost

PERIOD_DAYS, RATE = 20, 0.5


def drawn(draw):
    missions = []
    for name in "ab":
        load = {"node": "Moon", "item": "cargo", "amount": draw.randint(100, 2500), "day": 10}
        mission = {
            "name": name,
            "on_days": sorted(draw.sample([0, 20, 40, 60], 2)),
            "delay_cost": draw.uniform(0, 0.1),
            "payments": [{"day": draw.choice([0, 25]), "amount": draw.uniform(5, 30)}],
            "income": [{"day": 15, "amount": draw.uniform(0, 40)}],
            "demands": [load],
        }
        missions.append(
            mission | ({"skip_cost": draw.uniform(0, 60)} if draw.random() < 0.6 else {})
        )
    if draw.random() < 0.6:
        missions[1]["after"] = [{"mission": "a", "min_days": draw.choice([0, 20])}]
    return missions


def present(sums, start):
    return sum(each["amount"] / (1 + RATE) ** ((start + each["day"]) / 365) for each in sums)


def price(mission, start):
    first = mission["on_days"][0]
    earned = present(mission["income"], first)
    if start is None:
        return earned + present([{"day": 0, "amount": mission["skip_cost"]}], first)
    delay = {"day": 0, "amount": mission["delay_cost"] * (start - first)}
    return (
        earned - present(mission["income"], start) + present([delay, *mission["payments"]], start)
    )


def is_allowed(missions, days, budget):
    for link in missions[1].get("after", ()):
        if days[1] is not None and (days[0] is None or days[1] < days[0] + link["min_days"]):
            return False
    paid = [
        (day + each["day"], each["amount"])
        for mission, day in zip(missions, days, strict=True)
        for each in mission["payments"] * (day is not None)
    ]
    return all(
        sum(amount for day, amount in paid if day < periods * PERIOD_DAYS) <= periods * budget
        for periods in range(1, 6)
    )


@pytest.mark.parametrize("seed", range(9))
def test_the_optimum_is_the_best_of_all_schedules(seed):
    draw = random.Random(seed)
    missions, budget = drawn(draw), math.inf
    plain = [*MISSION[:-1], f"economics.discount_rate={RATE}", *TAYLOR * (seed % 3 == 1)]
    scheduled = []
    if seed % 3 == 2:  # Flights are free, so that the starts alone decide the spending.
        budget = draw.uniform(8, 20)
        plain.append("routes.launch.cost.per_kg=0")
        scheduled = [
            f"economics.budgets=[{{amount: {budget}, every_days: {PERIOD_DAYS}}}]",
            "economics.carry_over=true",
        ]
    best = math.inf
    for days in itertools.product(
        *(m["on_days"] + ([None] if "skip_cost" in m else []) for m in missions)
    ):
        if is_allowed(missions, days, budget):
            flown = [(m, day) for m, day in zip(missions, days, strict=True) if day is not None]
            demands = [m["demands"][0] | {"day": day + 10} for m, day in flown]
            is_free = not demands or budget < math.inf
            flights = 0 if is_free else cost(hop(), [*plain, f"demands={demands}"], gap=1e-4)
            best = min(best, flights + sum(map(price, missions, days)))
    found = cost(hop() | {"missions": missions}, [*plain, *scheduled], gap=1e-4)
    assert found == approx(best, rel=2e-4)
