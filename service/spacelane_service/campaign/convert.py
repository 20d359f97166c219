"""Converts a Scenario message, whose fields are already validated, into a Campaign."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from spacelane._common.budgets import budget_amounts
from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane._common.recurrence import Recurrence
from spacelane._history.roles import crew_of
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.items import Commodity, Life, Propulsion, Vehicle
from spacelane_service.campaign.launchers import Launcher
from spacelane_service.campaign.legs import to_legs
from spacelane_service.campaign.model import (
    Campaign,
    Capacity,
    Cluster,
    Delivery,
    Link,
    Mission,
    Node,
    Payment,
    Process,
    Storage,
)
from spacelane_service.physics.sizing import Size, Sizing, SizingTable, TaylorCurve

DEFAULT_SWEEPS = 2
_STORAGE = {pb.STORAGE_VEHICLES: Storage.VEHICLES, pb.STORAGE_NONE: Storage.NONE}


def to_campaign(scenario: pb.Scenario) -> Campaign:
    """Returns the Campaign for a validated scenario, with defaults and margins applied."""
    nodes = _nodes(scenario)
    items = [*(c.name for c in scenario.commodities), *(v.name for v in scenario.vehicles)]
    launchers = tuple(
        Launcher.of(*each, items) for each in entries("launchers", scenario.launchers)
    )
    systems, routes = entries("propulsion", scenario.propulsion), entries("routes", scenario.routes)
    vehicles, missions = (
        entries("vehicles", scenario.vehicles),
        entries("missions", scenario.missions),
    )
    return Campaign(
        calendar=to_calendar(scenario.calendar),
        commodities={
            c.name: Commodity(c.name, c.integer, c.unit_mass_kg if c.integer else 1, c.loss_per_day)
            for c in scenario.commodities
        },
        propulsion={s.name: _propulsion(at, s, items) for at, s in systems},
        vehicles={v.name: _vehicle(at, v, scenario) for at, v in vehicles},
        nodes=nodes,
        legs=tuple(leg for each in routes for leg in to_legs(*each, scenario, nodes, launchers)),
        processes=tuple(_process(process) for process in scenario.processes),
        supplies=_supplies("supplies", scenario.supplies, scenario.calendar, nodes),
        demands=_demands("demands", scenario.demands, scenario.calendar, nodes),
        launchers=launchers,
        capacities=tuple(
            _capacity(*c, scenario) for c in entries("capacities", scenario.capacities)
        ),
        crew=frozenset(crew_of(scenario)),
        limits_cargo=any(has_payload_capacity(vehicle) for vehicle in scenario.vehicles),
        reserve_fraction=scenario.margins.reserve_fraction,
        discount_rate=scenario.economics.discount_rate,
        inflation_rate=scenario.economics.inflation_rate,
        missions={m.name: _mission(at, m, scenario.calendar, nodes) for at, m in missions},
        budgets=budget_amounts(scenario),
        carry_over=scenario.economics.carry_over,
        currency=scenario.economics.currency,
        day_in_words=partial(day_in_words, scenario.calendar),
    )


def first_starts(mission: pb.Mission, calendar: pb.Calendar) -> Sequence[int]:
    """Returns the days on which a mission's first repeat may start, in order."""
    if mission.on_days:
        return tuple(sorted(set(mission.on_days)))
    step_days = mission.step_days or calendar.step_days or 1
    return range(mission.day, max(mission.by_day, mission.day) + 1, step_days)


def to_calendar(calendar: pb.Calendar) -> Calendar:
    """Returns the Calendar for a calendar message, with at least one cycle."""
    cycles = max(calendar.cycles, 1) if calendar.period_days else 1
    return Calendar(calendar.setup_days, calendar.period_days, cycles, calendar.step_days)


def to_table(points: Iterable[pb.SizingPoint | pb.FixedSizing]) -> SizingTable:
    """Returns a table of dry mass against capacities, built from a vehicle's listed sizes.

    Each size gives a propellant capacity, a payload capacity and a dry mass. A vehicle of fixed
    size has a table of one point.
    """
    return SizingTable.through(
        Size(point.propellant_kg, point.payload_kg, point.dry_mass_kg) for point in points
    )


