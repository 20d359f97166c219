"""Sets two plans side by side as tables: their inputs, figures, spending, schedules and flights."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from datetime import date

from spacelane._common.budgets import SPENDING_KINDS
from spacelane._common.dates import date_of
from spacelane._common.unrolling import horizon_days, unrolled_missions
from spacelane._history.contents import shortfall_kg
from spacelane._history.money import charges_of, cost_of, has_income
from spacelane._history.returns import returns_of
from spacelane._show import phrases
from spacelane._show.changes import changes, flight_in_words, have_same_cycles
from spacelane._show.input_changes import input_changes
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

_Amounts = dict[str, tuple[float, str]]
"""Some figures of a plan by name, each with its unit."""


def inputs(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table of the scenario's fields and the solve's options that differ in two plans."""
    options = [copy(plan.options) for plan in (old, new)]
    for each in options:
        each.ClearField("threads")  # It depends on the machine, and changes no answer.
    rows: list[tuple[str | None, ...]] = [*input_changes(old.scenario, new.scenario)]
    rows += input_changes(options[0], options[1], "options")
    if (kept := [_kept(plan) for plan in (old, new)])[0] != kept[1]:
        rows.append(("kept of an earlier plan", *kept))
    return Table(("input", "old", "new"), rows)


def _kept(plan: pb.Plan) -> str | None:
    if plan.keep.HasField("until_day"):
        return f"all before day {plan.keep.until_day}"
    return "the designs" if plan.keep.designs else None


def figures(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table of two plans' headline figures, with the change in each."""
    return _beside("figure", dict(_figures(old)), dict(_figures(new)))


def _figures(plan: pb.Plan) -> Iterator[tuple[str, tuple[float, str]]]:
    currency = plan.scenario.economics.currency
    if not plan.HasField("objective"):
        return
    if has_income(plan):
        yield "Net present value", (plan.net_present_value, currency)
    if returns := returns_of(plan):
        if len(returns.rates) == 1:
            yield "Internal rate of return", (100 * returns.rates[0], "%")
        if returns.payback_day is not None:
            yield "Payback", (returns.payback_day, "days")
        yield "Peak cash needed", (returns.peak_cash, currency)
    if phrases.is_priced(plan):
        yield "Cost", (cost_of(plan).total, currency)
    yield "Launch mass", (plan.imleo_kg, "kg")
    if plan.HasField("launch_count"):
        yield "Launches", (plan.launch_count, "")
    if plan.missions:
        yield "Missions flown", (sum(each.repeats for each in plan.missions if each.flown), "")
    if any(each.HasField("shortfall_cost") for each in plan.scenario.demands):
        yield "Not delivered", (shortfall_kg(plan), "kg")
    sized = {each.name for each in plan.scenario.vehicles if not each.HasField("fixed")}
    for design in (each for each in plan.designs if each.vehicle in sized):
        yield f"Dry mass of {design.vehicle}", (design.dry_mass_kg, "kg")
        yield f"Propellant capacity of {design.vehicle}", (design.propellant_kg, "kg")


def spending(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table of what two plans spend on each kind of thing, with no discount."""
    sums: list[dict[str, float]] = [defaultdict(float), defaultdict(float)]
    for plan, own in zip((old, new), sums, strict=True):
        for charge in charges_of(plan) if phrases.is_priced(plan) else ():
            if charge.kind in SPENDING_KINDS:
                own[charge.kind] += charge.amount * charge.repeats
    kinds = [kind for kind in SPENDING_KINDS if any(own[kind] for own in sums)]
    was, now = (
        {kind: (own[kind], unit) for kind in kinds} | {"all": (sum(own.values()), unit)}
        for own, unit in zip(sums, (p.scenario.economics.currency for p in (old, new)), strict=True)
    )
    return _beside("kind", was, now) if kinds else _beside("kind", {}, {})


def _beside(heading: str, old: _Amounts, new: _Amounts) -> Table:
    """Returns two sets of figures in columns, with their change wherever their units agree."""
    rows = []
    for name in {**new, **old}:
        (was, old_unit), (now, unit) = (each.get(name, (None, "")) for each in (old, new))
        change = now - was if was is not None and now is not None and old_unit == unit else None
        rows.append((name, was, old_unit, now, unit, change))
    return Table((heading, "old", "old_unit", "new", "new_unit", "change"), rows)


def schedule(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table of when each repeat of each mission starts in two plans."""
    is_folded = have_same_cycles(old, new)
    was, now = (
        {
            (each.mission, each.repeat): each
            for each in (
                plan.missions
                if is_folded
                else unrolled_missions(plan, horizon_days(plan.scenario.calendar))
            )
        }
        for plan in (old, new)
    )
    repeating = {mission for mission, repeat in {**was, **now} if repeat}
    rows = []
    for key in {**now, **was}:
        before, after = was.get(key), now.get(key)
        later = None
        if before and after and before.flown and after.flown:
            later = after.day - before.day + start_shift_days(old, new)
        name = f"{key[0]} {key[1] + 1}" if key[0] in repeating else key[0]
        rows.append((name, _start(old, before), _start(new, after), later))
    return Table(("mission", "old", "new", "days_later"), rows)


def start_shift_days(old: pb.Plan, new: pb.Plan) -> int:
    """Returns how many days later day 0 is in the new plan, or 0 unless both plans have dates."""
    starts = [plan.scenario.calendar.start for plan in (old, new)]
    return (
        (date.fromisoformat(starts[1]) - date.fromisoformat(starts[0])).days if all(starts) else 0
    )


def _start(plan: pb.Plan, repeat: pb.MissionRepeat | None) -> str:
    if not (repeat and repeat.flown):
        return "skipped" if repeat else "not in the scenario"
    return date_of(plan.scenario.calendar, repeat.day) or f"day {repeat.day:,}"


def flights(old: pb.Plan, new: pb.Plan) -> Table:
    """Returns a table of every flight that the new plan adds, drops, moves or loads differently."""
    rows = [
        (day, flight.date, what, flight_in_words(flight), detail)
        for day, what, flight, detail in changes(old, new)
    ]
    return Table(("day", "date", "change", "flight", "detail"), rows)
