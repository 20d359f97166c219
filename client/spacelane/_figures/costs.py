"""Draws a plan's cost and cash flow, year by year."""

from matplotlib.artist import Artist
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from spacelane._figures import canvas
from spacelane._figures.canvas import INK, Sheet
from spacelane._history.money import cost_kinds, has_calendar_years, years
from spacelane._show.history import MOST_YEARS, cash_flow
from spacelane._show.phrases import is_priced
from spacelane.v1 import plan_pb2 as pb


def draw_costs(plan: pb.Plan) -> Sheet:
    """Returns a bar chart of a plan's cost in each year, stacked by kind of cost.

    If nothing has a price, the bars show the mass that is launched.
    """
    if not (every_year := years(plan)):
        return canvas.message_sheet("costs", "No cost falls in any one year.")
    shown, economics = every_year[:MOST_YEARS], plan.scenario.economics
    sheet = canvas.new_sheet("costs", 2.8)
    axes, key = sheet.subplots(), list[tuple[Artist, str]]()
    measure, size = canvas.cost_label(economics.currency), 1.0
    if not is_priced(plan):
        unit, size = canvas.mass_unit(year.undiscounted_cost for year in shown)
        measure = f"launched ({unit})"
    numbers, tops = [year.year for year in shown], [0.0] * len(shown)
    for kind in cost_kinds(plan):
        if any(costs := [year.cost.get(kind, 0.0) / size for year in shown]):
            style = canvas.money_style(kind) if is_priced(plan) else canvas.bar_style(0)
            axes.bar(numbers, costs, 0.7, tops, **style)
            tops = [top + cost for top, cost in zip(tops, costs, strict=True)]
            key += [(Patch(**style), kind.replace("_", " "))] if is_priced(plan) else []
    if economics.discount_rate:
        spent = [year.undiscounted_cost for year in shown]
        (marks,) = axes.plot(numbers, spent, "o", color=INK, markerfacecolor="white")
        key.append((marks, "before the discount"))
    canvas.plain_axes(axes, "y")
    axes.xaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(xlim=(numbers[0] - 0.7, numbers[-1] + 0.7), ylabel=measure)
    year = "year" if has_calendar_years(plan) else "year of the campaign"
    cut = f": the first {len(shown)} of {len(every_year):,}" if every_year[len(shown) :] else ""
    axes.set_xlabel(year + cut)
    canvas.legend(sheet, key)
    return sheet


def draw_cash_flow(plan: pb.Plan) -> Sheet:
    """Returns a chart of a plan's income and spending in each year, with the running balance."""
    if not (rows := cash_flow(plan).records()[:MOST_YEARS]):
        return canvas.message_sheet("cash-flow", "No money falls in any one year.")
    sheet = canvas.new_sheet("cash-flow", 2.8)
    axes, numbers = sheet.subplots(), [row["year"] for row in rows]
    key = list[tuple[Artist, str]]()
    for name, sign in (("income", 1), ("spending", -1)):
        axes.bar(numbers, [sign * row[name] for row in rows], 0.7, **canvas.money_style(name))
        key.append((Patch(**canvas.money_style(name)), name))
    (line,) = axes.plot(numbers, [row["cumulative"] for row in rows], "o-", color=INK)
    axes.axhline(0, color=INK, linewidth=0.8)
    canvas.plain_axes(axes, "y")
    axes.xaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
    axes.ticklabel_format(axis="x", useOffset=False)
    year = "year" if has_calendar_years(plan) else "year of the campaign"
    axes.set(xlabel=year, ylabel=canvas.label(plan.scenario.economics.currency))
    canvas.legend(sheet, [*key, (line, "so far, not discounted")])
    return sheet
