"""The audit, from start to end."""

from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.solver_pb2 import Violation
from spacelane_service.audit import arcs, figures, launches, money, stays, ties
from spacelane_service.audit.accounts import check_accounts
from spacelane_service.audit.balance import balance
from spacelane_service.audit.designs import check_designs
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.form import check_form
from spacelane_service.audit.physics import Physics
from spacelane_service.audit.stacks import check_stack
from spacelane_service.audit.timetable import Timetable


def audit(plan: Plan, other_future: Plan | None = None, known_day: int = 0) -> list[Violation]:
    """Each rule that a plan breaks. Its scenario must be valid, and its model stated."""
    findings = Findings()
    check_form(plan, findings)
    if findings.violations:
        return findings.violations
    times = Timetable(plan.scenario, plan.options.model)
    arcs.check_times(plan, times, findings)
    money.check_trades(plan, times, findings)
    if any(found.rule != "figures" for found in findings.violations):
        return findings.violations

    check_designs(plan, findings)
    physics = Physics(plan, times)
    flights = [(flight, physics.fly(flight)) for flight in plan.flights]
    stocks = [(stock, physics.wait(stock)) for stock in plan.stocks]
    for flight, true in flights:
        check_stack(flight, true, physics, findings)
        launches.lift(flight, true, physics, findings)
    for stock, true in stocks:
        check_stack(stock, true, physics, findings)
    balance(plan, flights, stocks, times, findings)
    stays.stay(stocks, times, findings)
    launches.launch_rate(plan.flights, times, findings)
    arcs.route_limit(flights, times, findings)
    arcs.fleet_limit(plan, times, findings)
    arcs.boundary_fleet(plan, times, findings)
    ties.keep(plan, times, findings)
    if other_future:
        ties.agreement(plan, other_future, known_day, findings)
    check_accounts(plan, flights, physics, findings)
    figures.check_stack_figures(flights, stocks, physics, findings)
    figures.check_launch_figures(plan, flights, physics.unit_mass_kg, times, findings)
    figures.check_process_figures(plan, flights, stocks, times, findings)
    figures.check_claims(plan, times, findings)
    return findings.violations
