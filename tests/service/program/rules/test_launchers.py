"""Launchers, on the hop, whose 2,200 kg are 1,000 of cargo, a 100 kg tug and 1,100 of fuel."""

import math

import pytest
from pytest import approx

from support.launch_rules import APART, ENERGETIC, GROUNDED, LATER, PAIRED, TURNAROUND
from support.scenarios import EVERY_CYCLE, MONEY, hop, launcher, supplied
from support.solving import cost, solve

EVERY_TEN_DAYS = [*LATER, "routes.launch.windows=[{day: 0, every_days: 10}]"]


def launches(plan):
    return [flight for flight in plan.flights if flight.launcher]


def test_lift_takes_whole_launches_each_with_its_manifest():
    plan = solve(hop(), [*MONEY, launcher(capacity_kg=1200, cost=7), "calendar.start=2031-03-04"])
    assert (plan.objective, plan.launch_count, plan.cost.launches) == (14, 2, 14)
    assert sorted((f.mass_kg, f.spare_kg) for f in launches(plan)) == [
        approx((1000, 200)),
        approx((1200, 0)),
    ]
    assert [(f.date, f.arrival_date) for f in plan.flights][-1] == ("2031-03-04", "2031-03-14")


def test_lift_never_splits_what_is_counted():
    changes = [*supplied("crate", integer=True, unit_mass_kg=600), *MONEY]
    changes += ["demands.0={node: LEO, item: crate, amount: 3}", launcher(capacity_kg=1000, cost=1)]
    assert cost(hop(), changes) == 3
    assert cost(hop(), changes, model="static") == 2  # which pools them


def test_lift_takes_only_what_the_launcher_carries():
    changes = [
        *MONEY,
        launcher("cheap", cost=1, carries="[cargo]"),
        launcher("dear", cost=10, capacity_kg=1200),
    ]
    assert [(f.launcher, set(f.load)) for f in launches(solve(hop(), changes))] == [
        ("cheap", {"cargo"}),
        ("dear", {"fuel"}),
    ]


def test_lift_needs_a_launch_even_for_what_weighs_nothing():
    changes = [*supplied("flag", integer=True, unit_mass_kg=0), *MONEY, launcher(cost=5)]
    assert cost(hop(), [*changes, "demands.0={node: LEO, item: flag, amount: 1}"]) == 5


@pytest.mark.parametrize(("tanker", "imleo_kg"), [("true", 2200), ("false", 2400)])
def test_capacity_needs_tanks_on_the_same_launch_but_for_a_tanker(tanker, imleo_kg):
    # With no tanker, the fuel goes up in two launches, each with a tug; only one need fly on.
    changes = [
        launcher(capacity_kg=800, tanker=tanker),
        "demands.+={node: LEO, item: cargo, amount: 100}",
    ]
    assert cost(hop(), changes) == approx(imleo_kg - 100 * (tanker == "false") + 100)


def test_launches_of_bulk_share_it_evenly():
    changes = [
        "demands.0.node=LEO",
        "demands.0.amount=2700",
        launcher(capacity_kg=1000, max_launches=50),
    ]
    assert [flight.mass_kg for flight in launches(solve(hop(), changes))] == approx([900] * 3)


@pytest.mark.parametrize(("per_days", "imleo_kg"), [(10, 2200), (11, math.inf)])
def test_launch_rate_holds_in_any_span_of_days(per_days, imleo_kg):
    rocket = launcher(capacity_kg=800, max_launches=1, per_days=per_days, tanker="true")
    assert cost(hop(), [*EVERY_TEN_DAYS, rocket]) == approx(imleo_kg)


@pytest.mark.parametrize(("first_day", "imleo_kg"), [(20, 2200), (21, math.inf)])
def test_launch_rate_allows_none_before_the_first_day(first_day, imleo_kg):
    changes = [*EVERY_TEN_DAYS, launcher(first_day=first_day)]
    assert cost(hop(), changes) == approx(imleo_kg)
    assert cost(hop(), changes, model="static") == approx(2200)


@pytest.mark.parametrize("model", ["partially-periodic", "fully-periodic"])
@pytest.mark.parametrize(
    ("most", "per_days", "imleo_kg"),
    [(1, 100, 11000), (1, 101, math.inf), (3, 300, 11000), (3, 301, math.inf)],
)
def test_launch_rate_is_judged_on_an_endless_horizon(model, most, per_days, imleo_kg):
    rocket = launcher(max_launches=most, per_days=per_days)
    assert cost(hop(), [*EVERY_CYCLE, rocket], model=model) == approx(imleo_kg)


@pytest.mark.parametrize(("per_days", "imleo_kg"), [(49, 2200), (50, math.inf)])
def test_launch_rate_in_the_static_model_is_for_the_whole_horizon(per_days, imleo_kg):
    rocket = launcher(capacity_kg=800, max_launches=1, per_days=per_days)
    assert cost(hop(), [rocket], model="static") == approx(imleo_kg)


