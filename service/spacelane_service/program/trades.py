"""Adds the variables for the amounts bought from supplies and left undelivered to demands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spacelane_service.network.graph import Occurrence, Vertex
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.fleet import Fleet
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Numbers
from spacelane_service.program.problem import Problem


class Trade(NamedTuple):
    """The MILP variables for what is bought from one supply, or left undelivered to one demand.

    There is a variable (a column) for each time that the supply or demand occurs.
    """

    occurrences: Sequence[Occurrence]
    columns: Numbers
    price: float | None  # None for a demand that only a recovery or an elastic problem may not meet

    @property
    def item(self) -> str:
        """Returns the name of the item that is bought or left undelivered."""
        return self.occurrences[0].item

    @property
    def number(self) -> int:
        """Returns the index of the trade's supply or demand in the campaign's list."""
        return self.occurrences[0].number

    @property
    def days(self) -> list[int]:
        """Returns the day of each occurrence of the trade's supply or demand."""
        return [each.vertex.day for each in self.occurrences]


def add_purchases(
    builder: Builder, problem: Problem, fleet: Fleet, wanted: Sequence[frozenset[str]]
) -> list[Trade]:
    """Adds variables for the amounts bought, and returns them grouped by priced supply.

    `wanted` has the items that could be of use at each vertex, by the vertex's index. Other items
    get no variable, unless the problem's loads are tied to something outside it.
    """
    network = problem.network
    offers = (
        offer
        for offer in network.offers
        if problem.pins is not None or offer.item in wanted[network.vertices[offer.vertex]]
    )
    return [
        _add(builder, problem, fleet, "bought", alike, problem.campaign.supplies[number].price)
        for number, alike in _by_number(offers)
    ]


def add_shortfalls(builder: Builder, problem: Problem, fleet: Fleet) -> list[Trade]:
    """Adds variables for the amounts left undelivered, and returns them grouped by demand.

    Only the demands that may go unmet get such variables.
    """
    trades = []
    for number, alike in _by_number(problem.network.needs):
        demand = problem.campaign.demands[number]
        price = demand.price if problem.criteria.allows_shortfalls else None
        if price is not None or problem.elastic or (demand.harm and not demand.stay_days):
            trades.append(_add(builder, problem, fleet, "short", alike, price))
    return trades


def add_stay_shortfalls(builder: Builder, problem: Problem, fleet: Fleet) -> dict[int, Trade]:
    """Adds a variable for the unmet amount of each demand that an item remain at a node.

    The variables are returned by demand index, and each covers all its demand's occurrences. They
    exist only in a recovery, and in an elastic problem, which minimises unmet demand.
    """
    trades: dict[int, Trade] = {}
    demands = enumerate(problem.campaign.demands)
    staying = {number for number, each in demands if each.harm and each.stay_days and each.amount}
    if problem.elastic:
        staying.update(number for stay in problem.network.stays for number in stay.times)
    for number in sorted(staying):
        demand = problem.campaign.demands[number]
        assert demand.days
        start = Vertex(demand.node.name, demand.days.first_day, 0)
        first = Occurrence(number, start, demand.item, demand.amount)
        trades[number] = _add(builder, problem, fleet, "short", [first], None)
    return trades


def _by_number(occurrences: Iterable[Occurrence]) -> Iterator[tuple[int, list[Occurrence]]]:
    grouped = defaultdict(list)
    for occurrence in occurrences:
        grouped[occurrence.number].append(occurrence)
    yield from grouped.items()


def _add(
    builder: Builder,
    problem: Problem,
    fleet: Fleet,
    word: str,
    occurrences: Sequence[Occurrence],
    price: float | None,
) -> Trade:
    number, _, item, _ = occurrences[0]
    columns = builder.columns(
        Kind.COUNT if problem.campaign.is_counted(item) else Kind.MASS,
        Label(word, item, number),
        [each.vertex for each in occurrences],
        np.array([each.amount for each in occurrences]),
    )
    fleet.note(item, columns)
    return Trade(occurrences, columns, price)
