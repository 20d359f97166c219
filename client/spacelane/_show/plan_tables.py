"""All of a plan's tables, by name, as they are saved."""

import warnings

from spacelane._history.itineraries import ONE_OF_MANY, itineraries
from spacelane._history.money import cost_of, has_income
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
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb


def plan_tables(plan: pb.Plan) -> dict[str, Table]:
    found = itineraries(plan)
    for cut in found.cuts:
        warnings.warn(cut, stacklevel=3)
    optional = (
        ("missions", missions, plan.missions),
        ("budgets", budgets, plan.budgets),
        ("cash_flow", cash_flow, plan.income),
    )
    return {
        "summary": _summary(plan, [ONE_OF_MANY, *found.cuts] if plan.flyable else []),
        "designs": tables.designs(plan),
        "manifest": tables.manifest(plan),
        "launches": tables.launches(plan),
        "flights": tables.flights(plan),
        "stocks": tables.stocks(plan),
        "itineraries": itinerary_table(plan, found),
        "abandoned": abandoned_table(plan),
        "costs": tables.costs(plan),
        "costs_by_year": costs_by_year(plan),
        "purchases": tables.purchases(plan),
        "shortfalls": tables.shortfalls(plan),
        "charges": charges(plan),
        "deliveries": deliveries(plan),
    } | {name: table(plan) for name, table, is_there in optional if is_there}


def _summary(plan: pb.Plan, notes: list[str]) -> Table:
    rows: list[tuple[str, object]] = [
        ("scenario", plan.scenario.name),
        ("status", phrases.status_name(plan)),
        ("result", plan.diagnosis.summary or phrases.proof(plan)),
    ]
    if plan.HasField("objective"):
        cost = cost_of(plan)
        rows += [("cost", cost.total), ("currency", cost.currency)]
        rows += [("net_present_value", plan.net_present_value)] * has_income(plan)
        rows += [("imleo_kg", plan.imleo_kg), ("gap", plan.gap)]
        rows += [] if plan.flyable else [("caveat", phrases.caveat(plan))]
    rows += [(name.lower(), words) for name, words in assumptions(plan)]
    rows += [("warning", f"{warning.field}: {warning.description}") for warning in plan.warnings]
    return Table(("name", "value"), [*rows, *(("itineraries", note) for note in notes)])
