"""Turns a solver's solutions into complete plans, and lets out only those that pass the audit."""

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
    """Says that a plan which the solver itself found breaks a rule of the audit."""


def audited_plan(blank: pb.Plan, program: Program, solution: Solution) -> pb.Plan:
    """Returns the plan for a solver's solution, or raises AuditError if it breaks a rule.

    `blank` is a plan with the scenario and options, but no results yet.
    """
    values = tidy_loads(program, solution)
    return audited(write_plan(blank, program.parts[0], solution.designs, values), program.parts[0])


def audited(plan: pb.Plan, part: Part) -> pb.Plan:
    """Returns a plan with its status set and its warnings added, once it has passed the audit.

    The plan is changed in place. If it breaks a rule, AuditError is raised.
    """
    conclude(plan, pb.TERMINATION_UNSPECIFIED)
    if broken := audit(plan):
        first = broken[0]
        raise AuditError(f"it breaks {first.rule} at {first.place}: {first.description}")
    plan.audited = True
    plan.warnings.extend(plan_warnings(plan, part.problem.network))
    return plan


def require_sound(plan: pb.Plan, or_else: str, path: str = "plan") -> None:
    """Raises InvalidRequestError if a plan that a caller sent fails the audit.

    `or_else` is the clause of the message that gives the consequence: "so it has no history".
    """
    if broken := audit(plan):
        text = f"It fails the audit at {broken[0].place}, {or_else}. Solve it again."
        raise InvalidRequestError([(path, text)])


def precision_warning(program: Program) -> pb.Fault:
    """Returns a warning that inputs of very different sizes may have prevented a tighter proof."""
    smallest, largest = widest_spread(program)
    return pb.Fault(
        description=f"The solvers could not confirm more. The figures {smallest.words} and "
        f"{largest.words} are {largest.size / smallest.size:.2g} times apart, which can be too far "
        "for their tolerances. Bring them closer, or leave out what is negligible."
    )
