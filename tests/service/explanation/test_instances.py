"""Every answer about a plan is about that plan: its options, its limits and what it keeps."""

import math
import random
from dataclasses import replace

import pytest
from pytest import approx

import spacelane
from spacelane._common.entries import path_of, supplies_in
from spacelane._common.overrides import assignment, locate
from spacelane._history.measures import measure_of
from spacelane._sdk.keeping import keep_of
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.backends.interface import Controls
from spacelane_service.backends.scip import solve_scip
from spacelane_service.deadline import NEVER
from spacelane_service.explanation import what_if
from spacelane_service.jobs.answers import audited_plan
from spacelane_service.plan.decisions import holding, pins_of, taken_in
from spacelane_service.program.decisions import Choice
from spacelane_service.search.polish import evaluate
from spacelane_service.solving.instance import Instance
from support.commands import ROOT
from support.scenarios import HALF, ISP_S, rocket
from support.seeds import seeds
from support.solving import cost, explained, request_for, solve

CASES = ROOT / "tests/faults/questions"
LATE = ["missions.m.demands.load.amount=13 t", "missions.m.delay_cost=5"]


def limits_of(plan):
    return {each.field: each.limit for each in explained(plan, margins=True).margins}


def kept(plan, until_day):
    return keep_of(spacelane.Plan(plan), plan.scenario, False, until_day)


def test_a_barred_plant_stays_barred_in_the_margins():
    assert limits_of(solve(CASES / "barred.yaml", without="isru")) == {
        "demands.air.amount": approx(1000, abs=0.01),
        "launchers.small.capacity_kg.launch": approx(900, abs=0.01),
    }


def test_a_limit_holds_in_the_margins_and_is_named():
    plan = solve(CASES / "barred.yaml", without="isru", limits="launch-mass<=950")
    tightest = explained(plan, margins=True).margins[0]
    assert tightest.limit == approx(950, abs=0.01)
    assert tightest.breaks == "too little room under the limit on launch-mass"


def test_a_demand_cannot_grow_once_its_only_flight_has_left():
    no_plant = ["processes=[]"]
    replan = solve(
        CASES / "barred.yaml", no_plant, keep=kept(solve(CASES / "barred.yaml", no_plant), 61)
    )
    assert limits_of(replan)["demands.air.amount"] == approx(900, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "options", "obstacle", "words"),
    [
        ([], {"limits": "spending<=100"}, "limit", "100 M$ on spending forbids it. Otherwise"),
        ([], {"without": "big"}, "without", "it cannot do without big"),
        (["economics.budgets=[{amount: 100}]"], {}, "budget", "come to 110 M$"),
        (
            ["economics.budgets=[{amount: 100}]"],
            {"without": "big"},
            "budget",
            "for it, and it cannot",
        ),
        (["launchers.big.max_launches=0"], {"limits": "spending<=100"}, "flights", "whatever is"),
    ],
)
def test_what_keeps_a_mission_from_starting_first_is_named(changes, options, obstacle, words):
    (reason,) = explained(solve(CASES / "three-launchers.yaml", LATE + changes, **options)).missions
    assert (reason.obstacle, words in reason.description) == (obstacle, True), reason.description


def test_a_kept_past_can_be_what_makes_a_mission_late():
    first = solve(CASES / "three-launchers.yaml", LATE, without="big")
    replan = solve(CASES / "three-launchers.yaml", LATE, keep=kept(first, 1))
    assert explained(replan).missions[0].obstacle == "keep"


def test_every_cure_works_without_what_is_barred():
    scenario, poor = CASES / "three-launchers.yaml", ["economics.budgets=[{amount: 50}]"]
    cures = solve(scenario, poor, without="small", diagnose=True).diagnosis.cures
    assert cures[0].overrides == ["economics.budgets.+={day: 0, amount: 62}"]
    assert all(cost(scenario, [*poor, *c.overrides], without="small") < math.inf for c in cures)


@pytest.mark.parametrize("price", ["0", "0.002 M$/t", "2 M$/t"])
def test_a_small_slope_does_not_hide_a_better_schedule(price):
    (lift, *_) = explained(solve(CASES / "lever.yaml", [f"supplies.0.cost={price}"])).limits
    assert (lift.field, lift.step) == ("launchers.rocket.capacity_kg.launch", 1000)
    assert lift.saving == approx(100, abs=0.1)


