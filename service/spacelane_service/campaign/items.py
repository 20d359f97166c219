"""Defines what flows through the network: commodities, and vehicles with their propulsion."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane_service.physics.sizing import Size, Sizing, SizingTable


@dataclass(frozen=True)
class Commodity:
    """Anything carried that is not a vehicle, either in bulk (kg) or counted, as crew are."""

    name: str
    integer: bool
    unit_mass_kg: float
    loss_per_day: float


@dataclass(frozen=True)
class Propulsion:
    """A propulsion system, with its specific impulse, propellant mixture and thrust."""

    name: str
    isp_s: float
    shares: Mapping[str, float]
    thrust_n: float  # infinite if burns take no time
    carries: frozenset[str]  # the items that it may push, besides the vehicles that have it
    path: str = field(compare=False)  # in the scenario


@dataclass(frozen=True)
class Life:
    """How long one vehicle lasts, in flights on some routes and in days from its supply."""

    flights: int  # 0 without a limit
    routes: frozenset[str]
    days: int  # 0 without a limit


@dataclass(frozen=True)
class Vehicle:
    """A vehicle type, with its possible sizes, upkeep, development cost and life."""

    name: str
    sizings: Mapping[str, Sizing]  # by propulsion system
    upkeep: Mapping[str, float]  # kg of a commodity per kg of dry mass
    tank_only: bool
    development_cost: float
    refuels_at: frozenset[str]  # empty unless it has tanks of its own
    life: Life | None
    # The path and the value of the scenario's field that limits its "tank" and its "payload".
    size_fields: Mapping[str, tuple[str, float]] = field(compare=False)
    path: str = field(compare=False)  # in the scenario

    @property
    def is_fixed(self) -> bool:
        """Returns whether the vehicle type has only one propulsion system and one size."""
        first, *others = self.sizings.values()
        return not others and isinstance(first, SizingTable) and len(first.cells[0]) == 1

    @property
    def only_design(self) -> "Design":
        """Returns the propulsion system and size of a vehicle type, which must be fixed."""
        ((system, table),) = self.sizings.items()
        assert isinstance(table, SizingTable)
        return Design(system, table.cells[0][0])

    @property
    def lightest_kg(self) -> float:
        """Returns the least dry mass in the type's sizing tables, or 0 if it has none."""
        tables = [sizing for sizing in self.sizings.values() if isinstance(sizing, SizingTable)]
        sizes = (size for table in tables for cell in table.cells for size in cell)
        return min((size.dry_mass_kg for size in sizes), default=0.0)


class Design(NamedTuple):
    """The propulsion system and the size that a vehicle type is built with."""

    propulsion: str
    size: Size
