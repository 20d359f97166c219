"""The limits that a plan is up against, read from the rows that have no slack."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacelane._history.roles import crew_of
from spacelane_service.checks.faults import M, entries
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.network.graph import TIMELESS, Arc, Vertex
from spacelane_service.program.blend_fleet import with_designs
from spacelane_service.program.labels import Name
from spacelane_service.program.milp import Floats
from spacelane_service.search.tidy_loads import tidy_loads

_TIGHT = 1e-7


class Limit(NamedTuple):
    kind: str
    name: str
    field: str
    value: float
    unit: str  # empty for a plain number
    is_whole: bool
    words: str  # what it is, as the object of "more"


def binding_limits(what_if: WhatIf) -> list[Limit]:
    if not (solution := what_if.solution):
        return []
    program, values = what_if.program, tidy_loads(what_if.program, solution).copy()
    values[program.vehicle_counts] = np.ceil(values[program.vehicle_counts] * (1 - _TIGHT))
    formulation = with_designs(program, solution.designs)
    milp, own = formulation.milp, formulation.of_columns(values, 0.0)
    sizes = abs(milp.matrix) @ own
    is_tight = (sizes > 0) & (milp.limits - milp.matrix @ own <= _TIGHT * sizes)
    names = milp.names()[1]
    found = [
        limit for row in np.flatnonzero(is_tight) for limit in _of_row(what_if, names[row], values)
    ]
    for trade in program.parts[0].purchases:
        if any(
            values[c] >= each.amount * (1 - _TIGHT)
            for each, c in zip(trade.occurrences, trade.columns, strict=True)
        ):
            found.append(_supply(what_if, trade.number))
    # More crew could only stand in for those who are left behind.
    crew = crew_of(what_if.plan.scenario)
    return [x for x in dict.fromkeys(found) if x.kind != "supply" or x.name not in crew]


def _of_row(what_if: WhatIf, row: Name, values: Floats) -> Iterator[Limit]:
    scenario, subject = what_if.plan.scenario, str(row.subject)
    route = row.place.route.name if isinstance(row.place, Arc) and row.place.route else ""
    match row.word:
        case "lift":
            path, launcher = _named("launchers", scenario.launchers, row.role.launcher)
            field, kg = f"{path}.capacity_kg.{route}", launcher.capacity_kg[route]
            words = f"lift for {launcher.name} on {route}"
            yield Limit("launcher", launcher.name, field, kg, "kg", False, words)
        case "launch_rate":
            path, launcher = _named("launchers", scenario.launchers, subject)
            span = f"{launcher.per_days} days" if launcher.per_days > 1 else "one day"
            field, words = f"{path}.max_launches", f"launch of {subject} in any {span}"
            yield Limit("launcher", subject, field, launcher.max_launches, "", True, words)
        case "route_limit":
            path, listed = _named("routes", scenario.routes, route)
            field, words = f"{path}.max_mass_kg", f"allowed on {route}"
            yield Limit("route-limit", route, field, listed.max_mass_kg, "kg", False, words)
        case "thrust":
            path, system = _named("propulsion", scenario.propulsion, row.role.system)
            field, words = f"{path}.thrust_n", f"thrust for {system.name}"
            yield Limit("thrust", system.name, field, system.thrust_n, "N", False, words)
        case "room":
            yield from _room(what_if, subject, _aboard(what_if, row, values), is_hold=not route)
        case "capacity":
            yield from _vehicles(what_if, _aboard(what_if, row, values), subject, "")
        case "own_tanks":
            yield from _vehicles(what_if, _aboard(what_if, row, values), "", row.role.system)
        case "balance" if isinstance(row.place, Vertex):
            yield from _free_supplies(what_if, row.place, subject)


def _named(path: str, listed: Sequence[M], name: str) -> tuple[str, M]:
    return next(
        (at, each) for at, each in entries(path, listed) if getattr(each, "name", 0) == name
    )


def _free_supplies(what_if: WhatIf, vertex: Vertex, item: str) -> Iterator[Limit]:
    problem = what_if.program.problem
    if (vertex, item) in problem.network.supplies:
        for index, supply in enumerate(problem.campaign.supplies):
            is_due = vertex.day == TIMELESS or (
                supply.days and supply.days.count_between(vertex.day, vertex.day + 1)
            )
            if is_due and (supply.node.name, supply.item, supply.price) == (
                vertex.node,
                item,
                None,
            ):
                yield _supply(what_if, index)


def _aboard(what_if: WhatIf, row: Name, values: Floats) -> set[str]:
    for stack in what_if.program.stacks:
        if stack.role == row.role and row.place in stack.arcs:
            at = stack.arcs.index(row.place)
            return {name for name, amount in stack.amounts.items() if values[amount.block + at] > 0}
    return set()


def _vehicles(what_if: WhatIf, aboard: set[str], propellant: str, burning: str) -> Iterator[Limit]:
    """A size that is free to follow is no limit, unless it is at its cap."""
    designs = {design.vehicle: design for design in what_if.plan.designs}
    kept = {design.vehicle for design in what_if.plan.keep.designs}
    for path, vehicle in entries("vehicles", what_if.plan.scenario.vehicles):
        design, name = designs[vehicle.name], vehicle.name
        mixture = what_if.program.problem.campaign.propulsion[design.propulsion].shares
        if (
            name not in aboard - kept
            or (propellant and propellant not in mixture)
            or burning not in ("", design.propulsion)
        ):
            continue
        is_tank = bool(propellant or burning)
        kind, size_kg = (
            ("tank", design.propellant_kg) if is_tank else ("payload", design.payload_kg)
        )
        cap = (
            "propellant_cap_kg"
            if vehicle.taylor.HasField("propellant_cap_kg")
            else "max_propellant_kg"
        )
        for sizing, field in (
            ("fixed", "propellant_kg" if is_tank else "payload_kg"),
            ("taylor", cap if is_tank else "max_payload_kg"),
        ):
            limit_kg = getattr(getattr(vehicle, sizing), field)
            if vehicle.WhichOneof("sizing") == sizing and 0 < limit_kg <= size_kg * (1 + 1e-6):
                yield Limit(
                    kind,
                    name,
                    f"{path}.{sizing}.{field}",
                    limit_kg,
                    "kg",
                    False,
                    f"{kind} capacity in {name}",
                )


def _room(what_if: WhatIf, name: str, aboard: set[str], is_hold: bool) -> Iterator[Limit]:
    campaign = what_if.program.problem.campaign
    for path, capacity in entries("capacities", what_if.plan.scenario.capacities):
        if capacity.name == name:
            is_whole = all(
                campaign.is_counted(n) and x.is_integer() for n, x in capacity.used_by.items()
            )
            for item, amount in sorted(capacity.provided_by.items()):
                if item in aboard and amount:
                    yield Limit(
                        "capacity",
                        name,
                        f"{path}.provided_by.{item}",
                        amount,
                        "",
                        is_whole,
                        f"{name} in each {item}",
                    )
            if is_hold and capacity.at_node:
                yield Limit(
                    "capacity",
                    name,
                    f"{path}.at_node",
                    capacity.at_node,
                    "",
                    is_whole,
                    f"{name} at the node",
                )


def _supply(what_if: WhatIf, index: int) -> Limit:
    supply = what_if.plan.scenario.supplies[index]
    is_whole = what_if.program.problem.campaign.is_counted(supply.item)
    words = f"{supply.item} supplied at {supply.node}"
    return Limit(
        "supply",
        supply.item,
        f"supplies.{index}.amount",
        supply.amount,
        "" if is_whole else "kg",
        is_whole,
        words,
    )
