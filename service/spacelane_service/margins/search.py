"""Finds each parameter's margin by the secant method, with bisection to fall back on."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, pairwise, takewhile

from spacelane._common.dates import day_in_words
from spacelane._common.paths import entries
from spacelane._common.unrolling import is_periodic, unrolled
from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Explanation, Margin
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.margins.parameters import as_flown, parameters_of
from spacelane_service.margins.reflight import Trial, fly, predict, what_breaks
from spacelane_service.plan.performance import is_as_given
from spacelane_service.program.parameters import Parameter
from spacelane_service.solving.instance import Instance
from spacelane_service.solving.solve import Verdict

_EXACT = 1e-6  # of the parameter. A margin that is less is rounding.
_PAST, _SHOWN = 2e-3, 1e-4  # An inexact margin below _SHOWN of its parameter is not reported.
_MOST_SECANTS, _REACH = 12, 4


@dataclass
class _Bracket:
    """Brackets how far one parameter can worsen before a plan's schedule can no longer fly.

    `flown` is the largest change known to be feasible, and `broken` the smallest known to fail.
    """

    parameter: Parameter
    far: float  # the furthest value that is tried
    flown: float = 0.0
    broken: float = math.inf
    breaks: str = ""

    @property
    def span(self) -> float:
        return abs(self.far - self.parameter.value)

    @property
    def least_step(self) -> float:
        value = max(self.at(self.flown), _PAST * self.parameter.value)
        return 1 if self.parameter.is_whole else _EXACT * value

    @property
    def is_exact(self) -> bool:
        return self.has_no_limit or self.broken - self.flown <= 1.01 * self.least_step

    @property
    def has_no_limit(self) -> bool:
        return self.flown >= self.span - _EXACT * self.least_step

    @property
    def is_known(self) -> bool:
        return self.is_exact or self.flown > _SHOWN * self.parameter.value

    def at(self, moved: float) -> float:
        return self.parameter.value + math.copysign(moved, self.far - self.parameter.value)

    def inside(self, moved: float) -> float:
        """Returns the next change in the parameter to test, given an estimate of its margin.

        The result is just short of the estimate `moved`, and within the bracket. Falling just short
        lets the next test fall just past the limit.
        """
        step = self.least_step
        moved = math.floor(moved + 1e-6) if self.parameter.is_whole else moved - step / 2
        return min(max(min(moved, self.broken - step), self.flown + step), self.span)


def margins(plan: plan_pb2.Plan, deadline: Deadline) -> Iterator[Explanation]:
    """Yields ever fuller explanations of how far each of a plan's parameters can worsen.

    Every limit that is reported has been confirmed by flying the schedule at that value.
    """
    instance, base = as_flown(plan), None
    found = parameters_of(plan, instance.scenario)
    brackets = [_Bracket(each, each.value * times) for each, times in found if each.value]
    searched, brackets = brackets, [*brackets, *_turnarounds(plan)]
    for each in takewhile(lambda _: not deadline.has_passed, searched):
        yield _written(plan, brackets)
        field, value = each.parameter.field, each.parameter.value
        base = base or fly(instance, field, value, deadline)
        _narrow(each, instance, base._replace(value=value), deadline)
        past = each.broken + (0 if each.parameter.is_whole else _PAST * each.at(each.broken))
        if each.parameter.kind == "life" and field.endswith(".days"):
            each.breaks = f"a {each.parameter.name} wears out while it is still needed"
        elif math.isfinite(each.broken) and not deadline.has_passed:
            with suppress(InvalidRequestError):
                broken = instance.changed([(field, each.at(min(past, each.span)))])
                each.breaks = what_breaks(broken, field, deadline)
    whole = _written(plan, brackets)
    is_whole = all(each.exact for each in whole.margins)
    whole.termination = plan_pb2.TERMINATION_PROVEN if is_whole else plan_pb2.TERMINATION_TIME_LIMIT
    yield whole


def _turnarounds(plan: plan_pb2.Plan) -> Iterator[_Bracket]:
    """Yields how far each launcher's turnaround can grow, which its closest two launches decide."""
    calendar = plan.scenario.calendar
    flights = list(unrolled(plan, plan.flights, calendar.setup_days + 2 * calendar.period_days))
    if not is_periodic(plan):
        flights = list(plan.flights)
    for path, launcher in entries("launchers", plan.scenario.launchers):
        days = sorted(each.day for each in flights if each.launcher == launcher.name)
        if (now := launcher.turnaround_days) and days[1:]:
            least, day = min((later - earlier, later) for earlier, later in pairwise(days))
            field, when = f"{path}.turnaround_days", day_in_words(calendar, day)
            parameter = Parameter("turnaround", launcher.name, field, now, "days", is_whole=True)
            breaks = f"{launcher.name} is not ready for its launch on {when}"
            yield _Bracket(parameter, least + 1, least - now, least - now + 1, breaks)


