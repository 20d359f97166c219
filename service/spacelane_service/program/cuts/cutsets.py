"""Finds cutset inequalities, which require whole carriers between a demand and its sources.

The LP relaxation takes a tenth of a lander for a tenth of a load. These inequalities say that a
small load needs a whole lander. Every cut of the network has one, so the violated ones are found by
maximum flow.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from spacelane_service.program.builder import Entries
from spacelane_service.program.cuts.carriers import gates
from spacelane_service.program.fleet import joined
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.part import Part

_UNIT = 100_000  # Flows must be integers, so a flow of 1 is scaled to this.
_ENDLESS = 50 * _UNIT
_VIOLATED = 0.02
_NESTED = 4
_DEMANDS_A_ROUND = 50


class Cut(NamedTuple):
    """An inequality to add to a MILP: `coefficients @ x <= limit`."""

    coefficients: Any  # a sparse row
    limit: float


class _Sink(NamedTuple):
    """A vertex at which a demand asks for a fraction, from 0 to 1, of its amount.

    The fraction is `constant` plus `factor` times the value of `column`.
    """

    vertex: int
    constant: float
    column: int
    factor: float


class Cutsets:
    """Finds the cutset inequalities of one scenario that a fractional solution violates."""

    def __init__(self, part: Part, width: int) -> None:
        graphs = ((_Graph(part, width, *key), own) for key, own in _demands(part).items())
        self._demands = deque((g, sinks) for g, own in graphs if g.can_cut for sinks in own)

    def violated(self, values: Floats) -> Iterator[Cut]:
        """Yields the cutset inequalities that a solution violates, for one batch of demands.

        The batch is small enough to be quick, and the next call goes on to the next demands.
        """
        measured = None
        for _ in range(min(len(self._demands), _DEMANDS_A_ROUND)):
            graph, sinks = self._demands[0]
            self._demands.rotate(-1)
            if graph is not measured:
                (measured := graph).measure(values)
            yield from graph.cuts(sinks, values)


def _demands(part: Part) -> dict[tuple[str, float], list[list[_Sink]]]:
    """Returns where and how much each demand draws in a flow network, by item and amount.

    Each demand is a list of sinks. A mission's demand has a sink for each possible start day.
    """
    network, demands = part.network, part.campaign.demands
    short = {
        (t.number, each.vertex): c
        for t in part.unmet
        for each, c in zip(t.occurrences, t.columns.tolist(), strict=True)
    }
    due = [(need.number, need.vertex, need.amount) for need in network.needs]
    staying = {
        number: stay.arc.tail
        for stay in sorted(network.stays, key=lambda s: s.arc.tail[1:], reverse=True)
        for number in stay.times
    }
    # A stay in a bounding model may be met by a loop, with no supply.
    if network.is_flyable and not part.problem.elastic:
        due += [(number, at, demands[number].amount) for number, at in staying.items()]
    grouped: dict[tuple[str, float], dict[object, list[_Sink]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for number, vertex, amount in (each for each in due if each[0] not in part.unmet_stays):
        demand, at = demands[number], network.vertices[vertex]
        own = grouped[demand.item, amount]
        if demand.start and not part.problem.elastic:
            day = vertex.day if network.is_static else vertex.day - demand.start.day
            which = demand.start[:2], demand.entry, day
            own[which].append(_Sink(at, 0, part.schedule.starts[demand.start], 1))
        elif not demand.start:
            column = short.get((number, vertex))
            own[number, vertex].append(
                _Sink(at, 1, column or 0, 0 if column is None else -1 / amount)
            )
    return {key: list(own.values()) for key, own in grouped.items()}


class _Graph:
    """The flow network of the arcs that can carry an amount of an item, for finding minimum cuts.

    Each arc has gates: sums of carrier counts that limit its flow. Two vertices are added to the
    network's: the source of all supplies, and then the sink.
    """

    def __init__(self, part: Part, width: int, item: str, amount: float) -> None:
        network, campaign = part.network, part.campaign
        self._source = source = len(network.vertices)
        tails, heads, owners, terms = [], [], [], Entries()
        arcs = rows = 0
        for departure in part.departures:
            group = departure[0].group
            if any(item in process.made_kg_per_day for process in group.transit.processes):
                own, starts = [], np.full(len(group.arcs), source)
            elif any(item in stack.amounts for stack in departure):
                own, starts = gates(campaign, departure, item, amount), group.tails.copy()
                starts[group.twins[0]] = group.twins[1]  # so that nothing goes round the cycle
            else:
                continue
            positions = departure[0].positions
            for gate in own:
                terms.add(rows + positions, gate, positions)
                owners.append(arcs + positions)
                rows += len(positions)
            tails.append(starts)
            heads.append(group.heads)
            arcs += len(positions)
        for vertex, column, factor in _supplies(part, item, amount):
            if factor:
                terms.put(rows, column, factor)
                owners.append(np.array([arcs]))
                rows += 1
            tails.append(np.array([source]))
            heads.append(np.array([vertex]))
            arcs += 1
        self._tails, self._heads, self._owners = joined(tails), joined(heads), joined(owners)
        self._gates = terms.matrix(rows, width)
        self.can_cut = bool((self._gates.data >= 1).any())
        self._capacities, self._tightest = np.zeros(arcs, np.int64), np.zeros(arcs, np.int64)

    def measure(self, values: Floats) -> None:
        """Sets each arc's capacity to the least of its gates (carrier sums) in a solution."""
        levels = self._gates @ values
        order = np.argsort(-levels, kind="stable")
        self._tightest[self._owners[order]] = order
        self._capacities[:] = _ENDLESS
        # A little extra capacity on every arc breaks ties towards the cut with the fewest arcs.
        self._capacities[self._owners[order]] = (levels[order].clip(0, 1) * _UNIT).astype(int) + 1

    def cuts(self, sinks: Sequence[_Sink], values: Floats) -> Iterator[Cut]:
        asked = np.array([each.constant + each.factor * values[each.column] for each in sinks])
        if asked.sum() < _VIOLATED:
            return
        capacities, at = self._capacities.copy(), np.array([each.vertex for each in sinks])
        for _ in range(_NESTED):
            near = self._sink_side(capacities, at, asked)
            if near is None:
                return
            crossing = np.flatnonzero(~near[self._tails] & near[self._heads])
            cut_off = [each for each in sinks if near[each.vertex]]
            row = np.zeros(self._gates.shape[1])
            row -= self._gates[self._tightest[crossing]].sum(axis=0)
            for each in cut_off:
                row[each.column] += each.factor
            yield Cut(sparse.csr_array(row[None]), -sum(each.constant for each in cut_off))
            if not len(crossing):
                return
            capacities[crossing] = _ENDLESS

    def _sink_side(self, capacities: Numbers, at: Numbers, asked: Floats) -> Any:
        """Returns flags for the vertices on the sink's side of a minimum cut.

        The result is None if all that is asked can flow.
        """
        sink, size = self._source + 1, self._source + 2
        ends = np.append(self._tails, at), np.append(self._heads, np.full(len(at), sink))
        wanted = (asked.clip(0) * _UNIT).astype(int)
        graph = sparse.csr_array((np.append(capacities, wanted), ends), (size, size))
        graph.data = graph.data.clip(max=_ENDLESS).astype(np.int32)
        result = maximum_flow(graph, self._source, sink)
        if result.flow_value > wanted.sum() - _VIOLATED * _UNIT:
            return None
        near = np.zeros(size, bool)
        near[breadth_first_order((graph - result.flow > 0).T, sink, return_predecessors=False)] = (
            True
        )
        return near


def _supplies(part: Part, item: str, amount: float) -> Iterator[tuple[int, int, float]]:
    """Yields a vertex, a column and a factor for each occurrence of a supply of an item.

    For a mission's supply, the factor times the start's column limits the fraction of `amount` that
    is supplied. For any other supply, the column and the factor are 0.
    """
    network, supplies = part.network, part.campaign.supplies
    number = network.vertices
    for each in (each for each in (*network.grants, *network.offers) if each.item == item):
        start = supplies[each.number].start
        column = part.schedule.starts[start] if start else 0
        yield number[each.vertex], column, min(each.amount / amount, 1) if start else 0
