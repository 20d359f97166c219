"""Turns solutions into whole plans, and lets none out that has not passed the audit."""

from spacelane._common.claims import conclude
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.replay import audit
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.plan.warnings import plan_warnings
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import Program
from spacelane_service.program.part import Part
from spacelane_service.search.conditioning import widest_spread
from spacelane_service.search.polish import Solution
from spacelane_service.search.tidy_loads import tidy_loads


class AuditError(ArithmeticError):
    """The solver's own plan breaks a rule."""


def audited_plan(blank: pb.Plan, program: Program, solution: Solution) -> pb.Plan:
    values = tidy_loads(program, solution)
    return audited(write_plan(blank, program.parts[0], solution.designs, values), program.parts[0])


def audited(plan: pb.Plan, part: Part) -> pb.Plan:
    conclude(plan, pb.TERMINATION_UNSPECIFIED)
    if broken := audit(plan):
        first = broken[0]
        raise AuditError(f"it breaks {first.rule} at {first.place}: {first.description}")
    plan.audited = True
    plan.warnings.extend(plan_warnings(plan, part.problem.network))
    return plan


def require_sound(plan: pb.Plan, or_else: str) -> None:
    """Of a plan that a caller sends."""
    if broken := audit(plan):
        text = f"It fails the audit at {broken[0].place}, {or_else}. Solve it again."
        raise InvalidRequestError([("plan", text)])


def precision_warning(program: Program) -> pb.Fault:
    smallest, largest = widest_spread(program)
    return pb.Fault(
        description=f"The solvers could not confirm more. The figures {smallest.words} and "
        f"{largest.words} are {largest.size / smallest.size:.2g} times apart, which can be too far "
        "for their tolerances. Bring them closer, or leave out what is negligible."
    )
