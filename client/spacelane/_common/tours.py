"""Works out the days of a mission's entries after recoveries have put it off or broken it off.

A tour is one attempt at a repeat of a mission, from its start to its end or its abort.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacelane._common.recurrence import Recurrence
from spacelane.v1 import plan_pb2 as pb

ENDED = (pb.WAY_DROPPED, pb.WAY_GIVEN_UP)
"""The ways after which a repeat is never flown."""


class Cut(NamedTuple):
    """The line that an upset draws between what has happened and what is still open."""

    day: int  # of the upset
    last_kept_day: int  # the same day after a loss, and the day before after news

    @classmethod
    def of(cls, upset: pb.Upset) -> "Cut":
        """Returns the line that an upset draws."""
        return cls(upset.day, upset.day - (not upset.HasField("flight")))

    def is_open(self, day: int, is_demand: bool = False) -> bool:
        """Returns whether an entry on a day is still to come. Demands are met as a day ends."""
        return day >= self.day if is_demand else day > self.last_kept_day


class Tour(NamedTuple):
    """One attempt at a repeat of a mission."""

    start_day: int  # before it was put off
    delays: tuple[tuple[Cut, int], ...] = ()  # each time that it was put off, with the days
    abort: Cut | None = None

    def day_of(self, planned_day: int, is_demand: bool = False) -> int:
        """Returns the day to which the tour's delays have moved an entry."""
        day = planned_day
        for cut, days in self.delays:
            day += days * cut.is_open(day, is_demand)
        return day

    def drops(self, day: int, is_demand: bool = False) -> bool:
        """Returns whether the tour is broken off before an entry's day, as `day_of` gives it."""
        return self.abort is not None and self.abort.is_open(day, is_demand)

    def times(self, days: Recurrence, end_day: int, is_demand: bool = False) -> dict[int, int]:
        """Returns the real day of each time that an entry falls, by the day that was planned."""
        planned = days.later(self.start_day).before(end_day)
        moved = ((day, self.day_of(day, is_demand)) for day in planned)
        return {was: day for was, day in moved if day < end_day and not self.drops(day, is_demand)}


def upsets_of(keep: pb.Keep) -> list[pb.Upset]:
    """Returns all the upsets that a plan with this past recovers from, in order."""
    return [*keep.earlier.upsets, keep.upset] if keep.HasField("upset") else []


def tours_of(repeat: pb.MissionRepeat, upsets: Sequence[pb.Upset]) -> list[Tour]:
    """Returns a repeat's tours in order. All but the last are broken off, and that may be too."""
    tours, going = list[Tour](), None
    for each in repeat.setbacks:
        if each.HasField("from_day"):
            going, cut = going or Tour(each.from_day), Cut.of(upsets[each.upset])
            if each.way == pb.WAY_PUT_OFF:
                going = going._replace(delays=(*going.delays, (cut, each.day - each.from_day)))
            else:
                tours, going = [*tours, going._replace(abort=cut)], None
    return [*tours, going or Tour(repeat.day)] if repeat.flown else tours


def earnings(tours: Sequence[Tour], days: Recurrence, end_day: int) -> Iterator[tuple[Tour, int]]:
    """Yields the tour and day of each time that an income is earned. No time is earned twice."""
    earned = 0
    for tour in tours:
        own = list(tour.times(days, end_day).values())
        yield from ((tour, day) for day in own[earned:])
        earned = max(earned, len(own))
