"""Builds small MILPs from a program, by fixing most columns and merging runs of waiting arcs.

A waiting arc, or hold, keeps items at a node. Where nothing can arrive or leave, a hold carries
just what the hold before it delivers. So one hold's columns stand for a whole chain, and the small
MILP's size depends on its flights, however long the horizon is. It can give plans, and never a
bound.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from spacelane_service.campaign.model import Process
from spacelane_service.network.graph import Vertex
from spacelane_service.program.builder import Entries
from spacelane_service.program.labels import Batch
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Flags, Floats, Milp, Numbers
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack
from spacelane_service.search.layout import NOWHERE, Layout

_DUST = 1e-11  # A sum below this fraction of its terms is rounding error.
_TRACE = 1e-8  # Masses below this share of the unit are dropped, as no step could deliver them.


@dataclass(frozen=True, eq=False)
class Restriction:
    """A small MILP over a program's unfixed columns, with the map back to all its columns."""

    milp: Milp
    columns: Numbers  # the program's column for each column of the restriction
    _open: Numbers  # the program's open columns, which include the contracted holds
    _expansion: Any  # the matrix that gives the open columns from the restriction's
    _fixed: Floats  # the value of every column that is not open
    _traces: Floats  # for each open column, the value that counts as nothing

    def expanded(self, values: Floats) -> Floats:
        """Returns the values of all the program's columns, from a solution of the small MILP."""
        whole, own = self._fixed.copy(), self._expansion @ values
        least = np.maximum(_DUST * (abs(self._expansion) @ values), self._traces)
        whole[self._open] = np.where(own > least, own, 0)
        return whole


