"""Describes a campaign's horizon and cycles."""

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