def test_savings_that_are_nothing_share_one_line():
    tiny = ["supplies.0.cost=0.002 M$/t", "economics.discount_rate=1e-7"]
    plan = solve(CASES / "three-launchers.yaml", LATE + tiny, limits="spending<=100")
    why = explained(plan)
    idle = [each.field for each in why.limits if not each.saving]
    lines = [
        line for line in str(spacelane.Explanation(why)).splitlines() if "saves nothing" in line
    ]
    assert (len(idle) > 1, len(lines)) == (True, 1)
    assert all(field in lines[0] for field in idle)


@pytest.mark.parametrize(
    ("changes", "marginal_cost"),
    [
        (["supplies.0.cost=0.001"], 0.001),
        (["missions.sale.demands.0.amount=10 t"], 50),  # The sale is given up.
        (["missions.sale.income.fee.amount=90"], 0),  # It is skipped anyway.
    ],
)
def test_a_missions_demand_has_a_marginal_cost(changes, marginal_cost):
    why = explained(solve(CASES / "npv.yaml", changes))
    assert [(d.mission, d.marginal_cost) for d in why.demands] == [("sale", approx(marginal_cost))]
    assert why.demands[0].HasField("marginal_cost")
    assert "missions.sale.demands.0" in str(spacelane.Explanation(why))


def test_a_solve_that_is_cut_short_claims_nothing(monkeypatch):
    plan, real = solve(CASES / "lever.yaml"), what_if.solve
    passed = NEVER.within(0)
    monkeypatch.setattr(
        what_if, "solve", lambda x, _, starts, gap: real(x, passed, starts, gap=gap)
    )
    why = explained(plan)
    assert (why.termination, len(why.limits), len(why.worth)) == (pb.TERMINATION_TIME_LIMIT, 2, 2)
    assert not any(each.HasField("saving") for each in why.limits)
    assert {each.status for each in why.worth} == {pb.STATUS_NO_PLAN_FOUND}


def small_campaign(draw):
    """Cargo to the Moon by either of two tugs, on three launchers, with a plant that makes fuel."""

    def tug(name):
        size = {"dry_mass_kg": draw.randint(100, 400), "propellant_kg": draw.randint(1500, 3000)}
        return {"name": name, "propulsion": ["engine"], "fixed": size}

    def cargo(day):
        return {"node": "Moon", "item": "cargo", "amount": draw.randint(300, 1200), "day": day}

    transfer = {"name": "transfer", "origin": "LEO", "destination": "Moon", "flight_days": 10}
    return {
        "calendar": {"setup_days": 120, "step_days": 30},
        "economics": {"currency": "M$", "discount_rate": draw.choice([0, 0.1])}
        | draw.choice([{}, {"budgets": [{"amount": draw.randint(50, 90), "every_days": 60}]}]),
        "commodities": [{"name": "cargo"}, {"name": "fuel"}, {"name": "plant"}],
        "propulsion": [{"name": "engine", "isp_s": ISP_S, "mixture": {"fuel": 1}}],
        "vehicles": [tug("tug"), tug("barge")],
        "nodes": [{"name": "Earth"}, {"name": "LEO"}, {"name": "Moon"}],
        "clusters": [{"name": "near", "nodes": ["Earth", "LEO"], "sweeps": 1}],
        "routes": [
            {"name": "launch", "origin": "Earth", "destination": "LEO", "launch": True},
            transfer | {"delta_v_km_s": HALF},
        ],
        "launchers": [
            rocket(name, draw.randint(kg, 2 * kg), draw.randint(price, 2 * price), per_days=30)
            for name, kg, price in (("small", 1000, 8), ("mid", 1800, 14), ("big", 3000, 25))
        ],
        "processes": [
            {"name": "isru", "driver": "plant", "nodes": ["LEO"], "can_idle": True}
            | {"rate": draw.uniform(0.05, 0.3), "outputs": {"fuel": 1}}
        ],
        "supplies": [
            {"node": "Earth", "item": "cargo", "unlimited": True},
            {"node": "Earth", "item": "fuel", "unlimited": True, "cost": draw.choice([0, 0.002])},
            {"node": "LEO", "item": "plant", "amount": 100},
            {"node": "Earth", "item": "tug", "amount": 2, "cost": draw.randint(1, 9)},
            {"node": "Earth", "item": "barge", "amount": 2, "cost": draw.randint(1, 9)},
        ],
        "demands": [cargo(draw.choice([10, 40]))],
        "missions": [
            {"name": "m", "day": 30, "by_day": 90, "delay_cost": 0.1, "demands": [cargo(10)]}
            | draw.choice([{}, {"skip_cost": draw.randint(20, 60)}])
        ],
    }


