"""Lists the spans of days in which a plan waits for an order, or a launcher cannot fly."""

from typing import NamedTuple

from spacelane._common.unrolling import horizon_days
from spacelane.v1 import plan_pb2 as pb


class Grounding(NamedTuple):
    """Some days on which a launcher cannot fly, from `day` up to but not including `end_day`."""

    launcher: str
    day: int
    end_day: int
    is_retired: bool


def groundings(plan: pb.Plan) -> list[Grounding]:
    """Returns each launcher's outages, stand-downs and retirement, in order of day."""
    end_day, found = horizon_days(plan.scenario.calendar), []
    for each in plan.scenario.launchers if plan.flyable else ():
        found += [Grounding(each.name, x.day, x.day + x.days, False) for x in each.outages]
        found += [
            Grounding(each.name, x.day + 1, x.day + 1 + x.stand_down_days, False)
            for x in plan.recovery.upsets
            if x.launcher == each.name and x.stand_down_days
        ]
        if each.HasField("last_day"):
            found.append(Grounding(each.name, each.last_day + 1, end_day, True))
    inside = (x._replace(end_day=min(x.end_day, end_day)) for x in found if x.day < end_day)
    return sorted(inside, key=lambda each: each.day)


def orders(plan: pb.Plan) -> list[pb.Purchase]:
    """Returns the purchases that have a lead time, in the order in which they are ordered."""
    early = (each for each in plan.purchases if each.HasField("order_day"))
    return sorted(early, key=lambda each: each.order_day)
