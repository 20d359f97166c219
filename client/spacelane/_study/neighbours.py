"""Finds the most similar finished case of a sweep, so that a new case can start from its plan."""

from collections import deque
from collections.abc import Iterable, Mapping

from spacelane._plan import Plan
from spacelane._study import rows
from spacelane._study.cases import MODEL, Case
from spacelane._study.folder import Folder

_MOST_REMEMBERED = 300


class Neighbours:
    """Remembers the latest finished cases of a sweep, to offer their plans as warm starts."""

    def __init__(self, folder: Folder, done: Iterable[Case]) -> None:
        self._folder, self._finished = folder, deque(done, maxlen=_MOST_REMEMBERED)

    def note(self, case: Case) -> None:
        """Remembers a case that has just ended, if the case has a plan."""
        if rows.has_plan(self._folder.row(case.id) or {}):
            self._finished.append(case)

    def plan_near(self, case: Case) -> Plan | None:
        """Returns the plan of the nearest finished case that has the same model, or None."""
        finished = self._finished.copy()  # Other threads add to it.
        alike = [c for c in finished if c.values.get(MODEL) == case.values.get(MODEL)]
        nearest = min(alike, key=lambda other: _distance(case.values, other.values), default=None)
        plan = nearest and self._folder.plan(nearest.id)
        return plan if plan and plan.objective is not None else None


def _distance(first: Mapping[str, object], second: Mapping[str, object]) -> float:
    total = 0.0
    for path in {*first, *second}:
        a, b = first.get(path), second.get(path)
        if isinstance(a, int | float) and isinstance(b, int | float) and a != b:
            total += abs(a - b) / (abs(a) + abs(b))
        else:
            total += a != b
    return total
