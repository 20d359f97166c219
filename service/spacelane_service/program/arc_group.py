"""Defines groups of arcs with the same rules and items, whose rows can be built together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spacelane_service.campaign.launchers import Launcher
from spacelane_service.network.graph import Arc
from spacelane_service.network.transit import Transit
from spacelane_service.program.labels import Batch
from spacelane_service.program.milp import Floats, Numbers


class Launches(NamedTuple):
    """How many of a launcher's launches at one departure are modelled singly, and how many pooled.

    An item that comes in whole numbers may not be split between launches, so each launch that may
    carry one has its own variables. Bulk can be split evenly, so the other launches share one set.
    """

    launcher: Launcher
    singles: int
    pooled: int


@dataclass(frozen=True, eq=False)
class ArcGroup:
    """Arcs that have the same rules and may carry the same items, and so are built together."""

    arcs: Sequence[Arc]
    transit: Transit
    items: tuple[str, ...]
    most: Mapping[str, Floats]  # the most of each counted item on each arc; may be infinite
    launches: tuple[Launches, ...]
    tails: Numbers  # the number of each arc's vertex
    heads: Numbers
    days: Numbers
    twins: tuple[Numbers, Numbers, Numbers]  # of each twin: its arc's position, vertex and day
    batch_days: Mapping[str, Numbers]  # by type with a life in days: a row of batches for each arc

    def batches_of(self, vehicle: str) -> list[Batch]:
        """Returns the batches in which a vehicle type is counted on these arcs."""
        if vehicle not in self.batch_days:
            return [Batch(vehicle)]
        return [Batch(vehicle, ordinal) for ordinal in range(self.batch_days[vehicle].shape[1])]

    def batch_day(self, batch: Batch, position: int, day: int | None = None) -> int | None:
        """Returns the supply day of a batch on one arc, or None if its type has no life in days.

        If the arc stands for a flight or hold on another `day`, the supply day moves with it.
        """
        if batch.ordinal is None:
            return None
        shift = 0 if day is None else day - int(self.days[position])
        return int(self.batch_days[batch.vehicle][position, batch.ordinal]) + shift

    @property
    def sample(self) -> Arc:
        """Returns the group's first arc, which stands for what all its arcs have in common."""
        return self.arcs[0]
