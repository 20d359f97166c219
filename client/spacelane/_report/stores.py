"""Builds a report's sections on depots, on stocks and on what is abandoned."""

from collections.abc import Iterator

from spacelane._common.dates import date_of
from spacelane._common.words import figure
from spacelane._figures.curves import draw_stocks
from spacelane._figures.depots import draw_depots
from spacelane._history.roles import counted_items
from spacelane._history.stores import Store, stores
from spacelane._report.page import Section
from spacelane._show import tables
from spacelane._show.history import abandoned_table
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb


def depot_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on how full a plan's depots are, and on all of its stocks."""
    if found := stores(plan):
        notes = ["A capacity is checked at the start of each wait."]
        columns = ("node", "limit", "fullest on day", "stock", "capacity", "full")
        table = Table(columns, list(map(_fullest, found)), "<<>>>>")
        yield Section("depots", "Depots", notes, draw_depots(plan), table)
    yield Section(
        "stocks",
        "All stocks" if found else "Stocks",
        [] if found or not plan.flyable else ["No depot's stock has a limit in this plan."],
        draw_stocks(plan),
        download=tables.stocks(plan),
        is_part=bool(found),
    )


def _fullest(store: Store) -> tuple[str, ...]:
    """Returns a table row that gives a depot's stock and capacity on the day when it is fullest."""
    level = max(store.levels, key=lambda each: round(each.amount / (each.capacity or 1), 6))
    amounts = (figure(x) + (" kg" if store.is_kg else "") for x in (level.amount, level.capacity))
    share = f"{level.amount / level.capacity:.0%}" if level.capacity else "-"
    return store.node, store.name, f"{level.day:,}", *amounts, share


def abandoned_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's section on the items that a plan abandons, if the plan can be flown."""
    if not plan.flyable:
        return
    whole, counted = abandoned_table(plan), counted_items(plan.scenario)

    def when(day: int) -> str:
        return date_of(plan.scenario.calendar, day) or f"day {day:,}"

    rows = [
        (
            left["node"],
            left["item"],
            f"{left['amount']:,.0f}" if left["item"] in counted else "",
            figure(left["mass_kg"]),
            " to ".join(map(when, sorted({left["first_day"], left["last_day"]}))),
        )
        for left in whole.records()
    ]
    total_kg = sum(left["mass_kg"] for left in whole.records())
    words = (
        f"{figure(total_kg)} kg in the whole campaign is neither delivered nor used again. "
        "That includes hardware which has done its work, but not what has landed at home."
    )
    table = Table(("node", "item", "number", "mass kg", "when"), rows, "<<>><")
    notes = [words if rows else "Nothing is abandoned."]
    yield Section("abandoned", "Abandoned", notes, table=table, download=whole if rows else None)
