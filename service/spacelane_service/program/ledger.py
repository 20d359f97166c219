"""Records each charge, launch and delivery as a named, dated, undiscounted linear expression.

The objective, the plan's totals and any limit on them are sums over these expressions.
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

_CANCELLED = 1e-12  # An amount below this fraction of its terms' sizes counts as zero.


class Entry(NamedTuple):
    """Identifies one dated amount, such as a charge, by its day, kind, subject and repeats."""

    day: int  # the first day on which it falls
    kind: str  # of a charge, the field of Cost that it counts in
    name: str | int  # what it is for; of a delivery, its demand's index
    repeats: int  # the number of cycles that it falls in


Weight = Callable[[Entry], float]


class Account:
    """A table of dated amounts in one unit, such as costs, each linear in the MILP's variables.

    Amounts that are added to the same entry are summed.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self._rows: dict[Entry, int] = {}
        self._terms = Entries()
        self._constants: dict[int, float] = defaultdict(float)

    @property
    def entries(self) -> list[Entry]:
        """Returns the keys (day, kind, subject) of the recorded amounts, in `matrix` row order."""
        return list(self._rows)

    def on(self, kind: str, name: str | int, days: Iterable[int]) -> list[Entry]:
        """Returns a ledger key with the given kind and name for each day, and records no amount."""
        network = self._network
        return [
            Entry(TIMELESS if network.is_static else d, kind, name, network.repeats(d))
            for d in days
        ]

    def post(self, entries: Sequence[Entry], columns: ArrayLike, factors: ArrayLike) -> None:
        """Adds a MILP variable (a column) times a factor to the amount of each ledger entry."""
        self._terms.put(self._numbered(entries), columns, factors)

    def post_fixed(self, entry: Entry, amount: float) -> None:
        """Adds a constant to the amount of a ledger entry, such as one day's charge."""
        self._constants[int(self._numbered([entry])[0])] += amount

    def post_flights(self, kind: str, name: str, stack: Stack, each: Linear) -> None:
        """Records the amount `each`, such as a price, on the day of each of a stack's flights.

        A stack is the vehicles and loads that travel together. The copies of its flights in the
        setup phase (twins) are recorded too.
        """
        if each:
            positions, _, twin_days = stack.group.twins
            for at, days in ((stack.positions, stack.group.days), (positions, twin_days)):
                self._terms.add(self._numbered(self.on(kind, name, days.tolist())), each, at)

    def total(self, weight: Weight, width: int) -> Floats:
        """Returns each MILP variable's coefficient in the weighted sum of the recorded amounts."""
        weights = np.array([weight(entry) for entry in self._rows], float)
        summed: Floats = weights @ self.matrix(width)
        return summed

    def matrix(self, width: int) -> Any:
        """Returns the sparse matrix that turns a MILP solution into the recorded amounts.

        It has a row for each ledger entry, such as one day's launch cost, and a column for each of
        the `width` variables.
        """
        return self._terms.matrix(len(self._rows), width)

    def amounts(self, values: Floats) -> dict[Entry, float]:
        """Returns the value in a solution of each non-zero ledger entry, in order of day.

        An entry is a dated amount, such as a charge. One that repeats in every cycle is given for
        one cycle only.
        """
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
    """One scenario's dated charges, income, launch mass, launches and deliveries.

    Each amount is a linear expression in the MILP's variables.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self.charges = Account(network)
        self.income = Account(network)
        self.launch_mass_kg = Account(network)
        self.launches = Account(network)
        self.deliveries = Account(network)

    def present_value(self, entry: Entry) -> float:
        """Returns the factor that discounts an entry to day 0, summed over its repeats."""
        return self._network.present_value(entry.day, entry.repeats)

    def by_period(self, first_days: Sequence[int], kinds: Collection[str]) -> Any:
        """Returns a matrix of how often each charge (column) falls in each period (row).

        The periods begin on `first_days`. Only charges of the given kinds are counted.
        """
        period_days, times = self._network.campaign.calendar.period_days, Entries()
        for column, entry in enumerate(entries := self.charges.entries):
            if entry.kind in kinds:
                days = entry.day + period_days * np.arange(entry.repeats)
                periods = (np.searchsorted(first_days, days, "right") - 1).clip(0)
                rows, counts = np.unique(periods, return_counts=True)
                times.put(rows, column, counts)
        return times.matrix(len(first_days), len(entries))

    def spending(self, first_days: Sequence[int], width: int) -> Any:
        """Returns the matrix that turns a MILP solution into the money spent in each period.

        The periods begin on `first_days`, and `width` is the number of variables.
        """
        return self.by_period(first_days, SPENDING_KINDS) @ self.charges.matrix(width)

    def post_stack(self, stack: Stack) -> None:
        """Posts the route costs, launch prices, launches and launch mass of a stack's flights."""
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
        """Posts the prices of purchases or of shortfalls, as charges of the given kind."""
        for trade in trades:
            if trade.price:
                entries = self.charges.on(kind, trade.item, trade.days)
                self.charges.post(entries, trade.columns, trade.price)

    def post_development(self, prices: Mapping[str, float], columns: Mapping[str, int]) -> None:
        """Posts the development cost of each vehicle type, as a charge on day 0."""
        for name, price in prices.items():
            self.charges.post([Entry(0, "development", name, 1)], columns[name], price)

    def post_missions(self, schedule: Schedule) -> None:
        """Posts the missions' payments, income, forgone income and costs of delay or skipping."""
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
        """Posts what each demand receives: the amount due, less any shortfall.

        A stay is delivered on the day that it begins.
        """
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
