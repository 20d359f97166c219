"""Refuses figures so far apart that the smaller would be lost in a solver's tolerances."""

from spacelane._common.paths import entries
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.campaign.model import Campaign
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.limits import MAX_CAPACITY_PER_DEMAND, MAX_PRICE_RATIO

_COUNTED_KG = 1000  # what a vehicle or a unit is taken to weigh, to compare its price with a kg's


def check_spread(scenario: pb.Scenario, campaign: Campaign, faults: Faults) -> None:
    """Adds a fault if route prices are too far apart, or a vehicle dwarfs every demand."""
    prices = {}
    for path, listed in entries("routes", scenario.routes):
        route = campaign.routes[listed.name]
        prices[f"{path}.cost.per_kg"] = route.cost_per_kg
        for item, price in route.cost_per_item.items():
            per_kg = price / _COUNTED_KG if campaign.is_counted(item) else price
            prices[f"{path}.cost.per_item.{item}"] = per_kg
    if paid := sorted((price, path) for path, price in prices.items() if price):
        (lowest, cheap), (highest, dear) = paid[0], paid[-1]
        if highest > MAX_PRICE_RATIO * lowest:
            remedy = "Bring them closer. To forbid a route, remove it."
            faults.add(dear, f"This is over {MAX_PRICE_RATIO:,.0f} times {cheap}. {remedy}")

    most_kg = MAX_CAPACITY_PER_DEMAND * campaign.largest_demand_kg
    for path, vehicle in entries("vehicles", scenario.vehicles):
        sizings = campaign.vehicles[vehicle.name].sizings.values()
        if 0 < most_kg < max(sizing.largest_capacity_kg for sizing in sizings):
            faults.add(
                f"{path}.{vehicle.WhichOneof('sizing')}",
                f"Its capacity can be over {MAX_CAPACITY_PER_DEMAND:,.0f} times the largest "
                f"demand. Limit it to {most_kg:,.0f} kg.",
            )
