"""Gives the rules linear expressions for the vehicles' masses and capacities.

A count times a size is not linear. So for a type that is yet to be designed, each such product is a
column of its own that no rule ties down, and a formulation defines it later. That way the rules are
built once, whatever sizes are then tried.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from spacelane_service.campaign.items import Vehicle
from spacelane_service.campaign.model import Campaign
from spacelane_service.program.builder import Builder, Kind, Places
from spacelane_service.program.labels import Label, Role
from spacelane_service.program.linear import Linear, weighted
from spacelane_service.program.milp import Numbers


@dataclass(frozen=True)
class Aboard:
    """The count, total dry mass and total capacities of one type's vehicles that go together.

    Each is a linear expression in the MILP's variables.
    """

    count: Linear
    dry_mass_kg: Linear
    payload_kg: Linear
    tanks_kg: Mapping[str, Linear]  # by propulsion system
    with_system: Mapping[str, Linear]  # the count with each propulsion system

    def room_kg(self, campaign: Campaign, propellant: str) -> Linear:
        """Returns the vehicles' total tank capacity for one component of a propellant mixture."""
        systems = campaign.propulsion
        return weighted(
            (kg, systems[s].shares.get(propellant, 0.0)) for s, kg in self.tanks_kg.items()
        )


class Product(NamedTuple):
    """Identifies a product of a vehicle count and a field of the vehicle's Size.

    The field "with" stands for the count times 1. If `system` is given, the product is 0 unless the
    vehicle is built with that propulsion system.
    """

    field: str
    system: str = ""


@dataclass
class Sized:
    """The MILP columns of a vehicle type whose size the solver chooses.

    Some count the vehicles, and others stand for a count times a dry mass or a capacity.
    """

    counts: list[Numbers] = field(default_factory=list)  # wherever it is counted
    aboard: list[Numbers] = field(default_factory=list)  # the counts that belong to stacks
    products: dict[Product, list[Numbers]] = field(default_factory=dict)  # in step with `aboard`


class Fleet:
    """Creates and tracks the columns of the vehicle types that are yet to be designed."""

    def __init__(self, builder: Builder, vehicles: Mapping[str, Vehicle]) -> None:
        self._builder, self.vehicles = builder, vehicles
        self.sized = {name: Sized() for name, vehicle in vehicles.items() if not vehicle.is_fixed}

    def note(self, item: str, counts: Numbers) -> None:
        """Records columns that count an item, if the item is a vehicle type to be designed.

        Every column that counts vehicles must be passed either to this method or to `board`.
        """
        if item in self.sized:
            self.sized[item].counts.append(counts)

    def board(self, vehicle: str, counts: Numbers, arcs: Places, role: Role) -> Aboard:
        """Returns the total dry mass and capacities of the vehicles that some columns count.

        For a type that is yet to be designed, it adds a column for each product of count and size.
        """
        count, sizings = Linear.of(counts), self.vehicles[vehicle].sizings
        if vehicle not in self.sized:
            system, size = self.vehicles[vehicle].only_design
            tank_kg, payload_kg, dry_kg = (count.times(kg) for kg in size)
            return Aboard(count, dry_kg, payload_kg, {system: tank_kg}, {system: count})
        self.note(vehicle, counts)
        sized = self.sized[vehicle]
        sized.aboard.append(counts)

        def times_count(name: str, system: str = "") -> Linear:
            kind = Kind.MASS if name.endswith("_kg") else Kind.SHARE
            columns = self._builder.columns(kind, Label(name, vehicle, system, role), arcs)
            sized.products.setdefault(Product(name, system), []).append(columns)
            return Linear.of(columns)

        return Aboard(
            count,
            times_count("dry_mass_kg"),
            times_count("payload_kg"),
            {system: times_count("propellant_kg", system) for system in sizings},
            {
                system: times_count("with", system) if len(sizings) > 1 else count
                for system in sizings
            },
        )


def joined(blocks: list[Numbers]) -> Numbers:
    """Returns some arrays of integers concatenated, or an empty array if there are none."""
    return np.concatenate([np.zeros(0, np.int64), *blocks])
