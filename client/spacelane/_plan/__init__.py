"""The results of a solve, a hedge and an explanation.

Saved pickles look for Plan and Status in this module, so it must keep those names.
"""

from spacelane._plan.plan import Plan, PlanSource, Status, as_plan

__all__ = ["Plan", "PlanSource", "Status", "as_plan"]
