"""Writes a solution's ledger into its plan: the charges, their sums, and the deliveries."""

import math
from collections import defaultdict

from spacelane._common.dates import date_of
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.network.graph import TIMELESS
from spacelane_service.program.ledger import Entry
from spacelane_service.program.linear import total
from spacelane_service.program.milp import Floats
from spacelane_service.program.part import Part


def add_accounts(plan: pb.Plan, part: Part, values: Floats) -> None:
    """Sets the plan's objective too. Its flights and launch mass must be there already."""
    ledger, calendar = part.ledger, plan.scenario.calendar
    by_kind = defaultdict(list)
    for entry, amount in ledger.charges.amounts(_as_flown(plan, part, values)).items():
        by_kind[entry.kind].append(amount * ledger.present_value(entry))
        plan.charges.add(
            kind=entry.kind,
            name=str(entry.name),
            day=_day(entry),
            date=date_of(calendar, _day(entry)),
            repeats=entry.repeats,
            amount=amount,
        )
    for entry, amount in ledger.deliveries.amounts(values).items():
        demand = part.campaign.demands[int(entry.name)]
        plan.deliveries.add(
            demand=int(entry.name),
            node=demand.node.name,
            item=demand.item,
            day=_day(entry),
            date=date_of(calendar, _day(entry)),
            repeats=entry.repeats,
            amount=amount,
        )
    kinds = {kind: math.fsum(amounts) for kind, amounts in by_kind.items()}
    cost = pb.Cost(
        currency=plan.scenario.economics.currency, total=math.fsum(kinds.values()), **kinds
    )
    plan.objective = plan.imleo_kg if part.problem.minimises_mass else cost.total
    if plan.format_version > 1:
        plan.cost.CopyFrom(cost)


def _as_flown(plan: pb.Plan, part: Part, values: Floats) -> Floats:
    """A solution that is not the best may pay for empty launches, and for types that never fly."""
    values = values.copy()
    for stack in (stack for stack in part.stacks if stack.launcher):
        is_empty = total(stack.amounts.values()).at(values, stack.positions) == 0
        values[stack.launches.block + stack.positions[is_empty]] = 0
    owed = {*plan.shared_development, *(name for f in plan.flights for name in f.vehicles)}
    for name, column in part.developed.items():
        values[column] = name in owed
    return values


def _day(entry: Entry) -> int | None:
    return None if entry.day == TIMELESS else entry.day
