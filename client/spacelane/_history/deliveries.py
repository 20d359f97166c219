"""Lists what a plan delivers to its demands."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from spacelane._common.dates import date_of
from spacelane._common.recurrence import days_of
from spacelane._common.unrolling import horizon_days, is_periodic
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb


def deliveries_of(plan: pb.Plan) -> Sequence[pb.Delivery]:
    """Returns a plan's deliveries: the dated amounts that it hands to demands.

    A plan file of format 1 or 2 lists none, so they are worked out as its demands less its
    shortfalls.
    """
    if plan.deliveries or plan.format_version > 2 or not plan.HasField("objective"):
        return plan.deliveries
    return sorted(_met(plan), key=lambda delivery: (delivery.day, delivery.demand))


def _met(plan: pb.Plan) -> Iterator[pb.Delivery]:
    calendar, model = plan.scenario.calendar, plan.options.model
    cycles = (calendar.cycles or 1) if is_periodic(plan) else 1
    end_day = horizon_days(calendar) - (cycles - 1) * calendar.period_days
    first_day = calendar.setup_days if model == options_pb2.MODEL_FULLY_PERIODIC else 0
    short: dict[tuple[int, int], float] = defaultdict(float)
    for each in plan.shortfalls:
        short[each.demand, each.day] += each.short_by
    for number, demand in enumerate(plan.scenario.demands):
        days = days_of(demand, calendar, end_day)
        due: dict[int | None, float] = {day: demand.amount for day in days if day >= first_day}
        if model == options_pb2.MODEL_STATIC:
            due = {} if demand.stay_days else {None: sum(due.values())}
        for day, amount in due.items():
            if (met := amount - short[number, day or 0]) > 1e-12 * amount:
                yield pb.Delivery(
                    demand=number,
                    node=demand.node,
                    item=demand.item,
                    day=day,
                    date=date_of(calendar, day),
                    repeats=cycles if (day or 0) >= calendar.setup_days else 1,
                    amount=met,
                )
