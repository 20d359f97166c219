"""What waits at nodes against their limits, what is abandoned, and the order of the nodes."""

import pytest
from pytest import approx

import spacelane
from spacelane._history.journey import journey_order
from spacelane._history.stores import stores
from support.plans import example_plan
from support.scenarios import EVERY_CYCLE, hop


def test_a_depots_capacity_is_that_of_what_is_parked_there(client):
    plan = client.solve("apollo-17", overrides=["routes.descent.windows=[{day: 4}]"])
    found = {(s.node, s.name): s.levels for s in stores(plan.message)}
    assert list(found) == [("LLO", "hypergols in tanks"), ("LLO", "seats"), ("Moon", "seats")]
    assert found["LLO", "hypergols in tanks"][0].capacity == approx(18460 + 8870 + 2380)
    assert [(x.day, x.amount, x.capacity) for x in found["LLO", "seats"]][:2] == [
        (3, 3, 5),
        (4, 1, 3),
    ]


@pytest.mark.parametrize("name", spacelane.example_files())
def test_no_depot_starts_a_wait_over_its_capacity(client, name):
    levels = [x for store in stores(example_plan(client, name).message) for x in store.levels]
    assert [x for x in levels if x.amount > x.capacity * (1 + 1e-5) + 1e-3] == []


@pytest.mark.parametrize("model", ["partially-periodic", "time-expanded"])
def test_what_is_abandoned_is_counted_over_every_cycle(client, model):
    """A reserve of a tenth of the burn b: b = 1,100 + b / 10."""
    changes = [*EVERY_CYCLE, "margins.reserve_fraction=0.1", "nodes.Moon.storage=none"]
    table = client.solve(hop(), overrides=changes, model=model).abandoned.set_index("item")
    assert table.mass_kg.to_dict() == approx({"tug": 500, "fuel": 5 * 110 / 0.9})
    assert table.loc["tug", ["node", "first_day", "last_day"]].tolist() == ["Moon", 110, 510]


def test_a_stay_that_outlasts_the_campaign_is_not_abandoned(client):
    plan = client.solve(hop(), overrides=["demands.0.stay_days=500"])
    assert plan.abandoned["item"].tolist() == ["tug"]


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("apollo-17", "Earth, LEO, TLI, LLO, Moon, Pacific"),
        ("mars-dra5", "Earth, LEO, Cruise, Mars orbit, Home"),
        ("mars-crew", "Earth, LEO, LMO, Mars"),
        ("station-resupply", "Earth, LEO, Station, Ocean"),
        ("lunar-propellant", "Earth, Moon, EML1, LEO"),
    ],
)
def test_nodes_come_in_the_order_of_the_journey_however_they_are_listed(name, order):
    scenario = spacelane.load_scenario(name)
    assert journey_order(scenario) == order.split(", ")
    scenario.nodes.reverse()
    assert journey_order(scenario) == order.split(", ")
