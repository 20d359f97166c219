"""Each charge, launch and delivery, as a named, dated and undiscounted linear expression.

The objective, the plan's totals and any limit on them are sums over these.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spacelane._common.budgets import SPENDING_KINDS
from spacelane_service.campaign.model import Payment, Start
from spacelane_service.network.graph import TIMELESS, Network
from spacelane_service.program.builder import Entries
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.schedule import Schedule
from spacelane_service.program.stack import Stack
from spacelane_service.program.trades import Trade

_CANCELLED = 1e-12  # of the terms that an amount is the sum of


class Entry(NamedTuple):
    day: int  # of its first time
    kind: str  # of a charge, the field of Cost that it counts in
    name: str | int  # what it is for; of a delivery, its demand's index
    repeats: int  # the cycles that it falls in


Weight = Callable[[Entry], float]


class Account:
    """Entries of one unit. Whatever is posted to the same entry adds up."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._rows: dict[Entry, int] = {}
        self._terms = Entries()
        self._constants: dict[int, float] = defaultdict(float)

    @property
    def entries(self) -> list[Entry]:
        return list(self._rows)

    def on(self, kind: str, name: str | int, days: Iterable[int]) -> list[Entry]:
        network = self._network
        return [
            Entry(TIMELESS if network.is_static else d, kind, name, network.repeats(d))
            for d in days
        ]

    def post(self, entries: Sequence[Entry], columns: ArrayLike, factors: ArrayLike) -> None:
        self._terms.put(self._numbered(entries), columns, factors)

    def post_fixed(self, entry: Entry, amount: float) -> None:
        self._constants[int(self._numbered([entry])[0])] += amount

    def post_flights(self, kind: str, name: str, stack: Stack, each: Linear) -> None:
        """For each arc of a stack, and each twin."""
        if each:
            positions, _, twin_days = stack.group.twins
            for at, days in ((stack.positions, stack.group.days), (positions, twin_days)):
                self._terms.add(self._numbered(self.on(kind, name, days.tolist())), each, at)

    def total(self, weight: Weight, width: int) -> Floats:
        """The weighted sum of the entries, as a coefficient for each column."""
        weights = np.array([weight(entry) for entry in self._rows], float)
        summed: Floats = weights @ self.matrix(width)
        return summed

    def matrix(self, width: int) -> Any:
        """A row for each entry."""
        return self._terms.matrix(len(self._rows), width)

    def amounts(self, values: Floats) -> dict[Entry, float]:
        """Of one time of each entry that is not zero, in order of time."""
        matrix = self.matrix(len(values))
        sums, sizes = matrix @ values, abs(matrix) @ np.abs(values)
        for row, amount in self._constants.items():
            sums[row] += amount
        found = zip(self._rows, sums.tolist(), sizes.tolist(), strict=True)
        return dict(
            sorted((e, amount) for e, amount, size in found if abs(amount) > _CANCELLED * size)
        )

    def _numbered(self, entries: Sequence[Entry]) -> Numbers:
        return np.array([self._rows.setdefault(e, len(self._rows)) for e in entries], np.int64)


class Ledger:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.charges = Account(network)
        self.income = Account(network)
        self.launch_mass_kg = Account(network)
        self.launches = Account(network)
        self.deliveries = Account(network)

    def present_value(self, entry: Entry) -> float:
        return self._network.present_value(entry.day, entry.repeats)

    def by_period(self, first_days: Sequence[int], kinds: Collection[str]) -> Any:
        """A matrix of the times that each charge of some kinds falls in each period of days."""
        period_days, times = self._network.campaign.calendar.period_days, Entries()
        for column, entry in enumerate(entries := self.charges.entries):
            if entry.kind in kinds:
                days = entry.day + period_days * np.arange(entry.repeats)
                periods = (np.searchsorted(first_days, days, "right") - 1).clip(0)
                rows, counts = np.unique(periods, return_counts=True)
                times.put(rows, column, counts)
        return times.matrix(len(first_days), len(entries))

    def spending(self, first_days: Sequence[int], width: int) -> Any:
        """A row for each period of days."""
        return self.by_period(first_days, SPENDING_KINDS) @ self.charges.matrix(width)

    def post_stack(self, stack: Stack) -> None:
        if not (route := stack.sample.route):
            return
        self.charges.post_flights("routes", route.name, stack, stack.route_cost)
        if launcher := stack.launcher:
            price = stack.launches.times(launcher.cost)
            self.charges.post_flights("launches", launcher.name, stack, price)
            self.launches.post_flights("", launcher.name, stack, stack.launches)
        if route.launch:
            self.launch_mass_kg.post_flights("", route.name, stack, stack.mass_kg)

    def post_trades(self, kind: str, trades: Iterable[Trade]) -> None:
        for trade in trades:
            if trade.price:
                entries = self.charges.on(kind, trade.item, trade.days)
                self.charges.post(entries, trade.columns, trade.price)

    def post_development(self, prices: Mapping[str, float], columns: Mapping[str, int]) -> None:
        for name, price in prices.items():
            self.charges.post([Entry(0, "development", name, 1)], columns[name], price)

    def post_missions(self, schedule: Schedule) -> None:
        for (name, repeat), starts in self._network.mission_repeats.items():
            mission, earliest = self._network.campaign.missions[name], starts[0].day
            for start in starts:
                column, delay = schedule.starts[start], mission.delay_cost * start.delay_days
                self.charges.post(self.charges.on("delays", name, [start.day]), column, delay)
                self._post_sums(self.charges, "payments", start, mission.payments, column)
                self._post_sums(self.income, "income", start, mission.income, column)
                self._post_sums(self.charges, "forgone_income", starts[0], mission.income, column)
                self._post_sums(self.charges, "forgone_income", start, mission.income, column, -1)
            if mission.skip_cost is not None:
                column = schedule.skips[name, repeat]
                self.charges.post(
                    self.charges.on("skips", name, [earliest]), column, mission.skip_cost
                )
                self._post_sums(self.charges, "forgone_income", starts[0], mission.income, column)

    def post_deliveries(self, shortfalls: Iterable[Trade], schedule: Schedule) -> None:
        """What is due, less what falls short. A stay is delivered on the day that it begins."""
        network, account = self._network, self.deliveries
        demands = network.campaign.demands
        due = [
            (n.number, [n.vertex.day], n.amount)
            for n in network.needs
            if not demands[n.number].stay_days
        ]
        for number, demand in enumerate(demands):
            if demand.days and demand.stay_days and not network.is_static:
                days = [day for day in demand.days.before(network.span.stop) if day in network.span]
                due.append((number, days, demand.amount))
        for number, days, amount in due:
            entries = account.on("", number, days)
            if start := demands[number].start:
                account.post(entries, schedule.starts[start], amount)
            else:
                for entry in entries:
                    account.post_fixed(entry, amount)
        for trade in shortfalls:
            account.post(account.on("", trade.number, trade.days), trade.columns, -1)

    def _post_sums(
        self,
        account: Account,
        kind: str,
        start: Start,
        sums: Iterable[Payment],
        column: int,
        sign: int = 1,
    ) -> None:
        for each in sums:
            days = each.days.later(start.day).before(self._network.span.stop)
            account.post(account.on(kind, start.mission, days), column, sign * each.amount)
