"""Reads an XML scenario from SpaceNet's desktop program into the shape of SpaceNet's JSON."""

from collections.abc import Callable
from typing import Any

from spacelane._base.errors import invalid
from spacelane._common.paths import quoted
from spacelane._spacenet.records import Record
from spacelane._spacenet.xstream import Objects, Xml, class_of, plain_fields

_Data = dict[str, Any]
_RENAMED = {"body": "body1", "maxCrewSize": "maxCrew", "burnStage": "type"}
_SECONDS = {"time": 86400, "duration": 86400, "evaDuration": 3600}
_TANKS = {"omsFuelTank": "Fuel", "fuelTank": "Fuel", "rcsFuelTank": "RcsFuel"}
_ELEMENT_FIELDS = {
    **{name: name for name in ("element", "vehicle", "container")},
    "originContainer": "origin",
    "destinationContainer": "destination",
}


def read_xml(text: str, file: str) -> _Data:
    """Returns a SpaceNet 2.5 XML scenario as a dictionary in the shape of SpaceNet's JSON."""
    objects = Objects(text, file)
    if class_of(objects.root).lower() != "scenario":
        found = quoted(objects.root.tag)
        advice = f"This XML holds {found}. Give a scenario that SpaceNet 2.5 saved."
        raise invalid("", advice, file)
    return _Scenario(objects, file).document()


