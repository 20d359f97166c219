"""The one rule that shares time among ways of searching, by what each has lately gained."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

_MEMORY_S = 2.0  # of a way's own time, in which a gain fades to about a third
LARGE_GAIN = 0.005
"""A turn that gains more counts as gaining only this, so that one stroke of luck soon fades."""


@dataclass(eq=False)
class Account:
    """What one way of searching has spent and gained. A gain is a share of the objective."""

    name: str
    hope: float = 2e-5  # the gain a second that it is credited with even if it has none
    turn_s: float = 0.0  # when its next turn is due, by a clock that runs faster if it gains less
    time_s: float = 0.0
    gain: float = 0.0
    recent_s: float = 0.0
    recent_gain: float = 0.0

    @property
    def rate(self) -> float:
        return self.hope + self.recent_gain / (self.recent_s + _MEMORY_S / 4)


Way = TypeVar("Way", bound=Account)


class Shares(Generic[Way]):
    """Stride scheduling: a way's time goes by the root of its rate of gain, and none starves."""

    def __init__(self, accounts: Iterable[Way]) -> None:
        self.accounts = list(accounts)

    def due(self, among: Iterable[Way] | None = None) -> Way:
        """Returns the account whose turn it is. Of several, it returns the first."""
        return min(among or self.accounts, key=lambda account: account.turn_s)

    def charge(self, account: Way, time_s: float, gain: float) -> None:
        kept = math.exp(-time_s / _MEMORY_S)
        account.time_s += time_s
        account.gain += gain
        account.recent_s = kept * account.recent_s + time_s
        account.recent_gain = kept * account.recent_gain + min(gain, LARGE_GAIN)
        fastest = max(each.rate for each in self.accounts)
        account.turn_s += time_s * math.sqrt(fastest / account.rate)
