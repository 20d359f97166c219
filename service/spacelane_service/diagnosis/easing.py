"""The least raising of limits that gives a scenario a plan, found by minimising it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacelane._common.claims import blank_plan
from spacelane._common.words import figure, rounded_up
from spacelane._history.missions import length_days
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.diagnosis.changes import Change
from spacelane_service.diagnosis.feasibility import Trials
from spacelane_service.network.graph import Arc
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Builder, Entries, Kind
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats
from spacelane_service.search.polish import Solution, polish
from spacelane_service.solving.limits import ALWAYS, Limit, Term, limit_terms, place_in_words

KINDS = {
    "launcher": pb.CURE_KIND_LAUNCHER,
    "tank": pb.CURE_KIND_TANK,
    "payload": pb.CURE_KIND_PAYLOAD,
    "capacity": pb.CURE_KIND_CAPACITY,
    "thrust": pb.CURE_KIND_THRUST,
    "route-limit": pb.CURE_KIND_ROUTE_LIMIT,
    "budget": pb.CURE_KIND_BUDGET,
}
_GAP = 0.01
_MOST_TIMES = 30  # that a limit is raised by, unless the largest load is more than that
_TRACE = 1e-7
_FIGURES = 4


class Eased(NamedTuple):
    changes: list[Change]
    kinds: set[str]
    where: str  # the plan first breaks
    plan: pb.Plan  # that the changes allow


class Easing:
    def __init__(self, trials: Trials) -> None:
        self._trials, scenario = trials, trials.scenario
        self._program = trials.program(scenario, trials.options, eased=True)
        kept, sized = [design.vehicle for design in trials.keep.designs], self._program.sized
        terms = limit_terms(scenario, self._program, [*kept, *sized])
        self._terms = [term for term in terms if term.limit.kind in KINDS]
        self.kinds = [kind for kind in KINDS if any(t.limit.kind == kind for t in self._terms)]

    def least(self, kinds: Collection[str], time_s: float) -> Eased | None:
        """Of the sum of the fractions by which limits of some kinds are raised."""
        terms = [term for term in self._terms if term.limit.kind in kinds]
        if not terms or not (found := self._trials.search(self._eased(terms), _GAP, time_s).best):
            return None
        # With its counts known, a raise of each of several vehicles is linear too.
        program = self._eased(terms, found.values)
        values = np.zeros(program.milp.width)
        values[: self._program.milp.width] = found.values[: self._program.milp.width]
        if not (exact := polish(program, found.designs, values)):
            return None
        limits, shares = _limits(terms), exact.values[self._program.milp.width :]
        raised = {
            x: s * self._unit(x) for x, s in zip(limits, shares.tolist(), strict=True) if s > _TRACE
        }
        blank = blank_plan(self._trials.scenario, self._trials.options)
        plan = write_plan(blank, program.parts[0], exact.designs, exact.values)
        changes = [self._change(limit, step) for limit, step in raised.items()]
        where = self._first_break([term for term in terms if term.limit in raised], exact, plan)
        return Eased(changes, {limit.kind for limit in raised}, where, plan) if raised else None

    def _eased(self, terms: Sequence[Term], counts: Floats | None = None) -> Program:
        """Without the counts, a row gains the raise once if it has any of what is raised."""
        milp, limits = self._program.milp, _limits(terms)
        builder, gains = Builder(milp.mass_unit_kg, milp), Entries()
        columns = builder.columns(Kind.SHARE, Label("raised"), [limit.field for limit in limits])
        shares = dict(zip(limits, columns.tolist(), strict=True))
        for term in terms:
            gain, column = shares[term.limit], term.column
            factor = term.factor * self._unit(term.limit)
            if column != ALWAYS and counts is not None:
                count = counts[column]
                factor *= math.ceil(count - _TRACE) if not milp.is_mass[column] else count
            elif column != ALWAYS:
                (gain,) = builder.columns(Kind.SHARE, Label("gain"), ONCE)
                builder.rows(Label("gain"), ONCE, [(gain, 1), (shares[term.limit], -1)])
                builder.rows(Label("gain"), ONCE, [(gain, 1), (column, -self._most(term.limit))])
            gains.put(term.row, gain, -factor)
        objective = np.zeros(builder.width)
        objective[columns] = 1
        whole = builder.finish(objective)
        whole.integer[self._program.vehicle_counts] = True  # A sliver of one would gain too much.
        eased = replace(whole, matrix=whole.matrix + gains.matrix(*whole.matrix.shape))
        return replace(self._program, milp=eased)

    def _unit(self, limit: Limit) -> float:
        """What its raise is a fraction of."""
        campaign = self._program.problem.campaign
        if limit.kind == "budget":
            return max(campaign.budgets.values()) or 1.0
        return (
            limit.value or (0.01 * campaign.largest_load_kg if limit.unit == "kg" else 0.1) or 1.0
        )

    def _most(self, limit: Limit) -> float:
        """Tonnes that were typed as kg fall a thousand times short."""
        if limit.is_whole:
            return _MOST_TIMES * max(1 / self._unit(limit), 1)
        return max(
            _MOST_TIMES,
            3
            * self._program.problem.campaign.largest_load_kg
            / self._unit(limit)
            * (limit.unit != "N"),
        )

    def _change(self, limit: Limit, step: float) -> Change:
        unit, is_budget = f" {limit.unit}".rstrip(), limit.kind == "budget"
        value = step if is_budget else limit.value + step
        value = math.ceil(value - 1e-6) if limit.is_whole else rounded_up(value, _FIGURES)
        if is_budget:
            return Change(
                f"add {value:,.12g}{unit} to the {limit.words}",
                *limit.raised(value),
                size=step / self._unit(limit),
            )
        words = f"raise the {limit.words} from {limit.value:,.12g}{unit} to {value:,.12g}"
        words += ", at the same dry mass" * (limit.kind in ("tank", "payload"))
        return Change(words, limit.field, value, size=(value - limit.value) / self._unit(limit))

    def _first_break(self, terms: Sequence[Term], solution: Solution, plan: pb.Plan) -> str:
        milp = self._program.milp
        values = solution.values[: milp.width]
        over = milp.matrix @ values - milp.rhs
        is_broken = over > _TRACE * (abs(milp.matrix) @ values)
        broken = [
            t
            for t in terms
            if is_broken[t.row] and (t.column == ALWAYS or values[t.column] > _TRACE)
        ]
        if not broken:
            return ""
        term = min(
            broken,
            key=lambda t: (
                min(t.name.place.departures)[1:]
                if isinstance(t.name.place, Arc)
                else (t.limit.day, 0)
            ),
        )
        limit, unit = term.limit, f" {term.limit.unit}".rstrip()
        lacking = (
            float(over[term.row])
            / term.factor
            / (1 if term.column == ALWAYS else values[term.column])
        )
        if isinstance(term.name.place, Arc):
            flown = (
                f
                for f in plan.flights
                if f.launcher == limit.name == term.name.role.launcher
                and f.mass_kg > limit.value * max(f.launches, 1)
            )
            aboard = next(
                (" to lift " + ", ".join(sorted({*f.vehicles, *f.load})) for f in flown), ""
            )
            return (
                f"The plan first breaks {place_in_words(plan, term.name.place, limit)}: "
                f"the {limit.words} is {figure(limit.value)}{unit}, "
                f"and {figure(limit.value + lacking)} would be needed{aboard}."
            )
        names = _under_way(plan, limit.day)
        who = (
            f"{' and '.join(names)} need{'s' * (len(names) == 1)}"
            if names
            else "the campaign needs"
        )
        return f"The plan first breaks on the {limit.words}: {who} {figure(lacking)}{unit} more."


def _limits(terms: Sequence[Term]) -> list[Limit]:
    return list(dict.fromkeys(term.limit for term in terms))


def _under_way(plan: pb.Plan, first_day: int) -> list[str]:
    """The missions that are, in the budget period from a day."""
    end_day = next((each.end_day for each in plan.budgets if each.day == first_day), 0) or math.inf
    lengths = {mission.name: length_days(mission) for mission in plan.scenario.missions}
    flown = (each for each in plan.missions if each.flown and each.day < end_day)
    return list(dict.fromkeys(m.mission for m in flown if m.day + lengths[m.mission] >= first_day))[
        :4
    ]
