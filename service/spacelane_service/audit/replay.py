"""Runs all the audit's checks on a plan, in order."""

from spacelane.v1.plan_pb2 import Flight, Plan, Stock
from spacelane.v1.solver_pb2 import Violation
from spacelane_service.audit import (
    arcs,
    criteria,
    figures,
    launches,
    lots,
    missions,
    money,
    recovery,
    stays,
    ties,
)
from spacelane_service.audit.accounts import check_accounts
from spacelane_service.audit.balance import balance
from spacelane_service.audit.designs import check_designs
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.form import check_form
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.stacks import check_stack
from spacelane_service.audit.timetable import Timetable


def audit(plan: Plan, other_future: Plan | None = None, known_day: int = 0) -> list[Violation]:
    """Returns every violation of a rule that replaying a plan finds.

    The plan's scenario must be valid, and its options must name the model. If `other_future` is
    given, the two plans must also agree before `known_day`.
    """
    findings = Findings()
    if not (physics := _physics(plan, findings, is_whole=True)):
        return findings.violations
    times = physics.times
    check_designs(plan, findings)
    flights = _fly(plan, physics, findings)
    stocks = [(stock, physics.wait(stock)) for stock in plan.stocks]
    for stock, true in stocks:
        check_stack(stock, true, physics, findings)
    stacks: list[Flight | Stock] = [*plan.flights, *plan.stocks]
    for stack in stacks:
        lots.life(stack, physics, findings)
    balance(plan, flights, stocks, physics, findings)
    stays.stay(plan, stocks, times, findings)
    missions.order(plan, times, findings)
    arcs.fleet_limit(plan, times, findings)
    arcs.boundary_fleet(plan, times, findings)
    criteria.without(plan, findings)
    ties.keep(plan, times, findings)
    recovery.check_recovery(plan, times, findings)
    if other_future:
        ties.agreement(plan, other_future, known_day, findings)
    check_accounts(plan, flights, physics, findings)
    figures.check_stack_figures(flights, stocks, physics, findings)
    figures.check_launch_figures(plan, flights, physics.unit_mass_kg, times, findings)
    figures.check_process_figures(plan, flights, stocks, times, findings)
    figures.check_claims(plan, times, findings)
    return findings.violations


def audit_flights(plan: Plan) -> list[Violation]:
    """Returns the violations in a plan's flights alone, whatever its stocks and trades are."""
    findings = Findings()
    if physics := _physics(plan, findings, is_whole=False):
        _fly(plan, physics, findings)
    return [found for found in findings.violations if found.rule not in ("figures", "design")]


def _physics(plan: Plan, findings: Findings, is_whole: bool) -> Physics | None:
    """Checks a plan's form and timing, and returns a Physics with which to replay the plan.

    It returns None if the plan is too malformed to be replayed. With `is_whole`, it checks mission
    starts, purchases and shortfalls too.
    """
    check_form(plan, findings)
    if findings.violations:
        return None
    times = Timetable(plan.scenario, plan.options.model, plan.missions, plan.keep)
    arcs.check_times(plan, times, findings)
    if is_whole:
        missions.start(plan, times, findings)
        money.check_trades(plan, times, findings)
        recovery.check_shortages(plan, times, findings)
    return (
        None
        if any(each.rule != "figures" for each in findings.violations)
        else Physics(plan, times)
    )


def _fly(plan: Plan, physics: Physics, findings: Findings) -> figures.Flown:
    flights = [(flight, physics.fly(flight)) for flight in plan.flights]
    for flight, true in flights:
        check_stack(flight, true, physics, findings)
        launches.lift(flight, true, physics, findings)
    launches.launch_rate(plan.flights, physics.times, findings)
    arcs.route_limit(flights, physics.times, findings)
    arcs.rendezvous(flights, physics, findings)
    return flights
