"""Gathers all of a plan's data tables under the names with which they are saved."""

import warnings
from collections.abc import Callable

from spacelane._base.progress import progress_bar
from spacelane._common.measures import HARMS
from spacelane._common.unrolling import horizon_days
from spacelane._history.itineraries import ONE_OF_MANY, itineraries
from spacelane._history.money import cost_of, has_income
from spacelane._history.returns import returns_of
from spacelane._show import phrases, tables
from spacelane._show.assumptions import assumptions
from spacelane._show.history import (
    abandoned_table,
    budgets,
    cash_flow,
    charges,
    costs_by_year,
    deliveries,
    itinerary_table,
    missions,
)
from spacelane._show.recovery import upset_in_brief
from spacelane._show.saving import QUIET_S
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

TABLES: dict[str, Callable[[pb.Plan], Table]] = {
    "summary": lambda plan: _summary(plan, []),
    "designs": tables.designs,
    "manifest": tables.manifest,
    "launches": tables.launches,
    "flights": tables.flights,
    "stocks": tables.stocks,
    "itineraries": lambda plan: itinerary_table(plan, itineraries(plan)),
    "abandoned": abandoned_table,
    "costs": tables.costs,
    "costs_by_year": costs_by_year,
    "purchases": tables.purchases,
    "shortfalls": tables.shortfalls,
    "charges": charges,
    "deliveries": deliveries,
    "missions": missions,
    "budgets": budgets,
    "cash_flow": cash_flow,
}


def plan_tables(plan: pb.Plan, shows_progress: bool = False) -> dict[str, Table]:
    """Returns all the data tables of a plan, by name.

    The tables of missions, budgets and cash flow are left out if the plan has no missions, budgets
    or income respectively.
    """
    days = horizon_days(plan.scenario.calendar)
    with progress_bar("days", days, is_shown=shows_progress, delay_s=QUIET_S) as advance:
        found = itineraries(plan, on_days=advance)
    for cut in found.cuts:
        warnings.warn(cut, stacklevel=3)
    made = {
        "summary": _summary(plan, [ONE_OF_MANY, *found.cuts] if plan.flyable else []),
        "itineraries": itinerary_table(plan, found),
    }
    is_there = {"missions": plan.missions, "budgets": plan.budgets, "cash_flow": plan.income}
    return {n: made.get(n) or make(plan) for n, make in TABLES.items() if is_there.get(n, True)}


def _summary(plan: pb.Plan, notes: list[str]) -> Table:
    rows: list[tuple[str, object]] = [
        ("scenario", plan.scenario.name),
        ("status", phrases.status_name(plan)),
        ("result", plan.diagnosis.summary or phrases.proof(plan)),
    ]
    if plan.HasField("objective"):
        cost = cost_of(plan)
        rows += [("cost", cost.total), ("currency", cost.currency)]
        if has_income(plan):
            rows.append(("net_present_value", plan.net_present_value))
        if returns := returns_of(plan):
            rate = returns.rates[0] if len(returns.rates) == 1 else None
            rows += [("internal_rate_of_return", rate), ("payback_day", returns.payback_day)]
            rows.append(("peak_cash_needed", returns.peak_cash))
        rows += [("imleo_kg", plan.imleo_kg), ("gap", plan.gap)]
        rows += [(name, getattr(plan.recovery, name)) for name in HARMS if plan.recovery.upsets]
        rows += [("upset", upset_in_brief(plan, each)) for each in plan.recovery.upsets]
        rows += [] if plan.flyable else [("caveat", phrases.caveat(plan))]
    rows += [(name.lower(), words) for name, words in assumptions(plan)]
    rows += [("warning", f"{warning.field}: {warning.description}") for warning in plan.warnings]
    return Table(("name", "value"), [*rows, *(("itineraries", note) for note in notes)])
