"""Presents the parts of a plan as tables for people to read, in a terminal or a report."""

import shlex
from collections.abc import Callable, Sequence
from itertools import groupby

from spacelane._common.entries import name_of
from spacelane._common.words import figure, quantity
from spacelane._history.launch_energy import c3_margin_km2_s2
from spacelane._history.money import cost_kinds, cost_of
from spacelane._show import phrases
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.solver_pb2 import Violation

_MOST_SHORTFALLS = 10


def launched_items(plan: pb.Plan) -> Table:
    """Returns a table of each item's launched mass and share of the launch mass, largest first."""
    items = sorted(plan.imleo.by_item_kg.items(), key=lambda item: (-item[1], item[0]))
    rows = [(name, f"{figure(kg)} kg", f"{kg / (plan.imleo_kg or 1):.1%}") for name, kg in items]
    return Table((), rows, "<>>")


def designs(plan: pb.Plan) -> Table:
    """Returns a table of each vehicle type's propulsion, dry mass and capacities."""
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
    return Table(("type", "propulsion", "dry kg", "propellant kg", "payload kg"), rows, "<<>>>")


def processes(plan: pb.Plan) -> Table:
    """Returns a table of what each process makes and uses at each node, over the whole campaign."""
    rows = []
    for (name, node), group in groupby(plan.processes, lambda total: (total.process, total.node)):
        totals, parts = list(group), []
        for verb, field in (("makes", "made_kg"), ("uses", "used_kg")):
            amounts = [getattr(total, field) for total in totals]
            items = sorted(set[str]().union(*amounts))
            masses = [f"{figure(sum(a.get(item, 0) for a in amounts))} kg {item}" for item in items]
            parts += [f"{verb} {', '.join(masses)}"] if masses else []
        rows.append((name, f"at {node}" if node else "in flight", "; ".join(parts)))
    return Table((), rows, "<<<")


def costs(plan: pb.Plan) -> Table:
    """Returns a table of a plan's cost by kind, with each kind's share of the total."""
    cost = cost_of(plan)
    kinds = [(kind, getattr(cost, kind)) for kind in cost_kinds(plan) if getattr(cost, kind)]
    rows = [
        (kind.replace("_", " "), phrases.money(plan, x), f"{x / cost.total:.1%}")
        for kind, x in kinds
    ]
    return Table((), rows, "<>>")


def manifest(plan: pb.Plan) -> Table:
    """Returns a table of the flights that use a launcher, with what each flight carries.

    Launches that are alike and on the same day share a row.
    """

    def row(flight: pb.Flight, copies: int) -> tuple[str, ...]:
        count = copies * flight.launches
        return (
            phrases.when(flight),
            flight.launcher if count == 1 else f"{count} x {flight.launcher}",
            flight.route,
            f"{flight.mass_kg / max(flight.launches, 1):,.0f}",
            f"{flight.spare_kg / max(flight.launches, 1):,.0f}",
            *(_energy(plan, flight) if has_c3 else ()),
            _lost(flight) + ", ".join(filter(None, (_vehicles(flight), _load(plan, flight)))),
        )

    has_c3 = any(flight.HasField("c3_km2_s2") for flight in plan.flights)
    figures = ("mass kg", "spare kg", *(("C3", "spare C3") if has_c3 else ()))
    rows = _by_phase(plan, [f for f in plan.flights if f.launcher], row)
    columns = ("day", "launcher", "route", *figures, "manifest, kg")
    return Table(columns, rows, f"><<{'>' * len(figures)}<")


def _lost(flight: pb.Flight) -> str:
    return "LOST: " if flight.lost else ""


def _energy(plan: pb.Plan, flight: pb.Flight) -> tuple[str, str]:
    margin = c3_margin_km2_s2(plan, flight)
    c3 = f"{flight.c3_km2_s2:.1f}" if flight.HasField("c3_km2_s2") else "-"
    return c3, "-" if margin is None else f"{margin:.1f}"


