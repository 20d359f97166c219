"""Defines the deadline by which some work must end.

Nothing else in the service reads the clock.
"""

import math
import time
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Deadline:
    """A time limit that passes `time_s` seconds after it was made.

    By default it never passes, and serves only as a stopwatch.
    """

    time_s: float = math.inf
    _made_s: float = field(default_factory=time.monotonic)

    @property
    def elapsed_s(self) -> float:
        """Returns the seconds since the deadline was made."""
        return time.monotonic() - self._made_s

    @property
    def left_s(self) -> float:
        """Returns the seconds until the deadline, or 0 if it has passed."""
        return max(self.time_s - self.elapsed_s, 0.0)

    @property
    def has_passed(self) -> bool:
        """Returns whether the time is up."""
        return not self.left_s

    def within(self, time_s: float, least_s: float = 0.0) -> "Deadline":
        """Returns a new deadline `time_s` from now, or at this deadline if that is sooner.

        The new deadline always allows at least `least_s`, even if that makes it the later of the
        two.
        """
        return Deadline(max(min(time_s, self.left_s), least_s))

    def share(self, fraction: float) -> "Deadline":
        """Returns a new deadline that allows a fraction of the time that is left."""
        return self.within(fraction * self.left_s)


NEVER = Deadline()
