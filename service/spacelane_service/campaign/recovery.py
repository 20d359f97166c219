"""Builds the campaign of a recovery, in which missions and demands may give way after an upset."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import pairwise

from spacelane._common.measures import LOST, OVERRUN
from spacelane._common.recurrence import Recurrence
from spacelane._common.tours import Cut, Tour, upsets_of
from spacelane._common.unrolling import order_day
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.events import event_days
from spacelane_service.campaign.missions import entries_at, tours_at, with_entries
from spacelane_service.campaign.model import (
    Campaign,
    Delivery,
    Mission,
    Placed,
    Recovery,
    Start,
    Stretch,
    Ways,
)
from spacelane_service.campaign.ways import ways_after


def campaign_of(scenario: Scenario, keep: pb.Keep) -> Campaign:
    """Returns a scenario's campaign, which is that of a recovery if `keep` has an upset."""
    if not keep.HasField("upset"):
        return to_campaign(scenario)
    plain = to_campaign(_with_stand_downs(scenario, keep))
    end_day = plain.calendar.horizon_days
    events = {
        c: set(x) for c, x in event_days(with_entries(plain, end_day), end_day, False).items()
    }
    standing, ways = (plain.supplies, plain.demands), ways_after(plain, keep)
    recovery = Recovery(keep, Cut.of(keep.upset), ways, {}, _homes(scenario, plain), standing)
    entries = _Entries(replace(plain, recovery=recovery), recovery)
    for (name, _), own in ways.items():
        entries.add(plain.missions[name], own)

    for listed in (each for each in keep.event_days if each.node in plain.nodes):
        events[plain.nodes[listed.node].cluster].update(listed.days)
    for each in (*entries.supplies, *entries.demands):
        for day in each.days.before(end_day) if each.days and not each.only_pays else ():
            events[each.node.cluster].update((day, day + each.stay_days))
    days = {cluster: sorted(d for d in own if d < end_day) for cluster, own in events.items()}
    crew = {each.name for each in scenario.commodities if each.crew}
    demands = (x for each in plain.demands for x in _may_fall_short(each, keep, crew, end_day))
    return replace(
        plain,
        supplies=(*plain.supplies, *entries.supplies),
        demands=(*demands, *entries.demands),
        recovery=replace(recovery, event_days=days),
    )


def _with_stand_downs(scenario: Scenario, keep: pb.Keep) -> Scenario:
    grounded = copy(scenario)
    for upset in upsets_of(keep):
        for launcher in grounded.launchers:
            if launcher.name == upset.launcher and upset.stand_down_days:
                launcher.outages.add(day=upset.day + 1, days=upset.stand_down_days)
    return grounded


def _homes(scenario: Scenario, campaign: Campaign) -> dict[str, frozenset[str]]:
    """Returns the nodes that are home to each commodity that is marked as crew and is limited."""
    pads = frozenset(route.origin for route in scenario.routes if route.launch)
    endless = {each.item for each in scenario.supplies if each.unlimited}
    visits = [each for each in campaign.all_demands if not each.stay_days]
    return {
        crew.name: pads.union(each.node.name for each in visits if each.item == crew.name)
        for crew in scenario.commodities
        if crew.crew and crew.name not in endless
    }


def _may_fall_short(
    demand: Delivery, keep: pb.Keep, crew: set[str], end_day: int
) -> Iterator[Delivery]:
    """Yields a demand outside missions as a recovery sees it: one entry for each time it falls.

    What earlier recoveries left short is taken off. A stay that they left short is split into
    stretches, each with its own amount.
    """
    assert demand.days
    upsets, now = upsets_of(keep), keep.upset.day
    earlier = [
        each
        for each in (keep.earlier.short_stays if demand.stay_days else keep.shortfalls)
        if each.demand == demand.entry and each.HasField("upset")
    ]
    for day in demand.days.before(end_day):
        once = replace(demand, days=Recurrence(day))
        short = [(upsets[x.upset].day, x.short_by) for x in earlier if x.day == day]
        harm = (LOST, 1 / (demand.amount or 1))
        if not demand.stay_days:
            amount = _still_asked(demand, sum(kg for _, kg in short))
            is_open = day >= now and demand.price is None
            yield replace(once, amount=amount, harm=harm if is_open else None)
            continue
        if demand.item not in crew:
            harm = (OVERRUN, harm[1] * (day + demand.stay_days - max(day, now)))
        is_open = day + demand.stay_days > now
        cuts = sorted({since for since, _ in short} | ({now} if is_open else set()))
        for since, until in pairwise([None, *cuts, None]):
            less = sum(kg for at, kg in short if since is not None and at <= since)
            yield replace(
                once,
                amount=_still_asked(demand, less),
                stretch=Stretch(since, until),
                harm=harm if is_open and until is None else None,
            )


