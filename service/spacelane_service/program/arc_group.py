"""Arcs that have the same rules and may carry the same items, so that they are built at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spacelane_service.campaign.model import Launcher
from spacelane_service.network.graph import Arc
from spacelane_service.network.transit import Transit
from spacelane_service.program.milp import Floats, Numbers


class Launches(NamedTuple):
    """How one launcher's launches at one departure are put into stacks.

    Nothing that is counted may be split between launches, so each that may carry any is a stack of
    its own. Bulk can be split evenly, so one pooled stack serves for all the others.
    """

    launcher: Launcher
    singles: int
    pooled: int


@dataclass(frozen=True, eq=False)
class ArcGroup:
    arcs: Sequence[Arc]
    transit: Transit
    items: tuple[str, ...]
    most: Mapping[str, Floats]  # of each counted item; infinite if it is unlimited
    launches: tuple[Launches, ...]
    tails: Numbers  # the number of each arc's vertex
    heads: Numbers
    days: Numbers
    twins: tuple[Numbers, Numbers, Numbers]  # of each twin: its arc's position, vertex and day

    @property
    def sample(self) -> Arc:
        return self.arcs[0]
