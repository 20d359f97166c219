"""Recoveries: against a separate implementation, and worked out by hand."""

import csv

import pytest
from pytest import approx

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.checks.faults import InvalidRequestError
from support.scenarios import BARGE, EVERY_CYCLE, TAYLOR, hop, launcher
from support.solving import harms, recovered, solve
from support.upsets import DROP, ONE_PAYLOAD, RISK, saved_plan, scenario_of, visit

ROWS = list(csv.DictReader((RISK / "reference.csv").read_text().splitlines()))
ORDERED = [
    "missions.satellite.payments=[]",
    "missions.satellite.supplies.0={node: Earth, item: satellite, amount: 1, day: 100, cost: 50}",
    "missions.satellite.supplies.0.lead_days=100",
    "missions.satellite.demands.0.day=100",
]


def ways(plan):
    return [[(x.way, x.day) for x in each.setbacks] for each in plan.missions]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join(list(row.values())[:4]))
def test_the_reference_recovery_is_met(row):
    lose, news = (int(row[name]) if row[name] else None for name in ("lose", "news_day"))
    name, changes = row["scenario"], row["set"].split()
    plan = recovered(saved_plan(name), changes, lose=lose, news=news, scenario=scenario_of(name))
    assert (plan.status, plan.audited) == (pb.STATUS_OPTIMAL, True)
    known = [float(row[name]) for name in ("overdue", "lost", "overrun")]
    assert harms(plan) == (
        *(approx(x, abs=1e-3) for x in known),
        approx(float(row["cost"]), rel=1e-5),
    )


def test_a_rescue_is_flown_only_because_crew_are_overdue():
    # The mission has no step, so it is given up. The truck flies again on day 60.
    plan = solve(visit())
    rescue = recovered(plan, lose=1)
    assert harms(rescue) == approx((2 * 40, 1, 0, 10 + 2 * 520))
    assert [(x.count, x.day, x.end_day) for x in rescue.recovery.overdue_crew] == [(2, 20, 60)]
    assert harms(recovered(plan, ["commodities.crew.crew=false"], lose=1)) == (0, 1, 0, 530)


def test_crew_are_overdue_though_their_mission_is_put_off():
    plan = solve(visit(), ["missions.visit.step_days=20"])
    late = recovered(plan, lose=1)
    assert (harms(late), ways(late)) == (approx((80, 0, 40, 1050)), [[(pb.WAY_PUT_OFF, 40)]])


def test_a_new_crew_who_stay_at_home_excuse_no_one():
    spare = "supplies.+={node: Earth, item: crew, amount: 2, day: 40}"
    plan = solve(visit(), [spare, "supplies.0.cost=1"])
    assert recovered(plan, ["launchers.truck.stand_down_days=999"], lose=1).recovery.overdue == 160


def test_a_periodic_plan_is_written_out_before_its_flights_are_counted():
    # The second launch is lost with its delivery. The last three deliveries then share a flight.
    plan = recovered(solve(hop(), [*EVERY_CYCLE, launcher()]), lose=2)
    assert harms(plan) == approx((0, 1, 0, 2 * 2200 + 6200))
    assert [(each.day, each.short_by) for each in plan.shortfalls] == [(210, approx(1000))]


def test_what_an_earlier_recovery_left_short_is_not_counted_again():
    first = recovered(solve(hop(), [*EVERY_CYCLE, launcher()]), lose=2)
    second = recovered(first, news=205)
    assert (harms(second), second.recovery.total_lost) == (approx((0, 0, 0, 10600)), approx(1))
    assert second.shortfalls == first.shortfalls


def test_an_order_comes_with_its_supply_if_that_is_put_off():
    plan = recovered(solve(ONE_PAYLOAD, ORDERED), ["launchers.medium.first_day=200"], news=50)
    assert harms(plan) == approx((0, 0, 100, 50 + 100 + 10))
    assert [(x.order_day, x.day, x.cancelled) for x in plan.purchases] == [(0, 200, False)]
    again = recovered(plan, ["launchers.medium.first_day=300"], news=150)
    assert (harms(again), again.recovery.total_overrun) == (approx((0, 0, 100, 170)), 200)
    assert [(x.order_day, x.day) for x in again.purchases] == [(0, 300)]