def _still_asked(demand: Delivery, short_by: float) -> float:
    """Returns what is left of a demand after a shortfall, or 0 if only rounding is left."""
    left = demand.amount - short_by
    return left if left > 1e-9 * demand.amount else 0.0


class _Entries:
    """Collects the supplies and demands of the missions' repeats in a recovery.

    What has already happened holds in every case. What is still open belongs to a start.
    """

    def __init__(self, campaign: Campaign, recovery: Recovery) -> None:
        self.supplies, self.demands = list[Delivery](), list[Delivery]()
        self._campaign, self._cut = campaign, recovery.cut
        self._end_day = campaign.calendar.horizon_days
        self._ordered = defaultdict[tuple[str, int, int], float](float)
        for each in recovery.keep.purchases:
            self._ordered[each.mission, each.supply, order_day(each)] += each.amount

    def add(self, mission: Mission, ways: Ways) -> None:
        """Adds the entries of one repeat, for its past and for each of its ways on."""
        going_on = [each for each in ways.starts if each.has_begun]
        tours = tours_at(self._campaign, ways, going_on[0] if going_on else None)
        for number, tour in enumerate(tours):
            delayed = [
                (start, tours_at(self._campaign, ways, start)[-1])
                for start in (going_on if tour.abort is None else ())
            ]
            for supply in mission.supplies:
                self._add_supply(supply, tour, delayed, (ways.usual[0].repeat, number))
            for demand in mission.demands:
                self._add_demand(demand, tour, delayed)
        for start in (each for each in ways.starts if not each.has_begun):
            self.supplies += entries_at(start, mission.supplies)
            self.demands += entries_at(start, mission.demands)

    def _add_supply(
        self,
        supply: Delivery,
        tour: Tour,
        delayed: list[tuple[Start, Tour]],
        which: tuple[int, int],
    ) -> None:
        assert supply.days
        lead_days, cut = supply.lead_days or 0, self._cut
        for planned in supply.days.later(tour.start_day).before(self._end_day):
            day, ordered, own = tour.day_of(planned), tour.day_of(planned - lead_days), supply
            is_placed = not (cut.is_open(ordered) or tour.drops(ordered))
            if is_placed and supply.price is not None:
                key = supply.mission, supply.entry, ordered
                bought = min(self._ordered[key], supply.amount)
                self._ordered[key] -= bought
                placed = Placed(*which, ordered)
                paid = Recurrence(ordered + lead_days)
                self.supplies.append(replace(supply, days=paid, amount=bought, placed=placed))
                own = replace(supply, amount=bought, price=None, placed=placed)
            if not cut.is_open(day):
                self.supplies += [replace(own, days=Recurrence(day))] * (not tour.drops(day))
                continue
            for start, moved in delayed:
                self.supplies.append(
                    replace(own, days=Recurrence(moved.day_of(planned)), start=start)
                )

    def _add_demand(self, demand: Delivery, tour: Tour, delayed: list[tuple[Start, Tour]]) -> None:
        assert demand.days
        now = self._cut.day
        for planned, day in tour.times(demand.days, self._end_day, is_demand=True).items():
            stretch = Stretch()
            if day < now:
                until = tour.abort.day if tour.abort else now
                is_cut = day + demand.stay_days > until
                past = Stretch(None, until if is_cut else None)
                self.demands.append(replace(demand, days=Recurrence(day), stretch=past))
                if not is_cut:
                    continue
                stretch = Stretch(now, None)
            for start, moved in delayed:
                days = Recurrence(moved.day_of(planned, is_demand=True))
                self.demands.append(replace(demand, days=days, start=start, stretch=stretch))
