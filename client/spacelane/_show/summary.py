"""Sums up a plan for a mission designer, in plain text or in HTML."""

from spacelane._common.measures import COST, LAUNCH_MASS, LAUNCHES
from spacelane._common.words import figure
from spacelane._history.money import cost_of, has_income
from spacelane._show import listings, phrases, schedule
from spacelane._show.business import business_figures
from spacelane._show.headline import asked_figures, headline_figures
from spacelane._show.notebook import as_html
from spacelane._show.phrases import unless_minimised
from spacelane._show.recovery import story
from spacelane._show.table import Table, printable
from spacelane.v1 import plan_pb2 as pb


def summary(plan: pb.Plan) -> str:
    """Returns a plan as the plain text that is printed for it, or says why there is no plan."""
    title = printable(_title(plan))
    if plan.status == pb.STATUS_INFEASIBLE:
        sections = [
            [title, printable(plan.diagnosis.summary)],
            _section("Unmet, in kg or units", listings.shortfalls(plan)),
            _cures(plan.diagnosis),
        ]
    elif not plan.HasField("objective"):
        sections = [[title, phrases.proof(plan)]]
    else:
        sections = [
            [title, *_value(plan), phrases.proof(plan), *filter(None, [phrases.caveat(plan)])],
            _section("Recovery", story(plan)),
            [printable(f"{name}: {words}") for name, words in asked_figures(plan)],
            [printable(f"{name}: {value}") for name, value, _ in business_figures(plan)],
            _section("Schedule", schedule.schedule(plan)),
            _section("Orders", schedule.orders(plan)),
            _section("Outages", schedule.outages(plan)),
            _cost(plan),
            _section(f"Budgets{phrases.in_own_money(plan)}", schedule.budgets(plan)),
            _section("Not delivered, over the whole campaign", listings.undelivered(plan)),
            _section(
                f"Launches: {plan.launch_count:,}{unless_minimised(plan, LAUNCHES)}",
                listings.manifest(plan),
            ),
            _launch_mass(plan),
            _section("Vehicles", listings.designs(plan)),
            _section("Processes, over the whole campaign", listings.processes(plan)),
            _section("Flights", listings.flights(plan, launches_too=False)),
        ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def summary_html(plan: pb.Plan) -> str:
    """Returns a plan's main figures, schedule and flights as HTML for a notebook."""
    if not plan.HasField("objective"):
        tables = [
            ("Unmet, in kg or units", listings.shortfalls(plan)),
            ("Any one of these gives it a plan", listings.cures(plan.diagnosis)),
        ]
        return as_html(_title(plan), [plan.diagnosis.summary or phrases.proof(plan)], tables)
    tables = [
        ("Figures", Table((), list(headline_figures(plan)), "<>")),
        ("Recovery", story(plan)),
        ("Schedule", schedule.schedule(plan)),
        ("Launches", listings.manifest(plan)),
        ("Flights", listings.flights(plan, launches_too=False)),
        ("Warnings", Table((), [(w.field, w.description) for w in plan.warnings], "<<")),
    ]
    return as_html(_title(plan), [phrases.proof(plan), phrases.caveat(plan)], tables)


def _title(plan: pb.Plan) -> str:
    """Returns the first line of a summary: the scenario's name, status, model and solve time.

    The model is left out if the solve was interrupted before the server said which model it chose.
    """
    model = f"{phrases.model_name(plan)}, " if plan.options.model else ""
    is_cut_off = plan.termination == pb.TERMINATION_INTERRUPTED and not plan.HasField("objective")
    status = "INTERRUPTED" if is_cut_off else phrases.status_name(plan)
    return f"{plan.scenario.name or 'The scenario'}: {status} ({model}{plan.elapsed_s:.1f} s)"


def _section(title: str, table: Table) -> list[str]:
    return [title, *(f"  {line}" for line in table.lines())] if table.rows else []


def _value(plan: pb.Plan) -> list[str]:
    """Returns a line with the net present value if the plan has income, or else no lines.

    The line leads the summary, as the cost alone would mislead where there is income.
    """
    value = printable(phrases.money(plan, plan.net_present_value))
    return [f"Net present value: {value}"] if has_income(plan) else []


def _cost(plan: pb.Plan) -> list[str]:
    if not phrases.is_priced(plan):
        return []
    name = "Cost, with the income that is forgone" if cost_of(plan).forgone_income else "Cost"
    title = printable(f"{name}: {phrases.money(plan, cost_of(plan).total)}")
    if rate := plan.scenario.economics.discount_rate:
        title += f", discounted at {100 * rate:g}% a year"
    if rate := plan.scenario.economics.inflation_rate:
        title += f", with inflation of {100 * rate:g}% a year"
    title += unless_minimised(plan, COST)
    return (
        _section(title, listings.costs(plan))
        if plan.HasField("cost") and plan.cost.total
        else [title]
    )


def _launch_mass(plan: pb.Plan) -> list[str]:
    imleo, mark = plan.imleo, unless_minimised(plan, LAUNCH_MASS)
    lines = [f"Launch mass: {figure(plan.imleo_kg)} kg{mark}"]
    if plan.scenario.calendar.period_days:
        text = f"{figure(imleo.per_mission_kg)} kg a mission"
        if imleo.HasField("per_cycle_kg"):
            cycles = f"{plan.scenario.calendar.cycles or 1:,} x {figure(imleo.per_cycle_kg)} kg"
            text = f"{figure(imleo.setup_kg)} kg in the setup + {cycles}; {text}"
        lines.append(f"  {text}")
    return lines + _section("", listings.launched_items(plan))[1:]


def _cures(diagnosis: pb.Diagnosis) -> list[str]:
    lines = ["Any one of these gives it a plan"] if diagnosis.cures else []
    for words, flags in listings.cures(diagnosis).rows:
        lines += [printable(f"  {words}"), printable(f"    {flags}")]
    return lines
