"""One scenario, folded, and what is asked of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from spacelane_service.campaign.criteria import Criteria
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import FlightKey, Network


class Pin(NamedTuple):
    """What a flight must have room for, since its load is tied to something outside."""

    items: frozenset[str]
    singles: Mapping[str, int]  # launches that are stacks of their own, by launcher


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    criteria: Criteria = field(default_factory=Criteria)
    # An elastic problem may leave demands unmet, and minimises that instead of the cost.
    elastic: bool = False
    relaxed: bool = False  # Its parameters may yet be raised, so they must rule nothing out.
    pins: Mapping[FlightKey, Pin] | None = None  # if loads are tied to something outside
    waived: frozenset[str] = frozenset()  # the names of rules that are left out

    @property
    def campaign(self) -> Campaign:
        return self.network.campaign

    @cached_property
    def mass_unit_kg(self) -> float:
        """A power of ten somewhat below the largest demand, or the lightest vehicle to carry it."""
        campaign = self.campaign
        lightest_kg = min((v.lightest_kg for v in campaign.vehicles.values()), default=0)
        typical_kg = max(campaign.largest_demand_kg, lightest_kg) or 1e4
        return float(10.0 ** (math.floor(math.log10(max(typical_kg, 1e-9))) - 1))