def flights(plan: pb.Plan, launches_too: bool = True) -> Table:
    """Returns a table of a plan's flights by phase, with their vehicles, burns and loads.

    Flights that use a launcher are left out unless `launches_too` is true.
    """

    def row(flight: pb.Flight, copies: int) -> tuple[str, ...]:
        by = f" by {flight.launcher}" if flight.launcher else ""
        return (
            phrases.when(flight),
            f"{flight.origin} -> {flight.destination}",
            f"{flight.route}{by}" if copies == 1 else f"{copies} x {flight.route}{by}",
            _vehicles(flight) or "-",
            f"{flight.mass_kg:,.0f}",
            f"{sum(flight.burn_kg.values()):,.0f}" if flight.burn_kg else "-",
            _lost(flight) + _load(plan, flight),
        )

    shown = [flight for flight in plan.flights if launches_too or not flight.launcher]
    columns = ("day", "flight", "route", "vehicles", "mass kg", "burn kg", "load at departure, kg")
    return Table(columns, _by_phase(plan, shown, row), "><<<>><")


def undelivered(plan: pb.Plan) -> Table:
    """Returns a table of how much of each demand a plan leaves unmet, over the whole campaign."""
    rows = []
    for number, group in groupby(sorted(plan.shortfalls, key=_demand_of), _demand_of):
        alike = list(group)
        item, times = alike[0].item, sum(short.repeats for short in alike)
        amount = figure(sum(short.short_by * short.repeats for short in alike))
        unit = "" if _is_counted(plan, item) else " kg"
        on = "once" if times == 1 else f"{times:,} times"
        key = name_of(plan.scenario, "demands", "", number) or number
        rows.append((f"demands.{key}", f"{item} at {alike[0].node}", f"{amount}{unit}", on))
    return Table((), rows, "<<><")


def purchases(plan: pb.Plan) -> Table:
    """Returns a table of what a plan buys, with the day and node of each purchase."""
    rows = []
    for each in plan.purchases:
        bought = quantity(each.amount, each.item, _is_counted(plan, each.item))
        ordered = f", ordered on day {each.order_day:,}" if each.HasField("order_day") else ""
        rows.append((phrases.when(each), f"{bought} at {each.node}{ordered}"))
    return Table((), rows, "><")


def _demand_of(short: pb.Shortfall) -> int:
    return short.demand


def _by_phase(
    plan: pb.Plan, shown: Sequence[pb.Flight], row: Callable[[pb.Flight, int], tuple[str, ...]]
) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for phase, group in groupby(shown, lambda flight: phrases.phase_name(plan, flight)):
        rows += [(phase,)] if phase else []
        rows += [row(flight, len(list(copies))) for flight, copies in groupby(group)]
    return rows


def _vehicles(flight: pb.Flight) -> str:
    return ", ".join(f"{count} {name}" for name, count in sorted(flight.vehicles.items()))


def _load(plan: pb.Plan, flight: pb.Flight) -> str:
    load = sorted(flight.load.items(), key=lambda item: (-item[1], item[0]))
    return ", ".join(
        f"{amount:g} {name}" if _is_counted(plan, name) else f"{name} {figure(amount)}"
        for name, amount in load
    )


def _is_counted(plan: pb.Plan, item: str) -> bool:
    return not any(c.name == item and not c.integer for c in plan.scenario.commodities)


def shortfalls(plan: pb.Plan) -> Table:
    """Returns a table of the first few demands that an infeasible scenario cannot meet."""
    rows = [
        (
            f"{short.mission} demands.{name or short.demand}".strip(),
            short.item,
            short.node,
            phrases.when(short),
            figure(short.amount),
            figure(short.short_by),
        )
        for short in plan.diagnosis.shortfalls[:_MOST_SHORTFALLS]
        for name in [name_of(plan.scenario, "demands", short.mission, short.demand)]
    ]
    return Table(("demand", "item", "node", "day", "due", "short by"), rows, "<<<>>>")


def cures(diagnosis: pb.Diagnosis) -> Table:
    """Returns a table of changes that would each make a scenario feasible, with `--set` flags."""
    rows = [
        (cure.description, " ".join(f"--set {shlex.quote(text)}" for text in cure.overrides))
        for cure in diagnosis.cures
    ]
    return Table((), rows, "<<")


def violations(found: list[Violation]) -> Table:
    """Returns a table of the rules that a plan breaks, with where and by how much."""
    rows = [(v.rule, v.place, f"{v.excess:,.6g}" if v.excess else "", v.description) for v in found]
    return Table(("rule", "place", "by", ""), rows, "<<><")
