"""Vehicle types that differ only in name. Ordering them by size loses no plan."""

from collections import Counter
from itertools import combinations

from spacelane_service.network.graph import Network


def ordered_pairs(network: Network) -> list[tuple[str, str]]:
    """Each type that has a later twin, with the first such twin."""
    campaign = network.campaign
    roles = {name: _role(network, name) for name, v in campaign.vehicles.items() if not v.is_fixed}
    twins: dict[str, str] = {}
    for first, second in combinations(roles, 2):
        if roles[first] == roles[second]:
            twins.setdefault(first, second)
    return list(twins.items())


def _role(network: Network, name: str) -> tuple[object, ...]:
    campaign = network.campaign
    vehicle = campaign.vehicles[name]
    return (
        list(vehicle.sizings.items()),
        vehicle.upkeep,
        [route.cost_per_item.get(name, 0.0) for route in campaign.routes.values()],
        {vertex: amount for (vertex, item), amount in network.supplies.items() if item == name},
        Counter((need.vertex, need.amount) for need in network.needs if need.item == name),
        network.boundary_fleet.get(name),
    )
