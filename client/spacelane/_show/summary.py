"""A plan in plain text, for a mission designer."""

import shlex
from collections.abc import Iterator
from itertools import groupby

from spacelane._show import phrases
from spacelane._show.phrases import figure
from spacelane._show.table import Table, printable
from spacelane.v1 import plan_pb2 as pb

_MOST_SHORTFALLS = 10


def summary(plan: pb.Plan) -> str:
    name = printable(plan.scenario.name) or "The scenario"
    title = (
        f"{name}: {phrases.status_name(plan)} ({phrases.model_name(plan)}, {plan.elapsed_s:.1f} s)"
    )
    if plan.status == pb.STATUS_INFEASIBLE:
        sections = [[title], *_diagnosis(plan.diagnosis)]
    elif not plan.HasField("objective"):
        sections = [[title, phrases.proof(plan)]]
    else:
        head = [title, phrases.proof(plan), *filter(None, [phrases.caveat(plan)])]
        sections = [head, _launch_mass(plan), _designs(plan), _processes(plan), _flights(plan)]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _section(title: str, table: Table, alignments: str) -> list[str]:
    return [title, *(f"  {line}" for line in table.lines(alignments))] if table.rows else []


def _launch_mass(plan: pb.Plan) -> list[str]:
    imleo, lines = plan.imleo, [f"Launch mass (IMLEO): {figure(plan.imleo_kg)} kg"]
    if not phrases.is_cost_the_mass(plan):
        lines.insert(0, f"Cost: {figure(plan.objective)}")
    if plan.scenario.calendar.period_days:
        cycles = plan.scenario.calendar.cycles or 1
        text = f"{figure(imleo.per_mission_kg)} kg a mission"
        if imleo.HasField("per_cycle_kg"):
            text = f"{figure(imleo.setup_kg)} kg in the setup + {cycles:,} x {figure(imleo.per_cycle_kg)} kg; {text}"
        lines.append(f"  {text}")
    items = sorted(imleo.by_item_kg.items(), key=lambda item: (-item[1], item[0]))
    rows = [(name, f"{figure(kg)} kg", f"{kg / (plan.imleo_kg or 1):.1%}") for name, kg in items]
    return lines + _section("", Table((), rows), "<>>")[1:]


def _designs(plan: pb.Plan) -> list[str]:
    flown = {name for flight in plan.flights for name in flight.vehicles}
    rows = [
        (
            design.vehicle if design.vehicle in flown else f"{design.vehicle} (not flown)",
            design.propulsion,
            figure(design.dry_mass_kg),
            figure(design.propellant_kg),
            figure(design.payload_kg) if design.HasField("payload_kg") else "no limit",
        )
        for design in plan.designs
    ]
    columns = ("type", "propulsion", "dry kg", "propellant kg", "payload kg")
    return _section("Vehicles", Table(columns, rows), "<<>>>")


def _processes(plan: pb.Plan) -> list[str]:
    rows = []
    for (name, node), group in groupby(plan.processes, lambda total: (total.process, total.node)):
        totals, parts = list(group), []
        for verb, field in (("makes", "made_kg"), ("uses", "used_kg")):
            amounts = [getattr(total, field) for total in totals]
            items = sorted(set[str]().union(*amounts))
            masses = [f"{figure(sum(a.get(item, 0) for a in amounts))} kg {item}" for item in items]
            parts += [f"{verb} {', '.join(masses)}"] if masses else []
        rows.append((name, f"at {node}" if node else "in flight", "; ".join(parts)))
    return _section("Processes, over the whole campaign", Table((), rows), "<<<")


def _flights(plan: pb.Plan) -> list[str]:
    counted = {commodity.name for commodity in plan.scenario.commodities if commodity.integer}
    rows: list[tuple[str, ...]] = []
    for phase, flights in groupby(plan.flights, lambda flight: phrases.phase_name(plan, flight)):
        rows += [(phase,)] if phase else []
        for flight in flights:
            load = sorted(flight.load.items(), key=lambda item: (-item[1], item[0]))
            rows.append(
                (
                    str(flight.day) if flight.HasField("day") else "",
                    f"{flight.origin} -> {flight.destination}",
                    flight.route,
                    phrases.fleet(flight) or "-",
                    f"{flight.mass_kg:,.0f}",
                    f"{sum(flight.burn_kg.values()):,.0f}" if flight.burn_kg else "-",
                    ", ".join(
                        f"{amount:g} {name}" if name in counted else f"{name} {figure(amount)}"
                        for name, amount in load
                    ),
                )
            )
    columns = ("day", "flight", "route", "vehicles", "mass kg", "burn kg", "load at departure, kg")
    return _section("Flights", Table(columns, rows), "><<<>><")


def _diagnosis(diagnosis: pb.Diagnosis) -> Iterator[list[str]]:
    yield [printable(diagnosis.summary)]
    rows = [
        (
            f"demands.{short.demand}",
            short.item,
            short.node,
            short.day if short.HasField("day") else "",
            figure(short.amount),
            figure(short.short_by),
        )
        for short in diagnosis.shortfalls[:_MOST_SHORTFALLS]
    ]
    columns = ("demand", "item", "node", "day", "due", "short by")
    yield _section("Unmet, in kg or units", Table(columns, rows), "<<<>>>")
    lines = ["Any one of these gives it a plan" if diagnosis.cures else "No single cure was found."]
    for cure in diagnosis.cures:
        flags = " ".join(f"--set {shlex.quote(override)}" for override in cure.overrides)
        lines += [f"  {printable(cure.description)}", f"    {printable(flags)}"]
    yield lines
