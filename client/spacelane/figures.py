"""Draws the report's figures, one at a time.

Each function returns a matplotlib Figure: a notebook shows it, and `savefig` writes it as an image.
A `plan` argument is a Plan or its file. A `results` argument is what `sweep` or `compare` returned,
or the folder that it wrote.
"""

from collections.abc import Sequence

from matplotlib.figure import Figure

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
from spacelane._common.paths import quoted, suggestion
from spacelane._common.unrolling import horizon_days
from spacelane._figures.bars import draw_launch_mass, draw_propellant
from spacelane._figures.campaign import draw_campaign
from spacelane._figures.costs import draw_cash_flow, draw_costs
from spacelane._figures.curves import draw_search, draw_stocks
from spacelane._figures.depots import draw_depots
from spacelane._figures.futures import draw_futures
from spacelane._figures.gantt import draw_schedule
from spacelane._figures.network import draw_network
from spacelane._figures.porkchop import draw_porkchop
from spacelane._figures.results import varied
from spacelane._figures.scatter import draw_scatter
from spacelane._figures.studies import draw_against, draw_against_missions
from spacelane._figures.timeline import draw_timeline
from spacelane._figures.trades import draw_margins
from spacelane._plan import PlanSource, as_plan
from spacelane._plan.explanation import Explanation
from spacelane._plan.hedge import Hedge
from spacelane._report.study_page import tornado_figure
from spacelane._report.trade_pages import front_figure
from spacelane._show import lanes
from spacelane._study.compare import ResultsSource, as_results, records_of
from spacelane._study.tornado import tornado_of
from spacelane._study.trade_results import Front
from spacelane._transfers.windows import Transfers

__all__ = [
    "campaign",
    "cash_flow",
    "cost_against",
    "costs",
    "depots",
    "front",
    "futures",
    "launch_mass",
    "margins",
    "mass_against_missions",
    "network",
    "porkchop",
    "propellant",
    "scatter",
    "schedule",
    "search",
    "stocks",
    "time_against_missions",
    "timeline",
    "tornado",
]


def schedule(plan: PlanSource) -> Figure:
    """Draws a Gantt chart of a plan's missions, above each period's spending and budget."""
    return draw_schedule(as_plan(plan).message)


def cash_flow(plan: PlanSource) -> Figure:
    """Draws a plan's income and spending in each year, and their running sum."""
    return draw_cash_flow(as_plan(plan).message)


def campaign(plan: PlanSource) -> Figure:
    """Draws a plan's flights, parked stages and working plants, by time and place."""
    return draw_campaign(as_plan(plan).message)


def timeline(plan: PlanSource, *, first_day: int = 0, end_day: int | None = None) -> Figure:
    """Draws where a plan's vehicles and crew are over time, in lanes that are to scale.

    A plan counts vehicles and does not name them, so this is one of the possible ways to share its
    flights among them. `first_day` and `end_day` are the span to show, in days of the campaign.
    Without `end_day`, the figure shows as much of the campaign as stays legible.
    """
    message = as_plan(plan).message
    horizon = horizon_days(message.scenario.calendar)
    if not 0 <= first_day < horizon:
        raise invalid("first_day", f"Give a day of the campaign, from 0 to {horizon - 1:,}.")
    if end_day is not None and end_day <= first_day:
        raise invalid("end_day", f"Give a day after first_day, which is {first_day:,}.")
    return draw_timeline(message, lanes.timeline(message, first_day, end_day))


def costs(plan: PlanSource) -> Figure:
    """Draws a plan's cost in each year, split by kind of cost."""
    return draw_costs(as_plan(plan).message)


def depots(plan: PlanSource) -> Figure:
    """Draws the stock of each of a plan's depots over time, against the depot's capacity."""
    return draw_depots(as_plan(plan).message)


def network(plan: PlanSource) -> Figure:
    """Draws the nodes and routes of a plan's scenario, with each delta-v and flight time."""
    return draw_network(as_plan(plan).message)


