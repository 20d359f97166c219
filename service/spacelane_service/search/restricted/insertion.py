"""Constructs a first plan by inserting missions one at a time, with the flights that they need."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from spacelane_service.program.milp import Floats, Numbers
from spacelane_service.search.layout import NOWHERE
from spacelane_service.search.restricted.elastic import UNDATED
from spacelane_service.search.restricted.opening import Move
from spacelane_service.search.restricted.outlook import (
    Outlook,
    allowed_options,
    starting,
)
from spacelane_service.search.restricted.replanning import Replanner
from spacelane_service.search.restricted.timetable import Call, Repeat

# Each try has some starts, counted from the earliest that is allowed, and so many earlier launches.
# A fraction stands for that share of the way to the last start.
_TRIES = (
    ((0,), 0),
    ((0, 1), 3),
    ((2, 4, 6), 0),
    ((9, 0.5, 0.999), 0),
    ((2, 4), 8),
    ((6, 9), 8),
    ((0.5, 0.999), 8),
)
_TRIES_IF_OPTIONAL, _TRIES_IF_REFUSED = 5, 2
_DEMANDS_AT_ONCE = 4
# Each try has so many earlier launches, and lets so many missions move by so many starts.
_TRIES_TO_SERVE = ((0, 0, 0), (3, 2, 0), (0, 4, 3), (2, 4, 1), (8, 3, 0), (0, 4, 3), (0, 12, 2))
_DAYS_A_MISSION = 3  # Where no mission flies, a try frees so many flown days in place of each.


class Effort(NamedTuple):
    """The settings of one try at fitting a mission or a demand into a plan."""

    tries: int  # how many tries have failed before this one
    until_day: float  # The standing demands after it do not count yet.
    may_follow_lp: bool


Attempt = Callable[[Floats, Sequence[Move], Effort], Floats]
"""A function that replans what some moves open, and returns the improved or unchanged plan."""


def insert_required(replanner: Replanner, attempt: Attempt) -> Floats:
    """Builds a plan with as many required missions and standing demands as can be fitted.

    A standing demand is one that belongs to no mission.
    """
    values = replanner.elastic.empty
    must_fly = set(replanner.elastic.required.values())
    required = _with_leaders_first([r for r in replanner.timetable.repeats if r in must_fly])
    days = [repeat.options[0].day for repeat in required]
    served_day = -math.inf
    for repeat, day, next_day in zip(
        [None, *required], [-1, *days], [*days, math.inf], strict=True
    ):
        until_day = max(served_day, day, next_day - 1)
        if repeat:
            values = insert(replanner, attempt, values, repeat, until_day)
        values = _serve(replanner, attempt, values, served_day, until_day)
        served_day = until_day
    return values


def insert_optional(replanner: Replanner, attempt: Attempt, values: Floats) -> Floats:
    """Returns a plan with the optional missions added that lower its cost.

    The mission that is dearest to skip is tried first.
    """
    skipped = sorted(replanner.timetable.skipped(values), key=lambda repeat: -repeat.skip_price)
    refused = set[str]()  # missions of which a repeat has not paid, and that get fewer tries
    for repeat in _with_leaders_first(skipped):
        if not repeat.chosen(values):
            tries = _TRIES_IF_REFUSED if repeat.mission.name in refused else _TRIES_IF_OPTIONAL
            values = insert(replanner, attempt, values, repeat, math.inf, tries)
            refused.update(() if repeat.chosen(values) else [repeat.mission.name])
    return values


def insert(
    replanner: Replanner,
    attempt: Attempt,
    values: Floats,
    repeat: Repeat,
    until_day: float = math.inf,
    tries: int = len(_TRIES),
) -> Floats:
    """Returns a plan with one occurrence of a mission added, if that fits and lowers the cost.

    Any mission that this occurrence must follow is added too, if the plan lacks it.
    """
    timetable = replanner.timetable
    together = [each for each in _with_leaders_first([repeat]) if not each.chosen(values)]
    for effort, (offsets, earlier) in enumerate(_TRIES[:tries]):
        if repeat.chosen(values):
            break
        plan, moves, earliest = Outlook(timetable, values), [], dict[Repeat, int]()
        for each in together:
            first = allowed_options(each, values, earliest)[0]
            earliest[each], later = each.options[first].day, len(each.options) - 1 - first
            for offset in offsets:
                at = first + min(int(offset * later if 0 < offset < 1 else offset), later)
                moves.append(starting(timetable, each, at, earlier))
                for other, moved in plan.pushed(each, at):
                    if other.chosen(values):
                        moves += [Move(plan.trips_of(other)), starting(timetable, other, moved)]
        if effort == 1:  # A vehicle may first have to come back to where it is needed.
            moves = [move._replace(flights=timetable.whole_days(move.flights)) for move in moves]
        values = attempt(values, moves, Effort(effort, until_day, may_follow_lp=True))
    return values


def _serve(
    replanner: Replanner, attempt: Attempt, values: Floats, after_day: float, until_day: float
) -> Floats:
    """Returns a plan extended to meet, where it can, the non-mission demands between two days.

    The demands get flights of their own if they need them.
    """
    elastic = replanner.elastic

    def unmet_until(last_day: float) -> Numbers:
        unmet = elastic.unmet(values)
        return unmet[
            (max(after_day, UNDATED) < elastic.days[unmet]) & (elastic.days[unmet] <= last_day)
        ]

    while len(days := np.unique(elastic.days[unmet_until(until_day)])):
        last_day, effort = days[:_DEMANDS_AT_ONCE][-1], 0
        while effort < len(_TRIES_TO_SERVE) and len(due := unmet_until(last_day)):
            moves = _moves_to_serve(replanner, values, due, *_TRIES_TO_SERVE[effort])
            # Later demands count only if a mission may move, or they would take what is due now.
            counts_later = effort and replanner.timetable.repeats
            reach_day = until_day if counts_later else last_day
            values = attempt(values, moves, Effort(effort, reach_day, may_follow_lp=False))
            if len(unmet_until(last_day)) >= len(due):  # A try that helps is made again.
                effort += 1
        after_day = last_day
    return values


def _moves_to_serve(
    replanner: Replanner, values: Floats, due: Numbers, earlier: int, missions: int, shifts: int
) -> list[Move]:
    """Returns the flights and mission starts to replan so that some unmet demands can be met.

    These are the flights that lead to the demands, and the nearest missions that bring the items
    that the demands lack.
    """
    timetable, layout, elastic = replanner.timetable, replanner.layout, replanner.elastic
    plan = Outlook(timetable, values, day=int(elastic.days[due].min()))
    items = {layout.kinds[kind].subject for kind in layout.rows.kind[elastic.rows[due]]}
    flying = [each for each in plan.nearest_repeats() if each.chosen(values)] if missions else []
    bringing = [each for each in flying if any(s.item in items for s in each.mission.supplies)]
    moves = [serving(replanner, due.tolist(), earlier)]
    if missions and not flying:  # Then the flights of nearby days may have used up a vehicle.
        nearest = sorted(plan.flown_days, key=lambda day: abs(day - plan.day))
        days = nearest[: _DAYS_A_MISSION * missions]
        moves += (Move(timetable.between(day, day)) for day in days)
    for repeat in (bringing or flying)[:missions]:
        now = repeat.chosen(values)[0]
        day = repeat.options[now].day  # It moves only towards the demands.
        first = now if day + repeat.mission.reach_days <= plan.day else max(now - shifts, 0)
        near = range(len(repeat.options))[first : now + 1 + (shifts if day <= plan.day else 0)]
        moves += [
            Move(plan.trips_of(repeat)),
            *(starting(timetable, repeat, at, earlier) for at in near),
        ]
    return moves


def serving(replanner: Replanner, unmet: list[int], earlier: int) -> Move:
    """Returns, as a `Move` to replan, the latest flights that reach some unmet demands in time.

    `unmet` lists the demands by the indexes of their slack columns. The `earlier` departures before
    each launch are included too.
    """
    timetable, layout = replanner.timetable, replanner.layout
    vertices = layout.rows.vertex[replanner.elastic.rows[unmet]]
    calls = (Call(layout.vertices[each], True) for each in vertices[vertices != NOWHERE])
    flights = timetable.just_in_time(calls)
    return Move(flights | timetable.earlier_launches(flights, earlier))


def _with_leaders_first(repeats: Sequence[Repeat]) -> list[Repeat]:
    """Returns mission occurrences in order, with each one's prerequisites placed before it."""
    seen, ordered, pending = set[Repeat](), [], [(each, False) for each in reversed(repeats)]
    while pending:
        repeat, is_ready = pending.pop()
        if is_ready:
            ordered.append(repeat)
        elif repeat not in seen:
            seen.add(repeat)
            pending += [(repeat, True), *((leader, False) for leader in repeat.leaders)]
    return ordered
