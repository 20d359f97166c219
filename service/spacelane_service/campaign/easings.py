"""Lists the ways to ease the rules that remove choices from a program, and so have no slack.

Examples are a launcher's turnaround and a vehicle's life in days. An explanation tries one step of
each, and a diagnosis looks for the first step that gives a plan.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from spacelane._common.entries import supplies_in
from spacelane._common.paths import entries
from spacelane.v1 import plan_pb2 as pb
from spacelane.v1.scenario_pb2 import Launcher, Scenario
from spacelane_service.campaign.convert import to_calendar

_MOST_STEPS = 200


class Step(NamedTuple):
    """One new value for a field, with words for the change and its size as a fraction."""

    value: object
    words: str
    size: float


class Easing(NamedTuple):
    """The steps by which one field can ease its rule, the mildest first."""

    kind: str  # as explanations report it
    name: str  # of the launcher, vehicle, node or item that it is about
    field: str
    cure: pb.CureKind.ValueType
    cause: str  # what is wrong, if easing it gives a scenario a plan
    steps: Sequence[Step]


def easings(scenario: Scenario, is_periodic: bool) -> list[Easing]:
    """Returns the ways to ease a scenario's launch rules, lives in days, rendezvous and prices."""
    found = [*_of_lives(scenario), *_of_rendezvous(scenario), *_of_prices(scenario)]
    for path, launcher in entries("launchers", scenario.launchers):
        found += _of_launcher(path, launcher, scenario, is_periodic)
    return [each for each in found if each.steps]


def _steps(now: int, values: Iterable[int], action: str, scale: int = 0) -> list[Step]:
    return [
        Step(value, f"{action} from {now:,} to {value:,}", abs(value - now) / (scale or now or 1))
        for value in values
    ]


def _spread(first: int, last: int, direction: int) -> list[int]:
    """Returns whole numbers from `first` to `last`, thinned out if there are very many."""
    values = range(first, last + direction, direction)
    return list(dict.fromkeys([*values[:: 1 + len(values) // _MOST_STEPS], *values[-1:]]))


def _of_launcher(
    path: str, launcher: Launcher, scenario: Scenario, is_periodic: bool
) -> Iterator[Easing]:
    name, calendar, cure = launcher.name, to_calendar(scenario.calendar), pb.CURE_KIND_LAUNCHER
    if now := launcher.turnaround_days:
        # A far shorter turnaround would add too many event days to solve quickly.
        values: Iterable[int] = _spread(now - 1, max(now // 4, 1), -1)
        if is_periodic:
            values = (n for n in range(now - 1, now // 4, -1) if not calendar.period_days % n)
        steps = _steps(now, values, f"shorten the turnaround of {name}, in days,")
        steps.append(Step(None, f"let {name} launch with no turnaround", 1.0))
        cause = f"{name} takes too long between launches"
        yield Easing("turnaround", name, f"{path}.turnaround_days", cure, cause, steps)
    for at, outage in entries(f"{path}.outages", launcher.outages):
        action = f"shorten the outage of {name} that begins on day {outage.day:,}, in days,"
        steps = _steps(outage.days, _spread(outage.days - 1, 1, -1), action)
        yield Easing("outage", name, f"{at}.days", cure, f"{name} is grounded too long", steps)
    if launcher.HasField("last_day"):
        later, end_day = launcher.last_day + 1, calendar.horizon_days
        action = f"move the last day of {name}"
        steps = _steps(launcher.last_day, _spread(later, end_day - 1, 1), action, end_day)
        yield Easing(
            "retirement", name, f"{path}.last_day", cure, f"{name} retires too soon", steps
        )


def _of_lives(scenario: Scenario) -> Iterator[Easing]:
    end_day = to_calendar(scenario.calendar).horizon_days
    for path, vehicle in entries("vehicles", scenario.vehicles):
        if now := vehicle.life.days:
            name, values = vehicle.name, _spread(now + 1, min(10 * now, end_day), 1)
            steps = _steps(now, values, f"lengthen the life of {name}, in days,")
            cause = f"{name} does not last long enough"
            yield Easing("life", name, f"{path}.life.days", pb.CURE_KIND_LIFE, cause, steps)


def _of_rendezvous(scenario: Scenario) -> Iterator[Easing]:
    for path, node in entries("nodes", scenario.nodes):
        if node.HasField("rendezvous") and not node.rendezvous:
            name, cure = node.name, pb.CURE_KIND_RENDEZVOUS
            steps = [Step(True, f"allow rendezvous at {name}", 1)]
            cause = f"nothing can meet at {name}"
            yield Easing("rendezvous", name, f"{path}.rendezvous", cure, cause, steps)


def _of_prices(scenario: Scenario) -> Iterator[Easing]:
    cure = pb.CURE_KIND_PRICES
    for path, supply in supplies_in(scenario):
        if now := supply.lead_days:
            action = f"shorten the lead time of {supply.item}, in days,"
            steps = _steps(now, _spread(now - 1, 0, -1), action)
            cause = f"{supply.item} must be paid for too early"
            yield Easing("lead-time", supply.item, f"{path}.lead_days", cure, cause, steps)
    if rate := scenario.economics.inflation_rate:
        lower = [(float(f"{rate * (10 - n) / 10:.6g}"), n / 10) for n in range(1, 11)]
        steps = [
            Step(value, f"lower inflation from {100 * rate:g}% to {100 * value:g}%", size)
            for value, size in lower
        ]
        cause = "prices rise too fast for the budget"
        yield Easing("inflation", "", "economics.inflation_rate", cure, cause, steps)
