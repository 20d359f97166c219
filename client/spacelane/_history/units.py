"""Holds the history of one vehicle, crew member or other counted unit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from spacelane._history.tanks import Tank

FLIGHTS = ("launched", "flown")
WAITS = ("parked", "stayed")
ENDS = ("delivered", "landed", "abandoned", "lost")


@dataclass(slots=True)
class Step:
    """One event in a unit's itinerary, such as a flight, a wait or a refuelling.

    It lasts from `day` up to, but not including, `end_day`.
    """

    event: str
    day: int
    end_day: int
    node: str
    destination: str = ""
    route: str = ""
    launcher: str = ""
    vehicles: str = ""
    refuelled_kg: float = 0.0


@dataclass(eq=False)
class Unit:
    """One numbered vehicle, crew member or other counted item, with the steps of its itinerary."""

    item: str
    number: int
    tank: Tank | None  # Only a vehicle has one.
    steps: list[Step] = field(default_factory=list)
    routes: set[str] = field(default_factory=set)
    mission: tuple[int, str] | None = None  # the day and route of its first flight
    age: int = 0  # the flights that it has made, of those that count toward its life
    batch_day: int = 0  # the day of its supply, if it has a life in days
    arrival_day: int = -1  # of its latest flight
    resting: Step | None = None  # the step that it is in, unless it is flying

    @property
    def name(self) -> str:
        """Returns the unit's item and number, such as `tug 2`."""
        return f"{self.item} {self.number}"


def names(units: Iterable[Unit]) -> str:
    """Returns the names of units as one text, with runs of numbers joined: `crew 1-4, tug 2`."""
    parts = []
    for item, alike in groupby(sorted((u.item, u.number) for u in units), lambda pair: pair[0]):
        numbers = enumerate(number for _, number in alike)
        runs = [[n for _, n in run] for _, run in groupby(numbers, lambda at: at[1] - at[0])]
        spans = (f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)
        parts.append(f"{item} {', '.join(spans)}")
    return ", ".join(parts)
