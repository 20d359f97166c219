"""Defines Part, which groups the MILP variables of one scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacelane._common import measures
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Network
from spacelane_service.program.ledger import Ledger
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.overdue import Overdue
from spacelane_service.program.problem import Problem
from spacelane_service.program.schedule import Schedule
from spacelane_service.program.stack import Stack
from spacelane_service.program.trades import Trade


@dataclass(frozen=True, eq=False)
class Part:
    """The MILP variables of one scenario: its loads, purchases, shortfalls and mission starts.

    It also has the ledger of their costs. A MILP that plans for several futures has a Part for
    each.
    """

    problem: Problem
    departures: Sequence[Sequence[Stack]]  # the stacks of each group of arcs
    purchases: Sequence[Trade]
    shortfalls: Sequence[Trade]
    unmet_stays: Mapping[int, Trade]  # in a recovery or an elastic problem, by the demand's index
    developed: Mapping[str, int]  # the column of each type that has a development cost
    schedule: Schedule
    ledger: Ledger
    peak: Numbers  # the column of the peak spending, if that is asked about
    overdue: Sequence[Overdue]  # in a recovery, for each crew commodity

    @property
    def network(self) -> Network:
        """Returns this scenario's network of flights and waits at nodes."""
        return self.problem.network

    @property
    def campaign(self) -> Campaign:
        """Returns the campaign (the validated scenario) that this part models."""
        return self.problem.campaign

    @cached_property
    def stacks(self) -> list[Stack]:
        """Returns all this scenario's stacks (vehicles and loads that travel or wait together)."""
        return [stack for departure in self.departures for stack in departure]

    @property
    def unmet(self) -> list[Trade]:
        """Returns the variables for the undelivered amount of each demand that may go unmet.

        They include those of demands that an item remain at a node for some days.
        """
        return [*self.shortfalls, *self.unmet_stays.values()]

    def measure(self, name: str, width: int) -> Floats:
        """Returns each column's coefficient in a named measure, such as cost or launch mass."""
        ledger, factors = self.ledger, np.zeros(width)
        if name == measures.COST:
            # Forgone income is a difference, which rounding may leave below 0.
            return ledger.charges.total(ledger.pricing.present_value, width).clip(0)
        if name == measures.SPENDING:
            return ledger.charges.total(ledger.pricing.spending, width)
        if name in (measures.LAUNCH_MASS, measures.LAUNCHES):
            account = ledger.launches if name == measures.LAUNCHES else ledger.launch_mass_kg
            return account.total(lambda entry: entry.repeats, width)
        if name in measures.HARMS:
            for columns, factor in self._harms(name):
                factors[columns] = factor
            return factors
        if (mission := measures.mission_of(name)) is None:
            factors[self.peak] = 1
        for start in self.network.mission_repeats.get((mission or "", 0), ()):
            factors[self.schedule.starts[start]] = start.day
        return factors

    def _harms(self, name: str) -> Iterator[tuple[Numbers | int, Floats | float]]:
        """Yields the columns that count in one of a recovery's harms, with their coefficients."""
        for trade in self.unmet:
            if (harm := self.campaign.demands[trade.number].harm) and harm[0] == name:
                yield trade.columns, harm[1]
        if name == measures.OVERDUE:
            yield from ((each.columns, each.lengths_days) for each in self.overdue)
        elif name == measures.OVERRUN:
            yield from ((at, start.overrun_days) for start, at in self.schedule.starts.items())
        else:
            skips = self.schedule.skips.items()
            yield from ((at, 1) for key, at in skips if self.network.ways[key].skip)
