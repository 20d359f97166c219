"""Finds each figure's limit by the secant method, with bisection to fall back on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from spacelane.v1 import plan_pb2
from spacelane.v1.explanation_pb2 import Explanation, Margin
from spacelane_service.deadline import Deadline
from spacelane_service.margins.figures import Figure, figures_of
from spacelane_service.margins.reflight import Reflight, Trial

_EXACT = 1e-6  # of the figure. A margin that is less is rounding.
_PAST = 2e-3
_MOST_SECANTS, _REACH = 12, 4


@dataclass
class _Bracket:
    """How far a figure has been moved, in its own unit: and flown, and not."""

    figure: Figure
    flown: float = 0.0
    broken: float = math.inf
    breaks: str = ""

    @property
    def span(self) -> float:
        return abs(self.figure.far - self.figure.value)

    @property
    def least_step(self) -> float:
        value = max(self.at(self.flown), _PAST * self.figure.value)
        return 1 if self.figure.is_whole else _EXACT * value

    @property
    def is_exact(self) -> bool:
        return self.flown == self.span or self.broken - self.flown <= 1.01 * self.least_step

    def at(self, moved: float) -> float:
        return self.figure.value + math.copysign(moved, self.figure.far - self.figure.value)

    def inside(self, moved: float) -> float:
        """A trial that falls a hair short of a guess, so that the next can fall just past it."""
        step = self.least_step
        moved = math.floor(moved + 1e-6) if self.figure.is_whole else moved - step / 2
        return min(max(min(moved, self.broken - step), self.flown + step), self.span)


def margins(plan: plan_pb2.Plan, deadline: Deadline) -> Iterator[Explanation]:
    """Each says more than the last. Every limit in one has been flown."""
    reflight = Reflight(plan, deadline)
    brackets = [_Bracket(figure) for figure in figures_of(plan, reflight.scenario)]
    base = None
    for each in brackets:
        yield _written(plan, brackets)
        if deadline.has_passed:
            break
        base = base or reflight.fly(each.figure.path, each.figure.value)
        _narrow(each, reflight, base._replace(value=each.figure.value), deadline)
        if math.isfinite(each.broken) and not deadline.has_passed:
            past = each.broken + _PAST * each.at(each.broken) * (not each.figure.is_whole)
            each.breaks = reflight.what_breaks(each.figure.path, each.at(min(past, each.span)))
    whole = _written(plan, brackets)
    is_whole = all(each.exact for each in whole.margins)
    whole.termination = plan_pb2.TERMINATION_PROVEN if is_whole else plan_pb2.TERMINATION_TIME_LIMIT
    yield whole


def _narrow(bracket: _Bracket, reflight: Reflight, other: Trial, deadline: Deadline) -> None:
    figure, loads, moved = bracket.figure, other.loads, bracket.least_step
    for step in count():
        last = reflight.fly(figure.path, bracket.at(moved))
        if last.flies:
            bracket.flown = moved
        elif last.flies is not None:
            bracket.broken = moved
        if bracket.is_exact or last.flies is None or deadline.has_passed:
            return
        near, reach = bracket.flown, _REACH * (figure.value + bracket.flown)
        far, guess = min(bracket.broken, bracket.span, reach), None
        if step < _MOST_SECANTS and (loads := last.loads if loads is None else loads) is not None:
            guess = reflight.predict(last, other, loads, bracket.at(near), bracket.at(far))
        if guess:
            moved, loads = abs(guess[0] - figure.value), guess[1]
        is_at_far = moved >= far * (1 - 1e-9)
        if math.isinf(bracket.broken) and (is_at_far or not guess):
            moved = bracket.span
        else:
            moved = bracket.inside(
                moved if guess and not (is_at_far and far - near > 1e-3 * far) else (near + far) / 2
            )
        other = last


def _written(plan: plan_pb2.Plan, brackets: list[_Bracket]) -> Explanation:
    found = [_margin(each) for each in brackets]
    found.sort(key=lambda m: (not m.HasField("limit"), not (m.exact or m.fraction), m.fraction))
    return Explanation(objective=plan.objective, margins=found)


def _margin(bracket: _Bracket) -> Margin:
    figure, unit = bracket.figure, f" {bracket.figure.unit}".rstrip()
    margin = Margin(
        kind=figure.kind,
        name=figure.name,
        field=figure.path if figure.is_given else "",
        value=figure.value,
        unit=figure.unit,
        exact=bracket.is_exact,
        breaks=bracket.breaks,
    )
    what = f"The {figure.kind.replace('-m', ' m')} figure of {figure.name}"
    if bracket.flown == bracket.span:
        margin.breaks = f"it still flies at {figure.far:,.6g}{unit}"
        margin.description = f"{what} has no limit that was found: {margin.breaks}."
        return margin
    margin.limit, margin.fraction = bracket.at(bracket.flown), bracket.flown / figure.value
    reach = f"can reach {margin.limit:,.6g}{unit}, from {figure.value:,.6g}"
    reach = reach if bracket.flown or not margin.exact else "has no margin"
    further = f"; past that, {bracket.breaks}" * bool(bracket.breaks)
    margin.description = f"{what} {reach}{further}." + " It may go further." * (not margin.exact)
    return margin
