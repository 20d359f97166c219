"""Finds the event days: the days on which something can happen in each cluster of nodes."""

from dataclasses import replace

from spacelane_service.campaign.calendar import Calendar
from spacelane_service.campaign.model import Campaign, Cluster, Delivery, Route
from spacelane_service.campaign.windows import window_days


def scheduled_days(route: Route, calendar: Calendar, end_day: int) -> set[int] | None:
    """Returns the days before `end_day` on which a route has a scheduled departure.

    The result is None if the route leaves on every event day of its cluster.
    """
    if route.windows:
        return set(window_days(route.windows, calendar.step_days, end_day).tolist())
    return None if route.within_cluster else set(range(0, end_day, calendar.step_days))


def event_days(campaign: Campaign, end_day: int, periodic: bool) -> dict[Cluster, list[int]]:
    """Returns, for each cluster, the sorted days before `end_day` when something can happen."""
    if campaign.recovery:
        return dict(campaign.recovery.event_days)
    calendar = campaign.calendar
    setup, period = calendar.setup_days, calendar.period_days
    common = {0}
    if period:
        common.update(range(setup, end_day, period))
    if calendar.step_days:
        common.update(range(0, end_day, calendar.step_days))
    events = {cluster: set(common) for cluster in campaign.clusters}
    for delivery in (*campaign.supplies, *campaign.demands):
        if delivery.days:
            events[delivery.node.cluster].update(delivery.days.before(end_day))
        if delivery.days and delivery.stay_days:
            events[delivery.node.cluster].update(_stay_ends(delivery, calendar, end_day))
    for route in campaign.legs:
        departures = scheduled_days(route, calendar, end_day) or set()
        events[route.origin.cluster].update(departures)
        if route.within_cluster and not route.windows:
            for spacing in filter(None, (each.turnaround_days for each in route.launchers)):
                events[route.origin.cluster].update(range(0, end_day, spacing))
        if not route.within_cluster:
            arrivals = {day + route.calendar_days for day in departures}
            # In a periodic model only twins leave the setup, and they land where their cycle does.
            last = setup if periodic else end_day
            events[route.destination.cluster].update(day for day in arrivals if day < last)
            events[route.destination.cluster].update(_cycle_arrivals(route, calendar, end_day))
    if period:
        for days in events.values():
            days.update({setup + (day - setup) % period for day in days if day >= setup})
    return {cluster: sorted(days) for cluster, days in events.items()}


def _stay_ends(stay: Delivery, calendar: Calendar, end_day: int) -> list[int]:
    """Returns the days before `end_day` on which a stay ends, on an endless horizon."""
    assert stay.days
    setup, period, every = calendar.setup_days, calendar.period_days, stay.days.every_days
    ends = [day + stay.stay_days for day in stay.days.before(end_day - stay.stay_days)]
    if stay.start or not (period and stay.days.is_steady) or period % every:
        return ends
    first = stay.days.first_day + stay.stay_days
    return [*ends, *range(setup + (first - setup) % every, end_day, every)]


def _cycle_arrivals(route: Route, calendar: Calendar, end_day: int) -> set[int]:
    """Returns the days before `end_day` on which a route's flights of every cycle arrive.

    The horizon is taken to be endless, so the first cycle has the same arrival days as later ones.
    """
    setup, period = calendar.setup_days, calendar.period_days
    if not period:
        return set()
    repeating = tuple(window for window in route.windows if window.opens.is_steady)
    if route.windows and not repeating:
        return set()
    recurring = replace(route, windows=repeating)
    departures = scheduled_days(recurring, calendar, setup + 2 * period) or set()
    return {
        arrival
        for day in departures
        if day >= setup and day + period in departures
        for arrival in range(calendar.in_first_cycle(day + route.calendar_days), end_day, period)
    }
