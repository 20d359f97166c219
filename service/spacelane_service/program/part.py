"""The columns of one scenario in a program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Network
from spacelane_service.program.ledger import Ledger
from spacelane_service.program.problem import Problem
from spacelane_service.program.schedule import Schedule
from spacelane_service.program.stack import Stack
from spacelane_service.program.trades import Trade


@dataclass(frozen=True, eq=False)
class Part:
    problem: Problem
    departures: Sequence[Sequence[Stack]]  # the stacks of each group of arcs
    purchases: Sequence[Trade]
    shortfalls: Sequence[Trade]
    unmet_stays: Mapping[int, Trade]  # in an elastic problem, by the demand's index
    developed: Mapping[str, int]  # the column of each type that has a development cost
    schedule: Schedule
    ledger: Ledger

    @property
    def network(self) -> Network:
        return self.problem.network

    @property
    def campaign(self) -> Campaign:
        return self.problem.campaign

    @cached_property
    def stacks(self) -> list[Stack]:
        return [stack for departure in self.departures for stack in departure]

    @property
    def unmet(self) -> list[Trade]:
        """Of every demand that may go unmet."""
        return [*self.shortfalls, *self.unmet_stays.values()]
