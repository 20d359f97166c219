"""Sorts a plan's flights into the order in which they are flown."""

from collections.abc import Callable
from graphlib import TopologicalSorter

from spacelane.v1.plan_pb2 import Flight
from spacelane_service.campaign.model import Campaign, Cluster


def flight_order(campaign: Campaign) -> Callable[[Flight], tuple[int, ...]]:
    """Returns a sort key that puts flights in time order, each after any flight that feeds it."""
    feeders: dict[Cluster, list[Cluster]] = {cluster: [] for cluster in campaign.clusters}
    for route in campaign.legs:
        if not route.within_cluster and not route.calendar_days:
            feeders[route.destination.cluster].append(route.origin.cluster)
    rank = {cluster: at for at, cluster in enumerate(TopologicalSorter(feeders).static_order())}
    listed = {name: at for at, name in enumerate(campaign.routes)}

    def key(flight: Flight) -> tuple[int, ...]:
        route = campaign.routes[flight.route]
        if not flight.HasField("day"):
            return (listed[route.name],)
        cluster = route.origin.cluster
        along = cluster.nodes.index(flight.origin) * (-1 if flight.slot % 2 else 1)
        return (
            flight.day,
            rank[cluster],
            flight.slot,
            not route.within_cluster,
            along,
            listed[route.name],
        )

    return key
