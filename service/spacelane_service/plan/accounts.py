"""Writes a solution's charges, income, budgets and deliveries into its plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.dates import date_of
from spacelane._common.measures import COST
from spacelane._history.measures import measure_of
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.network.graph import TIMELESS
from spacelane_service.plan.trades import listed_as
from spacelane_service.program.linear import total
from spacelane_service.program.milp import Floats
from spacelane_service.program.part import Part
from spacelane_service.program.pricing import Entry, Pricing

_CANCELLED = 1e-12  # An amount below this fraction of its terms counts as zero.


def add_accounts(plan: pb.Plan, part: Part, values: Floats) -> None:
    """Adds a solution's charges, income, deliveries, budgets, cost and objective to its plan.

    The plan must already have its flights and launch mass.
    """
    ledger, calendar = part.ledger, plan.scenario.calendar
    by_kind = defaultdict(list)
    charged = ledger.charges.amounts(_as_flown(plan, part, values))
    for listed, amounts in ((plan.charges, charged), (plan.income, ledger.income.amounts(values))):
        for entry, amount in amounts.items():
            by_kind[entry.kind].append(amount * ledger.pricing.present_value(entry))
        listed.extend(_charges(plan, ledger.pricing, amounts))
    for entry, amount in ledger.deliveries.amounts(values).items():
        demand = part.campaign.demands[int(entry.name)]
        plan.deliveries.add(
            **listed_as("demand", part.campaign.demands, int(entry.name)),
            node=demand.node.name,
            item=demand.item,
            day=_day(entry),
            date=date_of(calendar, _day(entry)),
            repeats=entry.repeats,
            amount=amount,
        )
    kinds = {kind: math.fsum(amounts) for kind, amounts in by_kind.items()}
    earned = kinds.pop("income", 0.0)
    if part.campaign.missions and plan.scenario.HasField("economics"):
        plan.net_present_value = earned - math.fsum(kinds.get(k, 0.0) for k in SPENDING_KINDS)
    if plan.flyable and part.campaign.budgets:
        _add_budgets(plan, part, charged)
    cost = pb.Cost(
        currency=plan.scenario.economics.currency, total=math.fsum(kinds.values()), **kinds
    )
    if plan.format_version > 1:
        plan.cost.CopyFrom(cost)
    first = part.problem.criteria.objectives[0]
    plan.objective = cost.total if first == COST else measure_of(plan, first) or 0.0
    for stage in plan.stages:
        stage.value = measure_of(plan, stage.measure) or 0.0


def _charges(
    plan: pb.Plan, pricing: Pricing, amounts: Mapping[Entry, float]
) -> Iterator[pb.Charge]:
    """Yields the Charge messages for a ledger's amounts, in order of day and with their inflation.

    Formats before 4 do not say where a price came from, so they add up charges that differ in that.
    """
    has_origins, sums = plan.format_version > 3, defaultdict[Entry, list[float]](list)
    for entry, amount in amounts.items():
        factors = pricing.inflation(entry).tolist()
        if not has_origins:
            sums[Entry(*entry[:4])].append(amount)
        elif pricing.is_even(entry):
            sums[entry].append(amount * factors[0])
        else:
            before_days = 0 if entry.lead_days else entry.day - entry.decided_day
            for day, factor in zip(pricing.days(entry).tolist(), factors, strict=True):
                once = Entry(day, entry.kind, entry.name, 1, entry.field, day - before_days)
                sums[once].append(amount * factor)
    for entry, terms in sorted(sums.items()):
        if abs(amount := math.fsum(terms)) > _CANCELLED * max(map(abs, terms)):
            yield pb.Charge(
                kind=entry.kind,
                name=str(entry.name),
                day=_day(entry),
                date=date_of(plan.scenario.calendar, _day(entry)),
                repeats=entry.repeats,
                amount=amount,
                field=entry.field,
                decided_day=entry.decided_day if has_origins and entry.day != TIMELESS else None,
            )


def _add_budgets(plan: pb.Plan, part: Part, charged: Mapping[Entry, float]) -> None:
    days, carried = list(part.campaign.budgets), 0.0
    each_time = np.array([charged.get(entry, 0.0) for entry in part.ledger.charges.entries])
    spent = part.ledger.by_period(days) @ each_time
    for day, end_day, spending in zip(days, [*days[1:], None], spent.tolist(), strict=True):
        amount, date = part.campaign.budgets[day], date_of(plan.scenario.calendar, day)
        plan.budgets.add(
            day=day,
            date=date,
            end_day=end_day,
            amount=amount,
            spending=spending,
            carried_in=carried,
        )
        carried = max(carried + amount - spending, 0.0) if part.campaign.carry_over else 0.0


def _as_flown(plan: pb.Plan, part: Part, values: Floats) -> Floats:
    """Returns a copy of a solution that pays for no empty launch or unused vehicle type.

    A solution that is not optimal may pay for both.
    """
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
