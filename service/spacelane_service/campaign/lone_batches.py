"""Finds the batches of vehicles that cannot take part in a periodic model's cycle."""

from collections.abc import Iterator

from spacelane_service.campaign.missions import with_entries
from spacelane_service.campaign.model import Campaign


def lone_batches(campaign: Campaign) -> Iterator[tuple[str, str]]:
    """Yields a supply's path and a sentence for each type with a batch that no later one follows.

    Only a batch that would otherwise live into the first cycle is of interest.
    """
    calendar, end_day = campaign.calendar, campaign.calendar.first_cycle_end
    supplies = with_entries(campaign, end_day).supplies
    for name, vehicle in campaign.vehicles.items():
        if not (vehicle.life and vehicle.life.days):
            continue
        own = (each for each in supplies if each.item == name and each.amount)
        paths = {day: s.path for s in own if s.days for day in s.days.before(end_day)}
        for day, path in sorted(paths.items()):
            is_alive = day < calendar.setup_days <= day + vehicle.life.days
            if is_alive and day + calendar.period_days not in paths:
                text = (
                    f"The {name} of {campaign.day_in_words(day)} cannot enter the cycle. It has a "
                    "life in days, so every cycle needs a vehicle of the same age, and none is "
                    f"supplied one period later, on day {day + calendar.period_days:,}. Give its "
                    "supply an every_days, or use the time-expanded model."
                )
                yield path, text
                break
