"""The report's figures, one at a time.

Each is a matplotlib Figure: a notebook shows it, and `savefig` writes SVG or PNG. A plan is a Plan
or its file. Results are what `sweep` or `compare` returns, or their folder.
"""

from collections.abc import Sequence

from matplotlib.figure import Figure

from spacelane._base.errors import invalid
from spacelane._base.files import FilePath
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
from spacelane._figures.studies import draw_against, draw_against_missions
from spacelane._figures.timeline import draw_timeline
from spacelane._figures.trades import draw_margins
from spacelane._plan import PlanSource, as_plan
from spacelane._plan.explanation import Explanation
from spacelane._plan.hedge import Hedge
from spacelane._report.trade_pages import front_figure
from spacelane._show import lanes
from spacelane._study.compare import ResultsSource, as_results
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
    "schedule",
    "search",
    "stocks",
    "time_against_missions",
    "timeline",
]


def schedule(plan: PlanSource) -> Figure:
    """A Gantt chart of the missions, over the spending of each period against its budget."""
    return draw_schedule(as_plan(plan).message)


def cash_flow(plan: PlanSource) -> Figure:
    """Each year's income and spending, and their running sum."""
    return draw_cash_flow(as_plan(plan).message)


def campaign(plan: PlanSource) -> Figure:
    """The flights, parked stages and plants, by time and place."""
    return draw_campaign(as_plan(plan).message)


def timeline(plan: PlanSource, *, first_day: int = 0, end_day: int | None = None) -> Figure:
    """A lane for each vehicle and for the crew, to scale. It is one of the possible splits.

    Without an end_day, it shows as much of the campaign as can be read.
    """
    message = as_plan(plan).message
    horizon = horizon_days(message.scenario.calendar)
    if not 0 <= first_day < horizon:
        raise invalid("first_day", f"Give a day of the campaign, from 0 to {horizon - 1:,}.")
    if end_day is not None and end_day <= first_day:
        raise invalid("end_day", f"Give a day after first_day, which is {first_day:,}.")
    return draw_timeline(message, lanes.timeline(message, first_day, end_day))


def costs(plan: PlanSource) -> Figure:
    """The cost of each year, by kind."""
    return draw_costs(as_plan(plan).message)


def depots(plan: PlanSource) -> Figure:
    """The stock of each depot over time, against its capacity."""
    return draw_depots(as_plan(plan).message)


def network(plan: PlanSource) -> Figure:
    """The routes, with their delta-v and flight times."""
    return draw_network(as_plan(plan).message)


def launch_mass(plan: PlanSource) -> Figure:
    """Launch mass by item and phase."""
    return draw_launch_mass(as_plan(plan).message)


def propellant(plan: PlanSource) -> Figure:
    """Where the propellant comes from and goes, boil-off included."""
    return draw_propellant(as_plan(plan).message)


def stocks(plan: PlanSource) -> Figure:
    """What waits at each node, over time."""
    return draw_stocks(as_plan(plan).message)


def search(plan: PlanSource) -> Figure:
    """The best plan and the bound, as they closed in."""
    return draw_search(as_plan(plan).message)


def porkchop(transfers: Transfers) -> Figure:
    """The porkchop plot of each window that `find_transfers` found."""
    return draw_porkchop(transfers)


def futures(hedge: Hedge | FilePath) -> Figure:
    """Each future's cost: hedged, alone, and after the plan for the mean inputs."""
    return draw_futures((hedge if isinstance(hedge, Hedge) else Hedge.load(hedge)).message)


def front(result: Front | FilePath) -> Figure:
    """The first measure of a front against its second."""
    return front_figure(result if isinstance(result, Front) else Front.load(result))


def margins(explanation: Explanation) -> Figure:
    """What `explain(plan, margins=True)` found, the tightest first."""
    return draw_margins(explanation.message)


def mass_against_missions(results: ResultsSource) -> Figure:
    """Average launch mass against the number of missions, for each model."""
    return draw_against_missions(as_results(results), "per_mission_kg")


def time_against_missions(results: ResultsSource) -> Figure:
    """Solve time against the number of missions, for each model."""
    return draw_against_missions(as_results(results), "elapsed_s")


def cost_against(
    results: ResultsSource, x: str, *, by: str | Sequence[str] | None = None, y: str = "objective"
) -> Figure:
    """Column y against the varied path x, with a line for each value of `by`.

    By default that is whatever else was varied.
    """
    return draw_against(as_results(results), x, y, [by] if isinstance(by, str) else by)
