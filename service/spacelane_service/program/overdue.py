"""Counts the crew who are overdue in a recovery: away from home for longer than their tours ask."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from spacelane._common.tours import Cut, Tour
from spacelane.v1.plan_pb2 import OverdueCrew
from spacelane_service.campaign.missions import tours_at
from spacelane_service.campaign.model import Delivery
from spacelane_service.program.builder import Builder, Entries, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.program.parameters import ALWAYS
from spacelane_service.program.problem import Problem
from spacelane_service.program.schedule import Schedule
from spacelane_service.program.stack import Stack

_Change = tuple[int, int, float]
"""A day, a column or ALWAYS, and how much that column adds to a count from that day on."""


@dataclass(frozen=True, eq=False)
class Headcount:
    """One way to count the overdue of one crew commodity, for each of some spans of days.

    The count is the running sum of `leaving`, less that of `arriving`, plus `besides` and `fixed`.
    Each matrix has a row for each span and a column for each of the program's first columns.
    """

    leaving: Any
    arriving: Any
    besides: Any
    fixed: Floats

    def at(self, values: Floats) -> Floats:
        """Returns the count in a solution, for each span."""
        own = values[: self.leaving.shape[1]]
        away = np.cumsum((self.leaving - self.arriving) @ own)
        return np.asarray(away + self.besides @ own + self.fixed)


@dataclass(frozen=True, eq=False)
class Overdue:
    """The variables for how many of one crew commodity are overdue, in each span of days."""

    crew: str
    first_days: list[int]
    lengths_days: Floats
    columns: Numbers
    counts: Sequence[Headcount]  # The number overdue is the greatest of these, or 0.

    def spans(self, values: Floats) -> Iterator[OverdueCrew]:
        """Yields each run of days on which a solution has the same number overdue, if any.

        It counts them from the flights and starts, as the columns are only upper bounds.
        """
        counts = np.max([each.at(values) for each in self.counts], axis=0).round(6).tolist()
        for count, run in groupby(range(len(counts)), counts.__getitem__):
            first, *_, last = 2 * list(run)
            if count > 0:
                end_day = self.first_days[last] + int(self.lengths_days[last])
                yield OverdueCrew(
                    item=self.crew, count=count, day=self.first_days[first], end_day=end_day
                )


def add_overdue(
    builder: Builder, problem: Problem, stacks: Sequence[Stack], schedule: Schedule
) -> list[Overdue]:
    """Adds and returns the variables for the overdue crew of a recovery. Other solves have none."""
    recovery, found = problem.campaign.recovery, []
    for crew in recovery.homes if recovery else ():
        assert recovery
        both = [_changes(problem, stacks, schedule, crew, only_past) for only_past in (False, True)]
        now, end_day = recovery.cut.day, problem.campaign.calendar.horizon_days
        days = {day for kinds in both for changes in kinds for day, _, _ in changes}
        firsts = sorted({now, *(day for day in days if now < day < end_day)})
        counts = [_headcount(firsts, end_day, builder.width, *kinds) for kinds in both]
        columns = builder.columns(Kind.SHARE, Label("overdue", crew), [f"d{d}" for d in firsts])
        found.append(Overdue(crew, firsts, np.diff([*firsts, end_day]) * 1.0, columns, counts))
    return found


def _headcount(
    firsts: list[int], end_day: int, width: int, flights: list[_Change], tours: list[_Change]
) -> Headcount:
    leaving, arriving, besides = Entries(), Entries(), Entries()
    for day, column, amount in (each for each in flights if each[0] < end_day):
        (leaving if amount > 0 else arriving).put(np.searchsorted(firsts, day), column, abs(amount))
    steps: dict[int, Floats] = defaultdict(lambda: np.zeros(len(firsts) + 1))
    for day, column, amount in tours:
        steps[column][np.searchsorted(firsts, day)] += amount
    levels = {column: np.cumsum(own)[:-1] for column, own in steps.items()}
    fixed = levels.pop(ALWAYS, np.zeros(len(firsts)))
    for column, own in levels.items():
        besides.put(np.flatnonzero(own), column, own[own != 0])
    left, back, others = (x.matrix(len(firsts), width) for x in (leaving, arriving, besides))
    return Headcount(left, back, others, fixed)


def _changes(
    problem: Problem, stacks: Sequence[Stack], schedule: Schedule, crew: str, only_past: bool
) -> tuple[list[_Change], list[_Change]]:
    """Returns what flights and what tours add to the number of a crew commodity that is overdue.

    With `only_past`, it leaves out those who are supplied or leave home after the kept past.
    """
    campaign, recovery = problem.campaign, problem.campaign.recovery
    assert recovery
    homes, flights = recovery.homes[crew], list[_Change]()
    for stack in (stack for stack in stacks if stack.sample.route and crew in stack.load):
        for at, arc in enumerate(stack.arcs):
            column = stack.load[crew].block + at
            if arc.tail.node in homes and (not only_past or problem.is_kept(arc)):
                flights.append((arc.tail.day, column, 1))
            if at in stack.lost:
                flights.append((arc.tail.day, column, -1))
            elif arc.head.node in homes:
                flights.append((arc.head.day, column, -1))

    def of(tour: Tour, column: int, *entries: Sequence[Delivery]) -> Iterator[_Change]:
        supplies, demands = ([each for each in listed if each.item == crew] for listed in entries)
        end_day, cut = campaign.calendar.horizon_days, recovery.cut if only_past else None
        changes = _of_tour(tour, supplies, demands, homes, cut, end_day)
        return ((day, column, amount) for day, amount in changes)

    tours = list(of(Tour(0), ALWAYS, *recovery.standing))
    for key, ways in recovery.ways.items():
        mission = campaign.missions[key[0]]
        if any(each.item == crew for each in mission.supplies):
            for start in (*ways.starts, *[None] * ways.may_skip):
                column = schedule.starts[start] if start else schedule.skips[key]
                for tour in tours_at(campaign, ways, start):
                    tours += of(tour, column, mission.supplies, mission.demands)
    return flights, tours


def _of_tour(
    tour: Tour,
    supplies: Sequence[Delivery],
    demands: Sequence[Delivery],
    homes: frozenset[str],
    cut: Cut | None,
    end_day: int,
) -> Iterator[tuple[int, float]]:
    """Yields each day on which a tour puts crew away from home or changes how many it excuses.

    With a `cut`, the crew who are supplied after that are left out.
    """
    supplied = [
        (day, each)
        for each in supplies
        if each.days and each.amount
        for day in tour.times(each.days, end_day).values()
    ]
    first_day = min((day for day, _ in supplied), default=math.inf)
    # Dropped demands still ask, and no delay moves them once the tour has supplied its crew.
    asking = Tour(tour.start_day, tuple(x for x in tour.delays if x[0].last_kept_day < first_day))
    net = defaultdict[int, float](float)
    for day, each in supplied:
        if not (cut and cut.is_open(day)):
            net[day] += each.amount
            if each.node.name not in homes:
                yield day, each.amount
    for each in demands:
        if each.days and not each.stay_days:
            for day in asking.times(each.days, end_day, is_demand=True).values():
                net[day] -= each.amount
    balance = 0.0
    for day in sorted(net):
        if change := max(balance + net[day], 0) - max(balance, 0):
            yield day, -change
        balance += net[day]
