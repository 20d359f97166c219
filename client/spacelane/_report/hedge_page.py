"""Builds the report of a hedge, which plans for several possible futures at once."""

from collections.abc import Iterator

from spacelane._figures.futures import draw_futures
from spacelane._figures.timeline import draw_timeline
from spacelane._history.itineraries import ONE_OF_MANY
from spacelane._report.movements import dated
from spacelane._report.page import Page, Section
from spacelane._report.plan_page import assumptions_section, audit_failure
from spacelane._show import hedge as shown
from spacelane._show.lanes import timeline
from spacelane._show.plan_tables import plan_tables
from spacelane._show.table import Table
from spacelane.v1.hedge_pb2 import Hedge
from spacelane.v1.solver_pb2 import Violation

_MOST_TIMELINES = 4


def hedge_page(hedge: Hedge, violations: list[Violation] | None) -> Page:
    """Returns the report page of a hedge, or a page that says why there is none.

    `violations` holds the rules that the audit found broken, and is None if no audit was run.
    """
    headline = dict(shown.headline(hedge))
    if not hedge.HasField("objective"):
        why = Section("why", "Why there is no hedge", [headline.pop("Why")])
        return Page("Hedge", "", list(headline.items()), [why])
    sections = [audit_failure(violations)] if violations else []
    if violations is not None:
        headline = {"Audit": "FAILED"} if violations else headline | {"Audit": "passed"}
    if not violations:
        sections += _sections(hedge)
    scenario = hedge.futures[0].plan.scenario
    title = f"{scenario.name or 'Campaign'}, hedged"
    return Page(title, scenario.description, list(headline.items()), sections)


def hedge_tables(hedge: Hedge) -> dict[str, Table]:
    """Returns a hedge's tables by name: a summary of the futures, and those of each future's plan.

    The name of each table of a future's plan starts with the future's number.
    """
    return {"futures": shown.table(hedge)} | {
        f"{number}-{name}": table
        for number, future in enumerate(hedge.futures, 1)
        if future.HasField("plan")
        for name, table in plan_tables(future.plan).items()
    }


def _sections(hedge: Hedge) -> Iterator[Section]:
    likeliest = sorted(hedge.futures, key=lambda future: -future.probability)
    (title, futures), *others = shown.sections(hedge)
    yield Section("futures", title, (), draw_futures(hedge), futures, shown.table(hedge))
    for number, (title, table) in enumerate(others, 1):
        if table.rows:
            yield Section(f"hedge-{number}", title, table=dated(table))
    lanes = [(future, timeline(future.plan)) for future in likeliest[:_MOST_TIMELINES]]
    if drawn := [(future, each) for future, each in lanes if each.lanes]:
        cut = [f"These are the {len(lanes)} likeliest futures."] if likeliest[len(lanes) :] else []
        yield Section("timelines", "Timelines", [ONE_OF_MANY, *cut])
    for number, (future, each) in enumerate(drawn, 1):
        name = f"timeline-{number}"
        figure = draw_timeline(future.plan, each, name)
        yield Section(name, f"If it is {future.name}", figure=figure, is_part=True)
    yield assumptions_section(likeliest[0].plan, f"Assumptions, if it is {likeliest[0].name}")
