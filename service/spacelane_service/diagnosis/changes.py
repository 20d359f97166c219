"""Defines the changes that a diagnosis tries on an infeasible scenario."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spacelane._common.words import quantity
from spacelane.v1 import plan_pb2, scenario_pb2
from spacelane_service.campaign.model import Campaign


class Change(NamedTuple):
    """A change to one field of a scenario, with its description for the user."""

    words: str
    path: str
    value: object
    cause: str = ""  # what is wrong, if this change cures it
    # Further changes that a trial makes, so that the cure cannot work only on paper.
    fair: tuple[tuple[str, object], ...] = ()
    size: float = 1.0  # as a fraction of what it changes, where that has a meaning


Ladder = Sequence[Change]
"""A list of alternative changes to one thing, from the mildest to the most generous."""


@dataclass(frozen=True)
class Trouble:
    """Holds an infeasible scenario, and the demands that are known to go unmet in it."""

    scenario: scenario_pb2.Scenario
    campaign: Campaign
    shortfalls: Sequence[plan_pb2.Shortfall]
    has_past: bool = False  # whether flights of an earlier plan are kept
    is_periodic: bool = False

    @property
    def home(self) -> str:
        """Returns the name of the node at which a cure should add new supplies.

        That is the origin of a launch route, or else a node that already has a supply.
        """
        launches = (route.origin for route in self.scenario.routes if route.launch)
        supplied = (supply.node.name for supply in self.campaign.all_supplies)
        return next(launches, None) or next(supplied, self.scenario.nodes[0].name)

    def recurring(self, day: int) -> dict[str, int]:
        """Returns the `day` and `every_days` fields for an event on a day of every cycle.

        If the calendar has no cycles, the event happens once.
        """
        period = self.campaign.calendar.period_days
        return {"day": day % period, "every_days": period} if period else {"day": day}

    def quantity(self, amount: float, item: str) -> str:
        """Returns an amount of an item in words, as a count or in kg as suits the item."""
        return quantity(amount, item, self.campaign.is_counted(item))


def masses_above(mass_kg: float) -> list[float]:
    """Returns ascending round masses above a mass, up to about 100 times that mass.

    Each has two significant figures: above 950 they run 960, 970, 980, 990, 1,000, 1,100 and so on.
    """
    first = math.floor(math.log10(mass_kg)) - 1 if mass_kg else 0
    powers = range(first, first + (3 if mass_kg else 5))
    rounded = (float(f"{figures}e{power}") for power in powers for figures in range(10, 100))
    return [kg for kg in rounded if mass_kg < kg <= 100 * (mass_kg or math.inf)]


def counts_above(count: float) -> range:
    """Returns the whole numbers above a count that are worth trying, to about ten times it."""
    return range(int(count) + 1, min(10 * int(count) + 11, int(count) + 1000))