def has_payload_capacity(vehicle: pb.Vehicle) -> bool:
    """Returns whether a vehicle's sizing states a payload capacity, even of zero."""
    return (
        vehicle.fixed.HasField("payload_kg")
        or vehicle.taylor.HasField("max_payload_kg")
        or any(point.HasField("payload_kg") for point in vehicle.table.points)
    )


def _propulsion(path: str, system: pb.Propulsion, items: Iterable[str]) -> Propulsion:
    total = math.fsum(system.mixture.values())
    shares = {name: parts / total for name, parts in sorted(system.mixture.items())}
    carries = frozenset([*(system.carries or items), *shares])
    return Propulsion(system.name, system.isp_s, shares, system.thrust_n or math.inf, carries, path)


def _vehicle(path: str, vehicle: pb.Vehicle, scenario: pb.Scenario) -> Vehicle:
    upkeep, factor = vehicle.upkeep, 1 + scenario.margins.dry_mass_fraction
    systems = {system.name: system for system in scenario.propulsion}
    wearing = vehicle.life.routes or [route.name for route in scenario.routes if not route.launch]
    life = Life(
        vehicle.life.flights, frozenset(wearing if vehicle.life.flights else ()), vehicle.life.days
    )
    return Vehicle(
        vehicle.name,
        {name: _sizing(vehicle, systems[name]).scaled(factor) for name in vehicle.propulsion},
        {upkeep.item: upkeep.dry_mass_fraction} if upkeep.dry_mass_fraction else {},
        vehicle.tank_only,
        vehicle.development_cost,
        frozenset(vehicle.refuels_at),
        life if vehicle.HasField("life") else None,
        dict(_size_fields(path, vehicle)),
        path,
    )


def _size_fields(path: str, vehicle: pb.Vehicle) -> Iterator[tuple[str, tuple[str, float]]]:
    """Yields the path and value of the fields that limit a vehicle's "tank" and "payload".

    These are the capacities of a fixed type, or the caps on a Taylor sizing curve. A type that is
    sized by a table has no such fields.
    """
    sizing, fields = str(vehicle.WhichOneof("sizing")), ("propellant_kg", "payload_kg")
    if sizing == "taylor":
        is_capped = vehicle.taylor.HasField("propellant_cap_kg")
        fields = ("propellant_cap_kg" if is_capped else "max_propellant_kg", "max_payload_kg")
    for kind, name in zip(("tank", "payload"), fields, strict=True) if sizing != "table" else ():
        yield kind, (f"{path}.{sizing}.{name}", getattr(getattr(vehicle, sizing), name))


def _sizing(vehicle: pb.Vehicle, system: pb.Propulsion) -> Sizing:
    if vehicle.HasField("fixed"):
        return to_table([vehicle.fixed])
    if vehicle.HasField("table"):
        return to_table(vehicle.table.points)
    taylor = vehicle.taylor
    cap_kg = taylor.propellant_cap_kg if taylor.HasField("propellant_cap_kg") else math.inf
    return TaylorCurve(
        system.structural_fraction,
        system.isp_s,
        taylor.burn_time_s,
        taylor.max_propellant_kg,
        min(cap_kg, taylor.max_propellant_kg),
        taylor.dry_kg_per_payload_kg,
        taylor.max_payload_kg,
    )


def _nodes(scenario: pb.Scenario) -> dict[str, Node]:
    cluster_of: dict[str, Cluster] = {}
    for listed in scenario.clusters:
        cluster = Cluster(tuple(listed.nodes), listed.sweeps or DEFAULT_SWEEPS)
        cluster_of.update(dict.fromkeys(listed.nodes, cluster))
    return {
        node.name: Node(
            node.name,
            _STORAGE.get(node.storage, Storage.UNLIMITED),
            cluster_of.get(node.name, Cluster((node.name,), sweeps=1)),
            node.rendezvous or not node.HasField("rendezvous"),
        )
        for node in scenario.nodes
    }


