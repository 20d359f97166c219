"""Refuses a scenario whose network would be too large, by an estimate made before building it."""

from collections import Counter
from collections.abc import Sequence

from spacelane_service.campaign.model import Campaign, Cluster, Route
from spacelane_service.checks.faults import Faults
from spacelane_service.checks.limits import MAX_ARCS

_LAST_DAY = 2**31 - 1


def check_size(campaign: Campaign, periodic: bool, faults: Faults) -> None:
    """Adds a fault if a campaign's network could have too many arcs, or its horizon is too long."""
    calendar = campaign.calendar
    end_day = calendar.first_cycle_end if periodic else calendar.horizon_days
    openings = sum(len(w.opens.before(end_day)) for leg in campaign.legs for w in leg.windows)
    arcs = openings if openings > MAX_ARCS else _most_arcs(campaign, end_day, periodic)
    if arcs > MAX_ARCS:
        faults.add(
            "calendar",
            f"The network could have {arcs:,} flights and holds, and the limit is {MAX_ARCS:,}. "
            "Use a longer step_days, fewer cycles, sweeps or max_launches, or the partially "
            "periodic model.",
        )
    elif end_day > _LAST_DAY:
        faults.add("calendar.cycles", f"The horizon ends past day {_LAST_DAY:,}. Use fewer cycles.")


def _most_arcs(campaign: Campaign, end_day: int, periodic: bool) -> int:
    calendar = campaign.calendar
    grid = end_day // calendar.step_days + 1 if calendar.step_days else 0
    phases = 2 if periodic else 1 + calendar.cycles
    recurrences: dict[Cluster, set[Sequence[int]]] = {
        cluster: set() for cluster in campaign.clusters
    }
    deliveries = 0
    for delivery in (*campaign.supplies, *campaign.demands):
        if delivery.days:
            recurrences[delivery.node.cluster].add(delivery.days.before(end_day))
            deliveries += len(days := delivery.days.before(end_day))
            if late := delivery.stay_days:
                recurrences[delivery.node.cluster].add(_shifted(days, late))
    twins = 0
    for route in campaign.legs:
        for days in _departures(route, end_day, calendar.step_days):
            late = route.calendar_days
            recurrences[route.origin.cluster].add(days)
            recurrences[route.destination.cluster].add(_shifted(days, late))
            twins += len(days) * (late // calendar.period_days if periodic else 0)
    events: Counter[Cluster] = Counter()
    for cluster, all_days in recurrences.items():
        off_grid = sum(len(days) for days in all_days if not _on_grid(days, calendar.step_days))
        events[cluster] = min(end_day, phases + grid + off_grid)
    holds = sum(events[node.cluster] * node.cluster.sweeps for node in campaign.nodes.values())
    counted = _counted_supply(campaign, end_day)
    flights = 0
    for route in campaign.legs:
        days_open = sum(len(window.opens.before(end_day)) for window in route.windows)
        if not route.windows or any(window.open_days for window in route.windows):
            days_open = events[route.origin.cluster]
        stacks = sum(
            int(min(each.most_a_day, 1 + sum(counted[item] for item in each.carries)))
            for each in route.launchers
        )
        flights += len(route.slots) * days_open * max(stacks, 1)
    return max(holds + flights + twins, deliveries)


def _counted_supply(campaign: Campaign, end_day: int) -> dict[str, float]:
    """Returns the total supply before end_day of each item that is counted in whole units.

    Other items map to 0. The totals bound the size of the model, as each launch that carries a
    counted item needs variables of its own.
    """
    supplied = dict.fromkeys(campaign.items, 0.0)
    for supply in campaign.supplies:
        times = len(supply.days.before(end_day)) if supply.days else 1
        if times and campaign.is_counted(supply.item) and not supply.is_alternative:
            supplied[supply.item] += times * supply.amount
    return supplied


def _departures(route: Route, end_day: int, step_days: int) -> list[Sequence[int]]:
    days = [window.opens.before(end_day) for window in route.windows]
    if route.within_cluster and not route.windows:
        days += (range(0, end_day, x.turnaround_days) for x in route.launchers if x.turnaround_days)
    if step_days and (not route.windows or any(window.open_days for window in route.windows)):
        days.append(range(0, end_day, step_days))
    return days


def _shifted(days: Sequence[int], late: int) -> Sequence[int]:
    if isinstance(days, range):
        return range(days.start + late, days.stop + late, days.step)
    return tuple(day + late for day in days)


def _on_grid(days: Sequence[int], step_days: int) -> bool:
    telling = days[:2] if isinstance(days, range) else days
    return bool(step_days) and all(day % step_days == 0 for day in telling)
