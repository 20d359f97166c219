"""Looks up the nodes, edges, elements and resources of a SpaceNet file, resolving references."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacelane._common.words import squeezed
from spacelane._spacenet.records import Record


class Resource(NamedTuple):
    """A SpaceNet resource, such as a fuel or water, with its class of supply and unit mass."""

    name: str
    supply_class: str
    id: str = ""  # empty for a generic resource, which is only a class of supply
    unit_kg: float = 1

    def meets(self, wanted: "Resource") -> bool:
        """Returns whether this resource can meet a demand for the `wanted` resource.

        If either is generic (only a class of supply), any resource of the wanted class will do.
        """
        if self.id and wanted.id:
            return self.id == wanted.id
        return self.is_in(wanted.supply_class)

    def is_in(self, supply_class: str) -> bool:
        """Returns whether this resource is in a class of supply, or in one of its subclasses."""
        own = self.supply_class  # 201 is in 2, but 10 is a class of its own.
        return own == supply_class or (
            "10" not in (own, supply_class) and own.startswith(supply_class)
        )


class Tank(NamedTuple):
    """A SpaceNet element's tank: the resource in it, its capacity and its initial load."""

    resource: Resource
    capacity_kg: float
    load_kg: float


class Trip(NamedTuple):
    """A journey along a SpaceNet edge in one direction, with its duration in days."""

    edge: Record
    origin: Record
    destination: Record
    days: float

    @property
    def is_launch(self) -> bool:
        """Returns whether the trip goes from Earth's surface to somewhere off that surface."""
        return is_on_earth(self.origin) and not is_on_earth(self.destination)


class Catalogue:
    """Indexes a SpaceNet file's nodes, edges, elements, resources, demand models and missions."""

    def __init__(self, root: Record) -> None:
        self.root = root
        network = root.record("network")
        self.nodes = _by_id(network.records("nodes"))
        self.edges = _by_id(network.records("edges"))
        self.templates = _by_id(root.records("elementTemplates"))
        self.models = _by_id(root.records("demandModels"))
        self.missions = root.records("missionList")
        self._resources = _by_id(root.records("resourceList"))
        instances = _by_id(root.records("instantiatedElements"))
        nested = {inner.id: inner for e in instances.values() for inner in _nested(e) if inner.id}
        self.elements = {k: _whole(e, self.templates) for k, e in (nested | instances).items()}

    def members(self, owner: Record, key: str) -> list[Record]:
        """Returns the elements in a record's list `key`, whether given by id or in full."""
        known = self.templates | self.elements if owner.references(key) else {}
        return [
            *(owner.find(key, known, name) for name in owner.references(key)),
            *(
                self.elements.get(entry.id) or _whole(entry, self.templates)
                for entry in owner.records(key)
                if _is_element(entry)
            ),
        ]

    def demand_models(self, owner: Record) -> list[Record]:
        """Returns the demand models of a mission or an element's state, given by id or in full."""
        key = "demandModels"
        return [
            *(owner.find(key, self.models, name) for name in owner.references(key)),
            *(_whole(model, self.models) for model in owner.records(key)),
        ]

    def type_name(self, element: Record) -> str:
        """Returns the name of an element's type: "crew", its template's name or its own name.

        SpaceNet's desktop program puts the mission before an element's name, as in `Lunar | Orion`.
        That prefix is removed.
        """
        template = self.templates.get(element.text("templateId"))
        name = template.name if template else element.name.rpartition("|")[2].strip()
        return "crew" if is_crew(element) else name

    def resource(self, amount: Record) -> Resource:
        """Returns the resource that a SpaceNet record of a quantity, such as a demand, refers to.

        If the record gives only a class of supply, the result is a generic resource of that class.
        """
        if amount.get("resource") is None:
            return Resource(f"supply class {_supply_class(amount)}", _supply_class(amount))
        found = amount.find("resource", self._resources)
        return Resource(found.name, _supply_class(found), found.id, found.number("unitMass", 1))

    def amounts(self, entries: Iterable[Record]) -> list[tuple[Resource, float]]:
        """Returns the resource and mass of each entry, in kg or, for a rate, in kg a day.

        A mass below 0 is production.
        """
        found = []
        for entry in entries:
            units = entry.number(
                "rate" if "rate" in entry.fields else "amount", None, is_signed=True
            )
            found.append((resource := self.resource(entry), units * resource.unit_kg))
        return found

    def packed(self, element: Record) -> list[tuple[Resource, float]]:
        """Returns each resource that is packed in an element, with its mass in kg."""
        return self.amounts(e for e in element.records("contents") if not _is_element(e))

    def tank(self, element: Record) -> Tank | None:
        """Returns an element's tank, or None if the element has no tank.

        A vehicle's main and thruster tanks are merged into one. The element may itself be a tank.
        """
        parts = [
            Tank(
                resource := self.resource(held),
                element.number(limit) * resource.unit_kg,
                held.number("amount", element.number(limit)) * resource.unit_kg,
            )
            for held, limit in (
                (element.record("fuel"), "maxFuel"),
                (element.record("rcsFuel"), "maxRcsFuel"),
                (element, "maxAmount"),
            )
            if element.number(limit)
        ]
        if not parts:
            return None
        return Tank(
            parts[0].resource, sum(p.capacity_kg for p in parts), sum(p.load_kg for p in parts)
        )

    def ends(self, edge: Record) -> tuple[Record, Record]:
        """Returns the origin and destination nodes of an edge."""
        return edge.find("origin", self.nodes), edge.find("destination", self.nodes)

    def trip(self, event: Record) -> Trip:
        """Returns the trip that a transport event makes: its edge, direction and duration."""
        edge = event.find("edge", self.edges)
        origin, destination = self.ends(edge)
        if not is_drive(edge):
            return Trip(edge, origin, destination, edge.days("duration", None))
        if event.text("location") == destination.id:
            origin, destination = destination, origin
        if not (km_a_day := 24 * event.number("speed", None) * event.number("dutyCycle", 1)):
            raise event.fault("speed", "The drive never ends. Give a speed and a duty cycle.")
        return Trip(edge, origin, destination, edge.number("distance", None) / km_a_day)


