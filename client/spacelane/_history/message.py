"""Gathers all that is worked out from a plan into one History message."""

from dataclasses import asdict

from spacelane._history.deliveries import deliveries_of
from spacelane._history.itineraries import itineraries
from spacelane._history.leftovers import abandoned
from spacelane._history.measures import measures_of, uses_of
from spacelane._history.money import charges_of, years
from spacelane.v1 import history_pb2 as pb
from spacelane.v1.plan_pb2 import Plan


def history_of(plan: Plan) -> pb.History:
    """Returns a plan's History: its itineraries, leftovers, costs, deliveries and measures."""
    found = itineraries(plan)
    return pb.History(
        itineraries=[
            pb.Itinerary(unit=u.name, item=u.item, steps=[pb.Step(**asdict(s)) for s in u.steps])
            for u in found.units
        ],
        refuellings=found.refuellings,
        abandoned=abandoned(plan),
        years=years(plan),
        charges=charges_of(plan),
        deliveries=deliveries_of(plan),
        cuts=found.cuts,
        measures=measures_of(plan),
        uses=uses_of(plan),
    )
