"""Builds a campaign's network in each of the four models of time.

The models are time-expanded, partially periodic, fully periodic and static.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spacelane.v1 import options_pb2
from spacelane_service.campaign.missions import with_entries
from spacelane_service.campaign.model import Campaign, Storage
from spacelane_service.campaign.options import is_periodic
from spacelane_service.network.graph import (
    PHASE_END,
    TIMELESS,
    Arc,
    Network,
    Occurrence,
    Vertex,
)
from spacelane_service.network.stays import stays_on
from spacelane_service.network.timeline import Timeline


def fold(campaign: Campaign, model: options_pb2.Model.ValueType) -> Network:
    """Returns a campaign's network of flights and waits at nodes, in the chosen model of time."""
    calendar = campaign.calendar
    end_day = calendar.first_cycle_end if is_periodic(model) else calendar.horizon_days
    return {
        options_pb2.MODEL_TIME_EXPANDED: time_expanded,
        options_pb2.MODEL_PARTIALLY_PERIODIC: partially_periodic,
        options_pb2.MODEL_STATIC: static,
        options_pb2.MODEL_FULLY_PERIODIC: fully_periodic,
    }[model](with_entries(campaign, end_day))


def time_expanded(campaign: Campaign) -> Network:
    """Returns the network that writes out every event day of the campaign's horizon."""
    end_day = campaign.calendar.horizon_days
    timeline = Timeline(campaign, end_day, periodic=False)
    flights = [
        Arc(route.origin, route, route.flight_days, tail, head)
        for route, tail, head in timeline.flights()
    ]
    holds = [
        Arc(node, None, head.day - tail.day, tail, head) for node, tail, head in timeline.holds()
    ]
    arcs = tuple(arc for arc in flights + holds if arc.head.day < end_day)
    return Network(
        campaign,
        range(end_day),
        arcs,
        timeline.grants(),
        timeline.offers(),
        (*timeline.needs(), *timeline.outlasting_stays()),
        tuple(stays_on(campaign, arcs, periodic=False)),
    )


def partially_periodic(campaign: Campaign) -> Network:
    """Returns the network of the setup and of one cycle, which stands for all the cycles."""
    timeline = Timeline(campaign, campaign.calendar.first_cycle_end, periodic=True)
    return _periodic(campaign, timeline, first_day=0, with_twins=True)


def fully_periodic(campaign: Campaign) -> Network:
    """Returns the network of a single cycle whose end is joined to its own start.

    It leaves out the setup phase, so solving it gives only a lower bound.
    """
    setup_days = campaign.calendar.setup_days
    timeline = Timeline(campaign, campaign.calendar.first_cycle_end, periodic=True)
    boundary_fleet = dict.fromkeys(campaign.vehicles, 0.0)
    for supply in campaign.supplies:
        times = len(supply.days.before(setup_days)) if supply.days else setup_days
        if times and supply.item in boundary_fleet and not supply.is_alternative:
            boundary_fleet[supply.item] += times * supply.amount
    cycle = _periodic(campaign, timeline, setup_days, with_twins=False)
    return replace(cycle, boundary_fleet=boundary_fleet, is_flyable=False)


def static(campaign: Campaign) -> Network:
    """Returns a network without dates, in which like arcs on different days are merged.

    Supplies and demands are summed over the campaign, so solving it gives only a lower bound.
    """
    expanded = time_expanded(campaign)
    kinds = [(arc.route or arc.origin, arc.days) for arc in expanded.arcs]
    counts = Counter(kinds)
    arcs = tuple(
        replace(arc, tail=_timeless(arc.tail), head=_timeless(arc.head), merged=counts[kind])
        for kind, arc in dict(zip(kinds, expanded.arcs, strict=True)).items()
    )
    needs = [need for need in expanded.needs if not campaign.demands[need.number].stay_days]
    return Network(
        campaign,
        expanded.span,
        arcs,
        _summed(expanded.grants),
        _summed(expanded.offers),
        _summed(needs),
        is_static=True,
        is_flyable=False,
    )


def _timeless(vertex: Vertex) -> Vertex:
    return Vertex(vertex.node, TIMELESS, 0)


def _summed(occurrences: Sequence[Occurrence]) -> tuple[Occurrence, ...]:
    times = Counter(each.number for each in occurrences)
    return tuple(
        Occurrence(number, _timeless(each.vertex), each.item, each.amount * times[number])
        for number, each in {each.number: each for each in occurrences}.items()
    )


def _periodic(campaign: Campaign, timeline: Timeline, first_day: int, with_twins: bool) -> Network:
    every_arc = _setup_and_cycle(campaign, timeline, with_twins)
    arcs = tuple(arc for arc in every_arc if arc.tail.day >= first_day)
    return Network(
        campaign,
        range(first_day, campaign.calendar.first_cycle_end),
        arcs,
        timeline.grants(first_day),
        timeline.offers(first_day),
        timeline.needs(first_day),
        tuple(stays_on(campaign, arcs, periodic=True)),
        is_periodic=True,
    )


def _setup_and_cycle(campaign: Campaign, timeline: Timeline, with_twins: bool) -> Iterator[Arc]:
    calendar = campaign.calendar
    setup_end, period = calendar.setup_days, calendar.period_days
    flights = list(timeline.flights())
    open_to = {(route, tail) for route, tail, _ in flights}
    for route, tail, head in flights:
        if tail.day < setup_end <= head.day:
            continue  # It flies only as a twin.
        crossings = max(0, (head.day - setup_end) // period)
        earlier = range(1, crossings + 1) if with_twins else ()
        twins = tuple(tail._replace(day=tail.day - k * period) for k in earlier)
        if all((route, twin) in open_to for twin in twins):
            wrapped = head._replace(day=head.day - crossings * period)
            yield Arc(route.origin, route, route.flight_days, tail, wrapped, twins, 1, crossings)

    for node, tail, head in timeline.holds():
        ends_phase = head.day > tail.day and head.day in (setup_end, calendar.first_cycle_end)
        end = head._replace(slot=PHASE_END) if ends_phase else head
        yield Arc(node, None, head.day - tail.day, tail, end)

    for name, node in campaign.nodes.items():
        if node.storage is not Storage.NONE:
            tail = Vertex(name, calendar.first_cycle_end, PHASE_END)
            twins = (Vertex(name, setup_end, PHASE_END),) if with_twins else ()
            yield Arc(node, None, 0, tail, Vertex(name, setup_end, 0), twins, crossings=1)
