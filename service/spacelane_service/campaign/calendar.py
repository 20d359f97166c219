"""Describes a campaign's horizon and cycles, and the days on which something recurs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Calendar:
    """The time span of a campaign: a setup phase, then cycles of equal length."""

    setup_days: int
    period_days: int  # 0 without a period
    cycles: int  # 1 without a period
    step_days: int  # 0 without a grid

    @property
    def horizon_days(self) -> int:
        """Returns the length of the whole campaign: the setup and all the cycles."""
        return self.setup_days + self.cycles * self.period_days

    @property
    def first_cycle_end(self) -> int:
        """Returns the first day after the setup and the first cycle."""
        return self.setup_days + self.period_days

    def in_first_cycle(self, day: int) -> int:
        """Returns the day of the first cycle that corresponds to a day of any cycle."""
        return self.setup_days + (day - self.setup_days) % self.period_days


@dataclass(frozen=True)
class Recurrence:
    """The days on which something happens: a first day, and perhaps a fixed interval."""

    first_day: int
    every_days: int  # 0 if it happens once

    def before(self, end_day: int) -> range:
        """Returns the days of the recurrence that fall before `end_day`."""
        if self.every_days:
            return range(self.first_day, end_day, self.every_days)
        return range(self.first_day, min(self.first_day + 1, end_day))

    def later(self, days: int) -> "Recurrence":
        """Returns the same recurrence, delayed by a number of days."""
        return Recurrence(self.first_day + days, self.every_days)