def asked(seed):
    """Returns a scenario, and options that bar, limit and keep at random, and leave it a plan."""
    draw = random.Random(seed)
    while True:
        scenario, options = small_campaign(draw), {}
        if barred := draw.sample(["isru", "barge", "small", "mid"], draw.randint(0, 2)):
            options["without"] = barred
        if not (first := solve(scenario, **options)).HasField("objective"):
            continue
        measures = draw.sample(["launch-mass", "launches", "spending"], draw.randint(0, 2))
        options["limits"] = {
            m: math.ceil(measure_of(first, m) * draw.uniform(1, 1.1)) for m in measures
        }
        return scenario, options | {"keep": draw.choice([None, kept(first, 1), kept(first, 31)])}


def flies(plan, scenario, options, change):
    """Returns whether another solver finds loads for the plan's flights that pass the audit."""
    instance = Instance.of(request_for(scenario, [change], **options))
    pinned = replace(instance.problem, pins=pins_of(instance.campaign, plan.flights))
    vars(instance)["problem"] = pinned
    program, schedule = instance.program, Choice.CARRIER | Choice.START
    held = (each for each in program.decisions[0] if each.choice in schedule)
    milp = holding(program.milp, held, taken_in(plan, program.parts[0]).amounts)
    values = solve_scip(milp, Controls(gap=0.1)).values
    solution = None if values is None else evaluate(program, {}, values)
    return bool(solution and audited_plan(instance.blank_plan(), program, solution))


def value_at(plan, path):
    _, message, field, key = locate(plan.scenario, path)
    return getattr(message, field.name) if key is None else getattr(message, field.name)[key]


@pytest.mark.parametrize("seed", seeds(range(60), quick=[0, 1, 2]))
def test_each_margin_agrees_with_a_fresh_solve(seed):
    scenario, options = asked(seed)
    plan = solve(scenario, **options)
    found = explained(plan, margins=True).margins
    assert all(each.exact for each in found)
    limited = [each for each in found if each.field and each.HasField("limit")]
    assert limited
    for each in limited:
        further = 1.001 if each.kind in ("dry-mass", "delta-v", "demand") else 0.999
        at, past = (assignment(each.field, each.limit * factor) for factor in (1, further))
        assert cost(scenario, [at], **options) < math.inf, each
        assert flies(plan, scenario, options, at), each
        assert not flies(plan, scenario, options, past), each


@pytest.mark.parametrize("seed", seeds(range(60), quick=[0, 1, 2]))
def test_each_saving_worth_and_marginal_cost_agrees_with_a_fresh_solve(seed):
    scenario, options = asked(seed)
    plan = solve(scenario, **options)
    why, noise = explained(plan), 2e-5 * plan.objective

    def more(path, step):
        return cost(scenario, [assignment(path, value_at(plan, path) + step)], **options)

    assert (why.termination, bool(why.worth)) == (pb.TERMINATION_PROVEN, True)
    for lever in (each for each in (*why.limits, *why.sensitivities) if each.field):
        saving = plan.objective - more(lever.field, lever.step)
        if lever.HasField("status"):
            assert saving == approx(lever.saving, abs=noise), lever
        else:  # A slope holds for the step's first part, and a new schedule may save more.
            assert saving >= 0.9 * lever.saving - noise, lever
    for each in why.demands:
        extra = more(f"{path_of(plan.scenario, 'demands', each.mission, each.demand)}.amount", 1)
        stated = each.marginal_cost if each.HasField("marginal_cost") else math.inf
        assert extra == approx(plan.objective + stated, abs=noise + 0.01), each
    for each in why.worth:
        supplies = (at for at, supply in supplies_in(plan.scenario) if supply.item == each.name)
        gone = {
            "process": [f"processes.{each.name}.rate=0"],
            "launcher": [f"launchers.{each.name}.max_launches=0"],
            "vehicle": [f"{at}.amount=0" for at in supplies],
            "depot": [f"nodes.{each.name}.storage=none"],
        }[each.kind]
        stated = each.objective_without if each.HasField("gap") else math.inf
        assert cost(scenario, gone, **options) == approx(stated, abs=noise), each
    for each in why.budgets:
        change = assignment("economics.budgets.+", {"day": each.day, "amount": each.step})
        assert plan.objective - cost(scenario, [change], **options) == approx(
            each.saving, abs=noise
        )


@pytest.mark.parametrize("seed", seeds(range(60), quick=[0, 1, 2]))
def test_each_cure_gives_a_plan_with_the_same_options(seed):
    scenario, options = asked(seed)
    heavy = ["demands.0.amount=20 t"]
    diagnosis = solve(scenario, heavy, diagnose=True, **options).diagnosis
    assert diagnosis.cures
    for cure in diagnosis.cures:
        assert cost(scenario, [*heavy, *cure.overrides], gap=0.1, **options) < math.inf, cure