def test_an_order_is_paid_for_though_its_supply_is_dropped():
    plan = recovered(solve(ONE_PAYLOAD, ORDERED), ["launchers.medium.max_launches=0"], news=50)
    assert (harms(plan), [x.cancelled for x in plan.purchases]) == ((0, 1, 0, 50), [True])


@pytest.mark.parametrize(("life_days", "cost"), [(30, 64), (29, 69)])
def test_a_spare_vehicle_must_still_be_young_enough(life_days, cost):
    changes = [*DROP, "supplies.2.every_days=null", "nodes.Earth.storage=unlimited"]
    changes += [f"vehicles.tug.life={{days: {life_days}}}"]
    changes += ["supplies.+={node: Earth, item: tug, amount: 1, day: 20, cost: 5, lead_days: 15}"]
    assert harms(recovered(solve(hop(), changes), lose=0)) == approx((0, 0, 20, cost))


def test_a_sized_design_is_kept_and_news_of_a_fixed_one_applies():
    plan = solve(hop(), [*DROP, *TAYLOR], gap=1e-4)
    lighter = recovered(plan, ["missions.drop.demands.0.amount=500"], news=0)
    assert lighter.designs == plan.designs
    assert recovered(plan, lose=0).cost.total == approx(2 * plan.objective + 20, rel=1e-6)
    heavier = recovered(solve(hop(), DROP), ["vehicles.tug.fixed.dry_mass_kg=200"], news=0)
    assert heavier.cost.total == approx(24)


@pytest.mark.parametrize(("day", "harm"), [(0, (0, 0, 0, 26 + 20 + 7)), (1, (0, 1, 0, 3))])
def test_nothing_more_is_developed_once_the_campaign_has_begun(day, harm):
    changes = [
        *DROP,
        *BARGE,
        "vehicles.tug.development_cost=3",
        "vehicles.barge.development_cost=7",
    ]
    changes += ["supplies.3.every_days=20"]
    changes += ["launchers.rocket.first_day=20", "missions.drop.by_day=20"]
    plan = recovered(solve(hop(), changes), ["vehicles.tug.never_on=[transfer]"], news=day)
    assert harms(plan) == approx(harm)


def test_income_is_not_earned_twice_by_starting_anew():
    income = "missions.satellite.income=[{amount: 30}, {amount: 400, day: 50}]"
    plan = recovered(solve(ONE_PAYLOAD, [income]), lose=0)
    assert [(each.day, each.amount) for each in plan.income] == [(0, 30), (250, 400)]
    assert (harms(plan), ways(plan)) == (approx((0, 0, 200, 320)), [[(pb.WAY_STARTED_ANEW, 200)]])


def test_a_repeat_that_is_still_to_start_anew_counts_only_its_further_delay():
    first = recovered(solve(ONE_PAYLOAD), lose=0)
    second = recovered(first, ["launchers.medium.outages=[{day: 150, days: 100}]"], news=150)
    assert harms(second) == approx((0, 0, 100, 330))
    assert ways(second) == [[(pb.WAY_STARTED_ANEW, 200), (pb.WAY_STARTED_LATE, 300)]]


def test_a_mission_follows_the_new_start_of_its_leader():
    party = "missions.+={name: party, day: 100, after: [{mission: satellite, min_days: 100}]}"
    plan = recovered(solve(ONE_PAYLOAD, [party]), lose=0)
    assert ([each.day for each in plan.missions], plan.recovery.overrun) == ([200, 300], 400)


