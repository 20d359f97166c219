"""Works out which items an arc can carry at all.

A new rule can only forbid more, so what is ruled out here stays ruled out.
"""

from spacelane_service.campaign.model import Campaign
from spacelane_service.network.graph import Arc
from spacelane_service.network.transit import Transit, item_of
from spacelane_service.program.rule import Items


def can_carry(campaign: Campaign, arc: Arc, transit: Transit, there: Items) -> tuple[Items, Items]:
    """Returns the items that can set out on an arc, and the items that can then arrive.

    `there` holds the items that are available at the arc's tail.
    """
    route = arc.route
    items = there - route.barred if route else there
    if route and route.launchers:
        items &= frozenset().union(*(each.carries for each in route.launchers))
    if arc.has_capacity_limit and not _has_carrier(campaign, arc, items):
        takes_room = campaign.items if campaign.limits_cargo or arc.burns else campaign.propellants
        items -= {name for name in takes_room if campaign.unit_mass_kg(name)}
    made = (
        name
        for name, sources in transit.arriving.items()
        if any(factor > 0 and item_of(source) in items for source, factor in sources.items())
    )
    return items, items.union(made)


def _has_carrier(campaign: Campaign, arc: Arc, items: Items) -> bool:
    """Returns whether the items include a vehicle, with a usable engine if the arc has a burn."""
    vehicles = [v for name, v in campaign.vehicles.items() if name in items]
    if not (arc.route and arc.burns):
        return bool(vehicles)
    return any(s in arc.route.systems for v in vehicles if not v.tank_only for s in v.sizings)