class Restrictor:
    """Makes small MILPs from a large one, by fixing most columns and merging waiting arcs.

    The large MILP must have the rows of the layout's program, and at least its columns.
    """

    def __init__(self, layout: Layout, milp: Milp) -> None:
        self._layout, self._milp, self._by_column = layout, milp, milp.matrix.tocsc()
        self._hold_tails = np.full(milp.width, NOWHERE)  # the vertex that each hold's column leaves
        self._fed_from = np.full(milp.width, NOWHERE)  # the tail of the hold that feeds it
        self._is_always_touched = np.zeros(len(layout.vertices), bool)
        feeds = Entries()
        for part in layout.program.parts:
            self._link_holds(part, feeds)
        self._feeds = feeds.matrix(milp.width, milp.width)
        endless: dict[str, list[Vertex]] = defaultdict(list)
        for grant in (grant for part in layout.program.parts for grant in part.network.grants):
            if grant.amount == np.inf:
                endless[grant.item].append(grant.vertex)
        self._sources = [np.unique(layout.numbered(vertices)) for vertices in endless.values()]
        self._marks = 1 + np.random.default_rng(0).random(milp.width + len(milp.rhs))

    def restrict(self, lower: Floats, upper: Floats, known: Floats) -> Restriction:
        """Returns the small MILP over the columns whose lower bound is below their upper.

        `known` is a solution. Where its rounding breaks a row, the row is loosened so that it stays
        a solution.
        """
        milp, opened = self._milp, np.flatnonzero(lower < upper)
        fixed = np.where(lower < upper, 0, lower)
        rhs = np.where(milp.equal, milp.rhs, np.maximum(milp.rhs, milp.matrix @ known))
        rhs -= milp.matrix @ fixed
        matrix = self._by_column[:, opened].tocsr()
        rows = np.flatnonzero(np.diff(matrix.indptr))
        matrix = matrix[rows]
        chains = np.cumsum(self._touched(opened, rows, matrix, rhs[rows]), dtype=np.int64)
        tails, fed_from = self._hold_tails[opened], self._fed_from[opened]
        is_defined = (fed_from != NOWHERE) & (chains[tails] == chains[fed_from])
        expansion = self._expansion(opened, is_defined)
        is_needed = self._needed(rows, chains)
        matrix = _product(matrix[is_needed], expansion)
        has_terms = np.diff(matrix.indptr) > 0
        own, rows = opened[~is_defined], rows[is_needed][has_terms]
        small = replace(
            milp,
            matrix=matrix[has_terms],
            rhs=rhs[rows],
            equal=milp.equal[rows],
            lower=lower[own],
            upper=upper[own],
            integer=milp.integer[own],
            is_mass=milp.is_mass[own],
            objective=milp.objective[opened] @ expansion,
        )
        traces = np.where(milp.is_mass[opened], _TRACE * milp.mass_unit_kg, 0.0)
        return Restriction(small, own, opened, expansion, fixed, traces)

    def _link_holds(self, part: Part, feeds: Entries) -> None:
        """Records in `feeds` how each waiting arc's load follows from the one before at its node.

        The relation is true wherever nothing else arrives or leaves between the two arcs.
        """
        layout, always = self._layout, self._is_always_touched
        by_node: dict[str, list[tuple[int, Stack, int]]] = defaultdict(list)
        for stack in (stack for stack in part.stacks if not stack.sample.route):
            tails = layout.numbered(arc.tail for arc in stack.arcs)
            by_node[stack.sample.tail.node] += ((t, stack, at) for at, t in enumerate(tails))
            if stack.sample.crossings or part.network.is_static:  # No chain may be a loop.
                ends = (vertex for arc in stack.arcs for vertex in (*arc.departures, arc.head))
                always[layout.numbered(ends)] = True
        rows, columns, factors = list[int](), list[int](), list[float]()
        for holds in by_node.values():
            carried = {stack: list(_carried(stack)) for stack in {hold[1] for hold in holds}}
            delivered: dict[Hashable, tuple[int, Vertex, Linear, int]] = {}
            for tail, stack, position in sorted(holds, key=lambda hold: hold[0]):
                arc = stack.arcs[position]
                for key, batch, block, arriving in carried[stack]:
                    if batch:
                        key = key, batch.vehicle, stack.group.batch_day(batch, position)
                    since, head, feed, at = delivered.get(key, (NOWHERE, None, Linear(), 0))
                    # A process runs on through the holds of no days, which have no column for it.
                    if head != arc.tail and not isinstance(key, Process):
                        since, feed = tail - 1, Linear()
                    column = block + position
                    self._hold_tails[column], self._fed_from[column] = tail, since
                    rows += [column] * len(feed)
                    columns += (other + at for other in feed)
                    factors += feed.values()
                    delivered[key] = tail, arc.head, arriving, position
        feeds.put(np.array(rows, int), np.array(columns, int), np.array(factors, float))

    def _touched(self, opened: Numbers, rows: Numbers, matrix: Any, rhs: Floats) -> Flags:
        """Returns a flag for each vertex, set if the waiting arcs on its two sides cannot merge.

        That is where something can arrive or leave, or where a required stay begins or ends.
        """
        known, is_touched = self._layout.rows, self._is_always_touched.copy()
        vertex, is_stay = known.vertex[rows], known.is_stay[rows]
        marks = np.where(self._hold_tails[opened] == NOWHERE, self._marks[opened], 0)
        asked = abs(matrix) @ marks + np.abs(rhs).round(6)
        is_touched[vertex[known.is_balance[rows] & (asked > 0)]] = True
        marked = asked * self._marks[self._milp.width + known.kind[rows]]
        staying = np.bincount(vertex[is_stay], marked[is_stay], len(is_touched))
        # A stay that recurs without a day's break counts as one stay.
        lasting = np.flatnonzero((staying > 0) | (np.diff(self._layout.days, append=-1) != 0))
        is_touched[lasting[1:]] |= ~np.isclose(staying[lasting[1:]], staying[lasting[:-1]], 1e-9)
        # An unlimited supply has no row to show it, so the last one before each is added.
        touched = np.flatnonzero(is_touched)
        for sources in self._sources:
            is_touched[sources[(sources.searchsorted(touched, "right") - 1).clip(0)]] = True
        return is_touched

    def _expansion(self, opened: Numbers, is_defined: Flags) -> Any:
        """Returns the matrix that maps the small MILP's solution to all the unfixed columns.

        It follows each chain of merged waiting arcs back to its first arc, twice as far in each
        round.
        """
        kept = sparse.diags_array(1.0 * ~is_defined)
        fed = sparse.diags_array(1.0 * is_defined) @ self._feeds[opened][:, opened]
        step = sparse.csr_array(kept + fed)
        while is_defined[step.indices].any():
            step = step @ step
        return step[:, ~is_defined]

    def _needed(self, rows: Numbers, chains: Numbers) -> Flags:
        """Returns a flag for each row, set unless merging the waiting arcs makes the row redundant.

        On a chain of merged arcs, the first and last row of each constraint are enough, because
        loads change steadily along the chain.
        """
        known = self._layout.rows
        vertex = known.vertex[rows]
        is_needed = np.ones(len(rows), bool)
        of_holds = np.flatnonzero(known.is_of_hold[rows])
        of_holds = of_holds[np.lexsort((vertex[of_holds], known.kind[rows[of_holds]]))]
        group = known.kind[rows[of_holds]] * (chains[-1:] + 1) + chains[vertex[of_holds]]
        is_needed[of_holds[1:-1][group[:-2] == group[2:]]] = False
        return is_needed


def _carried(stack: Stack) -> Iterator[tuple[Hashable, Batch | None, int, Linear]]:
    """Yields (key, batch, first column, amount at the arc's end) for each thing on a hold."""
    arriving = stack.arriving
    for name, amount in stack.load.items():
        yield name, None, amount.block, arriving.get(name, Linear())
    for batch, tanks in stack.own_tanks.items():
        for name, amount in tanks.load.items():
            yield name, batch, amount.block, tanks.arriving.get(name, Linear())
    for name, aboard in stack.vehicles.items():
        yield name, None, aboard.count.block, aboard.count
    for batch, counts in stack.ages.items():
        own = counts[:-1] if batch.ordinal is None else counts
        yield from ((age, batch, count.block, count) for age, count in enumerate(own))
    for process, running in stack.common.running.items():
        yield process, None, running.block, running


def _product(left: Any, right: Any) -> Any:
    """Returns the product of two sparse matrices, without entries that are mere rounding error."""
    product = left @ right
    product = sparse.csr_array(product.multiply(abs(product) > _DUST * (abs(left) @ abs(right))))
    product.eliminate_zeros()
    product.sort_indices()
    return product
