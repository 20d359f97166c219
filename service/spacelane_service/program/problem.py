"""Defines a problem: one scenario's network, and what a solve asks of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from spacelane_service.campaign.criteria import Criteria
from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Arc, FlightKey, Network
from spacelane_service.program.labels import Role


class Pin(NamedTuple):
    """The variables that a flight must have in the MILP, even where they look useless.

    It names items, and counts the launches to model one by one. A flight needs this when its load
    is tied to something outside the problem, such as the same flight in another possible future.
    """

    items: frozenset[str]
    singles: Mapping[str, int]  # launches that are stacks of their own, by launcher
    lost: frozenset[Role] = frozenset()  # the stacks that leave and never arrive


@dataclass(frozen=True, eq=False)
class Problem:
    """The input from which a MILP is built: a scenario's network, objectives and options."""

    network: Network
    criteria: Criteria = field(default_factory=Criteria)
    # An elastic problem may leave demands unmet, and minimises that instead of the cost.
    elastic: bool = False
    relaxed: bool = False  # Its parameters may yet be raised, so they must rule nothing out.
    pins: Mapping[FlightKey, Pin] | None = None  # if loads are tied to something outside
    waived: frozenset[str] = frozenset()  # the names of rules that are left out

    @property
    def campaign(self) -> Campaign:
        """Returns the campaign (the validated scenario) behind the problem's network."""
        return self.network.campaign

    def is_kept(self, arc: Arc) -> bool:
        """Returns whether a recovery keeps a departure as the earlier plan had it."""
        recovery = self.campaign.recovery
        is_past = recovery is not None and not recovery.cut.is_open(arc.tail.day)
        return is_past and self.network.fresh.isdisjoint(arc.keys)

    def is_lost(self, arc: Arc, role: Role) -> bool:
        """Returns whether one stack of a departure leaves and never arrives."""
        pins = self.pins or {}
        return any(role in pins[key].lost for key in arc.keys if key in pins)

    @cached_property
    def mass_unit_kg(self) -> float:
        """Returns the power of ten by which masses are scaled for a solver.

        It is somewhat below the largest demand or the lightest vehicle, whichever is heavier.
        """
        campaign = self.campaign
        lightest_kg = min((v.lightest_kg for v in campaign.vehicles.values()), default=0)
        typical_kg = max(campaign.largest_demand_kg, lightest_kg) or 1e4
        return float(10.0 ** (math.floor(math.log10(max(typical_kg, 1e-9))) - 1))
