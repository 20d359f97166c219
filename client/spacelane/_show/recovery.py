"""Says in a designer's words what went wrong in a recovery, and what follows from it."""

from collections.abc import Iterator

from spacelane._common import measures
from spacelane._common.unrolling import horizon_days
from spacelane._common.words import figure, in_series, quantity
from spacelane._history.contents import contents
from spacelane._history.roles import counted_items
from spacelane._show import phrases
from spacelane._show.schedule import repeat_names, when
from spacelane._show.table import Table
from spacelane.v1 import plan_pb2 as pb

_MOST_SHORT = 12


def cargo_in_words(plan: pb.Plan, flight: pb.Flight) -> str:
    """Returns what a flight carries, such as `1 lander and 4,000 kg of methalox`."""
    counted = counted_items(plan.scenario)
    return in_series([quantity(x, name, name in counted) for name, x in contents(flight)])


def upset_in_brief(plan: pb.Plan, upset: pb.Upset) -> str:
    """Returns a short name for an upset, such as `heavy fails on 2030-05-01`."""
    if upset.HasField("flight"):
        return f"{upset.launcher or upset.route} fails on {when(plan, upset.day)}"
    return f"{upset.name or 'news'} on {when(plan, upset.day)}"


def harm_in_brief(plan: pb.Plan) -> str:
    """Returns a recovery's three harms and its cost as one line."""
    harm = plan.recovery
    figures = (
        f"overdue {figure(harm.overdue)}, lost {harm.lost:.4g}, overrun {figure(harm.overrun)}"
    )
    return f"{figures}, cost {cost_in_words(plan, plan.cost.total)}"


def cost_in_words(plan: pb.Plan, cost: float) -> str:
    """Returns a cost with its unit, which is kg in a scenario with no prices."""
    return phrases.money(plan, cost) if phrases.is_priced(plan) else f"{figure(cost)} kg"


def crew_killed(plan: pb.Plan) -> float:
    """Returns how many crew are aboard the lost flights of a plan."""
    crew = [each.name for each in plan.scenario.commodities if each.crew]
    lost = (each for each in plan.flights or plan.keep.flights if each.lost)
    return sum(flight.load.get(name, 0.0) for flight in lost for name in crew)


def story(plan: pb.Plan) -> Table:
    """Returns what went wrong, who and what it affects, and what it costs, with a line for each."""
    if not plan.HasField("recovery"):
        return Table((), [])
    lines = [*_upsets(plan), *_crew(plan), *_missions(plan), *_shortages(plan), _cost(plan)]
    if len(plan.recovery.upsets) > 1:
        lost, days = plan.recovery.total_lost, plan.recovery.total_overrun
        totals = f"With the earlier ones, {round(lost, 3):g} is lost, and the overrun is"
        lines.append(
            ("In all", f"These lines are of the last upset. {totals} {figure(days)} days.")
        )
    return Table((), [(topic, words) for topic, words in lines], "<<")


