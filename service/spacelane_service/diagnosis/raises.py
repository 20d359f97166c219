"""Finds cures that raise parameters, by a feasibility relaxation, and says where a plan breaks."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from spacelane._common.tours import Tour
from spacelane._common.words import figure, rounded_up
from spacelane._history.missions import end_of
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.diagnosis.changes import Change
from spacelane_service.diagnosis.trials import Trials
from spacelane_service.network.graph import Arc
from spacelane_service.program.parameters import Parameter
from spacelane_service.solving.relaxation import Break, place_in_words, relax, scale_of

_FIGURES = 4


class Raised(NamedTuple):
    """Holds the parameter increases that make a scenario feasible, and the plan they allow."""

    changes: list[Change]
    kinds: set[pb.CureKind.ValueType]
    where: str  # a sentence that says where the plan first breaks
    plan: pb.Plan  # the plan that the changes allow


class Raises:
    """Finds the least increases in capacities, budgets and the like that allow a plan."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._instance = trials, replace(trials.instance, relaxed=True)
        self._terms = [term for term in self._instance.program.terms() if term.parameter.cure]
        self.kinds = sorted({term.parameter.cure for term in self._terms})

    def least(self, kinds: Collection[pb.CureKind.ValueType], time_s: float) -> Raised | None:
        """Returns the least increases in parameters of some kinds that allow a plan, or None."""
        terms = [term for term in self._terms if term.parameter.cure in kinds]
        deadline = self._trials.deadline.within(time_s)
        if not (found := relax(self._instance, terms, deadline)):
            self._trials.was_cut_short |= deadline.has_passed
            return None
        changes = [self._change(*each) for each in found.fractions.items()]
        where = _in_words(found.breaks[0], found.plan) if found.breaks else ""
        return Raised(changes, {each.cure for each in found.fractions}, where, found.plan)

    def _change(self, parameter: Parameter, fraction: float) -> Change:
        unit, scale = (
            f" {parameter.unit}".rstrip(),
            scale_of(self._instance.campaign, parameter),
        )
        if parameter.kind == "budget":
            step = rounded_up(fraction * scale, _FIGURES)
            words = f"add {step:,.12g}{unit} to the {parameter.words}"
            return Change(words, *parameter.raised(step), size=fraction)
        value = parameter.value + fraction * scale
        value = math.ceil(value - 1e-6) if parameter.is_whole else rounded_up(value, _FIGURES)
        words = f"raise the {parameter.words} from {parameter.value:,.12g}{unit} to {value:,.12g}"
        if parameter.kind in ("tank", "payload"):
            words += ", at the same dry mass"
        return Change(words, parameter.field, value, size=(value - parameter.value) / scale)


def _in_words(broken: Break, plan: pb.Plan) -> str:
    (_, place, parameter, _, _), lacking = broken
    unit, now = f" {parameter.unit}".rstrip(), parameter.value
    if not isinstance(place, Arc):
        names = _under_way(plan, parameter.day) or ["the campaign"]
        who = f"{' and '.join(names)} {'need' if names[1:] else 'needs'}"
        return (
            f"The plan first breaks on the {parameter.words}: {who} {figure(lacking)}{unit} more."
        )
    own = (f for f in plan.flights if parameter.kind == "launcher" and f.launcher == parameter.name)
    heavy = (sorted({*f.vehicles, *f.load}) for f in own if f.mass_kg > now * max(f.launches, 1))
    aboard = next((f" to lift {', '.join(items)}" for items in heavy), "")
    return (
        f"The plan first breaks {place_in_words(plan, place, parameter)}: the {parameter.words} "
        f"is {figure(now)}{unit}, and {figure(now + lacking)} would be needed{aboard}."
    )


def _under_way(plan: pb.Plan, first_day: int) -> list[str]:
    """Returns the names of up to four missions under way in the budget period from first_day."""
    end_day = next((each.end_day for each in plan.budgets if each.day == first_day), 0) or math.inf
    lengths = {mission.name: end_of(mission, Tour(0)) for mission in plan.scenario.missions}
    flown = (each for each in plan.missions if each.flown and each.day < end_day)
    names = (each.mission for each in flown if each.day + lengths[each.mission] >= first_day)
    return list(dict.fromkeys(names))[:4]