def _process(process: pb.Process) -> Process:
    per_day = process.rate / (process.per_days or 1)
    made, used = (
        {name: per_day * kg for name, kg in sorted(figures.items()) if per_day * kg}
        for figures in (process.outputs, process.inputs)
    )
    return Process(
        process.name, process.driver, frozenset(process.nodes), made, used, process.can_idle
    )


def _supplies(
    path: str,
    supplies: Sequence[pb.Supply],
    calendar: pb.Calendar,
    nodes: dict[str, Node],
    mission: str = "",
) -> tuple[Delivery, ...]:
    return tuple(
        Delivery(
            nodes[each.node],
            each.item,
            math.inf if each.unlimited else each.amount,
            None if each.unlimited and not each.HasField("day") else Recurrence.of(each, calendar),
            at,
            each.cost if each.HasField("cost") else None,
            lead_days=each.lead_days if each.HasField("lead_days") else None,
            entry=index,
            mission=mission,
        )
        for index, (at, each) in enumerate(entries(path, supplies))
    )


def _demands(
    path: str,
    demands: Sequence[pb.Demand],
    calendar: pb.Calendar,
    nodes: dict[str, Node],
    mission: str = "",
) -> tuple[Delivery, ...]:
    return tuple(
        Delivery(
            nodes[each.node],
            each.item,
            each.amount,
            Recurrence.of(each, calendar),
            at,
            each.shortfall_cost if each.HasField("shortfall_cost") else None,
            each.stay_days,
            in_tanks_of=each.in_tanks_of,
            entry=index,
            mission=mission,
        )
        for index, (at, each) in enumerate(entries(path, demands))
    )


def _mission(
    path: str, mission: pb.Mission, calendar: pb.Calendar, nodes: dict[str, Node]
) -> Mission:
    payments, income = (
        tuple(
            Payment(each.amount, Recurrence.of(each, calendar), at)
            for at, each in entries(f"{path}.{name}", listed)
        )
        for name, listed in (("payments", mission.payments), ("income", mission.income))
    )
    return Mission(
        mission.name,
        first_starts(mission, calendar),
        mission.step_days or calendar.step_days,
        mission.every_days,
        (mission.times or math.inf) if mission.every_days else 1,
        tuple(
            Link(
                each.mission,
                each.min_days,
                each.max_days if each.HasField("max_days") else math.inf,
            )
            for each in mission.after
        ),
        mission.delay_cost,
        mission.skip_cost if mission.HasField("skip_cost") else None,
        payments,
        income,
        _supplies(f"{path}.supplies", mission.supplies, calendar, nodes, mission.name),
        _demands(f"{path}.demands", mission.demands, calendar, nodes, mission.name),
        path,
    )


def _capacity(path: str, capacity: pb.Capacity, scenario: pb.Scenario) -> Capacity:
    items = {c.name for c in scenario.commodities} | {v.name for v in scenario.vehicles}
    counted = items - {c.name for c in scenario.commodities if not c.integer}
    used, provided = capacity.used_by, {n: x for n, x in capacity.provided_by.items() if n in items}
    others = {name: x for name, x in sorted(capacity.provided_by.items()) if name not in items}
    launchers = {launcher.name for launcher in scenario.launchers}
    net_use = {n: used.get(n, 0.0) - provided.get(n, 0.0) for n in sorted({*used, *provided})}
    depots = (node.name for node in scenario.nodes if node.storage == pb.STORAGE_VEHICLES)
    return Capacity(
        capacity.name,
        {name: amount for name, amount in net_use.items() if amount},
        capacity.at_node,
        {name: amount for name, amount in others.items() if name in launchers},
        {name: amount for name, amount in others.items() if name not in launchers},
        frozenset(capacity.only_at or (route.name for route in scenario.routes)),
        frozenset(capacity.only_at or (*depots, *capacity.also_at)),
        dict(sorted(capacity.provided_by.items())),
        all(name in counted and amount.is_integer() for name, amount in used.items()),
        path,
    )
