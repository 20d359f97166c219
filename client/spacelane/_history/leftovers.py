"""Finds what a plan brings to a node, and then neither keeps, flies on nor delivers."""

from spacelane._common.unrolling import horizon_days, is_periodic
from spacelane._history.contents import amount_in, unit_masses_kg
from spacelane._history.journey import journey_order
from spacelane._history.roles import homes
from spacelane._history.stops import stops
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.history_pb2 import Leftover

_DUST = 1e-6  # of what came


def abandoned(plan: pb.Plan) -> list[Leftover]:
    """Returns how much of each item a plan abandons at each node, over the whole campaign.

    What has landed at a launch site, or at a node that crew or cargo return to, is not abandoned.
    """
    if not plan.flyable:
        return []
    at_home = homes(plan.scenario)
    calendar, unit_mass_kg = plan.scenario.calendar, unit_masses_kg(plan)
    end_day = alike_from = horizon_days(calendar)
    if is_periodic(plan):  # Every cycle after the first is like the second.
        alike_from = calendar.setup_days + calendar.period_days
        end_day = min(end_day, alike_from + calendar.period_days)
    left: dict[tuple[str, str], list[tuple[float, int, int]]] = {}
    for stop in stops(plan, end_day):
        if stop.place.node in at_home:
            continue
        day = stop.place.day
        times = calendar.cycles - 1 if day >= alike_from else 1
        last_day = day + (times - 1) * calendar.period_days
        for item in sorted(
            {i for stack in stop.arrivals for i in (*stack.vehicles, *stack.arriving)}
        ):
            came = sum(s.vehicles.get(item) or s.arriving.get(item, 0.0) for s in stop.arrivals)
            went = sum(amount_in(stack, item) for stack in stop.departures)
            if (spare := came - went - stop.taken.get(item, 0.0)) > _DUST * max(came, 1):
                left.setdefault((stop.place.node, item), []).append((spare * times, day, last_day))
    found = []
    for (node, item), each in left.items():
        amounts, first_days, last_days = zip(*each, strict=True)
        mass_kg = sum(amounts) * unit_mass_kg.get(item, 0.0)
        found.append(
            Leftover(
                node=node,
                item=item,
                amount=sum(amounts),
                mass_kg=mass_kg,
                first_day=min(first_days),
                last_day=max(last_days),
            )
        )
    order = {node: at for at, node in enumerate(journey_order(plan.scenario))}
    return sorted(found, key=lambda each: (order.get(each.node, 0), -each.mass_kg))
