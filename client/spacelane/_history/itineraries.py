"""Works out the itinerary of each vehicle and counted item in a plan, within limits on size."""

from collections.abc import Callable
from typing import NamedTuple

from spacelane._common.unrolling import horizon_days, is_periodic
from spacelane._history.contents import amount_in
from spacelane._history.missions import demands_of
from spacelane._history.roles import counted_items
from spacelane._history.split import split
from spacelane._history.units import Unit
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import Refuelling

ONE_OF_MANY = (
    "The model counts alike units and does not name them, so this is one of the possible splits."
)
_MOST_ALIKE = 1000
_MOST_MOVES = 500_000  # of a stack, or of a unit in it


class Itineraries(NamedTuple):
    """The history of each vehicle and counted item in a plan, up to `end_day`, with refuellings.

    A counted item, such as crew, comes in whole units. `cuts` has a sentence for each thing that
    was left out for being too large.
    """

    units: list[Unit]
    refuellings: list[Refuelling]
    end_day: int
    cuts: list[str]


def itineraries(
    plan: pb.Plan, end_day: int | None = None, on_days: Callable[[int], None] = lambda days: None
) -> Itineraries:
    """Returns the itinerary of each vehicle and counted item in a plan, with the refuellings.

    They run up to `end_day`, or by default to the campaign's end. A result that cannot be flown has
    none. To show progress, `on_days` is called with the days gone through since its last call.
    """
    calendar = plan.scenario.calendar
    wanted = min(horizon_days(calendar), horizon_days(calendar) if end_day is None else end_day)
    if not plan.flyable:
        return Itineraries([], [], wanted, [])
    stacks: list[pb.Flight | pb.Stock] = [*plan.flights, *plan.stocks]
    items, cuts, end_day, demands = set(), [], wanted, demands_of(plan)
    for item in counted_items(plan.scenario):
        due = (demand.amount for demand in demands if demand.item == item)
        if max((*due, *(amount_in(stack, item) for stack in stacks)), default=0) > _MOST_ALIKE:
            cuts.append(f"There are no itineraries of {item}: over {_MOST_ALIKE:,} go together.")
        else:
            items.add(item)
    if is_periodic(plan):
        cycle = [stack for stack in stacks if stack.day >= calendar.setup_days]
        moves = len(cycle) + sum(amount_in(stack, item) for stack in cycle for item in items)
        cycles = max(int(_MOST_MOVES / (moves + len(demands) + 1)), 1)
        end_day = min(wanted, calendar.setup_days + cycles * calendar.period_days)
        if end_day < wanted:
            cuts.append(f"The itineraries stop after {cycles:,} of {calendar.cycles:,} cycles.")
    return Itineraries(
        *(split(plan, items, end_day, on_days) if items else ([], [])), end_day, cuts
    )