def _upsets(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    lost = [each for each in plan.flights if each.lost]
    for number, upset in enumerate(plan.recovery.upsets, 1):
        lead = "Upset" if number == len(plan.recovery.upsets) else "Earlier"
        if not upset.HasField("flight"):
            what = f"The risk {upset.name} comes true" if upset.name else "The scenario changes"
            yield lead, f"{what} on {when(plan, upset.day)}."
            continue
        key = upset.route, upset.launcher, upset.day
        flight = next((x for x in lost if (x.route, x.launcher, x.day) == key), pb.Flight())
        lost = [each for each in lost if each is not flight]
        by = f"The launch of {upset.launcher}" if upset.launcher else "The flight"
        text = f"{by} on {upset.route} is lost on {when(plan, upset.day)}"
        yield lead, f"{text}, with {cargo_in_words(plan, flight)}."
        if upset.stand_down_days:
            again = when(plan, upset.day + upset.stand_down_days + 1)
            yield "", f"{upset.launcher} cannot launch again before {again}."


def _crew(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    if killed := crew_killed(plan):
        yield "Crew", f"{killed:g} crew are lost in flight."
    for each in plan.recovery.overdue_crew:
        since = f"{each.count:g} of the {each.item} are overdue from {when(plan, each.day)}"
        if each.end_day >= horizon_days(plan.scenario.calendar):
            yield "Crew", f"{since}, and are still away when the campaign ends."
        else:
            yield "Crew", f"{since} until {when(plan, each.end_day)}."
    if any(each.crew for each in plan.scenario.commodities) and not plan.recovery.overdue:
        lead = "From then on, no one" if len(plan.recovery.upsets) > 1 else "No one"
        yield "Crew", f"{lead} {'else ' if killed else ''}is away for longer than planned."


def _missions(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    before = {(each.mission, each.repeat): each for each in plan.keep.missions}
    now, count = len(plan.recovery.upsets) - 1, 0
    for name, each in zip(repeat_names(list(plan.missions)), plan.missions, strict=True):
        old = before.get((each.mission, each.repeat), pb.MissionRepeat())
        way = next((x.way for x in each.setbacks if x.upset == now), pb.WAY_UNSPECIFIED)
        if words := _fate(plan, way, old, each):
            count += 1
            yield "Mission", f"{name} {words}."
    if plan.missions and not count:
        yield "Mission", "No mission changes its start."


def _fate(
    plan: pb.Plan, way: pb.Way.ValueType, old: pb.MissionRepeat, new: pb.MissionRepeat
) -> str:
    if not new.flown:
        words = {pb.WAY_GIVEN_UP: "is given up", pb.WAY_DROPPED: "is dropped"}
        return words.get(way, "is now skipped" if old.flown else "")
    day, days = when(plan, new.day), new.day - old.day
    if not old.flown:
        return f"is now flown, from {day}"
    later = f"{abs(days):,} days {'later' if days > 0 else 'earlier'}"
    if way == pb.WAY_STARTED_ANEW:
        return f"is broken off, and starts again on {day}, {later}"
    if way == pb.WAY_PUT_OFF:
        return f"has begun, and the rest of it is put off by {days:,} days"
    late = ", which is after its last usual start" if way else ""
    return f"starts on {day}, {later}{late}" if days else ""


def _shortages(plan: pb.Plan) -> Iterator[tuple[str, str]]:
    now, counted = len(plan.recovery.upsets) - 1, counted_items(plan.scenario)
    for topic, listed in (("Short", plan.shortfalls), ("Stay", plan.recovery.short_stays)):
        own = [each for each in listed if each.HasField("upset") and each.upset == now]
        for each in own[:_MOST_SHORT]:
            due = quantity(each.amount, each.item, each.item in counted)
            missing = figure(each.short_by) + ("" if each.item in counted else " kg")
            asked = "due at" if topic == "Short" else "that should stay at"
            day = f"{'on' if topic == 'Short' else 'from'} {when(plan, each.day)}"
            yield topic, f"Of the {due} {asked} {each.node} {day}, {missing} will be missing."
        if own[_MOST_SHORT:]:
            yield topic, f"There are {len(own) - _MOST_SHORT:,} more like these."
    for bought in (each for each in plan.purchases if each.cancelled):
        what = quantity(bought.amount, bought.item, bought.item in counted)
        yield "Order", f"The order of {what} on {when(plan, bought.order_day)} is paid for in vain."


def _cost(plan: pb.Plan) -> tuple[str, str]:
    name = "Cost" if phrases.is_priced(plan) else "Launch mass"
    more, total = plan.cost.total - plan.keep.earlier_cost, cost_in_words(plan, plan.cost.total)
    if abs(more) <= 1e-6 * plan.cost.total:
        return name, f"The whole campaign still comes to {total}."
    change = f"{cost_in_words(plan, abs(more))} {'more' if more > 0 else 'less'} than before"
    because = ", as less is flown" if more < 0 and plan.recovery.lost else ""
    return name, f"The whole campaign comes to {total}, which is {change}{because}."


def harm_figures(plan: pb.Plan) -> list[tuple[str, str]]:
    """Returns the name and value of each harm of a recovery, with "at most" where not proven."""
    proven = {each.measure for each in plan.stages if each.status == pb.STATUS_OPTIMAL}
    killed = crew_killed(plan)
    found = [("Crew lost", f"{killed:g}")] if killed else []
    for name in measures.HARMS:
        value, unit = getattr(plan.recovery, name), measures.unit_of(name, plan.scenario)
        lead = "" if name in proven or not value else "at most "
        found.append((name.capitalize(), f"{lead}{round(value, 3):,g} {unit}".rstrip()))
    return found
