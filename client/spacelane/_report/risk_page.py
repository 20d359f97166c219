"""Builds the report of a risk analysis, which opens with the single failures."""

from collections.abc import Iterator

from spacelane._common.measures import COST, unit_of
from spacelane._figures.confidence import (
    draw_finish_curve,
    draw_joint_confidence,
    draw_spending_curve,
)
from spacelane._figures.gantt import draw_schedule
from spacelane._report.page import Link, Page, Section
from spacelane._show import phrases
from spacelane._show.recovery import story
from spacelane._show.table import Table
from spacelane._study import risk_text
from spacelane._study.folder import plan_file
from spacelane._study.risk_result import RiskAnalysis
from spacelane._study.risk_text import BUDGETED, Findings

_MOST_CHARTS = 8


def risk_page(analysis: RiskAnalysis) -> Page:
    """Returns the report page of a risk analysis."""
    found, tables = analysis._found, analysis._tables()
    scenario, unit = found.tree.plan.scenario, _unit(found)
    failures = risk_text.failures(found, link=lambda text, name: Link(text, f"recovery-{name}"))
    ranking = (
        "Each row has the chance that this is the first thing to go wrong, and the harm that the "
        "best recovery leaves. The rows are ranked by chance times harm: first the loss of crew, "
        "then the person-days overdue, the missions and demands that are lost, the days of "
        f"overrun, and the extra cost in {unit}."
    )
    sections = [
        Section("failures", "Single failures", [ranking], None, failures, tables["failures"])
    ]
    sections += _curves(found, tables["spending"], tables["sequences"])
    if found.tree.plan.missions:
        notes = ["A mission is on time if its last attempt starts no later than in the plan."]
        table = risk_text.missions(found)
        sections.append(Section("missions", "Missions", notes, None, table, tables["missions"]))
    sections.append(Section("examined", "What was examined", risk_text.notes(found)))
    notes = ["These figures are the scenario's own assumptions. All the draws are independent."]
    table = Table((), list(risk_text.assumptions(found.tree.plan)), "<<")
    sections += [Section("assumptions", "Failure figures", notes, table=table), *_recoveries(found)]
    title = f"{scenario.name or 'Campaign'}: risk"
    return Page(title, scenario.description, risk_text.chances(found), sections)


def _unit(found: Findings) -> str:
    return unit_of(COST, found.tree.plan.scenario) or "the unit of the prices"


def _curves(found: Findings, spending: Table, sequences: Table) -> Iterator[Section]:
    confidence, unexamined, first = found.confidence, found.tree.unexamined, found.tree.sequences[0]
    calendar, spent = found.tree.plan.scenario.calendar, sum(first.spending.values())
    note = "Spending is not discounted. A sequence that gives something up may spend less."
    figure = draw_spending_curve(confidence.spending_curve(), unexamined, spent, _unit(found))
    yield Section("spending", "Spending", [note], figure, download=spending)
    note = (
        "Success means that all is delivered and no crew is lost. The curve stops short of 100% by "
        "the chance that the campaign never succeeds."
    )
    figure = draw_finish_curve(confidence.finish_curve(), unexamined, first.finish_day, calendar)
    yield Section("finish", "Finish date", [note], figure)
    note = (
        "The joint confidence in a day and a sum is the chance of success by that day and within "
        f"that sum. Above and to the right of the line it is at least {BUDGETED:.0%}, which is the "
        "level that NASA budgets to."
    )
    lines = confidence.line(BUDGETED), confidence.line(max(BUDGETED - unexamined, 0))
    planned = first.finish_day, spent
    figure = draw_joint_confidence(
        confidence.points(), lines, BUDGETED, planned, calendar, _unit(found)
    )
    table = Table((), risk_text.confidence_figures(found), "<<")
    yield Section("joint", "Joint confidence", [note], figure, table, sequences)


def _recoveries(found: Findings) -> Iterator[Section]:
    if found.ranked:
        note = "For the whole of a recovery, give its file to `spacelane report`."
        yield Section("recoveries", "Recoveries", [note])
    for rank, each in enumerate(found.ranked):
        plan, name = found.recoveries[each.id], f"recovery-{each.id}"
        verdict = phrases.proof(plan) if each.has_outcome else plan.diagnosis.summary
        has_chart = rank < _MOST_CHARTS and plan.missions
        figure = draw_schedule(plan, name) if has_chart else None
        notes = [f"{verdict} Its file is {plan_file(each.id)}."]
        yield Section(name, each.upsets[0], notes, figure, story(plan), is_part=True)
