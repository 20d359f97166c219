"""Adds connectivity cuts, which make a small demand use whole vehicles and launches.

A few grams need a billionth of a large stage, which a solver takes for none. So each small demand
also asks for one unit of an artificial flow, which must come from a source of its item by arcs that
have what the item needs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from spacelane_service.campaign.model import Campaign, Start
from spacelane_service.network.graph import capacities_on
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import Linear, total
from spacelane_service.program.part import Part
from spacelane_service.program.stack import Stack

_SMALL = 1e-3


def add_connectivity(builder: Builder, part: Part) -> None:
    """Adds rows that make each very small required demand use whole vehicles and launches."""
    problem, small = part.problem, defaultdict(list)
    campaign, number = problem.campaign, problem.network.vertices
    may_go_unmet = {trade.number for trade in part.unmet}
    largest_kg = campaign.largest_load_kg
    for need in problem.network.needs:
        mass_kg = need.amount * campaign.unit_mass_kg(need.item)
        if need.number not in may_go_unmet and 0 < mass_kg < _SMALL * largest_kg:
            small[need.item].append((number[need.vertex], campaign.demands[need.number].start))
    for stay in problem.network.stays:
        least = min(campaign.demands[n].amount for n in stay.times)
        mass_kg = least * campaign.unit_mass_kg(stay.item)
        if may_go_unmet.isdisjoint(stay.times) and 0 < mass_kg < _SMALL * largest_kg:
            starts = (campaign.demands[n].start for n in stay.times)
            small[stay.item] += [(number[stay.arc.tail], start) for start in starts]
    for item, asked in small.items():
        if item in campaign.commodities:
            _add_flow(builder, part, item, list(dict.fromkeys(asked)))


def _add_flow(
    builder: Builder, part: Part, item: str, wanted: Sequence[tuple[int, Start | None]]
) -> None:
    """Adds an artificial flow from an item's sources, along arcs with carriers, to its demands.

    `wanted` has each vertex that asks for a unit of flow, with any mission start on which the
    demand depends.
    """
    network, campaign = part.problem.network, part.problem.campaign
    # In a bounding model a plant may go round a loop without being supplied, so there the flow
    # starts where the item is made.
    forms = _with_makers(campaign, item) if network.is_flyable else {item}
    rhs = np.zeros(len(network.vertices))
    rhs[[vertex for vertex, start in wanted if not start]] = -1
    rhs[[network.vertices[v] for v, name, _ in network.all_supplies() if name in forms]] = np.inf
    for group in (departure[0].group for departure in part.departures):
        is_made = any(item in process.made_kg_per_day for process in group.transit.processes)
        if is_made and not network.is_flyable:
            rhs[group.heads] = np.inf
    rows = builder.rows(Label("token", item), list(network.vertices), rhs=rhs)
    for vertex, start in wanted:
        if start:
            builder.put(rows[vertex], part.schedule.starts[start], 1)
    for departure in part.departures:
        group = departure[0].group
        if aboard := forms.intersection(group.items):
            flow = builder.columns(Kind.SHARE, Label("token", item), group.arcs, len(wanted))
            tails = group.tails.copy()
            tails[group.twins[0]] = group.twins[1]  # so that none goes round the cycle
            builder.put(rows[tails], flow, 1)
            builder.put(rows[group.heads], flow, -1)
            for gate in _gates(campaign, departure, aboard):
                builder.at_most(
                    Label("gate", item), group.arcs, Linear.of(flow), gate.times(len(wanted))
                )


def _with_makers(campaign: Campaign, item: str) -> set[str]:
    """Returns an item and the commodities, such as plants, whose processes make it.

    Whatever makes those commodities is included too, and so on. Processes that only use things up
    are ignored.
    """
    forms = {item}
    while makers := {
        process.driver
        for process in campaign.processes
        if process.driver not in forms and not forms.isdisjoint(process.made_kg_per_day)
    }:
        forms |= makers
    return forms


def _gates(campaign: Campaign, departure: Sequence[Stack], aboard: set[str]) -> Iterator[Linear]:
    """Yields sums of vehicle or launch counts that must be above 0 to carry any of `aboard`.

    A sum may also count the items that provide a capacity, such as seats.
    """
    arc = departure[0].sample
    if not all(campaign.unit_mass_kg(name) for name in aboard):
        return
    takes_room = campaign.limits_cargo or aboard <= campaign.propellants
    if arc.has_capacity_limit and (arc.burns or takes_room):
        yield total(a.count for stack in departure for a in stack.vehicles.values())
    if departure[0].launcher:
        yield total(stack.launches for stack in departure)
    for capacity in capacities_on(campaign, arc):
        providers = [name for name, use in capacity.net_use.items() if use < 0]
        if (
            all(capacity.net_use.get(name, 0) > 0 for name in aboard)
            and all(map(campaign.is_counted, providers))
            and not (capacity.per_launch or capacity.per_burn if arc.route else capacity.at_node)
        ):
            yield total(s.amounts.get(name, Linear()) for s in departure for name in providers)
