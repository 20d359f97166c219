"""Changes to a scenario, each in words and as an override."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spacelane._common.words import quantity
from spacelane.v1 import plan_pb2, scenario_pb2
from spacelane_service.campaign.model import Campaign


class Change(NamedTuple):
    words: str
    path: str
    value: object
    cause: str = ""  # what is wrong, if this change cures it
    # Further changes that a trial makes, so that the cure cannot work only on paper.
    fair: tuple[tuple[str, object], ...] = ()
    size: float = 1.0  # as a fraction of what it changes, where that has a meaning


Ladder = Sequence[Change]
"""Ways of changing one thing, from the mildest to the most generous."""


@dataclass(frozen=True)
class Trouble:
    """An infeasible scenario, and what is known to go unmet in it."""

    scenario: scenario_pb2.Scenario
    campaign: Campaign
    shortfalls: Sequence[plan_pb2.Shortfall]
    has_past: bool = False  # flights that are kept
    is_periodic: bool = False

    @property
    def home(self) -> str:
        """Where new things are supplied: the start of a launch, or else where others are."""
        launches = (route.origin for route in self.scenario.routes if route.launch)
        supplied = (supply.node.name for supply in self.campaign.all_supplies)
        return next(launches, None) or next(supplied, self.scenario.nodes[0].name)

    def recurring(self, day: int) -> dict[str, int]:
        """The fields of something that happens on a day, and on its like in every cycle."""
        period = self.campaign.calendar.period_days
        return {"day": day % period, "every_days": period} if period else {"day": day}

    def quantity(self, amount: float, item: str) -> str:
        return quantity(amount, item, self.campaign.is_counted(item))


def masses_above(mass_kg: float) -> list[float]:
    """Each number of two figures, up to about a hundred times as much."""
    first = math.floor(math.log10(mass_kg)) - 1 if mass_kg else 0
    powers = range(first, first + (3 if mass_kg else 5))
    rounded = (float(f"{figures}e{power}") for power in powers for figures in range(10, 100))
    return [kg for kg in rounded if mass_kg < kg <= 100 * (mass_kg or math.inf)]


def counts_above(count: float) -> range:
    return range(int(count) + 1, min(10 * int(count) + 11, int(count) + 1000))
