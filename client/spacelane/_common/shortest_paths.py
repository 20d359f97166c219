"""Finds shortest paths by Dijkstra's algorithm.

SciPy's version takes neither a cost that depends on the time of arrival, nor a tuple as a cost.
"""

import heapq
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any, TypeVar

Cost = TypeVar("Cost", bound=int | tuple[Any, ...])


def shortest_paths(
    starts: Mapping[str, Cost], onward: Callable[[str, Cost], Iterable[tuple[str, Cost]]]
) -> dict[str, Cost]:
    """Returns the least cost of reaching each node that can be reached, the cheapest first.

    `starts` has the cost at each starting node. `onward` takes a node and the cost of reaching it,
    and gives the next nodes, each with a total cost that is no lower.
    """
    order, reached = count(), dict[str, Cost]()
    pending = sorted((cost, next(order), node) for node, cost in starts.items())
    while pending:
        cost, _, node = heapq.heappop(pending)
        if node not in reached:
            reached[node] = cost
            for head, more in onward(node, cost):
                heapq.heappush(pending, (more, next(order), head))
    return reached
