"""Turns a SpaceNet file with no missions into a scenario of its network and its hardware."""

from spacelane._spacenet.builder import Builder
from spacelane._spacenet.catalogue import Trip, is_crew, is_drive, isp_of
from spacelane._spacenet.items import thruster_changes
from spacelane._spacenet.records import Record
from spacelane._spacenet.world import LAST_DAY
from spacelane.v1 import scenario_pb2 as pb


def add_database(builder: Builder) -> None:
    """Adds a SpaceNet file's nodes, edges and elements to the scenario, with no demands.

    One of each element is supplied on day 0, and the calendar is a one-day grid.
    """
    catalogue, scenario = builder.catalogue, builder.scenario
    elements = [*catalogue.templates.values()]
    elements += [e for e in catalogue.elements.values() if not e.get("templateId")]
    for node in catalogue.nodes.values():
        builder.node(node)
        if node.is_a("surface"):
            scenario.nodes[-1].storage = pb.STORAGE_UNLIMITED
    items = {element: _add_element(builder, element) for element in elements}
    for edge in catalogue.edges.values():
        _add_edge(builder, edge, elements)
    builder.supply_launch_sites()
    site = next((route.origin for route in scenario.routes if route.launch), scenario.nodes[0].name)
    for name in items.values():
        scenario.supplies.add(node=site, item=name, amount=1, day=0)
    _add_limits(builder, items)
    for model in catalogue.models.values():
        builder.account.leave_out("demand model", model.name, "no mission puts it in force")
    scenario.calendar.setup_days = min(
        int(sum(r.flight_days for r in scenario.routes)) + 1, LAST_DAY
    )
    scenario.calendar.step_days = 1
    builder.account.notes += [
        "There are no missions that fly, so there are no demands: add them. The calendar is a "
        "one-day grid, long enough to fly each route once.",
        f"One of each element is supplied at {site} on day 0. Remove any launchers' stages.",
    ]


def _add_element(builder: Builder, element: Record) -> str:
    """Adds a SpaceNet element as a vehicle or a counted commodity, and returns its name."""
    catalogue, name = (
        builder.catalogue,
        builder.item_names(element, builder.catalogue.type_name(element)),
    )
    tank, isp_s = catalogue.tank(element), isp_of(element)
    mass_kg = element.number("mass", None) + sum(kg for _, kg in catalogue.packed(element))
    if tank and isp_s:
        builder.vehicle(name, mass_kg, {builder.resource(tank.resource): tank.capacity_kg}, isp_s)
        builder.account.keep(
            "element", element.name, f"the vehicle {name}", thruster_changes(element)
        )
        return name
    builder.counted(name, mass_kg + (tank.load_kg if tank else 0))
    builder.account.keep(
        "element",
        element.name,
        f"the counted commodity {name}",
        "it has no Isp or no tank, so it cannot burn" if element.is_a("propulsive") else "",
        "what it holds is part of its mass" if tank or catalogue.packed(element) else "",
    )
    return name


def _add_edge(builder: Builder, edge: Record, elements: list[Record]) -> None:
    """Adds the routes for a SpaceNet edge, or records why the edge is left out."""
    origin, destination = builder.catalogue.ends(edge)
    if origin is destination:
        builder.account.leave_out("edge", edge.name, "it ends where it starts")
        return
    km_a_day = 24 * max((element.number("maxSpeed") for element in elements), default=0)
    if is_drive(edge) and not km_a_day:
        builder.account.leave_out("edge", edge.name, "no vehicle can drive it")
        return
    days = (
        edge.number("distance", None) / km_a_day if is_drive(edge) else edge.days("duration", None)
    )
    if days >= LAST_DAY:
        raise edge.fault("duration", f"This lasts over {LAST_DAY:,} days. Check its unit.")
    burns, limit = edge.records("burns"), edge.get("maxCargo")
    route = builder.scenario.routes.add(
        name=builder.place_names(edge, edge.name),
        origin=builder.node(origin),
        destination=builder.node(destination),
        launch=Trip(edge, origin, destination, days).is_launch,
        flight_days=round(days, 9) or 1,
    )
    changes = (
        [f"its {days:g} days count as whole ones"]
        if not days or not route.flight_days.is_integer()
        else []
    )
    if route.launch:
        if burns:
            changes.append("its ascent is not flown")
    else:
        route.delta_v_km_s = round(sum(burn.number("deltaV", None) for burn in burns) / 1000, 9)
        if len(burns) > 1:
            changes.append("its burns are summed")
        if not burns and not edge.is_a("flight"):
            changes.append("with no burns, it is free")
    if limit is not None and not (burns or is_drive(edge)):
        if any(map(is_crew, elements)):
            changes.append("maxCrew is not kept")
        if route.launch:
            lift = {route.name: edge.number("maxCargo")}
            builder.scenario.launchers.add(name=route.name, capacity_kg=lift, max_launches=1)
        else:
            route.max_mass_kg = edge.number("maxCargo")
    if is_drive(edge):
        route.cost.SetInParent()  # It is meant to be free.
        builder.scenario.routes.add(
            name=builder.place_names((edge, "back"), f"{edge.name} back"),
            origin=route.destination,
            destination=route.origin,
            flight_days=route.flight_days,
            cost={},
        )
    result = "a launch a day" if route.launch and limit is not None else "a route"
    builder.account.keep(
        "edge", edge.name, "a route each way" if is_drive(edge) else result, *changes
    )


def _add_limits(builder: Builder, items: dict[Record, str]) -> None:
    """Adds the elements' cargo and seat limits as capacities on the routes that have burns."""
    scenario = builder.scenario
    routes = [route.name for route in scenario.routes if route.delta_v_km_s]
    vehicles = {vehicle.name for vehicle in scenario.vehicles}
    masses_kg = {commodity.name: commodity.unit_mass_kg for commodity in scenario.commodities}
    crew = {name: 1.0 for element, name in items.items() if is_crew(element)}
    cargo = {
        name: masses_kg[name]
        for element, name in items.items()
        if not (name in vehicles or name in crew or element.is_a("carrier", "container"))
    }
    for name, used, key in (("cargo", cargo, "maxCargoMass"), ("seats", crew, "maxCrew")):
        provided = {
            n: amount for e, n in items.items() if n not in used and (amount := e.number(key))
        }
        if routes and used and provided:
            scenario.capacities.add(name=name, used_by=used, provided_by=provided, only_at=routes)
            builder.account.notes.append(
                f"On routes with burns, the capacity `{name}` holds the carriers' {key}. Remove "
                "an item from it to let that be stacked outside them."
            )
