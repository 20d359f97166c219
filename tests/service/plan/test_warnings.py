"""A plan says where it leans on what the model cannot see."""

import pytest

from support.scenarios import EVERY_CYCLE, HALF, crewed, hop
from support.solving import solve

SEATS = "capacities.+={name: seats, used_by: {crew: 1}, provided_by: {tug: 2}}"
STAY = [*crewed(2), "demands.0.stay_days=5"]
FETCHED = "demands.+={node: Moon, item: crew, amount: 2, day: 15}"


def warnings_of(changes, **options):
    return {
        warning.field: warning.description for warning in solve(hop(), changes, **options).warnings
    }


def test_crew_who_are_abandoned():
    assert "2 crew are abandoned at Moon on day 15" in warnings_of(STAY)["commodities.crew"]
    assert "commodities.crew" not in warnings_of([*STAY, FETCHED])


@pytest.mark.parametrize("seats", [[], [SEATS]])
def test_crew_who_wait_with_no_seat(seats):
    assert (
        "for 5 days from day 10 with no seat" in warnings_of([*STAY, FETCHED, *seats])["nodes.Moon"]
    )
    assert not warnings_of([*STAY, FETCHED, SEATS, "capacities.0.also_at=[Moon]"])


@pytest.mark.parametrize(
    ("days", "words"), [(300, "would take 6 such vehicles"), (51, "take 2 such"), (50, None)]
)
def test_a_vehicle_that_leaves_again_before_it_could_be_back(days, words):
    changes = [*EVERY_CYCLE[:1], "clusters.near.nodes=[Earth, LEO, Moon]", "supplies.2.amount=1"]
    changes += ["routes.transfer.windows=[]", f"routes.transfer.flight_days={days}"]
    changes += [f"routes.+={{name: back, origin: Moon, destination: LEO, delta_v_km_s: {HALF}}}"]
    changes += [f"routes.back.flight_days={days}", "demands.0.day=100", "demands.0.every_days=100"]
    found = warnings_of(changes)
    assert words in found["vehicles.tug"] if words else "vehicles.tug" not in found


def test_what_the_last_cycle_does_for_one_that_never_comes():
    late = [*EVERY_CYCLE, "routes.transfer.windows.0.day=95", "nodes.Earth.storage=unlimited"]
    assert "2,200 kg on 1 flight" in warnings_of(late)["calendar.cycles"]
    assert (
        "1,000 kg in stock"
        in warnings_of([*late, "routes.transfer.windows.0.day=50"])["calendar.cycles"]
    )
    assert not warnings_of(late, model="time-expanded")
    assert not warnings_of(EVERY_CYCLE)


def test_propellant_that_is_pumped_from_one_vehicle_to_another():
    tanker = "{name: tanker, propulsion: [engine], fixed: {dry_mass_kg: 50, propellant_kg: 5000}}"
    changes, lift = ["nodes.LEO.storage=vehicles"], "capacity_kg: {launch: 5000}, max_launches: 1"
    changes += [f"launchers.+={{name: big, {lift}, carries: [tug, cargo]}}"]
    changes += [f"launchers.+={{name: wet, {lift}, carries: [tanker, fuel]}}"]
    changes += [f"vehicles.+={tanker}", "vehicles.tanker.only_on=[launch]"]
    changes += ["supplies.+={node: Earth, item: tanker, amount: 1}"]
    assert "1,100 kg of fuel is pumped into tug" in warnings_of(changes)["nodes.LEO.storage"]
    assert not warnings_of([*changes, "launchers.big.carries.+=fuel"])
    assert "nodes.LEO.storage" in warnings_of([*changes, "nodes.LEO.storage=unlimited"])
    bare = ["nodes.LEO.storage=unlimited", "launchers.wet.carries=[fuel]"]
    assert not warnings_of([*changes, *bare])


def test_an_engine_that_burns_what_another_vehicle_of_its_stack_brought():
    weak = "propulsion.+={name: weak, isp_s: 50, mixture: {fuel: 1}}"
    ship = "{name: ship, propulsion: [weak], fixed: {dry_mass_kg: 50, propellant_kg: 5000}}"
    changes, lift = [weak, f"vehicles.+={ship}"], "capacity_kg: {launch: 5000}, max_launches: 1"
    changes += [f"launchers.+={{name: big, {lift}, carries: [tug, cargo]}}"]
    changes += [f"launchers.+={{name: wet, {lift}, carries: [ship, fuel]}}"]
    changes += ["supplies.+={node: Earth, item: ship, amount: 1}", "nodes.LEO.storage=none"]
    changes += ["demands.+={node: Moon, item: ship, amount: 1, day: 10}"]
    assert "1,150 kg of fuel is pumped into tug 1 here" in warnings_of(changes)["nodes.LEO.storage"]


def test_a_vehicle_brings_its_own_propellant_where_that_costs_no_more():
    ship = "{name: ship, propulsion: [engine], fixed: {dry_mass_kg: 50, propellant_kg: 5000}}"
    back = f"origin: Moon, destination: LEO, delta_v_km_s: {HALF}, flight_days: 10"
    changes = [f"vehicles.+={ship}", f"routes.+={{name: back, {back}, windows: [{{day: 50}}]}}"]
    changes += ["vehicles.ship.never_on=[back]", "routes.transfer.windows.+={day: 30}"]
    changes += ["supplies.+={node: Earth, item: ship, amount: 1, day: 30}"]
    changes += ["demands.+={node: Moon, item: ship, amount: 1, day: 40}"]
    changes += ["supplies.+={node: Moon, item: cargo, amount: 7, day: 50}", "supplies.0.day=0"]
    changes += ["supplies.0.unlimited=false", "supplies.0.amount=1000"]
    changes += ["demands.+={node: LEO, item: cargo, amount: 7, day: 60}", "supplies.2.amount=1"]
    plan = solve(hop(), changes)
    left_kg = [f.arriving.get("fuel", 0) for f in plan.flights if f.route == "transfer"]
    assert (left_kg, list(plan.warnings)) == (pytest.approx([107, 0]), [])
