"""Finds how one plan differs from another: the flights added, dropped, moved or reloaded."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from spacelane._common.dates import day_in_words
from spacelane._common.unrolling import horizon_days, is_periodic, unrolled, unrolled_missions
from spacelane._common.words import figure
from spacelane._history.money import cost_of, has_income
from spacelane._show import phrases
from spacelane._show.recovery import cost_in_words
from spacelane._show.schedule import repeat_names, unflown
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

_MOST_ROWS = 40


class Change(NamedTuple):
    """Describes one flight that is added, dropped, moved or loaded differently in a new plan."""

    day: int
    what: str  # added, dropped, moved or reloaded
    flight: pb.Flight
    detail: str


def changes(old: pb.Plan, new: pb.Plan) -> list[Change]:
    """Returns the flights that differ between two plans, in order of day.

    Two flights are matched with each other only if they have the same route, launcher and vehicles.
    """
    is_folded = have_same_cycles(old, new)
    before, after = (_by_kind(plan, is_folded) for plan in (old, new))
    found = [
        c for kind in {**before, **after} for c in _of_one_kind(before[kind], after[kind], old)
    ]
    return sorted(found, key=lambda change: change.day)


def have_same_cycles(old: pb.Plan, new: pb.Plan) -> bool:
    """Returns whether two plans are periodic in the same way, so that one cycle stands for all."""
    calendars = (plan.scenario.calendar for plan in (old, new))
    shapes = {(each.setup_days, each.period_days, each.cycles or 1) for each in calendars}
    return is_periodic(old) and is_periodic(new) and len(shapes) == 1


def changes_table(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table for people of the missions and flights that differ between two plans."""
    found = changes(old, new)
    rows: list[tuple[str, ...]] = [
        (phrases.when(flight), what, flight_in_words(flight), detail)
        for _, what, flight, detail in found[:_MOST_ROWS]
    ]
    rows[:0] = moved_missions(old, new)
    if len(found) > _MOST_ROWS:
        rows.append((f"and {len(found) - _MOST_ROWS:,} more",))
    return Table((), rows or [("No flight changes.",)], "><<<")


def moved_missions(old: pb.Plan, new: pb.Plan) -> Iterator[tuple[str, ...]]:
    """Yields a table row for each mission that the new plan adds, moves or skips.

    A row holds the day, the kind of change, the mission's name and, for a move, the old day.
    """
    calendar = new.scenario.calendar
    was, now = (
        list(
            plan.missions
            if have_same_cycles(old, new)
            else unrolled_missions(plan, horizon_days(plan.scenario.calendar))
        )
        for plan in (old, new)
    )
    before = {(each.mission, each.repeat): each for each in was if each.flown}
    for name, each in zip(repeat_names(now), now, strict=True):
        earlier = before.get((each.mission, each.repeat))
        since = f"from {day_in_words(calendar, earlier.day)}" if earlier else ""
        if earlier and not each.flown:
            yield f"{earlier.date} {earlier.day:>4}".strip(), unflown(each), f"mission {name}", ""
        elif each.flown and (not earlier or earlier.day != each.day):
            when = f"{each.date} {each.day:>4}".strip()
            yield when, "moved" if earlier else "added", f"mission {name}", since


def cost_change(old: pb.Plan, new: pb.Plan) -> str:
    """Returns words for how the objective changed between two plans, like "from X to Y, Z more".

    If both plans have income, the words are about their net present value instead.
    """
    if has_income(old) and has_income(new):
        was, now = (phrases.money(plan, plan.net_present_value) for plan in (old, new))
        value = f"is still {now}" if was == now else f"goes from {was} to {now}"
        return f"the net present value {value}"
    if old.HasField("recovery") or new.HasField("recovery"):
        was, now = (cost_in_words(plan, cost_of(plan).total) for plan in (old, new))
        return f"still {now}" if was == now else f"from {was} to {now}"
    was, now = (phrases.in_objective_units(plan, plan.objective) for plan in (old, new))
    if phrases.in_objective_units(old, 1) != phrases.in_objective_units(new, 1):
        return f"from {was} to {now}"
    change = new.objective - old.objective
    if math.isclose(old.objective, new.objective, rel_tol=1e-7):
        return f"still {now}"
    by = phrases.in_objective_units(new, abs(change))
    return f"from {was} to {now}, {by} {'more' if change > 0 else 'less'}"


def _by_kind(plan: pb.Plan, is_folded: bool) -> dict[tuple[object, ...], list[pb.Flight]]:
    end_day = horizon_days(plan.scenario.calendar)
    grouped: dict[tuple[object, ...], list[pb.Flight]] = defaultdict(list)
    for flight in plan.flights if is_folded else unrolled(plan, plan.flights, end_day):
        grouped[flight.route, flight.launcher, *sorted(flight.vehicles.items())].append(flight)
    return grouped


def _of_one_kind(before: list[pb.Flight], after: list[pb.Flight], old: pb.Plan) -> Iterator[Change]:
    unmatched = []
    for flight in after:
        same_day = [other for other in before if other.day == flight.day]
        if not same_day:
            unmatched.append(flight)
            continue
        before.remove(was := min(same_day, key=lambda other: abs(other.mass_kg - flight.mass_kg)))
        if detail := _reloading(was, flight):
            yield Change(flight.day, "reloaded", flight, detail)
    for flight in unmatched:
        if before:
            before.remove(was := min(before, key=lambda other: abs(other.day - flight.day)))
            since = f"from {day_in_words(old.scenario.calendar, was.day)}"
            detail = "; ".join(filter(None, [since, _reloading(was, flight)]))
            yield Change(flight.day, "moved", flight, detail)
        else:
            yield Change(flight.day, "added", flight, f"{figure(flight.mass_kg)} kg")
    yield from (Change(was.day, "dropped", was, f"{figure(was.mass_kg)} kg") for was in before)


def _reloading(was: pb.Flight, now: pb.Flight) -> str:
    amounts = ((n, was.load.get(n, 0), now.load.get(n, 0)) for n in sorted({*was.load, *now.load}))
    return ", ".join(
        f"{name} {'+' if after > before else '-'}{figure(abs(after - before))}"
        for name, before, after in amounts
        if not math.isclose(before, after, rel_tol=1e-4)
    )


def flight_in_words(flight: pb.Flight) -> str:
    """Returns a flight's route, launcher and vehicles, such as `launch by heavy (1 tug)`."""
    aboard = [f"{count} {name}" for name, count in sorted(flight.vehicles.items())]
    by = f" by {flight.launcher}" if flight.launcher else ""
    return f"{flight.route}{by}" + (f" ({', '.join(aboard)})" if aboard else "")
