"""The audit, from start to end."""

from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.solver_pb2 import Violation
from spacelane_service.audit import figures, schedule
from spacelane_service.audit.designs import check_designs
from spacelane_service.audit.findings import Findings
from spacelane_service.audit.form import check_form
from spacelane_service.audit.ledger import check_balance
from spacelane_service.audit.stacks import Physics
from spacelane_service.audit.timetable import Timetable


def audit(plan: Plan) -> list[Violation]:
    """Each rule that a plan breaks. Its scenario must be valid, and its model stated."""
    findings = Findings(plan.scenario)
    check_form(plan, findings)
    if findings.violations:
        return findings.violations
    times = Timetable(plan.scenario, plan.options.model)
    schedule.check_times(plan, times, findings)
    if findings.violations:
        return findings.violations

    check_designs(plan, findings)
    physics = Physics(plan, findings)
    flights = [(f, physics.fly(f, times.routes[f.route])) for f in plan.flights]
    stocks = [(s, physics.wait(s, times.storage[s.node])) for s in plan.stocks]
    check_balance(flights, stocks, times, findings)
    schedule.check_route_limits(flights, times, findings)
    schedule.check_fleet_limits(plan, times, findings)
    figures.check_stack_figures(flights, stocks, times, findings)
    figures.check_launch_figures(plan, flights, physics.unit_mass_kg, times, findings)
    figures.check_process_figures(plan, flights, stocks, times, findings)
    figures.check_claims(plan, times, findings)
    return findings.violations
