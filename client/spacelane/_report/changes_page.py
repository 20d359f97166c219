"""Builds the report that sets a new plan beside an old one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from spacelane._common.words import figure
from spacelane._report.page import Page, Section
from spacelane._show import phrases, side_by_side
from spacelane._show.recovery import story
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

_MOST_ROWS, _MOST_CHARACTERS = 300, 300
_LEADING = ("Net present value", "Cost", "Launch mass", "Launches")


def changes_tables(old: pb.Plan, new: pb.Plan) -> dict[str, Table]:
    """Returns the tables of what differs between two plans, by name."""
    tables = {"changed_inputs": side_by_side.inputs, "changed_figures": side_by_side.figures}
    if old.HasField("objective") and new.HasField("objective"):
        tables["changed_spending"] = side_by_side.spending
        tables["changed_schedule"] = side_by_side.schedule
        tables["changed_flights"] = side_by_side.flights
    return {name: make(old, new) for name, make in tables.items()}


def changes_page(old: pb.Plan, new: pb.Plan) -> Page:
    """Returns the report page of what differs between two plans, both of which are sound."""
    tables = changes_tables(old, new)
    inputs, figures = tables["changed_inputs"], tables["changed_figures"]
    shown = [[_cut(cell) for cell in row] for row in inputs.rows]
    same = [] if shown else ["The two plans have the same scenario and options."]
    results = [f"The {age} plan: {_result(plan)}" for age, plan in (("old", old), ("new", new))]
    sections = [
        *[Section("recovery", "Recovery", table=story(new))] * new.HasField("recovery"),
        _section("inputs", "Inputs that differ", same, inputs, shown, "<<<"),
        Section("figures", "Headline figures", results, table=_amounts(figures), download=figures),
        *(_of_both(old, new, tables) if "changed_flights" in tables else ()),
    ]
    headline = [
        (str(name), f"{was} \u2192 {now}")
        for name, was, now, _ in _amounts(figures).rows
        if name in _LEADING
    ]
    statuses = " \u2192 ".join(phrases.status_name(plan) for plan in (old, new))
    names = " against ".join(dict.fromkeys(p.scenario.name or "Campaign" for p in (new, old)))
    return Page(
        names,
        "What changed from the old plan to the new.",
        [*headline, ("Status", statuses)],
        sections,
    )


def _of_both(old: pb.Plan, new: pb.Plan, tables: dict[str, Table]) -> Iterator[Section]:
    """Yields the sections on spending, schedule and flights, for which both results need a plan."""
    if (spent := tables["changed_spending"]).rows:
        notes = ["These sums are not discounted."]
        yield Section("spending", "Spending by kind", notes, table=_amounts(spent), download=spent)
    if (starts := tables["changed_schedule"]).rows:
        rows = [[*row[:3], f"{row[3]:+,}" if row[3] else ""] for row in starts.rows]
        yield _section("schedule", "Schedule", [], starts, rows, "<<<>")
    flights = tables["changed_flights"]
    counts = Counter(row[2] for row in flights.rows)
    summary = ", ".join(f"{count:,} {what}" for what, count in sorted(counts.items()))
    notes = [f"Flights: {summary}." if counts else "The two plans have the same flights."]
    if side_by_side.start_shift_days(old, new):
        notes.append("The calendars start on different dates. Flights are matched by day number.")
    if counts:
        notes.append("Equally good plans can differ, so not every change is due to the inputs.")
    yield _section("flights", "Flights", notes, flights, list(flights.rows), "><<<<")


def _section(
    key: str,
    title: str,
    notes: list[str],
    whole: Table,
    rows: Sequence[Sequence[object]],
    alignments: str,
) -> Section:
    cut = [f"These are the first {_MOST_ROWS} rows. The CSV file has all."] * bool(
        rows[_MOST_ROWS:]
    )
    table = Table([name.replace("_", " ") for name in whole.columns], rows[:_MOST_ROWS], alignments)
    return Section(key, title, notes + cut, table=table, download=whole if rows else None)


def _result(plan: pb.Plan) -> str:
    caveat = phrases.caveat(plan) if plan.HasField("objective") else ""
    return f"{plan.diagnosis.summary or phrases.proof(plan)} {caveat}".strip()


def _amounts(table: Table) -> Table:
    """Returns a table of old and new amounts as text for people, each with its unit."""

    def words(amount: Any, unit: object) -> str:
        return "-" if amount is None else f"{figure(amount)} {unit}".rstrip().replace(" %", "%")

    def change(by: Any, was: Any, unit: object) -> str:
        if by is None or abs(by) <= 1e-7 * abs(was):
            return "" if by is None else "none"
        return ("+" if by > 0 else "") + words(by, "points" if unit == "%" else unit)

    rows = [
        (name, words(was, old_unit), words(now, unit), change(by, was, unit))
        for name, was, old_unit, now, unit, by in table.rows
    ]
    return Table(("", "old", "new", "change"), rows, "<>>>")


def _cut(cell: object) -> str:
    text = "not given" if cell is None else str(cell)
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}\u2026"
