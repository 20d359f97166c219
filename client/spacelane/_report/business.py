"""Builds a report's sections on the business case of a plan with income."""

from collections.abc import Iterator

from spacelane._common.measures import COST
from spacelane._common.words import figure
from spacelane._figures.costs import draw_cash_flow
from spacelane._history.money import has_income
from spacelane._report.page import Section
from spacelane._show import explanation, history, phrases
from spacelane._show.business import business_figures
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.explanation_pb2 import Explanation


def has_mission_values(plan: pb.Plan) -> bool:
    """Returns whether a plan has income and optional missions, and minimises its cost."""
    is_optional = any(each.HasField("skip_cost") for each in plan.scenario.missions)
    return is_optional and has_income(plan) and phrases.minimised(plan)[0] == COST


def business_sections(plan: pb.Plan, values: Explanation | None) -> Iterator[Section]:
    """Yields the sections on a plan's returns, cash flow and optional missions, if it has income.

    `values` has what each optional mission adds, unless no server could work that out.
    """
    if not has_income(plan):
        return
    rate = plan.scenario.economics.discount_rate
    how = f"discounted to day 0 at {100 * rate:g}% a year" if rate else "with no discount"
    value = phrases.money(plan, plan.net_present_value)
    rows = [("Net present value", value, f"This is the income less the spending, {how}.")]
    rows += business_figures(plan)
    if gap := phrases.gap_in_money(plan):
        rows.append(("Gap", gap, "It is proven that no plan costs less by more than this."))
    yield Section("business", "Business case", table=Table((), rows, "<><"))
    if (flow := history.cash_flow(plan)).rows:
        years = [
            [row["year"], *(figure(row[name]) for name in flow.columns[1:])]
            for row in flow.records()[: history.MOST_YEARS]
        ]
        within = f"These are sums by year{phrases.in_own_money(plan)}."
        within += " The peak of cash needed may fall between two points."
        notes = [f"The net present value is {value}. {within}"]
        table = Table(flow.columns, years, "<>>>>")
        yield Section(
            "cash-flow", "Cash flow", notes, draw_cash_flow(plan), table, flow, is_part=True
        )
    if has_mission_values(plan):
        yield _mission_values(values)


def _mission_values(values: Explanation | None) -> Section:
    title = explanation.MISSION_VALUES
    if not (values and values.mission_values):
        notes = ["These values take solves. Make the report with a server of release 0.4 or later."]
        return Section("mission-values", title, notes, is_part=True)
    notes = [
        "Each value comes from solving again without all the repeats of one mission. Missions "
        "share launches and vehicles, so the values do not add up."
    ]
    if values.termination != pb.TERMINATION_PROVEN:
        notes.append("Some solves were cut short. Allow more with --time-limit.")
    table, whole = explanation.mission_values(values), explanation.table(values, "mission_values")
    return Section("mission-values", title, notes, table=table, download=whole, is_part=True)
