"""Defines the constraints on mission starts, their order, their purchases, and budgets."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from spacelane.v1.plan_pb2 import CURE_KIND_BUDGET
from spacelane_service.campaign.model import Link, Mission
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Numbers
from spacelane_service.program.parameters import Parameter
from spacelane_service.program.part import Part
from spacelane_service.program.rule import NOTHING, rule

Starts = tuple[Numbers, Numbers]
"""The days and the columns of the possible starts of one repeat of a mission."""


@rule(NOTHING)
def start(builder: Builder, part: Part) -> None:
    """Requires each mission repeat to start exactly once or, if allowed, to be skipped."""
    for key, starts in part.network.mission_repeats.items():
        columns = [part.schedule.starts[each] for each in starts]
        columns += [part.schedule.skips[key]] if key in part.schedule.skips else []
        builder.rows(Label("start", *key), ONCE, [(columns, 1)], 1, equal=True)


@rule(NOTHING)
def order(builder: Builder, part: Part) -> None:
    """Requires a mission to start `min_days` to `max_days` after each mission that it follows.

    If a mission has started by a day, the mission that it follows had started by `min_days` before.
    The same holds for `max_days`, with time reversed. That is tighter than a row for each start.
    """
    for mission in part.campaign.missions.values():
        for link in mission.after:
            for repeat, (days, columns), (other_days, others) in _pairs(part, mission, link):
                label = Label("order", (mission.name, repeat), link.mission)
                for sign, least_days in ((1, link.min_days), (-1, -link.max_days)):
                    if math.isfinite(least_days):
                        rows = builder.rows(label, [f"d{day}" for day in days.tolist()])
                        by = sign * days[:, None]
                        at, own = np.nonzero(sign * days <= by)
                        builder.put(rows[at], columns[own], 1)
                        at, before = np.nonzero(sign * other_days <= by - least_days)
                        builder.put(rows[at], others[before], -1)


def _pairs(part: Part, mission: Mission, link: Link) -> Iterator[tuple[int, Starts, Starts]]:
    """Yields the possible starts of each repeat of a mission and of the mission that it follows.

    Each result is the repeat's number, its own starts, and the other mission's starts. It stops
    when further cycles would bring no new pair.
    """
    network, other = part.network, part.campaign.missions[link.mission]
    numbers = [n for name, n in network.mission_repeats if name in (mission.name, other.name)]
    for repeat in range(max(numbers, default=-1) + 1):
        own = _starts(part, mission, repeat, begun_too=False)
        followed = _starts(part, other, repeat if other.every_days else 0)
        if own is not None and followed is not None and len(own[0]):
            yield repeat, own, followed


def _starts(part: Part, mission: Mission, repeat: int, begun_too: bool = True) -> Starts | None:
    """Returns the days and columns of a mission repeat's starts, or None if it is not modelled.

    In a periodic model the horizon is endless, and a later repeat has the columns of its match in
    the first cycle. In a recovery, links do not bind a repeat that has begun.
    """
    network, period, shift = part.network, part.campaign.calendar.period_days, 0
    earliest = mission.first_starts[0] + repeat * mission.every_days
    if earliest < network.span.start:
        return None
    if network.is_periodic and earliest >= network.span.stop:
        shift = period * ((earliest - network.span.stop) // period + 1)
        repeat -= shift // mission.every_days
    every = network.mission_repeats.get((mission.name, repeat), ())
    starts = [each for each in every if begun_too or not each.has_begun]
    days, columns = [each.day + shift for each in starts], [part.schedule.starts[s] for s in starts]
    return np.array(days, np.int64), np.array(columns, np.int64)


@rule(NOTHING)
def purchase(builder: Builder, part: Part) -> None:
    """Forbids purchases and shortfalls that belong to a mission start that is not chosen."""
    campaign = part.campaign
    for trades, listed in ((part.purchases, campaign.supplies), (part.unmet, campaign.demands)):
        for trade in trades:
            if chosen := listed[trade.number].start:
                amounts = np.array([each.amount for each in trade.occurrences])
                builder.rows(
                    Label("purchase", trade.item, chosen[:3]),
                    [each.vertex for each in trade.occurrences],
                    [(trade.columns, 1), (part.schedule.starts[chosen], -amounts)],
                )


@rule(NOTHING)
def budget(builder: Builder, part: Part) -> None:
    """Requires the spending in each budget period to be within the period's budget.

    With `carry_over`, a period may also spend what earlier periods left.
    """
    amounts = part.campaign.budgets
    if not (amounts and part.network.is_flyable):
        return
    days = list(amounts)
    places: Sequence[object] = [f"d{day}" for day in days]
    rows = builder.rows(Label("budget"), places, rhs=list(amounts.values()))
    spent = sparse.coo_array(part.ledger.spending(days, builder.width))
    builder.put(rows[spent.row], spent.col, spent.data)
    for at, (day, amount) in enumerate(amounts.items()):
        words, unit = f"budget from {part.campaign.day_in_words(day)}", part.campaign.currency
        money = Parameter(
            "budget", "", "economics.budgets.+", amount, unit, words, CURE_KIND_BUDGET
        )
        builder.depend(rows[[at]], money._replace(day=day))
    if part.campaign.carry_over:
        carried = builder.columns(Kind.SHARE, Label("carried_over"), places[:-1])
        builder.put(rows[:-1], carried, 1)
        builder.put(rows[1:], carried, -1)