def launch_mass(plan: PlanSource) -> Figure:
    """Draws a plan's launch mass, split by item and by phase of the campaign."""
    return draw_launch_mass(as_plan(plan).message)


def propellant(plan: PlanSource) -> Figure:
    """Draws where a plan's propellant comes from and where it goes, boil-off included."""
    return draw_propellant(as_plan(plan).message)


def stocks(plan: PlanSource) -> Figure:
    """Draws the items that wait at each node of a plan, over time."""
    return draw_stocks(as_plan(plan).message)


def search(plan: PlanSource) -> Figure:
    """Draws the best objective and the proven lower bound against time, as a plan was solved."""
    return draw_search(as_plan(plan).message)


def porkchop(transfers: Transfers) -> Figure:
    """Draws the porkchop plot of each launch window that `find_transfers` found."""
    return draw_porkchop(transfers)


def futures(hedge: Hedge | FilePath) -> Figure:
    """Draws the cost of each future of a hedge, under three ways of planning.

    The three are the hedge itself, the future solved alone as if it were known today, and the
    future solved after following the plan for the mean inputs until the known day. `hedge` is a
    Hedge or its folder.
    """
    return draw_futures((hedge if isinstance(hedge, Hedge) else Hedge.load(hedge)).message)


def front(result: Front | FilePath) -> Figure:
    """Draws a Pareto front's first measure against its second.

    `result` is what `spacelane.front` returned, or the folder that it wrote.
    """
    return front_figure(result if isinstance(result, Front) else Front.load(result))


def margins(explanation: Explanation) -> Figure:
    """Draws how far each input figure can move before a plan cannot fly, the tightest first.

    `explanation` is what `explain(plan, margins=True)` returned.
    """
    return draw_margins(explanation.message)


def mass_against_missions(results: ResultsSource) -> Figure:
    """Draws launch mass per mission against the number of missions, with a line for each model.

    `results` is what `sweep` or `compare` returned, or the folder that it wrote.
    """
    return draw_against_missions(as_results(results), "per_mission_kg")


def time_against_missions(results: ResultsSource) -> Figure:
    """Draws solve time against the number of missions, with a line for each model.

    `results` is what `sweep` or `compare` returned, or the folder that it wrote.
    """
    return draw_against_missions(as_results(results), "elapsed_s")


def cost_against(
    results: ResultsSource, x: str, *, by: str | Sequence[str] | None = None, y: str = "objective"
) -> Figure:
    """Draws the cost of a sweep's cases, or another result, against a field that was varied.

    `results` is what `sweep` returned, or the folder that it wrote. `x` is the path of the varied
    field, such as `processes.isru.rate`, and `y` is the column of the results to draw. There is a
    line for each value of the column or columns `by`, which by default are all the other fields
    that were varied.
    """
    return draw_against(as_results(results), x, y, [by] if isinstance(by, str) else by)


def scatter(results: ResultsSource, *, y: str = "objective") -> Figure:
    """Draws a result of any table of cases against each of its inputs, as scatter plots.

    `results` is what `sweep` returned, or the folder that it wrote. `y` is the column to draw.
    """
    if y not in (table := as_results(results)):
        raise invalid("y", f"There is no column {quoted(y)}. {suggestion(y, list(table.columns))}")
    if not (paths := varied(table)):
        raise invalid("results", "No input differs between these cases. Vary one.")
    return draw_scatter(table, paths, y)


def tornado(results: ResultsSource) -> Figure:
    """Draws how far each input of a tornado moves the net present value, or else the objective.

    `results` is what `sweep` returned with `tornado`, or the folder that it wrote.
    """
    if not (found := tornado_of(rows := records_of(as_results(results)))):
        raise invalid("results", "These are not the cases of a tornado. Run sweep with tornado.")
    return tornado_figure(found, rows)
