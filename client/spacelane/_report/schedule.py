"""Builds a report's sections on the schedule and the budgets."""

from collections.abc import Iterator

from spacelane._figures.gantt import draw_schedule
from spacelane._report.page import Section
from spacelane._show import history, schedule
from spacelane.v1 import plan_pb2 as pb


def schedule_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on a plan's schedule and budgets, where it has them."""
    if plan.missions or plan.budgets:
        whole = history.missions(plan) if plan.missions else None
        yield Section(
            "schedule", "Schedule", (), draw_schedule(plan), schedule.schedule(plan), whole
        )
    if plan.budgets:
        notes = [
            "Spending is launches, routes, purchases, development and payments, not discounted."
        ]
        table, whole = schedule.budgets(plan), history.budgets(plan)
        yield Section("budgets", "Budgets", notes, table=table, download=whole, is_part=True)