def is_on_earth(node: Record) -> bool:
    """Returns whether a SpaceNet node is on the surface of Earth."""
    return node.is_a("surface") and squeezed(node.text("body1")) == "earth"


def is_crew(element: Record) -> bool:
    """Returns whether a SpaceNet element is a crew member."""
    return element.is_a("human", "crewmember")


def is_drive(edge: Record) -> bool:
    """Returns whether a SpaceNet edge is a surface edge, which is driven rather than flown."""
    return edge.is_a("surface")


def isp_of(element: Record, is_rcs: bool = False) -> float:
    """Returns the specific impulse in seconds of an element's main engine or thrusters.

    `is_rcs` selects the reaction control thrusters. An element with only one of the two uses that
    one, and an element with neither gives 0.
    """
    main_s, rcs_s = element.number("isp"), element.number("rcsIsp")
    return (rcs_s or main_s) if is_rcs else (main_s or rcs_s)


def _supply_class(record: Record) -> str:
    return re.sub(r"\D", "", record.text("classOfSupply")) or "0"


def _is_element(entry: Record) -> bool:
    return any(entry.get(key) is not None for key in ("templateId", "mass"))


def _nested(element: Record) -> Iterator[Record]:
    for entry in filter(_is_element, element.records("contents")):
        yield from (entry, *_nested(entry))


def _whole(instance: Record, templates: dict[str, Record]) -> Record:
    """Returns a record with its missing fields filled in from its template, if it has one."""
    if instance.get("templateId") is None:
        return instance
    return instance.over(instance.find("templateId", templates))


def _by_id(records: Iterable[Record]) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        if found.setdefault(record.id, record) is not record:
            raise record.fault("id", f"This is also the id of {found[record.id].path}. Change one.")
    return found