def _narrow(bracket: _Bracket, instance: Instance, other: Trial, deadline: Deadline) -> None:
    parameter, loads, moved = bracket.parameter, other.loads, bracket.least_step
    for step in takewhile(lambda _: not bracket.is_exact and not deadline.has_passed, count()):
        try:
            last = fly(instance, parameter.field, bracket.at(moved), deadline)
        except InvalidRequestError:  # No scenario may go so far, so the search goes half as far.
            halfway = (moved - bracket.flown) / 2 // bracket.least_step * bracket.least_step
            bracket.far = bracket.at(bracket.flown + halfway)
            moved = bracket.span
            continue
        if last.verdict is Verdict.UNKNOWN:
            return
        if last.verdict is Verdict.FEASIBLE:
            bracket.flown = moved
        else:
            bracket.broken = moved
        if bracket.is_exact:
            return
        near, reach = bracket.flown, _REACH * (parameter.value + bracket.flown)
        far, guess = min(bracket.broken, bracket.span, reach), None
        if step < _MOST_SECANTS and (loads := last.loads if loads is None else loads) is not None:
            guess = predict(last, other, loads, (bracket.at(near), bracket.at(far)), deadline)
        if guess:
            moved, loads = abs(guess[0] - parameter.value), guess[1]
        is_at_far = moved >= far * (1 - 1e-9)
        if math.isinf(bracket.broken) and (is_at_far or not guess):
            moved = bracket.span
        else:
            is_useful = guess and not (is_at_far and far - near > 1e-3 * far)
            moved = bracket.inside(moved if is_useful else (near + far) / 2)
        other = last


def _written(plan: plan_pb2.Plan, brackets: list[_Bracket]) -> Explanation:
    """Returns an Explanation message that lists the margins found so far, the tightest first.

    A margin that is not yet exact is ranked by its upper bound, and those not computed come last.
    """

    def rank(each: _Bracket) -> tuple[bool, bool, float, float]:
        most, least = (moved / each.parameter.value for moved in (each.broken, each.flown))
        return not each.is_known, each.has_no_limit, least if each.is_exact else most, least

    found = [_margin(plan, each) for each in sorted(brackets, key=rank)]
    return Explanation(objective=plan.objective, margins=found)


def _margin(plan: plan_pb2.Plan, bracket: _Bracket) -> Margin:
    kind, name, field, value, unit, *_ = bracket.parameter
    if field.startswith("vehicles.") and not is_as_given(plan, name):
        field = ""
    margin = Margin(
        kind=kind, name=name, field=field, value=value, unit=unit, exact=bracket.is_exact
    )
    what, unit = f"The {kind.replace('-m', ' m')} figure of {name}", f" {unit}".rstrip()
    if not bracket.is_known:
        margin.description = f"{what} was not computed."
    elif bracket.has_no_limit:
        margin.breaks = f"it still flies at {bracket.far:,.6g}{unit}"
        margin.description = f"{what} has no limit that was found: {margin.breaks}."
    else:
        margin.limit, margin.fraction = bracket.at(bracket.flown), bracket.flown / value
        reach = f"can reach {margin.limit:,.6g}{unit}, from {value:,.6g}"
        margin.breaks, further = bracket.breaks, bracket.breaks and f"; past that, {bracket.breaks}"
        doubt = "" if margin.exact else " It may go further."
        margin.description = (
            f"{what} {reach if bracket.flown else 'has no margin'}{further}.{doubt}"
        )
    return margin
