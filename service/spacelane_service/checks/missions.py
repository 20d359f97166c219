"""Checks the fields of a scenario's missions, and the `after` links between missions."""

from collections.abc import Iterator, Mapping

from spacelane._common.paths import entries, quoted
from spacelane.v1 import scenario_pb2 as pb
from spacelane_service.checks import limits, ranges
from spacelane_service.checks.faults import Faults


def check_missions(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds the faults in the start days, supplies, demands and links of a scenario's missions."""
    missions = {mission.name: mission for mission in scenario.missions}
    if sum(len(mission.after) for mission in scenario.missions) > limits.MAX_LINKS:
        faults.add("missions", f"They have over {limits.MAX_LINKS:,} links in all. Give fewer.")
        return
    for path, mission in entries("missions", scenario.missions):
        _span(path, mission, scenario.calendar, faults)
        for at, supply in entries(f"{path}.supplies", mission.supplies):
            if supply.unlimited:
                remedy = "Give an amount, or move it to the scenario's supplies."
                faults.add(f"{at}.unlimited", f"A mission's supply cannot be unlimited. {remedy}")
        for at, demand in entries(f"{path}.demands", mission.demands):
            if demand.HasField("shortfall_cost"):
                remedy = "Remove this, and give the mission a skip_cost."
                faults.add(
                    f"{at}.shortfall_cost", f"A mission is flown whole or not at all. {remedy}"
                )
        for at, link in entries(f"{path}.after", mission.after):
            _link(at, mission, link, missions, faults)
    if not faults.under("missions"):
        _loops(scenario, faults)


def _span(path: str, mission: pb.Mission, calendar: pb.Calendar, faults: Faults) -> None:
    for name in ("day", "by_day"):
        faults.number(path, mission, name, ranges.DAY)
    for name in ("step_days", "every_days"):
        faults.number(path, mission, name, ranges.INTERVAL)
    faults.number(path, mission, "times", ranges.TIMES)
    for index, day in enumerate(mission.on_days):
        faults.in_range(f"{path}.on_days.{index}", day, ranges.DAY)
    spanning = [name for name in ("day", "by_day", "step_days") if mission.HasField(name)]
    if mission.on_days and spanning:
        faults.add(
            f"{path}.{spanning[0]}", "on_days lists the starts already. Keep one of the two."
        )
    elif mission.HasField("by_day") and mission.by_day < mission.day:
        text = f"It is day {mission.by_day}, before the mission's first, day {mission.day}."
        faults.add(f"{path}.by_day", f"{text} Move one of the two.")
    elif mission.by_day > mission.day and not (mission.step_days or calendar.step_days):
        text = "A span of days needs a step between its starts."
        faults.add(f"{path}.step_days", f"{text} Give this or calendar.step_days, or list on_days.")


def _link(
    path: str,
    mission: pb.Mission,
    link: pb.Link,
    missions: Mapping[str, pb.Mission],
    faults: Faults,
) -> None:
    faults.number(path, link, "min_days", ranges.DAY)
    faults.number(path, link, "max_days", ranges.DAY)
    if link.HasField("max_days") and link.max_days < link.min_days:
        faults.add(f"{path}.max_days", f"It is less than min_days, {link.min_days}. Raise it.")
    if not faults.reference(f"{path}.mission", link.mission, missions, "mission"):
        return
    other, name = missions[link.mission], quoted(link.mission)
    if other.every_days and other.every_days != mission.every_days:
        own = f"every {mission.every_days} days" if mission.every_days else "not at all"
        faults.add(
            f"{path}.mission",
            f"{name} repeats every {other.every_days} days, and this mission {own}. Give both "
            "the same every_days, or make the repeat that is meant a mission of its own.",
        )
    elif mission.every_days and not other.every_days and link.HasField("max_days"):
        text = f"{name} happens only once, so each repeat starts longer after it than the last."
        faults.add(f"{path}.max_days", f"{text} Remove this.")


def _loops(scenario: pb.Scenario, faults: Faults) -> None:
    """Adds a fault if the links between missions would make a mission start after itself.

    It finds such a loop by the Bellman-Ford algorithm.
    """
    bounds = list(_least_days(scenario))
    days, causes, moved = dict[str, int](), dict[str, tuple[str, str]](), None
    for _ in range(len(scenario.missions) + 1):
        moved = None
        for earlier, later, least_days, path in bounds:
            if (day := days.get(earlier, 0) + least_days) > days.get(later, 0):
                days[later], causes[later], moved = day, (earlier, path), later
        if moved is None:
            return
    walk: list[str] = []
    while moved and moved not in walk:
        walk.append(moved)
        moved = causes[moved][0]
    loop = walk[walk.index(moved or "") :]
    faults.add(
        causes[loop[0]][1],
        f"These links form a loop that cannot close, through {', '.join(map(quoted, loop[:10]))}: "
        "a mission would have to start after itself. Remove one, or ease its min_days or max_days.",
    )


def _least_days(scenario: pb.Scenario) -> Iterator[tuple[str, str, int, str]]:
    for path, mission in entries("missions", scenario.missions):
        for at, link in entries(f"{path}.after", mission.after):
            yield link.mission, mission.name, link.min_days, at
            if link.HasField("max_days"):
                yield mission.name, link.mission, -link.max_days, at
