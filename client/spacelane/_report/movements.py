"""Builds a report's sections on the timeline, itineraries, launch manifest and flights."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from spacelane._common.unrolling import horizon_days, is_periodic, unrolled
from spacelane._common.words import figure
from spacelane._figures.timeline import draw_timeline
from spacelane._history.contents import launch_flights
from spacelane._history.itineraries import ONE_OF_MANY, itineraries
from spacelane._history.units import ENDS, FLIGHTS, Step
from spacelane._report.page import Section
from spacelane._show import listings, tables
from spacelane._show.history import itinerary_table
from spacelane._show.lanes import Lane, brief_mission, last_day, timeline
from spacelane._show.table import Table
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb

_DATE_AND_DAY = re.compile(r"\d{4}-\d\d-\d\d +\d+")
_MOST_PHRASES = 12
_MOST_LAUNCHES = 80  # With more launches than this, the manifest lists the cycle only once.
_MOST_ROWS = 300


def timeline_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's sections on a plan's timeline and each vehicle's and crew's itinerary."""
    if not (whole := timeline(plan)).lanes:
        if whole.cuts and plan.flyable:
            yield Section("timeline", "Timeline", whole.cuts)
        return
    yield Section("timeline", "Timeline", [ONE_OF_MANY], draw_timeline(plan, whole))
    if days := brief_mission(plan, whole):
        closer = draw_timeline(plan, timeline(plan, *days), "mission")
        yield Section("mission", "The first crew's mission", figure=closer, is_part=True)
    notes = ["Numbers in brackets are days."]
    if whole.end_day < horizon_days(plan.scenario.calendar):
        notes[0] += " This and its CSV file stop with the timeline; --tables saves the rest."
    yield Section(
        "itineraries",
        "Itineraries",
        notes,
        table=Table((), list(_histories(whole.lanes)), "<<"),
        download=itinerary_table(plan, itineraries(plan, whole.end_day)),
        is_part=True,
    )


def _histories(lanes: list[Lane]) -> Iterator[tuple[str, str]]:
    """Yields a (name, itinerary in words) pair for each vehicle or crew row of a timeline.

    Rows that differ only in their start day are merged into one pair.
    """
    alike: dict[tuple[object, ...], list[Lane]] = defaultdict(list)
    for lane in lanes:
        start = lane.steps[0].day
        steps = [(s.event, s.node, s.route, s.launcher, round(s.refuelled_kg)) for s in lane.steps]
        days = [step.day - start for step in lane.steps]
        alike[lane.item, *steps, *days, last_day(lane) - start].append(lane)
    for first, *others in alike.values():
        later = [f"{lane.name} (from {lane.steps[0].day:,})" for lane in others]
        yield first.name, _history(first) + (f". Likewise {', '.join(later)}." if later else ".")


def _history(lane: Lane) -> str:
    runs = groupby(lane.steps, lambda step: step.event)
    phrases = [phrase for _, run in runs for phrase in _phrases(list(run), lane.steps[-1])]
    if (more := len(phrases) - _MOST_PHRASES) > 1:
        phrases[_MOST_PHRASES - 1 : -1] = [f"{more:,} more steps"]
    return "; ".join(phrases)


def _phrases(alike: list[Step], final: Step) -> Iterator[str]:
    first, last = alike[0], alike[-1]
    if first.event in FLIGHTS:
        by = f" by {first.launcher}" if first.launcher else ""
        stops = " then ".join(step.destination for step in alike)
        yield f"{first.event}{by} to {stops} {_days(first.day, last.end_day)}"
    elif first.event == "refuelled":
        times = f" {len(alike):,} times" if alike[1:] else ""
        mass = figure(sum(step.refuelled_kg for step in alike))
        yield f"refuelled{times} with {mass} kg {_days(first.day, last.day)}"
    else:
        for step in alike:
            days = _days(
                step.day, step.day if step is final and step.event in ENDS else step.end_day
            )
            where = "on the way to" if step.event == "lost" else "at"
            yield f"{step.event} {where} {step.node} {days}"


def _days(first: int, last: int) -> str:
    return f"({first:,})" if first == last else f"({first:,}\u2013{last:,})"


def manifest_sections(plan: pb.Plan) -> Iterator[Section]:
    """Yields a report's section that lists a plan's launches, unless nothing is launched."""
    if not (launches := launch_flights(plan)):
        return
    shown = pb.Plan(scenario=plan.scenario, options=plan.options, flights=launches)
    if is_periodic(plan) and sum(flight.repeats for flight in launches) <= _MOST_LAUNCHES:
        shown = pb.Plan(
            scenario=plan.scenario,
            options=options_pb2.SolveOptions(model=options_pb2.MODEL_TIME_EXPANDED),
            flights=unrolled(plan, launches, horizon_days(plan.scenario.calendar)),
        )
    has_launchers = all(flight.launcher for flight in launches)
    listed = listings.manifest(shown) if has_launchers else listings.flights(shown)
    rows = [row for row in listed.rows if row[1:]]
    if len(list(listed.rows)) > 1.4 * len(rows) and len(rows) > 4:
        listed = listed._replace(rows=rows)  # A heading for each cycle would swamp them.
    table, notes = _first_rows(dated(listed))
    if any(flight.launches > 1 for flight in launches):
        notes.append("This model pools launches. A row has their mean mass, and all their load.")
    elif len(rows) < len(shown.flights):
        notes.append("Where launches share a row, its masses are for a single launch.")
    if any(flight.HasField("c3_km2_s2") for flight in launches):
        notes.append(
            "C3 is the launch energy, in km\u00b2/s\u00b2. The spare C3 is how much higher it "
            "could be with the same load, as far as the launcher's performance curve goes."
        )
    if any(flight.repeats > 1 for flight in shown.flights):
        notes.append("The cycle's launches are given on their days in the first cycle.")
    yield Section("manifest", "Launch manifest", notes, table=table, download=tables.manifest(plan))


def flights_section(plan: pb.Plan) -> Section:
    """Returns a report's section that lists a plan's flights."""
    table, notes = _first_rows(dated(listings.flights(plan)))
    whole = tables.flights(plan)
    return Section("flights", "Each flight", notes, table=table, download=whole, is_part=True)


def dated(listing: Table) -> Table:
    """Returns a table with its combined date-and-day column split into two columns.

    A table made for the terminal has both in one cell. Any other table is returned unchanged.
    """
    columns, rows = list(listing.columns), list(listing.rows)
    at = columns.index("day") if "day" in columns else 0
    days = [_DATE_AND_DAY.fullmatch(str(row[at])) for row in rows if row[1:]]
    if not (days and all(days)):
        return listing
    parted = [[*r[:at], *str(r[at]).split(), *r[at + 1 :]] if r[1:] else r for r in rows]
    columns[at:at] = ["date"] if columns else []
    return Table(columns, parted, f"{listing.alignments[:at]}>{listing.alignments[at:]}")


def _first_rows(table: Table) -> tuple[Table, list[str]]:
    rows = list(table.rows)
    cut = f"The first {_MOST_ROWS} of {len(rows):,} rows. The CSV file has all."
    return table._replace(rows=rows[:_MOST_ROWS]), [cut] if rows[_MOST_ROWS:] else []
