"""Where the routes lead, with no regard for time or propellant."""

from collections import defaultdict
from collections.abc import Iterable

from spacelane_service.scenario.campaign import Campaign


def reachable(campaign: Campaign, sources: Iterable[str]) -> set[str]:
    onward = defaultdict(list)
    for route in campaign.routes.values():
        onward[route.origin.name].append(route.destination.name)
    reached = set(sources)
    pending = list(reached)
    while pending:
        fresh = set(onward[pending.pop()]) - reached
        reached |= fresh
        pending += fresh
    return reached
