"""Defines the days on which something happens: once, every so many days, or every so many years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from spacelane.v1 import scenario_pb2 as pb

Recurring = pb.Window | pb.Supply | pb.Demand | pb.Payment | pb.Budget


@dataclass(frozen=True)
class Recurrence:
    """The days on which something happens: a first day, and perhaps an interval and a limit."""

    first_day: int
    every_days: int = 0
    times: int = 0  # 0 without a limit
    every_years: int = 0
    start: str = ""  # the date of day 0, which `every_years` needs

    @classmethod
    def of(cls, entry: Recurring, calendar: pb.Calendar) -> "Recurrence":
        """Returns the days of a window, supply, demand, payment or budget."""
        years = entry.every_years
        return cls(entry.day, entry.every_days, entry.times, years, calendar.start if years else "")

    @property
    def repeats(self) -> bool:
        """Returns whether it falls more than once, given a long enough campaign."""
        return bool(self.every_days or self.every_years) and self.times != 1

    @property
    def is_steady(self) -> bool:
        """Returns whether it falls a fixed number of days apart for ever, as a cycle requires."""
        return bool(self.every_days) and not self.times

    def before(self, end_day: int) -> Sequence[int]:
        """Returns the days of the recurrence that fall before `end_day`, in order."""
        if self.every_years:
            return tuple(islice(self._anniversaries(end_day), self.times or None))
        days = range(self.first_day, end_day, self.every_days or 1)
        return days[: self.times or None] if self.every_days else days[:1]

    def later(self, days: int) -> "Recurrence":
        """Returns the recurrence with its first day delayed, from which its others then count."""
        return replace(self, first_day=self.first_day + days)

    def in_words(self) -> str:
        """Returns how often it falls, such as `every 2 years, 4 times`, or "" if it falls once."""
        count, unit = (self.every_years, "year") if self.every_years else (self.every_days, "day")
        often = f"every {unit}" if count == 1 else f"every {count:,} {unit}s"
        return often + f", {self.times:,} times" * bool(self.times) if self.repeats else ""

    def _anniversaries(self, end_day: int) -> Iterator[int]:
        zero = date.fromisoformat(self.start).toordinal()
        if zero + self.first_day > date.max.toordinal():
            yield from range(self.first_day, end_day)[:1]
            return
        first = date.fromordinal(zero + self.first_day)
        for year in range(first.year, date.max.year + 1, self.every_years):
            # Counting from the month's first day makes 29 February fall on 1 March in other years.
            if (day := date(year, first.month, 1).toordinal() - zero + first.day - 1) >= end_day:
                return
            yield day


def days_of(entry: Recurring, calendar: pb.Calendar, end_day: int) -> Sequence[int]:
    """Returns the days before `end_day` on which an entry of a scenario falls."""
    return Recurrence.of(entry, calendar).before(end_day)
