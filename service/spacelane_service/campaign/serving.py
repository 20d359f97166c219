"""Finds the demands that no flight can serve in time, whatever vehicles there are."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from spacelane_service.campaign.missions import repeats_before
from spacelane_service.campaign.model import Campaign, Delivery, Start
from spacelane_service.campaign.reach import Arrival, Departures, sources_of


class Unserved(NamedTuple):
    """A demand whose item cannot reach its node by its day."""

    item: str
    node: str
    day: int
    mission: str = ""


class Serving:
    """Checks whether the routes and their windows can bring each demanded item in time.

    If a mission both supplies and demands an item, the check assumes that the demand is met from
    that supply. Another supply might serve instead, so a finding is a likely cause and not a proof.
    """

    def __init__(self, campaign: Campaign) -> None:
        self._campaign, self._departures = campaign, Departures(campaign)
        self._from_anywhere = cache(lambda item: self._arrivals(item, sources_of(campaign, item)))

    def unserved(self, start: Start) -> Unserved | None:
        """Returns a mission's first demand that cannot be served from a start day, or None."""
        mission = self._campaign.missions[start.mission]
        found = (self._unserved(each, start, mission.supplies) for each in mission.demands)
        return next(filter(None, found), None)

    def hopeless(self) -> Iterator[Unserved]:
        """Yields the required demands that no flight can serve in time.

        For a mission repeat that may not be skipped and fails on every start day, it yields one
        demand, of the earliest start.
        """
        campaign, calendar = self._campaign, self._campaign.calendar
        if campaign.recovery:  # Whatever is still to come may be given up.
            return
        standing = (each for each in campaign.demands if not each.start and each.price is None)
        for each in filter(None, map(self._unserved, standing)):
            if each.day < calendar.horizon_days:
                yield each
        for (name, _), starts in repeats_before(campaign, calendar.first_cycle_end).items():
            if campaign.missions[name].skip_cost is None and all(map(self.unserved, starts)):
                yield from filter(None, map(self.unserved, starts[:1]))

    def _unserved(
        self, demand: Delivery, start: Start | None = None, supplies: Sequence[Delivery] = ()
    ) -> Unserved | None:
        if not (demand.amount and demand.days):
            return None
        start_day, own = start.day if start else 0, dict[str, int]()
        for supply in supplies:
            if supply.item == demand.item and supply.days:
                day = start_day + supply.days.first_day
                own[supply.node.name] = min(day, own.get(supply.node.name, day))
        arrivals = self._arrivals(demand.item, own) if own else self._from_anywhere(demand.item)
        first, due = arrivals.get(demand.node.name), start_day + demand.days.first_day
        if first and first.day <= due:
            return None
        return Unserved(demand.item, demand.node.name, due, start.mission if start else "")

    def _arrivals(self, item: str, first_days: Mapping[str, int]) -> dict[str, Arrival]:
        return self._departures.first_arrivals(item, first_days)
