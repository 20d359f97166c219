"""Defines the constraints of a recovery: stand-downs on the day of a loss, and overdue crew."""

from collections.abc import Iterator

from scipy import sparse

from spacelane._common.tours import upsets_of
from spacelane_service.network.graph import Network, Vertex
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.part import Part
from spacelane_service.program.rule import NOTHING, Needs, rule


@rule(NOTHING)
def stand_down(builder: Builder, part: Part) -> None:
    """Bars a launcher from the departures that are planned afresh on the day that it fails.

    The days after that are an outage of the launcher.
    """
    if not (recovery := part.campaign.recovery):
        return
    failed = {each.launcher for each in upsets_of(recovery.keep) if each.day == recovery.cut.day}
    for stack in (each for each in part.stacks if each.launcher and each.launcher.name in failed):
        for column, arc in enumerate(stack.arcs, stack.launches.block):
            if part.network.fresh.intersection(arc.keys):
                builder.rows(stack.label("stand_down"), ONCE, [(column, 1)])


def _at_home(network: Network) -> Iterator[tuple[Vertex, str]]:
    recovery = network.campaign.recovery
    for crew, homes in recovery.homes.items() if recovery else ():
        yield from ((vertex, crew) for vertex in network.vertices if vertex.node in homes)


@rule(Needs(at=_at_home))
def overdue(builder: Builder, part: Part) -> None:
    """Requires the variables for overdue crew to be at least the number who are overdue."""
    for each in part.overdue:
        places = [f"d{day}" for day in each.first_days]
        for number, count in enumerate(each.counts):
            label = Label("overdue", each.crew, number)
            rows = builder.rows(label, places, [(each.columns, -1)], -count.fixed)
            besides = sparse.coo_array(count.besides)
            builder.put(rows[besides.row], besides.col, besides.data)
            for word, flown, sign in (("left", count.leaving, 1), ("back", count.arriving, -1)):
                running = builder.columns(Kind.SHARE, label._replace(word=word), places)
                builder.put(rows, running, sign)
                sums = builder.rows(label._replace(word=word), places, [(running, -sign)])
                builder.put(sums[1:], running[:-1], sign)
                added = sparse.coo_array(flown)
                builder.put(sums[added.row], added.col, sign * added.data)
