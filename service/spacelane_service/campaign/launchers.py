"""Describes a launcher: when it can fly, how often, and what it lifts."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane.v1 import scenario_pb2 as pb


class Rating(NamedTuple):
    """A capacity that a scenario gives for a launcher, with the path of its field."""

    capacity_kg: float
    path: str
    c3_km2_s2: float | None = None  # if it is a point on a performance curve


class Lift(NamedTuple):
    """What one launch can lift at some departure, as a weighted sum of the launcher's ratings."""

    weights: Mapping[Rating, float]

    @property
    def kg(self) -> float:
        """Returns the most that the launch can lift."""
        return sum(rating.capacity_kg * weight for rating, weight in self.weights.items())


@dataclass(frozen=True, eq=False)
class Launcher:
    """A launch vehicle, with its capacities, the days on which it can fly, and its price."""

    name: str
    ratings: Mapping[str, Rating]  # by route
    performance: tuple[Rating, ...]  # in rising order of C3
    max_launches: int
    per_days: int
    turnaround_days: int  # 0 without one
    first_day: int
    last_day: float  # infinite if it is never retired
    outages: tuple[range, ...]
    carries: frozenset[str]
    tanker: bool
    cost: float
    path: str = field(compare=False)  # in the scenario

    @classmethod
    def of(cls, path: str, launcher: pb.Launcher, items: Iterable[str]) -> "Launcher":
        """Returns the Launcher for a message. `items` names all that could be launched."""
        return cls(
            launcher.name,
            {n: Rating(kg, f"{path}.capacity_kg.{n}") for n, kg in launcher.capacity_kg.items()},
            tuple(
                Rating(point.capacity_kg, f"{path}.performance.{at}.capacity_kg", point.c3_km2_s2)
                for at, point in enumerate(launcher.performance)
            ),
            launcher.max_launches,
            launcher.per_days or 1,
            launcher.turnaround_days,
            launcher.first_day,
            launcher.last_day if launcher.HasField("last_day") else math.inf,
            tuple(range(each.day, each.day + each.days) for each in launcher.outages),
            frozenset(launcher.carries or items),
            launcher.tanker,
            launcher.cost,
            path,
        )

    @property
    def most_a_day(self) -> int:
        """Returns the most launches that it can make on one day."""
        return min(self.max_launches, 1) if self.turnaround_days else self.max_launches

    def most_within(self, days: int) -> int:
        """Returns an upper bound on its launches in a number of consecutive days."""
        most = self.max_launches * -(-days // self.per_days)
        return min(most, -(-days // self.turnaround_days)) if self.turnaround_days else most

    def is_open_on(self, day: int) -> bool:
        """Returns whether it is in service on a day, and not in an outage."""
        return self.first_day <= day <= self.last_day and not any(day in x for x in self.outages)

    def lift(self, route: str, c3_km2_s2: float | None) -> Lift | None:
        """Returns what it lifts on a route at a launch energy, or None if it cannot fly there."""
        if route in self.ratings:
            return Lift({self.ratings[route]: 1.0})
        energies = [point.c3_km2_s2 or 0.0 for point in self.performance]
        if c3_km2_s2 is None or not (energies and energies[0] <= c3_km2_s2 <= energies[-1]):
            return None
        at = max(bisect_left(energies, c3_km2_s2), 1)
        along = (c3_km2_s2 - energies[at - 1]) / (energies[at] - energies[at - 1])
        weights = {self.performance[at - 1]: 1 - along, self.performance[at]: along}
        return Lift({rating: weight for rating, weight in weights.items() if weight})
