"""Event days, slots and windows, and the four ways of folding them."""

import math

import pytest
from pytest import approx

from spacelane_service.network.foldings import fold
from spacelane_service.scenario.convert import to_campaign
from support.scenarios import EVERY_CYCLE, hop, supplied
from support.solving import cost, faults, request_for, solve


def network(overrides, **options):
    request = request_for(hop(), overrides, **options)
    return fold(to_campaign(request.scenario), request.options.model)


def days(overrides, node, **options):
    return sorted({v.day for v in network(overrides, **options).vertices if v.node == node})


def departures(overrides, route):
    arcs = network(overrides).arcs
    return sorted(arc.tail[1:] for arc in arcs if arc.route and arc.route.name == route)


def test_each_cluster_has_its_own_event_days():
    changes = [
        "routes.transfer.windows=[{day: 20, every_days: 35}]",
        "supplies.2.day=7",
        "demands.0.day=99",
    ]
    assert days(changes, "LEO") == [0, 7, 20, 55, 90]
    assert days(changes, "Moon") == [0, 30, 65, 99]


def test_two_single_windows_a_period_apart_do_not_repeat():
    changes = ["calendar={period_days: 100, cycles: 3}", "routes.transfer.windows.+={day: 100}"]
    assert days(changes, "Moon", model="time-expanded") == [0, 10, 100, 110, 200]
    assert cost(hop(), changes, model="time-expanded") == approx(2200)


def test_a_flight_that_would_arrive_past_the_horizon_does_not_exist():
    changes = ["routes.transfer.windows=[{day: 89}, {day: 90}]"]
    assert departures(changes, "transfer") == [(89, 1)]


def test_a_grid_gives_a_route_without_windows_its_days():
    changes = ["calendar.step_days=40", "routes.transfer.windows=[]", "clusters=[]"]
    assert departures(changes, "transfer") == [(0, 0), (40, 0), (80, 0)]


def test_an_open_window_adds_the_grid_days_in_its_span():
    changes = ["calendar.step_days=10", "routes.transfer.windows=[{day: 15, open_days: 25}]"]
    assert [day for day, _ in departures(changes, "transfer")] == [15, 20, 30, 40]


def test_outward_routes_fly_in_even_slots_and_inward_ones_in_odd():
    changes = ["clusters.near.sweeps=4", "routes.+={name: down, origin: LEO, destination: Earth}"]
    assert departures(changes, "launch") == [(0, 0), (0, 2)]
    assert departures(changes, "down") == [(0, 1), (0, 3)]


@pytest.mark.parametrize(("sweeps", "imleo_kg"), [(2, math.inf), (3, 2200)])
def test_in_and_out_again_on_one_day_takes_a_third_sweep(sweeps, imleo_kg):
    changes = ["routes.+={name: down, origin: LEO, destination: Earth}", "supplies.2.node=LEO"]
    changes += [
        "demands.0.item=parcel",
        "commodities.+={name: parcel}",
        "supplies.+={node: Pad, item: parcel, amount: 1000}",
    ]
    changes += [
        "nodes.+={name: Pad}",
        "clusters.near.nodes=[Earth, LEO, Pad]",
        "supplies.2.node=Earth",
    ]
    changes += [
        "routes.+={name: fetch, origin: Pad, destination: Earth}",
        f"clusters.near.sweeps={sweeps}",
    ]
    assert cost(hop(), changes) == approx(imleo_kg)


def test_the_periodic_cost_is_the_setup_and_then_each_cycle():
    plan = solve(hop(), [*EVERY_CYCLE, "demands.+={node: Moon, item: cargo, amount: 400, day: 50}"])
    assert (plan.imleo.setup_kg, plan.imleo.per_cycle_kg) == approx((2 * 500, 2200))
    assert (plan.imleo_kg, plan.imleo.per_mission_kg) == approx((12000, 2400))
    assert plan.flyable


def test_the_stock_that_ends_the_setup_must_end_each_cycle_too():
    # Expanded in time, one tug can bring all five loads at once. A cycle must replace what it uses.
    changes = [*EVERY_CYCLE, "vehicles.tug.fixed.propellant_kg=6000"]
    assert cost(hop(), changes, model="time-expanded") == approx(2 * 5100)
    assert cost(hop(), changes) == approx(5 * 2200)


