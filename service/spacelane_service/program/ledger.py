"""Records each charge, launch and delivery as a named, dated linear expression, in day-0 money.

The objective, the plan's totals and any limit on them are sums over these expressions.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.tours import earnings
from spacelane_service.campaign.missions import tours_at
from spacelane_service.campaign.model import Delivery, Mission, Payment, Start, Ways
from spacelane_service.network.graph import TIMELESS, Network
from spacelane_service.program.builder import Entries
from spacelane_service.program.linear import Linear
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.pricing import Entry, Pricing
from spacelane_service.program.schedule import Schedule
from spacelane_service.program.stack import Stack
from spacelane_service.program.trades import Trade

_CANCELLED = 1e-12  # An amount below this fraction of its terms' sizes counts as zero.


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

    def on(
        self,
        kind: str,
        name: str | int,
        days: Iterable[int],
        field: str = "",
        decided_day: int | None = None,
        lead_days: int = 0,
    ) -> list[Entry]:
        """Returns a ledger key for each of some days, and records no amount.

        Each amount falls `lead_days` before its day. By default it is decided on the day it falls.
        """
        if self._network.is_static:
            return [Entry(TIMELESS, kind, name, 1, field, TIMELESS) for _ in days]
        entries = []
        for day in days:
            repeats, first = self._network.repeats(day), max(day - lead_days, 0)
            entry = Entry(first, kind, name, repeats, field, first)
            if decided_day is not None:
                entry = entry._replace(decided_day=decided_day)
            if repeats > 1 and day < lead_days:
                entry = entry._replace(day=day, lead_days=lead_days)
            entries.append(entry)
        return entries

    def post(self, entries: Sequence[Entry], columns: ArrayLike, factors: ArrayLike) -> None:
        """Adds a MILP variable (a column) times a factor to the amount of each ledger entry."""
        self._terms.put(self._numbered(entries), columns, factors)

    def post_fixed(self, entry: Entry, amount: float) -> None:
        """Adds a constant to the amount of a ledger entry, such as one day's charge."""
        self._constants[int(self._numbered([entry])[0])] += amount

    def post_flights(
        self, kind: str, name: str, stack: Stack, each: Linear, field: str = ""
    ) -> None:
        """Records the amount `each`, such as a price, on the day of each of a stack's flights.

        A stack is the vehicles and loads that travel together. The copies of its flights in the
        setup phase (twins) are recorded too.
        """
        if each:
            positions, _, twin_days = stack.group.twins
            for at, days in ((stack.positions, stack.group.days), (positions, twin_days)):
                entries = self.on(kind, name, days.tolist(), field)
                self._terms.add(self._numbered(entries), each, at)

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
        self.pricing = Pricing(network.campaign)
        self.charges = Account(network)
        self.income = Account(network)
        self.launch_mass_kg = Account(network)
        self.launches = Account(network)
        self.deliveries = Account(network)

    def by_period(self, first_days: Sequence[int]) -> Any:
        """Returns a matrix of what each charge (column) spends in each period (row), for each unit.

        The periods begin on `first_days`.
        """
        pricing, times = self.pricing, Entries()
        for column, entry in enumerate(entries := self.charges.entries):
            if entry.kind in SPENDING_KINDS:
                periods = (np.searchsorted(first_days, pricing.days(entry), "right") - 1).clip(0)
                rows, at = np.unique(periods, return_inverse=True)
                times.put(rows, column, np.bincount(at, pricing.inflation(entry)))
        return times.matrix(len(first_days), len(entries))

    def spending(self, first_days: Sequence[int], width: int) -> Any:
        """Returns the matrix that turns a MILP solution into the money spent in each period.

        The periods begin on `first_days`, and `width` is the number of variables.
        """
        return self.by_period(first_days) @ self.charges.matrix(width)

    def post_stack(self, stack: Stack) -> None:
        """Posts the route costs, launch prices, launches and launch mass of a stack's flights."""
        if not (route := stack.sample.route):
            return
        for field, price in stack.route_costs.items():
            self.charges.post_flights("routes", route.name, stack, price, field)
        if launcher := stack.launcher:
            price = stack.launches.times(launcher.cost)
            self.charges.post_flights(
                "launches", launcher.name, stack, price, f"{launcher.path}.cost"
            )
            self.launches.post_flights("", launcher.name, stack, stack.launches)
        if route.launch:
            self.launch_mass_kg.post_flights("", route.name, stack, stack.mass_kg)

    def post_trades(self, purchases: Iterable[Trade], shortfalls: Iterable[Trade]) -> None:
        """Posts the prices of purchases, on the days of their orders, and of shortfalls."""
        campaign = self._network.campaign
        for trade in (trade for trade in purchases if trade.price):
            self._post_trade("purchases", trade, campaign.supplies[trade.number], "cost")
        for trade in (trade for trade in shortfalls if trade.price):
            self._post_trade("shortfalls", trade, campaign.demands[trade.number], "shortfall_cost")

    def post_development(self, names: Iterable[str], columns: Mapping[str, int]) -> None:
        """Posts the development cost of some vehicle types, as charges on day 0."""
        for vehicle in (self._network.campaign.vehicles[name] for name in names):
            entry = Entry(0, "development", vehicle.name, 1, f"{vehicle.path}.development_cost")
            self.charges.post([entry], columns[vehicle.name], vehicle.development_cost)

    def post_missions(self, schedule: Schedule) -> None:
        """Posts the missions' payments, income, forgone income and costs of delay or skipping."""
        campaign, charges = self._network.campaign, self.charges
        for key, ways in self._network.ways.items():
            mission, earliest = campaign.missions[key[0]], ways.usual[0]
            for start in ways.starts:
                delayed = charges.on("delays", key[0], [start.day], f"{mission.path}.delay_cost")
                charges.post(delayed, schedule.starts[start], mission.delay_cost * start.delay_days)
                self._post_tours(mission, ways, start, schedule.starts[start])
            if ways.may_skip:
                if mission.skip_cost is not None:
                    field, last_day = f"{mission.path}.skip_cost", ways.usual[-1].day
                    skipped = charges.on("skips", key[0], [earliest.day], field, last_day)
                    charges.post(skipped, schedule.skips[key], mission.skip_cost)
                self._post_tours(mission, ways, None, schedule.skips[key])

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
            is_stay = demand.stay_days and demand.stretch.since_day is None
            if demand.days and is_stay and not network.is_static:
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

    def _post_trade(self, kind: str, trade: Trade, listed: Delivery, price: str) -> None:
        field, lead_days = f"{listed.path}.{price}", listed.lead_days or 0
        entries = self.charges.on(kind, trade.item, trade.days, field, lead_days=lead_days)
        self.charges.post(entries, trade.columns, trade.price or 0.0)

    def _post_tours(self, mission: Mission, ways: Ways, start: Start | None, column: int) -> None:
        """Posts what a repeat pays, earns and forgoes if it takes a start, or none."""
        tours, end_day = tours_at(self._network.campaign, ways, start), self._network.span.stop

        def post(
            account: Account, kind: str, each: Payment, day: int, decided: int, sign: int = 1
        ) -> None:
            entries = account.on(kind, mission.name, [day], f"{each.path}.amount", decided)
            account.post(entries, column, sign * each.amount)

        for each, tour in product(mission.payments, tours):
            for day in tour.times(each.days, end_day).values():
                post(self.charges, "payments", each, day, tour.start_day)
        for each in mission.income:
            for day in each.days.later(ways.usual[0].day).before(end_day):
                post(self.charges, "forgone_income", each, day, (start or ways.usual[-1]).day)
            for tour, day in earnings(tours, each.days, end_day):
                post(self.income, "income", each, day, tour.start_day)
                post(self.charges, "forgone_income", each, day, tour.start_day, -1)
