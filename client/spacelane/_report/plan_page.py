"""Builds the report of a plan, in the order in which a design review asks its questions."""

from collections.abc import Iterator

from spacelane._common.words import figure
from spacelane._figures.bars import draw_launch_mass, draw_propellant
from spacelane._figures.campaign import draw_campaign
from spacelane._figures.curves import draw_search
from spacelane._figures.network import draw_network
from spacelane._figures.trades import draw_margins
from spacelane._report import money, movements, stores
from spacelane._report.business import business_sections
from spacelane._report.findings import Findings
from spacelane._report.page import Page, Section
from spacelane._report.schedule import schedule_sections
from spacelane._show import explanation, listings, phrases, tables
from spacelane._show.assumptions import assumptions
from spacelane._show.headline import headline_figures
from spacelane._show.recovery import story
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.explanation_pb2 import Explanation
from spacelane.v1.solver_pb2 import Violation


def plan_page(
    plan: pb.Plan,
    violations: list[Violation] | None,
    findings: Findings,
) -> Page:
    """Returns the report page of a plan, with whatever further solves have found out about it.

    `violations` holds the rules that the audit found broken. It is None if the plan was not audited
    again, as when no server was at hand.
    """
    headline = [("Status", phrases.status_name(plan)), ("Model", phrases.model_name(plan))]
    if violations:
        headline = [("Audit", "FAILED"), ("Launch mass claimed", f"{figure(plan.imleo_kg)} kg")]
    elif plan.HasField("objective"):
        headline = [*headline_figures(plan), *headline, ("Audit", _audit(plan, violations))]
    sections = [*_verdict(plan, violations or []), assumptions_section(plan)]
    if not plan.HasField("objective"):
        sections.append(Section("network", "Network", figure=draw_network(plan)))
    elif not violations:  # What the audit has not passed could take any time or memory to draw.
        why, margins, values = findings
        sections[:0] = [
            *_recovery(plan),
            *business_sections(plan, values),
            *schedule_sections(plan),
        ]
        sections += [*_review(plan), *(_explained(why) if why else ())]
        sections += [*([_margins(margins)] if margins else ()), *_details(plan)]
    return Page(plan.scenario.name or "Campaign", plan.scenario.description, headline, sections)


def audit_failure(violations: list[Violation]) -> Section:
    """Returns a report's section that lists the rules which the audit found broken."""
    return Section("audit", "This fails the audit", table=listings.violations(violations))


def assumptions_section(plan: pb.Plan, title: str = "Assumptions") -> Section:
    """Returns a report's section that lists the inputs and options which a plan assumes."""
    rows = list(assumptions(plan))
    above = ["", *(name for name, _ in rows)]
    once = [("" if name == above[at] else name, words) for at, (name, words) in enumerate(rows)]
    return Section("assumptions", title, table=Table((), once, "<<"))


def _audit(plan: pb.Plan, violations: list[Violation] | None) -> str:
    if violations is None:
        return "passed when it was solved" if plan.audited else "not done"
    return "passed"


def _verdict(plan: pb.Plan, violations: list[Violation]) -> Iterator[Section]:
    if violations:
        yield audit_failure(violations)
    elif plan.status == pb.STATUS_INFEASIBLE:
        diagnosis = plan.diagnosis
        unmet = movements.dated(listings.shortfalls(plan))
        yield Section("why", "Why there is no plan", [diagnosis.summary], table=unmet)
        if diagnosis.cures:
            yield Section(
                "cures", "Any one of these gives it a plan", table=listings.cures(diagnosis)
            )
    else:
        yield Section(
            "proof", "Result", [*filter(None, (phrases.proof(plan), phrases.caveat(plan)))]
        )
    if plan.warnings:
        yield Section(
            "warnings", "Warnings", [f"{w.field}: {w.description}" for w in plan.warnings]
        )


def _recovery(plan: pb.Plan) -> Iterator[Section]:
    if plan.HasField("recovery"):
        yield Section("recovery", "Recovery", table=story(plan))


def _review(plan: pb.Plan) -> Iterator[Section]:
    yield from movements.timeline_sections(plan)
    yield from movements.manifest_sections(plan)
    yield from money.cost_sections(plan)
    yield from stores.depot_sections(plan)
    yield from stores.abandoned_sections(plan)


def _margins(margins: Explanation) -> Section:
    notes = [explanation.MARGINS_MEAN]
    table, whole = explanation.margins(margins), explanation.table(margins, "margins")
    return Section("margins", "Margins", notes, draw_margins(margins), table, whole)


def _explained(why: Explanation) -> Iterator[Section]:
    yield Section("explanation", "Explanation", ["Each figure is for the whole campaign."])
    for number, (title, table) in enumerate(explanation.sections(why), 1):
        if table.rows and title != explanation.MISSION_VALUES:  # The business case has those.
            yield Section(f"explanation-{number}", title, table=table, is_part=True)


def _details(plan: pb.Plan) -> Iterator[Section]:
    if plan.designs:
        yield Section("designs", "Vehicle designs", table=listings.designs(plan))
    yield Section(
        "launches",
        "Launch mass",
        figure=draw_launch_mass(plan),
        table=listings.launched_items(plan),
        download=tables.launches(plan),
    )
    yield Section("propellant", "Propellant", figure=draw_propellant(plan))
    if plan.processes:
        notes = ["Over the whole campaign."]
        yield Section("processes", "Processes", notes, table=listings.processes(plan))
    yield Section("network", "Network", figure=draw_network(plan))
    yield Section("campaign", "Flights", figure=draw_campaign(plan))
    yield movements.flights_section(plan)
    size = plan.model_size
    facts = (
        f"{size.arcs:,} flights and holds, {size.variables:,} variables "
        f"({size.integer_variables:,} integer) and {size.constraints:,} constraints. "
        f"The search took {plan.elapsed_s:.1f} s."
    )
    yield Section("search", "Search", [facts], draw_search(plan))
