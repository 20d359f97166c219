"""The audit refuses each kind of falsified plan."""

import math

import pytest

from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import STORAGE_NONE, STORAGE_VEHICLES
from spacelane_service.audit.replay import audit
from spacelane_service.jobs import answers
from support.scenarios import EVERY_CYCLE, TAYLOR, hop, supplied
from support.solving import solve

RICH = [
    *EVERY_CYCLE,
    *TAYLOR,
    *supplied("shield"),
    *supplied("food"),
    *supplied("crew", integer=True, unit_mass_kg=80),
    "vehicles.tug.taylor.max_payload_kg=5000",
    "routes.transfer.aerocapture={shield: shield, mass_fraction: 0.1}",
    "processes.+={name: eat, driver: crew, rate: 1, inputs: {food: 1}}",
    "demands.+={node: Moon, item: crew, amount: 2, day: 110, every_days: 100}",
    "demands.0.day=150",
]


@pytest.fixture(scope="module")
def sound():
    return solve(hop(), RICH, gap=1e-3)


def transfer(plan):
    return next(flight for flight in plan.flights if flight.route == "transfer")


def lunar_stock(plan):
    return next(stock for stock in plan.stocks if stock.node == "Moon" and stock.days)


def scale(amounts, name, factor):
    amounts[name] *= factor


FALSEHOODS = [
    ("design", lambda p: setattr(p.designs[0], "dry_mass_kg", p.designs[0].dry_mass_kg - 1)),
    ("design", lambda p: setattr(p.designs[0], "propellant_kg", 10001)),
    ("design", lambda p: setattr(p.designs[0], "propulsion", "warp")),
    ("design", lambda p: p.designs.pop()),
    ("amounts", lambda p: scale(transfer(p).load, "cargo", -1)),
    ("amounts", lambda p: scale(transfer(p).load, "cargo", math.nan)),
    ("amounts", lambda p: scale(transfer(p).load, "crew", 1.25)),
    ("amounts", lambda p: transfer(p).load.update({"gold": 1})),
    ("timetable", lambda p: setattr(transfer(p), "day", 101)),
    ("timetable", lambda p: setattr(transfer(p), "slot", 0)),
    ("timetable", lambda p: setattr(transfer(p), "route", "shortcut")),
    ("timetable", lambda p: setattr(lunar_stock(p), "days", 1)),
    ("storage", lambda p: setattr(p.scenario.nodes[2], "storage", STORAGE_NONE)),
    ("burn", lambda p: scale(transfer(p).load, "fuel", 0.999)),
    ("burn", lambda p: setattr(transfer(p), "propulsion", "")),
    ("capacity", lambda p: scale(transfer(p).load, "fuel", 1.001)),
    ("capacity", lambda p: setattr(p.designs[0], "payload_kg", 900)),
    ("capacity", lambda p: setattr(p.scenario.nodes[2], "storage", STORAGE_VEHICLES)),
    ("own_tanks", lambda p: transfer(p).vehicles.clear()),
    ("heat_shield", lambda p: scale(transfer(p).load, "shield", 0.99)),
    ("rates", lambda p: scale(transfer(p).load, "food", 0.9)),
    ("balance", lambda p: p.flights.remove(p.flights[0])),
    ("balance", lambda p: p.stocks.remove(lunar_stock(p))),
    ("balance", lambda p: setattr(p.scenario.demands[0], "amount", 1000.1)),
    ("balance", lambda p: setattr(p.scenario.supplies[2], "amount", 0)),
    ("route_limit", lambda p: setattr(p.scenario.routes[1], "max_mass_kg", 2000)),
    ("figures", lambda p: setattr(p, "imleo_kg", p.imleo_kg - 1)),
    ("figures", lambda p: setattr(p.imleo, "per_cycle_kg", 1)),
    ("figures", lambda p: setattr(transfer(p), "repeats", 4)),
    ("figures", lambda p: scale(transfer(p).burn_kg, "fuel", 0.5)),
    ("figures", lambda p: scale(p.processes[0].used_kg, "food", 0.5)),
    ("figures", lambda p: setattr(p.charges[0], "amount", p.charges[0].amount * 1.001)),
    ("figures", lambda p: setattr(p.charges[0], "day", p.charges[0].day + 1)),
    ("figures", lambda p: setattr(p.charges[0], "kind", "launches")),
    ("figures", lambda p: setattr(p.charges[-1], "repeats", 4)),
    ("figures", lambda p: p.ClearField("charges")),
    ("figures", lambda p: setattr(p.deliveries[0], "amount", 1)),
    ("figures", lambda p: setattr(p.deliveries[0], "node", "LEO")),
    ("figures", lambda p: p.deliveries.pop()),
    ("claims", lambda p: setattr(p, "bound", p.objective * 1.01)),
    ("claims", lambda p: p.MergeFrom(pb.Plan(bound=p.objective / 2, gap=0.5))),
]


@pytest.mark.parametrize(("rule", "falsify"), FALSEHOODS)
def test_a_falsified_plan_is_refused(sound, rule, falsify):
    plan = pb.Plan()
    plan.CopyFrom(sound)
    assert audit(plan) == []
    falsify(plan)
    assert rule in {violation.rule for violation in audit(plan)}


def test_a_violation_has_its_place_and_size():
    plan = solve(hop())
    plan.scenario.demands[0].amount = 1250
    violation, _ = audit(plan)  # The other is of its deliveries.
    assert (violation.place, violation.excess) == ("Moon, day 10, slot 0", pytest.approx(250))


def test_a_cycle_that_eats_its_stock_fails_in_the_second_cycle():
    plan = solve(hop(), [*EVERY_CYCLE, "routes.transfer.windows.0.day=50"])
    plan.flights.remove(next(f for f in plan.flights if (f.route, f.day) == ("transfer", 150)))
    assert any(violation.rule == "balance" for violation in audit(plan))


@pytest.mark.parametrize(
    ("model", "rule"), [("static", "fleet_limit"), ("fully-periodic", "boundary_fleet")]
)
def test_a_bound_is_audited_on_its_own_network(model, rule):
    plan = solve(hop(), [*EVERY_CYCLE, "routes.transfer.flight_days=110"], model=model)
    transfer(plan).vehicles["tug"] = 1000
    plan.flyable = True
    assert {rule, "claims"} <= {violation.rule for violation in audit(plan)}


def test_a_plan_that_fails_is_never_an_answer(monkeypatch):
    write_plan = answers.write_plan

    def short_of_fuel(*arguments):
        plan = write_plan(*arguments)
        scale(transfer(plan).load, "fuel", 0.9)
        return plan

    monkeypatch.setattr(answers, "write_plan", short_of_fuel)
    plan = solve(hop())
    assert (plan.status, len(plan.flights)) == (pb.STATUS_NO_PLAN_FOUND, 0)
    assert "withheld, as it breaks burn" in plan.warnings[0].description
