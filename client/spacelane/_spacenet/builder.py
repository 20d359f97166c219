"""Builds up the scenario that a SpaceNet import makes: its names, nodes, items and limits."""

from collections.abc import Hashable, Mapping

from spacelane._input.scalars import read_name
from spacelane._spacenet.account import Account
from spacelane._spacenet.catalogue import Catalogue, Resource, is_on_earth
from spacelane._spacenet.records import Record
from spacelane.v1 import scenario_pb2 as pb

_LONGEST_NAME = 52


class Names:
    """Gives each imported thing a unique name, adding a number if the wanted name is taken."""

    def __init__(self) -> None:
        self._given: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def __contains__(self, thing: Hashable) -> bool:
        return thing in self._given

    def __call__(self, thing: Hashable, wish: str) -> str:
        if thing not in self._given:
            stem = name = " ".join(read_name(wish)[:_LONGEST_NAME].split()) or "unnamed"
            copies = 1
            while name in self._taken:
                name = f"{stem} {(copies := copies + 1)}"
            self._given[thing] = name
            self._taken.add(name)
        return self._given[thing]


class Builder:
    """Holds the scenario that a SpaceNet import is making, and adds nodes and items to it."""

    def __init__(self, catalogue: Catalogue, account: Account) -> None:
        self.catalogue, self.account = catalogue, account
        root = catalogue.root
        self.scenario = pb.Scenario(
            name=read_name(root.text("name")), description=read_name(root.text("description"))
        )
        self.item_names = Names()
        self.place_names = Names()  # A capacity's only_at lists routes and nodes together.
        self.bulk: list[str] = []  # the commodities that are unlimited at launch sites
        self.propellants: set[str] = set()

    def node(self, node: Record) -> str:
        """Returns the scenario's name for a SpaceNet node, adding the node if it is new.

        A node away from Earth's surface gets `storage: vehicles`. Imported vehicles have no
        `payload_kg`, so that setting only keeps propellant in tanks.
        """
        if node not in self.place_names:
            storage = pb.STORAGE_UNLIMITED if is_on_earth(node) else pb.STORAGE_VEHICLES
            self.scenario.nodes.add(name=self.place_names(node, node.name), storage=storage)
        return self.place_names(node, "")

    def resource(self, resource: Resource, suffix: str = "") -> str:
        """Returns the name of a resource's commodity, adding the commodity if it is new.

        A `suffix` makes a separate commodity of the same resource.
        """
        key = ("resource", resource.id or resource.name, suffix)
        if key not in self.item_names:
            self.bulk.append(self.item_names(key, resource.name + suffix))
            self.scenario.commodities.add(name=self.bulk[-1])
        return self.item_names(key, "")

    def counted(self, name: str, mass_kg: float) -> pb.Commodity:
        """Adds a commodity that comes in whole units of `mass_kg`, and returns it."""
        return self.scenario.commodities.add(name=name, integer=True, unit_mass_kg=mass_kg)

    def vehicle(
        self,
        name: str,
        mass_kg: float,
        tanks_kg: Mapping[str, float],
        isp_s: float,
        *,
        tank_only: bool = False,
    ) -> None:
        """Adds a vehicle of fixed size to the scenario, with its propulsion system.

        `tanks_kg` is the capacity for each propellant. A vehicle with an engine gets a propulsion
        system named after it, so that a route can ask for that engine. A `tank_only` vehicle shares
        an existing system with the same mixture, if there is one.
        """
        mixture = tanks_kg if len(tanks_kg) > 1 else dict.fromkeys(tanks_kg, 1)
        systems = self.scenario.propulsion
        system = next((s for s in systems if tank_only and dict(s.mixture) == mixture), None)
        system = system or systems.add(name=name, isp_s=isp_s, mixture=mixture)
        vehicles = self.scenario.vehicles
        design = vehicles.add(name=name, propulsion=[system.name], tank_only=tank_only).fixed
        design.dry_mass_kg, design.propellant_kg = mass_kg, round(sum(tanks_kg.values()), 9)
        self.propellants.update(tanks_kg)

    def limit(
        self, name: str, used: Mapping[str, float], provided: Mapping[str, float], routes: list[str]
    ) -> None:
        """Adds a capacity that applies on the given routes, such as seats or cargo mass.

        `used` and `provided` give the amount for each item. If no item provides the capacity, the
        items that would use it are barred from those routes instead.
        """
        if used and provided and routes:
            self.scenario.capacities.add(
                name=name, used_by=used, provided_by=provided, only_at=routes
            )
            return
        for items in (self.scenario.commodities, self.scenario.vehicles):
            for item in items:
                if used.get(item.name):
                    item.never_on.extend([route for route in routes if route not in item.never_on])

    def cargo_shares(self) -> dict[str, float]:
        """Returns the cargo capacity that a kg of each bulk commodity uses, which is always 1 kg.

        Propellants are left out, as they travel in tanks.
        """
        return {name: 1 for name in self.bulk if name not in self.propellants}

    def supply_launch_sites(self) -> None:
        """Adds an unlimited supply of every resource at the origin of each launch route."""
        for site in dict.fromkeys(route.origin for route in self.scenario.routes if route.launch):
            for item in self.bulk:
                self.scenario.supplies.add(node=site, item=item, unlimited=True)
