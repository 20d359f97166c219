"""Builds a report's sections on the schedule, the budgets and the cash flow."""

from collections.abc import Iterator

from spacelane._common.words import figure
from spacelane._figures.costs import draw_cash_flow
from spacelane._figures.gantt import draw_schedule
from spacelane._history.money import has_income
from spacelane._report.page import Section
from spacelane._show import history, phrases, schedule
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb


def schedule_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on a plan's schedule, budgets and cash flow, where it has them."""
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
    if has_income(plan) and (flow := history.cash_flow(plan)).rows:
        notes = [f"The net present value is {phrases.money(plan, plan.net_present_value)}."]
        rows = [
            [row["year"], *(figure(row[name]) for name in flow.columns[1:])]
            for row in flow.records()[: history.MOST_YEARS]
        ]
        table = Table(flow.columns, rows, "<>>>>")
        yield Section(
            "cash-flow", "Cash flow", notes, draw_cash_flow(plan), table, flow, is_part=True
        )
