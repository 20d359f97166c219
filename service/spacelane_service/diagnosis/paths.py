"""Proposes changes to an infeasible scenario's routes, windows, storage and timing."""

from collections.abc import Iterator

from spacelane._common.entries import path_of
from spacelane._common.paths import entries
from spacelane.v1 import plan_pb2
from spacelane_service.campaign.model import Cluster, Storage
from spacelane_service.campaign.reach import days_from, days_to, sources_of
from spacelane_service.diagnosis.changes import Change, Ladder, Trouble

_MOST_SHORTFALLS = 4


def more_windows(trouble: Trouble) -> Iterator[Ladder]:
    """Yields changes that each open a departure window on the way to an unmet demand.

    It tries the first day on which the goods could leave, and the last that would be in time.
    """
    campaign, seen = trouble.campaign, set()
    for short in trouble.shortfalls[:_MOST_SHORTFALLS]:
        earliest = days_from(campaign, sources_of(trouble.campaign, short.item))
        remaining = days_to(campaign, short.node)
        for path, route in entries("routes", trouble.scenario.routes):
            if not (route.windows and route.origin in earliest and route.destination in remaining):
                continue
            days_left = campaign.routes[route.name].calendar_days + remaining[route.destination]
            for day in (earliest[route.origin], _due_day(trouble, short) - days_left):
                window: dict[str, float] = {**trouble.recurring(day)}
                if energies := [w.c3_km2_s2 for w in route.windows if w.HasField("c3_km2_s2")]:
                    window["c3_km2_s2"] = max(energies)
                if day >= 0 and (key := (path, window["day"])) not in seen:
                    seen.add(key)
                    words = f"open a window on {route.name} on day {window['day']}"
                    if "every_days" in window:
                        words += f", every {window['every_days']} days"
                    yield [Change(words, f"{path}.windows.+", window)]


def more_routes(trouble: Trouble) -> Iterator[Ladder]:
    """Yields changes that each add a route towards an unmet demand that no route reaches.

    The route joins a node that the goods can get to with a node that leads to the demand.
    """
    campaign, seen = trouble.campaign, set()
    for short in trouble.shortfalls[:_MOST_SHORTFALLS]:
        earliest = days_from(campaign, sources_of(trouble.campaign, short.item))
        remaining = days_to(campaign, short.node)
        if not earliest or short.node in earliest:
            continue
        backwards = (
            (route.destination, route.origin, route.delta_v_km_s, route.flight_days)
            for route in trouble.scenario.routes
            if route.destination in earliest and route.origin in remaining
        )
        guess = (list(earliest)[-1], list(remaining)[-1], 0.0, 0.0)
        origin, destination, delta_v_km_s, flight_days = next(backwards, guess)
        if (origin, destination) in seen:
            continue
        seen.add((origin, destination))
        route: dict[str, object] = {
            "name": f"{origin}-to-{destination}",
            "origin": origin,
            "destination": destination,
            "delta_v_km_s": delta_v_km_s,
            "flight_days": flight_days,
        }
        if campaign.nodes[origin].cluster != campaign.nodes[destination].cluster:
            last = _due_day(trouble, short) - remaining[destination] - int(flight_days)
            days = sorted({earliest[origin], max(last, 0)})
            route["windows"] = [trouble.recurring(day) for day in days]
        words = (
            f"add a route from {origin} to {destination} "
            f"(tried with {delta_v_km_s:g} km/s and flight_days {flight_days:g}: give your own)"
        )
        yield [Change(words, "routes.+", route)]


def more_storage(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each node with limited storage, a list of changes that let it store more."""
    kinds = {Storage.NONE: ("vehicles", "unlimited"), Storage.VEHICLES: ("unlimited",)}
    for path, node in entries("nodes", trouble.scenario.nodes):
        if better := kinds.get(trouble.campaign.nodes[node.name].storage):
            yield [
                Change(f"set the storage at {node.name} to {k}", f"{path}.storage", k)
                for k in better
            ]


def more_sweeps(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each cluster of nearby nodes, a list of changes that raise its `sweeps`.

    `sweeps` is how many one-way passes along the cluster's nodes can be made in a day.
    """
    for path, cluster in entries("clusters", trouble.scenario.clusters):
        now = trouble.campaign.nodes[cluster.nodes[0]].cluster
        yield [
            Change(
                f"give {cluster.name} {sweeps} sweeps instead of {now.sweeps}",
                f"{path}.sweeps",
                sweeps,
                fair=tuple(_same_daily_limits(trouble, now, sweeps)),
            )
            for sweeps in (now.sweeps + 1, now.sweeps + 2, now.sweeps + 4)
        ]


def _same_daily_limits(
    trouble: Trouble, cluster: Cluster, sweeps: int
) -> Iterator[tuple[str, float]]:
    """Yields (field path, kg) mass limits for a cluster's routes, scaled to a new `sweeps`.

    `sweeps` is the number of passes along the cluster's nodes in a day. More passes let a route be
    flown more often, so its limit per flight is cut to keep its daily total the same.
    """
    for path, listed in entries("routes", trouble.scenario.routes):
        route = trouble.campaign.routes[listed.name]
        if (
            listed.HasField("max_mass_kg")
            and route.within_cluster
            and route.origin.cluster is cluster
        ):
            slots = len(range(route.slots.start, sweeps, 2))
            yield (
                f"{path}.max_mass_kg",
                listed.max_mass_kg * max(len(route.slots), 1) / max(slots, 1),
            )


def later_demands(trouble: Trouble) -> Iterator[Ladder]:
    """Yields, for each unmet demand outside a mission, changes that move it to a later day."""
    campaign, calendar = trouble.campaign, trouble.campaign.calendar
    arrivals = {
        day + route.calendar_days
        for route in campaign.routes.values()
        for window in route.windows
        for day in window.opens.before(calendar.first_cycle_end)[:4]
    }
    for index in dict.fromkeys(short.demand for short in trouble.shortfalls if not short.mission):
        demand = trouble.scenario.demands[index]
        quickest = days_from(campaign, sources_of(trouble.campaign, demand.item)).get(
            demand.node, 0
        )
        # Any later and a periodic model would refuse it, or the horizon would drop a delivery.
        due = campaign.demands[index].days
        final_day = max(due.before(calendar.horizon_days) if due else (), default=demand.day)
        last = min(
            calendar.setup_days + demand.every_days - 1,
            demand.day + calendar.horizon_days - 1 - final_day - demand.stay_days,
        )
        # Nor may it wait for a supply at its own node, which would deliver nothing.
        own = (
            s.day - 1
            for s in trouble.scenario.supplies
            if (s.node, s.item) == (demand.node, demand.item)
        )
        last = min([last, *(day for day in own if day >= demand.day)])
        days = sorted(day for day in {*arrivals, quickest, last} if demand.day < day <= last)
        if days:
            yield [
                Change(
                    f"put off the demand for {demand.item} at {demand.node} "
                    f"from day {demand.day} to day {day}",
                    f"{path_of(trouble.scenario, 'demands', '', index)}.day",
                    day,
                )
                for day in dict.fromkeys([*days[:6], last])
            ]


def _due_day(trouble: Trouble, short: plan_pb2.Shortfall) -> int:
    is_listed = not (short.HasField("day") or short.mission)
    return trouble.scenario.demands[short.demand].day if is_listed else short.day
