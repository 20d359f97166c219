"""Works out what a plan's flights carry and its nodes store, and what that weighs."""

from spacelane.v1 import plan_pb2 as pb


def shortfall_kg(plan: pb.Plan) -> float:
    """Returns the total mass of the demands that a plan leaves unmet, over the whole campaign."""
    unit_mass_kg = unit_masses_kg(plan)
    return float(sum(s.short_by * unit_mass_kg.get(s.item, 0) * s.repeats for s in plan.shortfalls))


def unit_masses_kg(plan: pb.Plan) -> dict[str, float]:
    """Returns the mass of one unit of each commodity and the dry mass of each vehicle, by name.

    A commodity that is not counted is measured in kg, so its unit mass is 1.
    """
    masses = {c.name: c.unit_mass_kg if c.integer else 1.0 for c in plan.scenario.commodities}
    return masses | {design.vehicle: design.dry_mass_kg for design in plan.designs}


def launch_flights(plan: pb.Plan) -> list[pb.Flight]:
    """Returns the flights of a plan that are on launch routes."""
    routes = {route.name for route in plan.scenario.routes if route.launch}
    return [flight for flight in plan.flights if flight.route in routes]


def contents(stack: pb.Flight | pb.Stock) -> list[tuple[str, float]]:
    """Returns the name and amount of each vehicle type and commodity in a flight or a stock."""
    return [*sorted(stack.vehicles.items()), *sorted(stack.load.items())]


def amount_in(stack: pb.Flight | pb.Stock, item: str) -> float:
    """Returns the amount of a vehicle type or a commodity in a flight or a stock, or 0 if none."""
    return stack.vehicles.get(item) or stack.load.get(item, 0.0)