class _Scenario:
    """Converts the objects of a SpaceNet XML scenario to dictionaries that refer by id."""

    def __init__(self, objects: Objects, file: str) -> None:
        self._xml, self._file = objects, file
        self._lists: dict[str, dict[str, _Data]] = {
            kind: {} for kind in ("node", "edge", "resource", "element")
        }

    def document(self) -> _Data:
        xml, root = self._xml, self._xml.root
        for node in xml.listed(network := xml.field(root, "network"), "nodes"):
            self._node(node)
        for edge in xml.listed(network, "edges"):
            self._edge(edge)
        missions = [self._mission(mission) for mission in xml.listed(root, "missionList")]
        nodes, edges, resources, elements = (list(d.values()) for d in self._lists.values())
        manifest = xml.field(root, "manifest")
        return {
            **self._dated(root),
            "network": {"nodes": nodes, "edges": edges},
            "missionList": missions,
            "resourceList": resources,
            "instantiatedElements": elements,
            "configuration": plain_fields(root),
            "manifest": {"containers": len(xml.listed(manifest, "packedDemands"))},
        }

    def _plain(self, node: Xml) -> _Data:
        data: _Data = {"type": class_of(node)}
        data |= {_RENAMED.get(key, key): text for key, text in plain_fields(node).items()}
        record = Record.of(data, f"{data['type']} {quoted(data.get('name', ''))}", self._file)
        return data | {key: record.number(key) * s for key, s in _SECONDS.items() if key in data}

    def _dated(self, node: Xml) -> _Data:
        """Returns an XML object's plain fields, with its `startDate` cut to the date alone.

        The time of day is dropped, as it is only when the user happened to press the button.
        """
        return (data := self._plain(node)) | {"startDate": data.get("startDate", "")[:10]}

    def _listed(self, kind: str, node: Xml, more: Callable[[], _Data]) -> str:
        """Converts an XML object to a dictionary, stores that under `kind`, and returns its id.

        An object that is already stored is not converted again. `more` returns the fields to add to
        the object's text fields.
        """
        number = node.findtext("uid" if kind == "element" else "tid") or id(node)
        if (key := f"{kind} {number}") not in self._lists[kind]:
            data = self._lists[kind][key] = self._plain(node) | {"id": key}
            data |= more()
        return key

    def _node(self, node: Xml | None) -> str | None:
        if node is None:
            return None
        return self._listed("node", node, lambda: {"contents": self._elements(node, "contents")})

    def _edge(self, edge: Xml) -> str:
        def more() -> _Data:
            burns = [self._plain(burn) for burn in self._xml.listed(edge, "burns")]
            ends = {
                end: self._node(self._xml.field(edge, end)) for end in ("origin", "destination")
            }
            return {**ends, "burns": burns, "maxCargo": edge.findtext("maxCargoMass")}

        return self._listed("edge", edge, more)

    def _any(self, node: Xml | None) -> str | None:
        """Returns the id of a SpaceNet element, node or edge, converting it from XML if it is new.

        For a fuel tank, the id is that of the tank's vehicle.
        """
        if node is None:
            return None
        if node.find("uid") is None:
            return self._node(node) if node.find("origin") is None else self._edge(node)
        return self._element(self._xml.owner(node) if node.tag in _TANKS else node)

    def _elements(self, owner: Xml, name: str) -> list[str | None]:
        return [self._any(member) for member in self._xml.listed(owner, name)]

    def _element(self, element: Xml) -> str:
        def more() -> _Data:
            xml, data = self._xml, _Data(isp=element.findtext("omsIsp"))
            members = xml.listed(element, "contents")
            data["contents"] = [
                self._entry(m) if m.tag == "entry" else self._any(m) for m in members
            ]
            data["states"] = [self._state(state) for state in xml.listed(element, "states")]
            data["currentStateIndex"] = self._index(element, xml.field(element, "currentState"))
            tanks = {xml.field(element, tag): key for tag, key in reversed(_TANKS.items())}
            for tank, key in tanks.items():
                if tank is not None and xml.field(tank, "resource") is not None:
                    data |= {key: self._amount(tank), f"max{key}": tank.findtext("maxAmount")}
            return data | self._resource(xml.field(element, "resource"))

        return self._listed("element", element, more)

    def _index(self, element: Xml | None, state: Xml | None) -> int:
        states = self._xml.listed(element, "states")
        return next((at for at, known in enumerate(states) if known is state), -1)

    def _state(self, state: Xml) -> _Data:
        return self._plain(state) | {"type": state.findtext("stateType"), **self._models(state)}

    def _models(self, owner: Xml) -> _Data:
        models = self._xml.listed(owner, "demandModels")
        return {"demandModels": [self._plain(m) | {"demands": self._amounts(m)} for m in models]}

    def _resource(self, resource: Xml | None) -> _Data:
        if resource is None:
            return {}
        if class_of(resource).startswith("Generic") or resource.findtext("tid", "")[:1] == "-":
            return {"classOfSupply": resource.findtext("classOfSupply")}
        return {"resource": self._listed("resource", resource, dict)}

    def _amount(self, holder: Xml) -> _Data:
        resource = self._resource(self._xml.field(holder, "resource"))
        return resource | {"amount": holder.findtext("amount")}

    def _entry(self, entry: Xml) -> _Data:
        resource = next(iter(self._xml.members(entry)), None)
        return self._resource(resource) | {"amount": entry.findtext("double")}

    def _amounts(self, owner: Xml) -> list[_Data]:
        held = self._xml.field(owner, "demands", "demandRates")
        inner = self._xml.field(held, "demands")  # A DemandSet wraps its set.
        return [self._amount(d) for d in self._xml.members(held if inner is None else inner)]

    def _mission(self, mission: Xml) -> _Data:
        ends = ("destination", "returnOrigin", "returnDestination")
        return {
            **self._dated(mission),
            **self._models(mission),
            **{end: self._node(self._xml.field(mission, end)) for end in ends},
            "events": [self._event(event) for event in self._xml.listed(mission, "eventList")],
        }

    def _event(self, event: Xml) -> _Data:
        xml, data = self._xml, self._plain(event)
        fields = {"location": "location", "edge": "edge", **_ELEMENT_FIELDS}
        data |= {key: self._any(xml.field(event, tag)) for tag, key in fields.items()}
        sequence = xml.listed(event, "burnStageSequence")
        if (burn := xml.field(event, "burn")) is None:
            data["burnStageSequence"] = [self._actions(xml.members(one)) for one in sequence]
        else:
            data |= {"burn": self._plain(burn), **self._actions(sequence)}
        pairs = (xml.members(entry) for entry in xml.listed(event, "stateMap"))
        return data | {
            "missionTime": data.get("time"),
            "elements": self._elements(event, "elements"),
            "resources": self._amounts(event),
            "stateIndex": self._index(xml.field(event, "element"), xml.field(event, "state")),
            "transportState": self._index(
                xml.field(event, "vehicle"), xml.field(event, "transportState")
            ),
            "elementStates": [
                {"element": self._any(pair[0]), "stateIndex": self._index(pair[0], pair[-1])}
                for pair in pairs
                if pair
            ],
        }

    def _actions(self, items: list[Xml]) -> _Data:
        return {
            "actions": [
                self._plain(item) | {"element": self._any(self._xml.field(item, "element"))}
                for item in items
            ]
        }