def test_a_plant_from_the_setup_serves_every_cycle():
    changes = [*EVERY_CYCLE, *supplied("plant")]
    changes += [
        "processes.+={name: isru, driver: plant, nodes: [Moon], rate: 1, outputs: {cargo: 1}}"
    ]
    plan = solve(hop(), changes)  # 10 kg of plant make 1,000 kg from day 10 to day 110
    assert (plan.imleo.setup_kg, plan.imleo.per_cycle_kg) == approx((2 * 110, 0))


def test_a_flight_across_the_boundary_has_a_twin_that_is_charged_once():
    changes = [*EVERY_CYCLE, "routes.transfer.windows.0.day=95", "nodes.Earth.storage=unlimited"]
    plan = solve(hop(), changes)
    assert [(f.day, f.repeats) for f in plan.flights if f.route == "transfer"] == [
        (95, 1),
        (195, 5),
    ]
    assert plan.imleo_kg == approx(6 * 2200)


LONG_FLIGHT = [
    *EVERY_CYCLE,
    "calendar.setup_days=200",
    "routes.transfer.flight_days=210",
    "demands.0.day=210",
]


def test_a_flight_longer_than_the_period_has_several_twins():
    plan = solve(hop(), LONG_FLIGHT)
    assert [f.day for f in plan.flights if f.route == "transfer"] == [0, 100, 200]
    assert plan.imleo_kg == approx(7 * 2200)
    assert cost(
        hop(), [*LONG_FLIGHT, "vehicles.tug.fixed.propellant_kg=1100"], model="time-expanded"
    ) == approx(5 * 2200)


def test_where_a_twin_has_no_window_neither_flies():
    assert cost(hop(), [*LONG_FLIGHT, "routes.transfer.windows.0.day=100"]) == math.inf


def test_with_no_setup_nothing_wraps():
    changes = [*EVERY_CYCLE, "calendar.setup_days=0", "demands.0.day=10"]
    assert cost(hop(), changes) == approx(5 * 2200)
    assert cost(hop(), [*changes, "routes.transfer.flight_days=110"]) == math.inf


def test_the_static_model_sums_time_out():
    changes = [
        *EVERY_CYCLE,
        "vehicles.tug.fixed.propellant_kg=2700",
        "routes.transfer.windows.0.day=50",
    ]
    plan = solve(hop(), changes, model="static")
    assert plan.imleo_kg == approx(2 * (5000 + 200))
    assert not plan.flyable
    assert not any(flight.HasField("day") for flight in plan.flights)


@pytest.mark.parametrize(("limit_kg", "imleo_kg"), [(1734, 10400), (1733, math.inf)])
def test_the_static_model_multiplies_a_limit_by_the_arcs_merged(limit_kg, imleo_kg):
    # Six departures must carry 10,400 kg.
    changes = [*EVERY_CYCLE, f"routes.transfer.max_mass_kg={limit_kg}"]
    assert cost(hop(), changes, model="static") == approx(imleo_kg)


def test_the_fully_periodic_model_pays_for_no_setup():
    plan = solve(hop(), LONG_FLIGHT, model="fully-periodic")
    assert (plan.imleo_kg, plan.flyable) == (approx(5 * 2200), False)


@pytest.mark.parametrize(("in_setup", "imleo_kg"), [(2, 11000), (1, math.inf)])
def test_the_fully_periodic_fleet_counts_each_boundary_that_a_flight_crosses(in_setup, imleo_kg):
    changes = [
        *LONG_FLIGHT,
        "supplies.2.day=200",
        f"supplies.+={{node: Earth, item: tug, amount: {in_setup}}}",
    ]
    assert cost(hop(), changes, model="fully-periodic") == approx(imleo_kg)


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ("demands.0.every_days=30", "demands.0.every_days", "do not divide"),
        ("calendar.step_days=30", "calendar.step_days", "do not divide"),
        ("demands.0.day=200", "demands.0.day", "first cycle differs"),
        ("demands.0.every_days=null", "demands.0.day", "happens once"),
        ("routes.transfer.windows.+={day: 150}", "routes.transfer.windows.1.day", "happens once"),
    ],
)
def test_cycles_that_differ_are_refused_by_the_periodic_model_alone(change, field, words):
    assert words in faults(hop(), [*EVERY_CYCLE, change])[field]
    assert not faults(hop(), [*EVERY_CYCLE, change], model="time-expanded")
