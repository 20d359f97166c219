"""Dijkstra's search. SciPy's takes no cost that depends on the time of arrival, nor a tuple."""

import heapq
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any, TypeVar

Cost = TypeVar("Cost", bound=int | tuple[Any, ...])


def shortest_paths(
    starts: Mapping[str, Cost], onward: Callable[[str, Cost], Iterable[tuple[str, Cost]]]
) -> dict[str, Cost]:
    """The least cost of each node that can be reached, the least first.

    `onward` gives the next nodes from one that is reached at a cost, each with a cost no lower.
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
