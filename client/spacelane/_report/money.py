"""Builds a report's sections on cost by kind and by year, on purchases and on shortfalls."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from spacelane._common.words import figure
from spacelane._figures.costs import draw_costs
from spacelane._history.money import cost_kinds, cost_of, has_calendar_years, years
from spacelane._history.roles import counted_items
from spacelane._report.page import Section
from spacelane._show import listings, phrases, tables
from spacelane._show.history import MOST_YEARS, costs_by_year
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import YearCost


def cost_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on a plan's cost, cost by year, purchases and shortfalls.

    If nothing has a price, there is at most one section, on launch mass by year.
    """
    every_year = years(plan)
    drawn = draw_costs(plan) if every_year[1:] else None
    if not phrases.is_priced(plan):
        if drawn:
            notes = ["Nothing has a price, so the cost is the mass that is launched."]
            yield Section(
                "years", "Launch mass by year", notes, drawn, download=costs_by_year(plan)
            )
        return
    rate = plan.scenario.economics.discount_rate
    total = phrases.money(plan, cost_of(plan).total)
    how = f"discounted to day 0 at {100 * rate:g}% a year" if rate else "not discounted"
    notes = [f"{total} in all, {how}."]
    if inflation := plan.scenario.economics.inflation_rate:
        notes.append(
            f"Prices rise by {100 * inflation:g}% a year. Each sum is in the money of the day on "
            "which it is paid, and is discounted from there."
        )
    yield Section("costs", "Cost", notes, table=listings.costs(plan), download=tables.costs(plan))
    if every_year:
        notes = (
            [] if has_calendar_years(plan) else ["A year is 365 days, and year 1 starts on day 0."]
        )
        table, whole = _by_year(plan, every_year), costs_by_year(plan)
        yield Section("years", "By year", notes, drawn, table, whole, is_part=True)
    if plan.purchases:
        table, whole = _bought(plan), tables.purchases(plan)
        yield Section("purchases", "Purchases", table=table, download=whole, is_part=True)
    if plan.shortfalls:
        table = listings.undelivered(plan)._replace(
            columns=("demand", "of", "short by", "how often")
        )
        whole = tables.shortfalls(plan)
        yield Section("shortfalls", "Not delivered", table=table, download=whole, is_part=True)


def _by_year(plan: pb.Plan, every_year: list[YearCost]) -> Table:
    economics = plan.scenario.economics
    kinds = [
        kind for kind in cost_kinds(plan) if any(year.cost.get(kind, 0.0) for year in every_year)
    ]

    def row(name: str, some: Sequence[YearCost]) -> list[str]:
        costs = [sum(year.cost.get(kind, 0.0) for year in some) for kind in kinds]
        spent = [sum(year.undiscounted_cost for year in some)] if economics.discount_rate else []
        return [name, *(figure(cost) if cost else "-" for cost in (*costs, sum(costs), *spent))]

    rows = [row(str(year.year), [year]) for year in every_year[:MOST_YEARS]]
    if later := every_year[MOST_YEARS:]:
        rows.append(row(f"{later[0].year} and later", later))
    columns = [
        "year",
        *(kind.replace("_", " ") for kind in kinds),
        f"total {economics.currency}".strip(),
    ]
    undiscounted = "in that year's money" if economics.inflation_rate else "before the discount"
    columns += [undiscounted] if economics.discount_rate else []
    return Table(columns, [*rows, row("all", every_year)], "<".ljust(len(columns), ">"))


def _bought(plan: pb.Plan) -> Table:
    grouped: dict[tuple[str, str], list[pb.Purchase]] = defaultdict(list)
    for purchase in plan.purchases:
        grouped[purchase.item, purchase.node].append(purchase)
    counted = counted_items(plan.scenario)
    rows = [
        (
            item,
            node,
            figure(sum(p.amount * p.repeats for p in alike)) + ("" if item in counted else " kg"),
            phrases.money(plan, sum(p.cost * p.repeats for p in alike)),
        )
        for (item, node), alike in grouped.items()
    ]
    cost = "cost before the discount" if plan.scenario.economics.discount_rate else "cost"
    if plan.scenario.economics.inflation_rate:
        cost = "cost in the money of day 0"
    return Table(("item", "at", "in the whole campaign", cost), rows, "<<>>")
