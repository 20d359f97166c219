"""Defines the constraints that a solve's options add: limits on figures, and bans on equipment."""

import numpy as np
from scipy import sparse

from spacelane._common.measures import START, Element
from spacelane_service.program.builder import ONCE, Builder
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import weighted
from spacelane_service.program.parameters import Parameter
from spacelane_service.program.part import Part
from spacelane_service.program.rule import NOTHING, rule


@rule(NOTHING)
def measure(builder: Builder, part: Part) -> None:
    """Adds the rows that let peak spending or a mission's start day be minimised or limited.

    No period spends more than the peak, and a mission whose start day is measured must fly.
    """
    criteria = part.problem.criteria
    if criteria.peak_days:
        places = [f"d{day}" for day in criteria.peak_days]
        rows = builder.rows(Label("measure", "peak"), places, [(part.peak, -1)])
        spent = sparse.coo_array(part.ledger.spending(criteria.peak_days, builder.width))
        builder.put(rows[spent.row], spent.col, spent.data)
    for name in criteria.missions:
        starts = [part.schedule.starts[s] for s in part.network.mission_repeats.get((name, 0), ())]
        builder.rows(Label("measure", START + name), ONCE, [(np.array(starts, int), -1)], -1)


@rule(NOTHING)
def limit(builder: Builder, part: Part) -> None:
    """Requires figures such as cost or launch mass to be within the limits in a solve's options."""
    for name, most in part.problem.criteria.side_constraints.items():
        columns = np.flatnonzero(factors := part.measure(name, builder.width))
        row = builder.rows(Label("limit", name), ONCE, [(columns, factors[columns])], most)
        builder.depend(
            row, Parameter("limit", name, "", most, "", f"room under the limit on {name}")
        )


@rule(NOTHING)
def without(builder: Builder, part: Part) -> None:
    """Forbids any use of the launchers, vehicle types and processes that a solve's options bar."""
    if not (barred := part.problem.criteria.without):
        return
    for stack in part.stacks:
        uses = {Element("launcher", stack.role.launcher): stack.launches}
        if stack.sample.route:
            uses |= {Element("vehicle", name): each.count for name, each in stack.vehicles.items()}
        for process, sources in stack.group.transit.driver_days.items():
            if any((*process.made_kg_per_day.values(), *process.used_kg_per_day.values())):
                there = stack.common.under_way
                days = weighted((there[s], d) for s, d in sources.items() if s in there)
                uses[Element("process", process.name)] = days
        for element in sorted(barred.intersection(uses)):
            rows = builder.rows(stack.label("without", element.name, element.kind), stack.arcs)
            builder.add(rows, uses[element], stack.positions)
