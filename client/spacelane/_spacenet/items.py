"""Turns the elements that SpaceNet missions move into vehicles and counted commodities."""

from collections import defaultdict
from collections.abc import Hashable

from spacelane._spacenet.builder import Builder
from spacelane._spacenet.catalogue import Resource, is_on_earth, isp_of
from spacelane._spacenet.history import Element, History, Spot, end_of
from spacelane._spacenet.records import Record


def add_items(builder: Builder, history: History) -> dict[Element, str]:
    """Adds the replayed elements to the scenario as items, and returns each one's item name.

    An element that never moves is left out, unless it is a propellant depot.
    """
    engines = [e for e in history.elements.values() if e.has_burned]
    fuels = {engine.tank.resource: isp_of(engine.record) for engine in engines if engine.tank}
    kept = []
    for element in history.elements.values():
        is_in_space = not is_on_earth(end_of(element.stops[0].spot))
        if len(element.stops) > 1 or (is_in_space and fuels.keys() & element.most_kg.keys()):
            kept.append(element)
        else:
            reason = "spent in the launch" if element.is_spent_in_launch else "it never moves"
            builder.account.leave_out("element", element.name, reason)
    items = {}
    # Engines come first, so that a tank can share an engine's propulsion system.
    for group in sorted(_groups(builder, kept), key=lambda group: not group[0].has_burned):
        name = builder.item_names(group[0], builder.catalogue.type_name(group[0].record))
        result = _define(builder, name, group, fuels)
        for element in group:
            items[element] = name
            changes = thruster_changes(element.record) if element.has_burned else ""
            origin = end_of(element.stops[0].spot)
            start = "" if is_on_earth(origin) else f", which starts at {origin.name} for free"
            builder.account.keep("element", element.name, result + start, changes)
    _account_for_the_rest(builder, history)
    return items


def thruster_changes(element: Record) -> str:
    """Returns the remark that an element's thrusters are merged with its main engine.

    The text is empty unless the element has both.
    """
    has_both = element.number("isp") and element.number("rcsIsp")
    return "its thrusters share its main engine and tank" if has_both else ""


def _define(builder: Builder, name: str, group: list[Element], fuels: dict[Resource, float]) -> str:
    """Adds a group of SpaceNet elements to the scenario as one vehicle, tank or commodity.

    Returns a phrase for what was added, such as "the vehicle Orion". `fuels` gives the specific
    impulse of an engine that burns each propellant.
    """
    first = group[0]
    if first.tank and first.has_burned:
        tanks_kg = {builder.resource(first.tank.resource): first.tank.capacity_kg}
        builder.vehicle(name, first.mass_kg, tanks_kg, isp_of(first.record))
        return f"the vehicle {name}"
    # Propellant flies only in a vehicle's tanks, so whatever holds some must be one.
    most_kg = {fuel: max(e.most_kg.get(fuel, 0) for e in group) for fuel in fuels}
    if held := {fuel: kg for fuel, kg in most_kg.items() if kg}:
        if first.tank and first.tank.resource in held:
            held[first.tank.resource] = max(held[first.tank.resource], first.tank.capacity_kg)
        tanks_kg = {builder.resource(fuel): kg for fuel, kg in held.items()}
        builder.vehicle(name, first.mass_kg, tanks_kg, fuels[next(iter(held))], tank_only=True)
        return f"the tank {name}"
    builder.counted(name, first.mass_kg)
    return f"the counted commodity {name}"


def _groups(builder: Builder, elements: list[Element]) -> list[list[Element]]:
    """Returns the elements in groups that are alike enough to be one item of the scenario.

    A crew that comes home must not stand in for a crew that goes out. So, except for one-way
    deliveries, elements share an item only if they start together, or one is gone before the next
    is made.
    """
    kinds: dict[Hashable, list[list[Element]]] = defaultdict(list)
    for element in sorted(elements, key=lambda element: _start(element)[1]):
        record, (spot, day) = element.record, _start(element)
        is_delivery = is_on_earth(end_of(spot)) and not element.is_round_trip
        groups = kinds[
            builder.catalogue.type_name(record),
            element.mass_kg,
            element.tank and element.tank[:2],
            element.has_burned and isp_of(record),
            *map(record.number, ("maxCargoMass", "maxCrew")),
            is_delivery,
        ]
        for group in groups:
            if is_delivery or all(_start(e) == (spot, day) or _end_day(e) < day for e in group):
                group.append(element)
                break
        else:
            groups.append([element])
    return [group for groups in kinds.values() for group in groups]


def _start(element: Element) -> tuple[Spot, int]:
    return element.stops[0].spot, element.stops[0].arrives.day


def _end_day(element: Element) -> int:
    last = element.stops[-1]
    return max(end.day for end in (last.arrives, last.explores_until, last.last_handled) if end)


def _account_for_the_rest(builder: Builder, history: History) -> None:
    """Records as left out the elements and templates that no mission uses."""
    catalogue, records = builder.catalogue, [e.record for e in history.elements.values()]
    used = {key for record in records for key in (record.id, record.text("templateId"))}
    for key, record in catalogue.elements.items():
        if key not in used:
            builder.account.leave_out("element", record.name, "no mission creates it")
    used.update(record.text("templateId") for record in catalogue.elements.values())
    for key, template in catalogue.templates.items():
        if key not in used:
            builder.account.leave_out("element", template.name, "no mission uses this template")
