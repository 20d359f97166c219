"""What flows through the network: commodities, and vehicles with their propulsion."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spacelane_service.physics.sizing import Size, Sizing, SizingTable


@dataclass(frozen=True)
class Commodity:
    name: str
    integer: bool
    unit_mass_kg: float
    loss_per_day: float


@dataclass(frozen=True)
class Propulsion:
    name: str
    isp_s: float
    shares: Mapping[str, float]
    thrust_n: float  # infinite if burns take no time
    carries: frozenset[str]  # besides its own vehicles
    path: str = field(compare=False)  # in the scenario


@dataclass(frozen=True)
class Life:
    flights: int
    routes: frozenset[str]


@dataclass(frozen=True)
class Vehicle:
    name: str
    sizings: Mapping[str, Sizing]  # by propulsion system
    upkeep: Mapping[str, float]  # kg of a commodity per kg of dry mass
    tank_only: bool
    development_cost: float
    refuels_at: frozenset[str]  # empty unless it has tanks of its own
    life: Life | None
    # The path and the value of the scenario's field that limits its "tank" and its "payload".
    size_fields: Mapping[str, tuple[str, float]] = field(compare=False)

    @property
    def is_fixed(self) -> bool:
        """Whether there is nothing to design."""
        first, *others = self.sizings.values()
        return not others and isinstance(first, SizingTable) and len(first.cells[0]) == 1

    @property
    def only_design(self) -> "Design":
        """Of a type that is fixed."""
        ((system, table),) = self.sizings.items()
        assert isinstance(table, SizingTable)
        return Design(system, table.cells[0][0])

    @property
    def lightest_kg(self) -> float:
        """The least dry mass of any design."""
        tables = [sizing for sizing in self.sizings.values() if isinstance(sizing, SizingTable)]
        sizes = (size for table in tables for cell in table.cells for size in cell)
        return min((size.dry_mass_kg for size in sizes), default=0.0)


class Design(NamedTuple):
    propulsion: str
    size: Size
