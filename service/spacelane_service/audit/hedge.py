"""Checks that the totals of a hedge, which has a plan for each future, follow from its plans."""

import math

from spacelane.v1.hedge_pb2 import Hedge
from spacelane.v1.plan_pb2 import STATUS_OPTIMAL
from spacelane.v1.solver_pb2 import Violation
from spacelane_service.audit.findings import Findings


def audit_totals(hedge: Hedge) -> list[Violation]:
    """Returns the violations in a hedge's expected cost, probabilities and bound.

    It reads only the objective of each future's plan, and does not audit the plans themselves.
    """
    findings = Findings()
    expected = sum(future.probability * future.plan.objective for future in hedge.futures)
    findings.reported("hedge", "the expected cost", hedge.objective, expected)
    if not math.isclose(sum(future.probability for future in hedge.futures), 1, abs_tol=2e-6):
        findings.add("figures", "hedge", "Its probabilities do not add up to 1.")
    gap = 1 - hedge.bound / hedge.objective if hedge.objective else 0
    if not 0 <= gap <= (hedge.options.gap + 1e-12 if hedge.status == STATUS_OPTIMAL else 1):
        findings.add("claims", "hedge", "Its bound does not fit its objective and status.")
    return findings.violations
