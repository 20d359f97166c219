"""The limits that a plan is up against, read from the rows that have no slack."""

from collections.abc import Iterator

import numpy as np

from spacelane._common.entries import path_of
from spacelane_service.explanation.what_if import WhatIf
from spacelane_service.network.graph import TIMELESS, Vertex
from spacelane_service.program.milp import Floats
from spacelane_service.search.tidy_loads import tidy_loads
from spacelane_service.solving.limits import ALWAYS, Limit, limit_terms

_TIGHT = 1e-7


def binding_limits(what_if: WhatIf) -> list[Limit]:
    """But for budgets, which whole launches seldom fill."""
    if not (solution := what_if.solution):
        return []
    program, plan, milp = what_if.program, what_if.plan, what_if.program.milp
    values = tidy_loads(program, solution).copy()
    values[program.vehicle_counts] = np.ceil(values[program.vehicle_counts] * (1 - _TIGHT))
    sizes = abs(milp.matrix) @ values
    is_tight = (sizes > 0) & (milp.rhs - milp.matrix @ values <= _TIGHT * sizes)
    found = [
        term.limit
        for term in limit_terms(
            plan.scenario, program, [each.vehicle for each in plan.keep.designs]
        )
        if is_tight[term.row] and (term.column == ALWAYS or values[term.column] > 0)
        if term.limit.kind != "budget" and term.limit.value and _is_reached(what_if, term.limit)
    ]
    names = milp.names()[1]
    for name in (names[row] for row in np.flatnonzero(is_tight)):
        if name.word == "balance" and isinstance(name.place, Vertex):
            found += _free_supplies(what_if, name.place, str(name.subject), values)
    for trade in program.parts[0].purchases:
        amounts = np.array([each.amount for each in trade.occurrences])
        if (values[trade.columns] >= amounts * (1 - _TIGHT)).any():
            found.append(_supply(what_if, trade.number))
    # More crew could only stand in for those who are left behind.
    crew = program.problem.campaign.crew
    return [x for x in dict.fromkeys(found) if x.kind != "supply" or x.name not in crew]


def _is_reached(what_if: WhatIf, limit: Limit) -> bool:
    """A size that is free to follow is no limit, unless it is at its cap."""
    if limit.kind not in ("tank", "payload"):
        return True
    design = next(each for each in what_if.plan.designs if each.vehicle == limit.name)
    size_kg = design.propellant_kg if limit.kind == "tank" else design.payload_kg
    return limit.value <= size_kg * (1 + 1e-6)


def _free_supplies(what_if: WhatIf, vertex: Vertex, item: str, values: Floats) -> Iterator[Limit]:
    part = what_if.program.parts[0]
    for index, supply in enumerate(part.campaign.supplies):
        if (supply.node.name, supply.item, supply.price) == (
            vertex.node,
            item,
            None,
        ) and supply.days:
            is_due = vertex.day == TIMELESS or supply.days.count_between(vertex.day, vertex.day + 1)
            column = part.schedule.starts.get(supply.start) if supply.start else None
            is_there = not supply.start or (column is not None and values[column] > 0.5)
            if is_due and is_there and vertex.slot == 0 and supply.amount < np.inf:
                yield _supply(what_if, index)


def _supply(what_if: WhatIf, index: int) -> Limit:
    campaign = what_if.program.problem.campaign
    supply = campaign.supplies[index]
    where = (supply.start.mission, supply.entry) if supply.start else ("", index)
    field = f"{path_of(what_if.plan.scenario, 'supplies', *where)}.amount"
    is_whole, words = (
        campaign.is_counted(supply.item),
        f"{supply.item} supplied at {supply.node.name}",
    )
    return Limit(
        "supply", supply.item, field, supply.amount, "" if is_whole else "kg", is_whole, words
    )
