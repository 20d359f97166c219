"""Checks that a plan's names and amounts are sound enough for it to be replayed."""

from collections.abc import Mapping

from spacelane.v1 import plan_pb2 as pb
from spacelane_service.audit.findings import Findings, place_of

_LARGEST = 1e18


def check_form(plan: pb.Plan, findings: Findings) -> None:
    """Reports names in a plan that its scenario lacks, and amounts that are out of range."""
    scenario = plan.scenario
    vehicles = {vehicle.name: vehicle for vehicle in scenario.vehicles}
    if sorted(design.vehicle for design in plan.designs) != sorted(vehicles):
        findings.add("design", "designs", "There must be one design for each vehicle type.")
        return
    for design in plan.designs:
        place = f"design of {design.vehicle}"
        if design.propulsion not in vehicles[design.vehicle].propulsion:
            findings.add("design", place, f"It may not use the system {design.propulsion!r}.")
        masses = (design.dry_mass_kg, design.propellant_kg, design.payload_kg)
        if not all(0 <= mass < _LARGEST for mass in masses):
            findings.add("amounts", place, "A mass is negative or not a number.")

    if not all(0 <= each.day < 2**30 for each in plan.missions):
        findings.add("amounts", "missions", "A day is out of range.")

    _check_upsets(plan, findings)
    routes = {route.name: route for route in scenario.routes}
    for flight in plan.flights:
        if flight.route not in routes:
            findings.add("timetable", place_of(flight), "The scenario has no such route.")
        elif not all(0 <= x < _LARGEST for x in (flight.delta_v_km_s, flight.flight_days)):
            findings.add("amounts", place_of(flight), "A figure is negative or not a number.")
    nodes = {node.name for node in scenario.nodes}
    for stock in plan.stocks:
        if stock.node not in nodes:
            findings.add("timetable", place_of(stock), "The scenario has no such node.")

    counted = {commodity.name: commodity.integer for commodity in scenario.commodities}
    idlers = {process.name: process for process in scenario.processes if process.can_idle}
    stacks: list[pb.Flight | pb.Stock] = [*plan.flights, *plan.stocks]
    owners = {name for name, vehicle in vehicles.items() if vehicle.refuels_at}
    for stack in stacks:
        listed = {(t.vehicle, t.batch_day) for t in stack.own_tanks if t.vehicle in owners}
        if len(listed) < len(stack.own_tanks):
            text = "Only types with refuels_at have own tanks, and each batch is listed once."
            findings.add("amounts", place_of(stack), text)
        parts: list[tuple[Mapping[str, float], Mapping[str, object]]] = [
            *((part, counted) for tanks in stack.own_tanks for part in (tanks.load, tanks.burn_kg)),
            (stack.load, counted),
            (stack.vehicles, vehicles),
            (stack.running, idlers),
        ]
        for amounts, known in parts:
            for name, amount in sorted(amounts.items()):
                if name not in known:
                    findings.add(
                        "amounts",
                        place_of(stack),
                        f"{name!r} is unknown, or is listed in the wrong field.",
                    )
                elif not 0 <= amount < _LARGEST:
                    findings.add("amounts", place_of(stack), f"It carries {amount} of {name}.")
                elif known is counted and counted[name] and amount != round(amount):
                    text = f"It carries {amount} of {name}, which is counted in whole units."
                    findings.add("amounts", place_of(stack), text, abs(amount - round(amount)))


def _check_upsets(plan: pb.Plan, findings: Findings) -> None:
    """Reports whatever belongs to a recovery, and does not fit the upsets that the plan keeps."""
    upsets = [*plan.keep.earlier.upsets, plan.keep.upset] if plan.keep.HasField("upset") else []
    setbacks = [each for repeat in plan.missions for each in repeat.setbacks]
    numbers = [*(x.upset for x in setbacks), *(x.upset for x in plan.recovery.short_stays)]
    numbers += (each.upset for each in plan.shortfalls if each.HasField("upset"))
    numbers += [0] * any(each.lost for each in plan.flights)
    numbers += [0] * any(each.cancelled for each in plan.purchases)
    days = (day for each in setbacks for day in (each.day, each.from_day))
    is_listed = list(plan.recovery.upsets) == upsets and plan.HasField("recovery") == bool(upsets)
    if not (
        is_listed
        and all(0 <= n < len(upsets) for n in numbers)
        and all(0 <= d < 2**30 for d in days)
    ):
        findings.add("recovery", "upsets", "Its losses and setbacks do not fit its upsets.")
