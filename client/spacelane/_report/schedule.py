"""Builds a report's sections on the schedule and the budgets."""

from collections.abc import Iterator

from spacelane._figures.gantt import draw_schedule
from spacelane._report.page import Section
from spacelane._show import history, schedule
from spacelane._show.phrases import in_own_money
from spacelane.v1 import plan_pb2 as pb


def schedule_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on a plan's schedule and budgets, where it has them."""
    orders, outages = schedule.orders(plan), schedule.outages(plan)
    if plan.missions or plan.budgets or orders.rows or outages.rows:
        whole = history.missions(plan) if plan.missions else None
        yield Section(
            "schedule", "Schedule", (), draw_schedule(plan), schedule.schedule(plan), whole
        )
    for key, table in (("orders", orders), ("outages", outages)):
        if table.rows:
            yield Section(key, key.capitalize(), table=table, is_part=True)
    if plan.budgets:
        kinds = "launches, routes, purchases, development and payments"
        notes = [f"Spending is {kinds}, not discounted{in_own_money(plan)}."]
        table, whole = schedule.budgets(plan), history.budgets(plan)
        yield Section("budgets", "Budgets", notes, table=table, download=whole, is_part=True)
