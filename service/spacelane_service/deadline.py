"""The time by which some work must end. Nothing else in the service reads the clock."""

import math
import time
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Deadline:
    """It passes time_s after it was made. By default it never does, and only measures time."""

    time_s: float = math.inf
    _made_s: float = field(default_factory=time.monotonic)

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._made_s

    @property
    def left_s(self) -> float:
        return max(self.time_s - self.elapsed_s, 0.0)

    @property
    def has_passed(self) -> bool:
        return not self.left_s

    def within(self, time_s: float, least_s: float = 0.0) -> "Deadline":
        """Returns a deadline that is no later than this one, unless that leaves under least_s."""
        return Deadline(max(min(time_s, self.left_s), least_s))

    def share(self, fraction: float) -> "Deadline":
        """Returns the deadline for a fraction of the time that is left."""
        return self.within(fraction * self.left_s)


NEVER = Deadline()
