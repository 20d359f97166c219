"""Adds the variables that count a stack's vehicles by batch, and by the flights they have made."""

from collections.abc import Mapping

from spacelane_service.network.graph import Arc, capacities_on
from spacelane_service.program.arc_group import ArcGroup
from spacelane_service.program.builder import Builder, Kind
from spacelane_service.program.fleet import Aboard, Fleet
from spacelane_service.program.labels import Batch, Label, Role
from spacelane_service.program.linear import Linear
from spacelane_service.program.problem import Problem


def add_batches(
    builder: Builder,
    problem: Problem,
    fleet: Fleet,
    group: ArcGroup,
    role: Role,
    vehicles: Mapping[str, Aboard],
) -> dict[Batch, Aboard]:
    """Returns a stack's vehicles by batch, adding variables for each type with a life in days."""
    found = {}
    for name, aboard in vehicles.items():
        for batch in group.batches_of(name):
            found[batch] = aboard
            if batch.ordinal is not None:
                kind = kind_of_count(problem, group.sample, name)
                label = Label("vehicles", batch.name, role=role)
                counts = builder.columns(kind, label, group.arcs, group.most[name])
                found[batch] = fleet.board(name, counts, group.arcs, role)
    return found


def add_ages(
    builder: Builder, problem: Problem, group: ArcGroup, role: Role, batch: Batch, count: Linear
) -> list[Linear]:
    """Adds and returns the counts of a batch's vehicles that have made at most 0, 1, ... flights.

    The last count is of the whole batch. Cumulative counts let any vehicle be taken for an older
    one, with no more rows.
    """
    life, route = problem.network.lives[batch.vehicle], group.sample.route
    oldest = life.flights - bool(route and route.name in life.routes)
    kind, most = Kind.COUNT if route else Kind.SHARE, group.most[batch.vehicle]
    labels = (Label("aged_at_most", batch.name, age, role) for age in range(oldest))
    return [*(builder.variable(kind, label, group.arcs, most) for label in labels), count]


def kind_of_count(problem: Problem, arc: Arc, vehicle: str) -> Kind:
    """Returns whether the count of a vehicle type on an arc is an integer variable or a fraction.

    A hold can keep all the vehicles that the flights leave behind, which is a whole number. So a
    fraction of a parked vehicle can be rounded up, unless something limits their number there. A
    demand for vehicles is such a limit if it could take a fraction of each of several batches.
    """
    campaign = problem.campaign
    is_whole = (
        arc.route is not None
        or bool(arc.crossings and problem.network.boundary_fleet)
        or any(c.net_use.get(vehicle, 0) > 0 for c in capacities_on(campaign, arc))
        or (vehicle in problem.network.batches and vehicle in campaign.demanded_items)
    )
    return Kind.COUNT if is_whole else Kind.SHARE