def test_a_launcher_that_may_not_fly_closes_its_route():
    assert cost(hop(), [launcher(max_launches=0)]) == math.inf


def test_turnaround_adds_the_days_on_which_it_can_fly_again():
    assert [flight.day for flight in launches(solve(hop(), TURNAROUND))] == [0, 10, 20]
    assert cost(hop(), [*TURNAROUND, "launchers.rocket.turnaround_days=11"]) == math.inf


def test_turnaround_counts_the_launches_on_all_routes_together():
    changes = [*TURNAROUND, "routes.+={name: other, origin: Earth, destination: LEO, launch: true}"]
    changes += [
        "launchers.rocket.capacity_kg.other=800",
        "launchers.rocket.turnaround_days=2 weeks",
    ]
    assert cost(hop(), changes) == math.inf


@pytest.mark.parametrize(("days", "imleo_kg"), [(49, 2200), (50, math.inf)])
def test_turnaround_in_the_static_model_is_for_the_whole_horizon(days, imleo_kg):
    changes = [*TURNAROUND, f"launchers.rocket.turnaround_days={days}"]
    assert cost(hop(), changes, model="static") == approx(imleo_kg)


@pytest.mark.parametrize("model", ["partially-periodic", "fully-periodic"])
@pytest.mark.parametrize(("days", "imleo_kg"), [(25, 11000), (50, math.inf)])
def test_turnaround_is_judged_on_an_endless_horizon(model, days, imleo_kg):
    rocket = launcher(capacity_kg=800, tanker="true", turnaround_days=days)
    late = ["routes.transfer.windows.0.day=75", "demands.0.day=185"]
    assert cost(hop(), [*EVERY_CYCLE, *late, rocket], model=model) == approx(imleo_kg)


@pytest.mark.parametrize("change", ["outages.0.days=10", "outages.0.day=0", "last_day=19"])
def test_there_is_no_launch_in_an_outage_or_after_the_last_day(change):
    changes = [*GROUNDED, f"launchers.rocket.{change}"]
    assert (cost(hop(), GROUNDED), cost(hop(), changes)) == (approx(2200), math.inf)
    assert cost(hop(), changes, model="static") == approx(2200)


@pytest.mark.parametrize(("days", "flown"), [(5, "cheap"), (6, "dear")])
def test_a_flight_whose_twin_is_in_an_outage_needs_another_launcher(days, flown):
    changes = [*EVERY_CYCLE, *MONEY, "routes.launch.destination=Moon"]
    changes += [
        "routes.launch.flight_days=10",
        "routes.launch.windows=[{day: 95, every_days: 100}]",
    ]
    changes += [launcher("cheap", cost=1, outages=f"[{{day: 90, days: {days}}}]")]
    plan = solve(hop(), [*changes, launcher("dear", cost=10)])
    assert {flight.launcher for flight in launches(plan)} == {flown}


@pytest.mark.parametrize("model", ["time-expanded", "static"])
@pytest.mark.parametrize(
    ("c3", "count"), [(-1.1, math.inf), (-1, 1), (4, 1), (4.1, 2), (10, 3), (10.1, math.inf)]
)
def test_lift_follows_the_performance_curve_to_its_ends(model, c3, count):
    assert cost(hop(), [*ENERGETIC, f"routes.launch.c3_km2_s2={c3}"], model=model) == count


@pytest.mark.parametrize("model", ["time-expanded", "static"])
def test_a_window_may_have_its_own_launch_energy(model):
    windows = "routes.launch.windows=[{day: 0}, {day: 10, c3_km2_s2: 1.5}]"
    plan = solve(hop(), [*LATER, *ENERGETIC, "routes.launch.c3_km2_s2=9", windows], model=model)
    assert [(f.c3_km2_s2, f.spare_kg) for f in launches(plan)] == [approx((1.5, 500))]


def test_a_capacity_that_names_the_route_is_used_in_place_of_the_curve():
    assert cost(hop(), [*ENERGETIC, "launchers.rocket.capacity_kg={launch: 1100}"]) == 2


def test_launches_cannot_meet_where_there_is_no_rendezvous():
    assert cost(hop(), APART) == 10
    assert cost(hop(), [*APART, "nodes.LEO.rendezvous=true"]) == 2
    assert cost(hop(), APART, model="static") == 2


def test_each_systems_stack_arrives_alone_where_there_is_no_rendezvous():
    other = ["propulsion.+={name: other, isp_s: 102.04081632653, mixture: {fuel: 1}}"]
    other += ["vehicles.barge.propulsion=[other]"]
    assert cost(hop(), PAIRED) == approx(2800)
    assert cost(hop(), [*PAIRED, *other]) == math.inf
    assert cost(hop(), [*PAIRED, *other, "nodes.Moon.rendezvous=true"]) == approx(2800)