def test_the_days_other_launches_go_ahead_but_what_the_loss_feeds_is_planned_afresh():
    plan = solve(hop(), [*DROP, "launchers.rocket.capacity_kg.launch=1200"])
    cargo = next(n for n, each in enumerate(plan.flights) if "cargo" in each.load)
    flown = [
        (each.route, each.lost) for each in recovered(plan, lose=cargo).flights if not each.day
    ]
    assert sorted(flown) == [("launch", False), ("launch", True)]


def test_news_can_make_the_past_impossible():
    plan = recovered(solve(ONE_PAYLOAD), ["launchers.medium.first_day=5"], news=10)
    assert plan.status == pb.STATUS_INFEASIBLE
    assert "its first_day is 5" in plan.diagnosis.summary


@pytest.mark.parametrize(
    ("asked", "changes", "words"),
    [
        ({"lose": 0}, [], "already lost"),
        ({"lose": 2}, [], "has 2 flights"),
        ({"news": 0}, [], "a later upset"),
        ({"news": 500}, [], "out of range"),
        ({"news": 9}, ["missions=[]"], "cannot remove a repeat"),
        ({"news": 9, "model": "static"}, [], "always time-expanded"),
        ({"news": 9, "objective": "launches"}, [], "in that order"),
        ({"news": 9, "limits": "launches<=9"}, [], "no limits"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(asked, changes, words):
    with pytest.raises(InvalidRequestError, match=words):
        recovered(recovered(solve(ONE_PAYLOAD), lose=0), changes, **asked)


def test_the_earlier_plans_bans_hold_and_its_limits_do_not():
    other = "launchers.+={name: other, capacity_kg: {launch: 5 t}, cost: 1, max_launches: 1}"
    plan = solve(ONE_PAYLOAD, [other], without="other", limits="launches<=1")
    assert harms(recovered(plan, lose=0)) == approx((0, 0, 200, 320))


def test_a_standing_supply_cannot_stand_in_for_what_a_mission_has_ordered():
    sat = {"node": "Earth", "item": "sat", "amount": 1}
    due = {"node": "LEO", "item": "sat", "amount": 1, "day": 10}
    scenario = {
        "calendar": {"setup_days": 80, "step_days": 10},
        "economics": {"currency": "M$"},
        "commodities": [{"name": "sat", "integer": True, "unit_mass_kg": 100}],
        "launchers": [{"name": "a", "capacity_kg": {"up": 500}, "cost": 10, "max_launches": 1}],
        "nodes": [{"name": "Earth"}, {"name": "LEO"}],
        "routes": [
            {
                "name": "up",
                "origin": "Earth",
                "destination": "LEO",
                "launch": True,
                "flight_days": 5,
            }
        ],
        "supplies": [sat | {"cost": 9}],
        "missions": [{"name": "m", "supplies": [sat | {"cost": 5}], "demands": [due]}],
    }
    assert harms(recovered(solve(scenario), lose=0)) == approx([0, 0, 10, 30])


def test_rounding_is_not_reported_as_a_shortage():
    monthly = {"day": 0, "every_days": 30}
    food = {"node": "Station", "item": "food", "amount": 1000}
    main = {"name": "main", "capacity_kg": {"up": 3000}, "cost": 100, "stand_down_days": 150}
    plan = solve(
        {
            "calendar": {"setup_days": 360, "step_days": 30},
            "economics": {"currency": "M$"},
            "commodities": [{"name": "food"}],
            "nodes": [{"name": "Earth"}, {"name": "Station"}],
            "routes": [
                {
                    "name": "up",
                    "origin": "Earth",
                    "destination": "Station",
                    "launch": True,
                    "windows": [monthly],
                }
            ],
            "launchers": [main | {"max_launches": 1, "per_days": 30}],
            "supplies": [{"node": "Earth", "item": "food", "unlimited": True}, food],
            "demands": [food | monthly | {"day": 30}],
        }
    )
    short = [x.short_by for n in range(4) for x in recovered(plan, lose=n).shortfalls]
    assert min(short) > 1
