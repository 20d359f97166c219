"""What a SpaceNet file defines, with its references resolved and each thing given a name."""

from collections.abc import Iterable

from spacelane._spacenet.records import Record

_LONGEST_NAME = 60


class Names:
    """Gives each thing one name, and no two things the same."""

    def __init__(self) -> None:
        self._given: dict[object, str] = {}

    def __call__(self, thing: object, wish: str) -> str:
        if thing not in self._given:
            stem = name = wish[:_LONGEST_NAME].strip() or "unnamed"
            copies = 1
            while name in self._given.values():
                name = f"{stem} {(copies := copies + 1)}"
            self._given[thing] = name
        return self._given[thing]


class Catalogue:
    def __init__(self, root: Record) -> None:
        self.root = root
        network = root.record("network")
        self.nodes = _by_id(network.records("nodes"))
        self.edges = _by_id(network.records("edges"))
        self.resources = _by_id(root.records("resourceList"))
        self.templates = _by_id(root.records("elementTemplates"))
        self.missions = root.records("missionList")
        self._models = _by_id(root.records("demandModels"))
        self.elements = _by_id(
            _whole(element, self.templates) for element in root.records("instantiatedElements")
        )
        self._node_names, self._item_names = Names(), Names()

    def node_name(self, node: Record) -> str:
        return self._node_names(node, node.name)

    def item_name(self, element: Record) -> str:
        """Instances share their template's name, unless they differ from it in what matters."""
        template = self.templates.get(element.text("templateId"))
        name = template.name if template else element.name.rpartition("|")[2].strip()
        if element.is_a("human"):
            name = "crew"
        figures = [element.number(key) for key in ("isp", "maxFuel", "maxCargoMass", "maxCrew")]
        return self._item_names((name, self.mass_kg(element), *figures), name)

    def resource_name(self, amount: Record) -> str:
        """Of the resource that an amount refers to, which may be only a class of supply."""
        if amount.get("resource") is None:
            return self.plain_name(f"supply class {amount.text('classOfSupply') or 0}")
        resource = amount.find("resource", self.resources)
        return self._item_names(resource, resource.name)

    def plain_name(self, name: str) -> str:
        return self._item_names(name, name)

    def unit_mass_kg(self, amount: Record) -> float:
        resource = self.resources.get(amount.text("resource"))
        return resource.number("unitMass", 1) if resource else 1

    def mass_kg(self, element: Record) -> float:
        """With the resources packed in it, and without fuel."""
        packed = (c.number("amount") * self.unit_mass_kg(c) for c in element.records("contents"))
        return element.number("mass") + sum(packed)

    def demand_models(self, owner: Record) -> list[Record]:
        return [_whole(model, self._models) for model in owner.records("demandModels")]

    def is_launch(self, edge: Record) -> bool:
        origin, destination = edge.find("origin", self.nodes), edge.find("destination", self.nodes)
        return is_on_earth(origin) and not is_on_earth(destination)


def is_on_earth(node: Record) -> bool:
    return node.is_a("surface") and node.text("body1").lower() == "earth"


def is_rocket(element: Record) -> bool:
    return element.is_a("propulsive") and element.number("isp") > 0 < element.number("maxFuel")


def _whole(instance: Record, templates: dict[str, Record]) -> Record:
    if instance.get("templateId") is None:
        return instance
    return instance.over(instance.find("templateId", templates))


def _by_id(records: Iterable[Record]) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        if found.setdefault(record.id, record) is not record:
            raise record.fault("id", f"This is also the id of {found[record.id].path}. Change one.")
    return found
