"""Builds the reports of a Pareto front and of a list of alternative architectures."""

from itertools import pairwise

from spacelane._common.measure_words import amount_in_words, measure_in_words
from spacelane._figures.canvas import Sheet
from spacelane._figures.trades import draw_front
from spacelane._report.page import Page, Section
from spacelane._report.plan_page import assumptions_section
from spacelane._show import phrases, trades
from spacelane._show.changes import changes_table
from spacelane._show.table import Table
from spacelane._study.trade_results import Alternatives, Front
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.scenario_pb2 import Scenario

_MOST_STEPS = 20


def front_figure(front: Front) -> Sheet:
    """Returns the chart of a Pareto front, with the lower bound of any point that is not proven."""
    plans = [plan.message for plan in front.plans]
    first = front.message.of[0]
    # The front's far end minimised the second measure first, so its bound on the first measure
    # holds only at that value of the second.
    bounds = [next(s.bound for s in plan.stages if s.measure == first) for plan in plans]
    return draw_front(front.message, plans[0].scenario if plans else Scenario(), bounds)


def trade_page(result: Front | Alternatives, title: str, subtitle: str) -> Page:
    """Returns the report page of a Pareto front or of a list of alternative architectures."""
    plans = [plan.message for plan in result.plans]
    if not plans:
        return Page(
            title, subtitle, [], [Section("why", "Why there is no plan", [result.message.reason])]
        )
    claim = "Every solve is proven" if isinstance(result, Front) else "Proven to be all"
    whole = [(claim, "yes" if result.complete else "no")]
    verdict, table = result._shown()
    if isinstance(result, Front):
        points = result.message.points
        headline = [("Points", f"{len(plans):,}")]
        for name in result.message.of:
            ends = (
                amount_in_words(name, points[at].measures[name], plans[0].scenario)
                for at in (0, -1)
            )
            headline.append((measure_in_words(name).capitalize(), " to ".join(dict.fromkeys(ends))))
        first = Section(
            "front", "Front", [verdict], front_figure(result), table, trades.points_table(points)
        )
        steps = [(f"From point {n} to {n + 1}", *pair) for n, pair in enumerate(pairwise(plans), 1)]
    else:
        common, points = ", ".join(result.message.common), result.message.alternatives
        headline = [("Architectures", f"{len(plans):,}"), ("Every one needs", common or "nothing")]
        first = Section(
            "alternatives", "Alternatives", [verdict], None, table, trades.points_table(points)
        )
        steps = [(f"From the best to {n}", plans[0], plan) for n, plan in enumerate(plans[1:], 2)]
    if values := [each.net_present_value for each in points if each.HasField("net_present_value")]:
        amounts = dict.fromkeys(phrases.money(plans[0], x) for x in (max(values), min(values)))
        headline.insert(0, ("Net present value", " to ".join(amounts)))
    sections = [
        first,
        *_changes(steps),
        assumptions_section(plans[0], "Assumptions of the first plan"),
    ]
    return Page(title, subtitle, [*headline, *whole], sections)


def trade_tables(result: Front | Alternatives) -> dict[str, Table]:
    """Returns the tables to save for a Pareto front or for alternative architectures, by name."""
    if isinstance(result, Front):
        return {"points": trades.points_table(result.message.points)}
    listed = trades.points_table(result.message.alternatives)
    return {"alternatives": listed, "matrix": trades.uses_table(result.message)}


def _changes(steps: list[tuple[str, Plan, Plan]]) -> list[Section]:
    notes = [f"Only the first {_MOST_STEPS} are shown."] if len(steps) > _MOST_STEPS else []
    parts = [
        Section(f"step-{number}", title, table=changes_table(old, new), is_part=True)
        for number, (title, old, new) in enumerate(steps[:_MOST_STEPS], 1)
    ]
    return [Section("changes", "What changes", notes), *parts] if parts else []
