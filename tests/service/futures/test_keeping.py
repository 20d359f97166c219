"""Replanning, with an earlier plan's hardware or its past kept."""

import pytest
from pytest import approx

from spacelane import Plan
from spacelane._sdk.keeping import keep_of
from spacelane.v1 import plan_pb2 as pb
from support.campaigns import real_campaign
from support.launch_rules import TURNAROUND
from support.scenarios import EVERY_CYCLE, MONEY, TAYLOR, crewed, hop, launcher
from support.seeds import seeds
from support.solving import solve


def replanned(before, changes, until=None, scenario=None, **options):
    old = solve(scenario or hop(), before, gap=1e-3)
    keep = keep_of(Plan(old), old.scenario, True, until)
    model = None if until is None else "time-expanded"
    return old, solve(old.scenario, changes, old, keep=keep, model=model, **options)


def test_the_hardware_stays_as_it_was_built():
    old, new = replanned(TAYLOR, ["demands.0.amount=1500", "propulsion.engine.isp_s=110"])
    assert (new.designs, new.keep.designs) == (old.designs, old.designs)
    assert (new.format_version, dict(new.flights[-1].vehicles)) == (2, {"tug": 2})


def test_the_past_is_kept_and_the_cost_is_still_the_whole_campaigns():
    # Two flights have left with 1,000 kg each. The other three deliveries can now share one.
    _, new = replanned(EVERY_CYCLE, ["demands.0.amount=800"], until=201)
    assert [f.mass_kg for f in new.flights if f.route == "transfer"] == approx([2200, 2200, 4200])
    assert (new.status, new.objective, new.bound) == (
        pb.STATUS_OPTIMAL,
        approx(8600),
        approx(8600, rel=1e-5),
    )


def test_what_was_bought_stays_bought():
    before = [*MONEY, "nodes.Earth.storage=unlimited", "supplies.0.day=0", "supplies.0.cost=1"]
    before += [
        "routes.launch.windows=[{day: 5}]",
        "routes.transfer.windows.0.day=5",
        "demands.0.day=15",
    ]
    assert replanned(before, ["demands.0.amount=10"], until=1)[1].objective == approx(1000)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("routes.transfer.delta_v_km_s=0.8", "flight transfer, day 100, slot 1 breaks burn"),
        (
            "launchers.0.capacity_kg.launch=2000",
            "flight launch by rocket, day 100, slot 0 breaks lift",
        ),
        ("routes.transfer.windows.0.day=1", "does not leave on that day"),
        (
            "supplies.1={node: Earth, item: fuel, amount: 1000, every_days: 100}",
            "flight launch, day 100, leaves with 100 kg of fuel more",
        ),
        ("demands.0.amount=1001", "cargo at Moon on day 110 cannot be met: it is short by 1 kg"),
    ],
)
def test_a_past_that_the_change_makes_impossible_is_infeasible_with_the_reason(change, words):
    _, new = replanned([*EVERY_CYCLE, launcher()], [change], until=101, diagnose=True)
    assert new.status == pb.STATUS_INFEASIBLE
    assert words in new.diagnosis.summary


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ("routes.transfer.delta_v_km_s=0.8", "Keep it until an earlier day"),
        ("demands.0.amount=1001", "keep less"),
    ],
)
def test_a_past_that_stands_in_the_way_comes_with_its_remedy(change, remedy):
    _, new = replanned(EVERY_CYCLE, [change], until=101, diagnose=True)
    assert remedy in str(Plan(new))
    assert "No single cure" not in str(Plan(new))


def test_crew_who_have_left_run_out_of_food_and_none_is_stranded_as_a_cure():
    before = [
        *crewed(2),
        "commodities.+={name: food}",
        "supplies.+={node: Earth, item: food, amount: 999}",
    ]
    before += ["processes.+={name: meals, driver: crew, rate: 1, inputs: {food: 1}}"]
    before += ["demands.0.stay_days=5"]
    _, new = replanned(before, ["processes.meals.rate=1.2"], until=1, diagnose=True)
    assert "too little food for meals" in new.diagnosis.summary
    assert pb.CURE_KIND_DEMAND not in [cure.kind for cure in new.diagnosis.cures]


@pytest.mark.parametrize("seed", seeds(range(6), (0, 1)))
def test_with_no_change_keeping_any_past_costs_no_more(seed):
    scenario = real_campaign(seed, sized=seed == 2)
    until = scenario["calendar"]["setup_days"] + seed * 3
    old, new = replanned([], [], until, scenario, gap=0.05)
    assert new.audited
    assert new.objective <= old.objective * (1 + 1e-6)


def test_a_turnaround_that_removes_the_day_of_a_kept_launch_is_named():
    old = solve(hop(), TURNAROUND)
    keep, change = keep_of(Plan(old), old.scenario, True, 15), ["launchers.0.turnaround_days=4"]
    new = solve(old.scenario, change, old, keep=keep, model="time-expanded", diagnose=True)
    assert "day 10, which is no longer an event day" in new.diagnosis.summary
