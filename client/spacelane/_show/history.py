"""Presents a plan's history as data tables: its ledger, missions, yearly costs and itineraries."""

from collections.abc import Iterator
from functools import cache, partial

from spacelane._common.dates import date_of
from spacelane._history.deliveries import deliveries_of
from spacelane._history.itineraries import Itineraries
from spacelane._history.leftovers import abandoned
from spacelane._history.money import charges_of, cost_kinds, cost_of, years
from spacelane._show.table import Table
from spacelane._show.tables import of_entries, of_fields
from spacelane.v1 import plan_pb2 as pb

MOST_YEARS = 30  # that a figure or a listing shows


def charges(plan: pb.Plan) -> Table:
    """Returns a table of a plan's charges, each a dated and undiscounted cost."""
    return of_fields(charges_of(plan), "kind", "name", "day", "date", "repeats", "amount")


def deliveries(plan: pb.Plan) -> Table:
    """Returns a table of a plan's deliveries, each a dated amount handed to a demand."""
    columns: tuple[str, ...] = ("demand", "node", "item", "day", "date", "repeats", "amount")
    columns += ("mission",) if plan.scenario.missions else ()
    return of_entries(plan, "demands", list(deliveries_of(plan)), *columns)


def missions(plan: pb.Plan) -> Table:
    """Returns a table of each repeat of each mission: whether it is flown, when, and how late."""
    columns = ("mission", "repeat", "flown", "day", "date", "delay_days", "repeats")
    return of_fields(plan.missions, *columns, "earliest_day", "latest_day")


def budgets(plan: pb.Plan) -> Table:
    """Returns a table of a plan's budget periods: each one's budget, spending and carry-over."""
    return of_fields(plan.budgets, "day", "date", "end_day", "amount", "spending", "carried_in")


def cash_flow(plan: pb.Plan) -> Table:
    """Returns a table of a plan's undiscounted income, spending and balance in each year."""
    rows, so_far = [], 0.0
    for year in years(plan):
        spending = sum(year.spending.values(), 0.0)
        so_far += year.income - spending
        rows.append((year.year, year.income, spending, year.income - spending, so_far))
    return Table(("year", "income", "spending", "net", "cumulative"), rows)


def abandoned_table(plan: pb.Plan) -> Table:
    """Returns a table of what a plan leaves behind, with a row for each node and item."""
    return of_fields(abandoned(plan), "node", "item", "amount", "mass_kg", "first_day", "last_day")


def costs_by_year(plan: pb.Plan) -> Table:
    """Returns a table of each year's discounted costs by kind, with its undiscounted total."""
    currency = cost_of(plan).currency
    rows = [
        (each.year, *costs, sum(costs), each.undiscounted_cost, currency)
        for each in years(plan)
        for costs in [[each.cost.get(kind, 0.0) for kind in cost_kinds(plan)]]
    ]
    return Table(("year", *cost_kinds(plan), "cost", "undiscounted_cost", "currency"), rows)


def itinerary_table(plan: pb.Plan, found: Itineraries) -> Table:
    """Returns a table with a row for each step in the itinerary of each vehicle or other unit."""
    date = cache(partial(date_of, plan.scenario.calendar))
    columns = ("unit", "item", "event", "day", "end_day", "node", "destination", "route")
    columns_too = ("launcher", "vehicles", "refuelled_kg", "date", "end_date")

    def rows() -> Iterator[tuple[object, ...]]:
        for unit in found.units:
            for s in unit.steps:
                yield (
                    *(unit.name, unit.item, s.event, s.day, s.end_day, s.node, s.destination),
                    *(s.route, s.launcher, s.vehicles, s.refuelled_kg),
                    *(date(s.day), date(s.end_day)),
                )

    return Table((*columns, *columns_too), rows())
