"""Builds constraints that stop items from appearing out of nowhere when days are merged.

One relaxation merges each span of consecutive days into one period. No arc can carry, and no
required stay can use, more of an item than entered the nodes around it in that span. That follows
from the balance rows of those nodes up to the arc's tail, since time has no loops. An arc that
crosses a cycle's boundary would make a loop, so what it delivers counts as entering.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from spacelane_service.campaign.model import Campaign
from spacelane_service.program.builder import Entries
from spacelane_service.program.fleet import joined
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.part import Part
from spacelane_service.search.layout import NOWHERE, Layout

Use = tuple[Numbers, Floats, float, int]
"""A use of an item's stock, as (columns, coefficients, constant, times).

The columns times their coefficients, plus the constant, come to at most `times` the stock.
"""


def stock_limits(layout: Layout, span_of: Numbers) -> tuple[Any, Floats]:
    """Returns constraints that limit an item's use in each period to the stock that enters.

    The constraints are `matrix @ x <= rhs` over the program's columns, returned as (matrix, rhs).
    `span_of` gives the period, a span of consecutive days, of each vertex.
    """
    program, terms, rhs = layout.program, Entries(), list[float]()
    is_inner = np.zeros(program.milp.width, bool)  # flags the columns of arcs in no loop
    is_inner[layout.column_vertices != NOWHERE] = True
    is_inner &= ~layout.is_crossing
    for part in (part for part in program.parts if not part.network.is_static):  # That has no time.
        balances = _balances(layout, part, span_of)
        endless = {(g.item, g.vertex.node) for g in part.network.grants if g.amount == np.inf}
        around = _surroundings(part.campaign)
        for (item, node, span), uses in _uses(layout, part, span_of).items():
            for nodes in around[node]:
                if any((item, other) in endless for other in nodes):
                    continue
                rows = joined([balances[item, other, span] for other in nodes])
                columns, entering, given = _entering(layout, rows, is_inner)
                for own, coefficients, constant, times in uses:
                    terms.put(len(rhs), own, coefficients)
                    terms.put(len(rhs), columns, -times * entering)
                    rhs.append(times * given - constant)
    return terms.matrix(len(rhs), program.milp.width), np.array(rhs)


def _entering(layout: Layout, rows: Numbers, is_inner: Any) -> tuple[Numbers, Floats, float]:
    """Returns the inflow to some balance rows, as its columns, coefficients and constant."""
    milp = layout.program.milp
    entries = milp.matrix[rows].tocoo()
    columns, at = np.unique(entries.col, return_inverse=True)
    added = np.where(is_inner[entries.col], -entries.data, (-entries.data).clip(0))
    sums = np.bincount(at, added, len(columns)).astype(float)
    return columns[sums > 0], sums[sums > 0], float(milp.rhs[rows].clip(0).sum())


def _balances(
    layout: Layout, part: Part, span_of: Numbers
) -> dict[tuple[object, object, int], Numbers]:
    """Returns the indexes of one campaign's mass-balance rows, by item, node and span of days.

    The rows that balance vehicles of each age are left out.
    """
    rows, found = layout.rows, defaultdict(list)
    is_own = np.zeros(layout.program.milp.width)
    for stack in part.stacks:
        for amount in stack.amounts.values():
            is_own[amount.block + stack.positions] = 1
    is_of_part = abs(layout.program.milp.matrix) @ is_own > 0
    for row in np.flatnonzero(rows.is_balance & is_of_part).tolist():
        _, item, lot, node = layout.kinds[rows.kind[row]]
        if isinstance(lot, str):
            found[item, node, int(span_of[rows.vertex[row]])].append(row)
    return defaultdict(lambda: joined([]), {key: np.array(own) for key, own in found.items()})


def _uses(layout: Layout, part: Part, span_of: Numbers) -> dict[tuple[str, str, int], list[Use]]:
    """Returns the terms that draw on stock in one campaign, by item, node and span of days.

    Each is the amount of an indivisible item that some arcs carry, or the amount that a demand
    requires to stay at the node.
    """
    campaign, uses = part.campaign, defaultdict(list)
    arcs: dict[tuple[str, str, int, object], list[tuple[int, object]]] = defaultdict(list)
    for stack in part.stacks:
        spans = span_of[layout.numbered(arc.tail for arc in stack.arcs)].tolist()
        node, route = stack.sample.tail.node, stack.sample.route
        for item in filter(campaign.is_counted, stack.amounts):
            for column, (arc, span) in enumerate(
                zip(stack.arcs, spans, strict=True), stack.amounts[item].block
            ):
                arcs[item, node, span, route or arc.days].append((column, arc))
    for (item, node, span, _), own in arcs.items():
        columns = np.array([column for column, _ in own])
        uses[item, node, span].append(
            (columns, np.ones(len(own)), 0.0, len({arc for _, arc in own}))
        )
    stays: dict[tuple[str, str, int, object], dict[int, float]] = defaultdict(dict)
    for stay in () if part.problem.elastic else part.network.stays:
        span = int(span_of[layout.numbers[stay.arc.tail]])
        for number in (number for number in stay.times if number not in part.unmet_stays):
            demand = campaign.demands[number]
            which = (demand.start[:2], demand.entry) if demand.start else number
            column = part.schedule.starts[demand.start] if demand.start else NOWHERE
            stays[stay.item, stay.arc.tail.node, span, which][column] = demand.amount
    for (item, node, span, _), asked in stays.items():
        constant = asked.pop(NOWHERE, 0.0)
        uses[item, node, span].append(
            (np.array([*asked], int), np.array([*asked.values()]), constant, 1)
        )
    return uses


def _surroundings(campaign: Campaign) -> dict[str, list[frozenset[str]]]:
    """Returns for each node a list of nested sets of nodes around it, from the node outward.

    Each set reaches further back along the routes into the node. It includes only nodes to which
    there is a round trip.
    """
    origins: dict[str, set[str]] = defaultdict(set)
    for leg in campaign.legs:
        origins[leg.destination.name].add(leg.origin.name)

    def rings(node: str) -> Iterator[frozenset[str]]:
        inner, outer = frozenset[str](), frozenset([node])
        while outer != inner:
            yield outer
            inner, outer = outer, outer.union(*(origins[each] for each in outer))

    reaching = {node: list(rings(node)) for node in campaign.nodes}
    return {
        node: list(
            dict.fromkeys(frozenset(n for n in ring if node in reaching[n][-1]) for ring in own)
        )
        for node, own in reaching.items()
    }
