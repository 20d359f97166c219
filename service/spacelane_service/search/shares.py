"""Divides run time among search methods, by how much each has lately improved the result."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

_MEMORY_S = 2.0  # A gain fades to about a third in this much of a way's own time.
LARGE_GAIN = 0.005
"""The most that one turn of a search counts as gaining, as a fraction of the objective.

The cap makes one stroke of luck soon fade.
"""


@dataclass(eq=False)
class Account:
    """The record of one search method's run time and progress, by which it is scheduled.

    Progress, or gain, is an improvement in the plan or bound, as a fraction of the objective.
    """

    name: str
    hope: float = 2e-5  # the gain a second that it is credited with even if it has none
    turn_s: float = 0.0  # when its next turn is due, by a clock that runs faster if it gains less
    time_s: float = 0.0
    gain: float = 0.0
    recent_s: float = 0.0
    recent_gain: float = 0.0

    @property
    def rate(self) -> float:
        """Returns the relative improvement per second that this search method is expected to make.

        The estimate is its recent rate of improvement, plus the baseline `hope`.
        """
        return self.hope + self.recent_gain / (self.recent_s + _MEMORY_S / 4)


Way = TypeVar("Way", bound=Account)


class Shares(Generic[Way]):
    """A scheduler that picks which search method runs next, by stride scheduling.

    Each method's time is in proportion to the square root of its rate of improvement, and no method
    starves.
    """

    def __init__(self, accounts: Iterable[Way]) -> None:
        self.accounts = list(accounts)

    def due(self, among: Iterable[Way] | None = None) -> Way:
        """Returns the record of the search method that is due to run next, the first if tied."""
        return min(among or self.accounts, key=lambda account: account.turn_s)

    def charge(self, account: Way, time_s: float, gain: float) -> None:
        """Records a search method's latest run time and improvement, and schedules its next run."""
        kept = math.exp(-time_s / _MEMORY_S)
        account.time_s += time_s
        account.gain += gain
        account.recent_s = kept * account.recent_s + time_s
        account.recent_gain = kept * account.recent_gain + min(gain, LARGE_GAIN)
        fastest = max(each.rate for each in self.accounts)
        account.turn_s += time_s * math.sqrt(fastest / account.rate)
