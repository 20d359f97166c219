"""Where the routes lead and how soon, with no regard for windows or propellant."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from spacelane._common.shortest_paths import shortest_paths
from spacelane_service.campaign.model import Campaign


def days_from(campaign: Campaign, first_days: Mapping[str, int]) -> dict[str, int]:
    """The first day that each node can be reached, nearest first."""
    routes = campaign.legs
    return _soonest(
        ((r.origin.name, r.destination.name, r.calendar_days) for r in routes), first_days
    )


def days_to(campaign: Campaign, node: str) -> dict[str, int]:
    """The fewest days to a node from each that leads there, nearest first."""
    routes = campaign.legs
    return _soonest(
        ((r.destination.name, r.origin.name, r.calendar_days) for r in routes), {node: 0}
    )


def _soonest(legs: Iterable[tuple[str, str, int]], starts: Mapping[str, int]) -> dict[str, int]:
    onward = defaultdict(list)
    for tail, head, days in legs:
        onward[tail].append((head, days))
    return shortest_paths(starts, lambda at, day: ((to, day + days) for to, days in onward[at]))
