"""The horizon, its cycles, and the days on which something recurs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Calendar:
    setup_days: int
    period_days: int  # 0 without a period
    cycles: int  # 1 without a period
    step_days: int  # 0 without a grid

    @property
    def horizon_days(self) -> int:
        return self.setup_days + self.cycles * self.period_days

    @property
    def first_cycle_end(self) -> int:
        return self.setup_days + self.period_days

    def in_first_cycle(self, day: int) -> int:
        """The day of the first cycle that matches a day of any cycle."""
        return self.setup_days + (day - self.setup_days) % self.period_days


@dataclass(frozen=True)
class Recurrence:
    first_day: int
    every_days: int  # 0 if it happens once

    def before(self, end_day: int) -> range:
        if self.every_days:
            return range(self.first_day, end_day, self.every_days)
        return range(self.first_day, min(self.first_day + 1, end_day))

    def later(self, days: int) -> "Recurrence":
        return Recurrence(self.first_day + days, self.every_days)
