"""What repeats by years, or only so many times."""

import math

import pytest
from pytest import approx

from support.launch_rules import TWICE
from support.scenarios import MISSION, hop
from support.solving import cost, solve


@pytest.mark.parametrize("model", ["time-expanded", "static"])
def test_a_demand_falls_at_most_its_times(model):
    assert cost(hop(), TWICE, model=model) == approx(4400)
    assert cost(hop(), [*TWICE, "demands.0.times=9"], model=model) == approx(11000)


@pytest.mark.parametrize(("times", "imleo_kg"), [(2, 4400), (1, math.inf)])
@pytest.mark.parametrize(
    "changes",
    [
        ["supplies.2.amount=1", "supplies.2.times={}"],
        ["routes.transfer.max_mass_kg=2200", "routes.transfer.windows.0.times={}"],
    ],
    ids=["supply", "window"],
)
def test_a_supply_or_a_window_falls_at_most_its_times(changes, times, imleo_kg):
    assert cost(hop(), [*TWICE, *(each.format(times) for each in changes)]) == approx(imleo_kg)


def test_a_leap_day_falls_on_1_march_in_other_years():
    changes = ["calendar={start: 2032-01-01, setup_days: 5 years}"]
    changes += ["demands.0={node: LEO, item: cargo, amount: 1, day: 2032-02-29, every_years: 1}"]
    assert [each.date for each in solve(hop(), changes).deliveries] == [
        "2032-02-29",
        *(f"{year}-03-01" for year in (2033, 2034, 2035)),
        "2036-02-29",
    ]


def test_a_missions_payments_past_the_horizon_are_dropped_with_a_warning(client):
    payments = "missions.drop.payments=[{amount: 1, every_days: 40, times: 4}]"
    plan = client.solve(hop(), overrides=[*MISSION, payments])
    assert plan.objective == approx(22 + 3)
    assert "missions.drop.payments.0.times" in {each.field for each in plan.message.warnings}
