"""Prices a change to a plan's scenario, either with its schedule kept or by solving again."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacelane._common.measure_words import measure_in_words
from spacelane._common.measures import COST, LAUNCH_MASS, LAUNCHES, objectives_of, unit_of
from spacelane._common.words import figure
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.checks.limits import MAX_MASS_KG
from spacelane_service.deadline import Deadline
from spacelane_service.plan.start import fit_plans
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.search.polish import Solution
from spacelane_service.solving.instance import Changes, Instance
from spacelane_service.solving.solve import solve

_SETTLED = 1e-12  # A kg shows only in the seventh figure of a campaign's mass.
_FAR = 100
PROBE = 1e-5  # of a parameter: small enough for a rate, and large enough to show above rounding


class Resolved(NamedTuple):
    """Holds the result of solving a changed scenario, and the change in the objective."""

    result: pb.Plan
    change: float | None  # in the objective

    @property
    def is_proven(self) -> bool:
        """Returns whether the solve ended with a proof, rather than being cut short."""
        return self.result.termination == pb.TERMINATION_PROVEN

    @property
    def saving(self) -> float | None:
        """Returns how much the change lowers the objective, or None if that is not known."""
        saving = max(-(self.change or 0.0), 0.0) + 0.0
        return saving if saving or self.result.status == pb.STATUS_OPTIMAL else None


class WhatIf:
    """Works out how a plan's objective would change if its scenario were changed."""

    def __init__(self, plan: pb.Plan, deadline: Deadline) -> None:
        self.plan, self.instance, self.deadline = plan, Instance.of(plan), deadline
        self.solution = self._fit(self.instance.program, plan)
        self._base = self.solution.objective if self.solution else plan.objective
        self.unit = unit_of(measure := objectives_of(plan.options)[0], plan.scenario)
        # Any other measure is named after its amount, or its unit would be mistaken for a cost.
        is_plain = measure in (COST, LAUNCH_MASS, LAUNCHES)
        self._of = "" if is_plain else f" ({measure_in_words(measure)})"

    def words(self, amount: float) -> str:
        """Returns an amount of the plan's objective as text, with its unit."""
        number = figure(amount) if abs(amount) >= 100 else f"{amount:.4g}"
        return f"{number} {self.unit}".rstrip() + self._of

    def on_schedule(self, changes: Changes, lighter: str = "") -> float | None:
        """Returns the rise in the objective if the plan's flights are kept in a changed scenario.

        Loads and vehicle sizes may still change. It returns None if the flights no longer fit.
        `lighter` names a vehicle type whose dry mass is cut by the tiny fraction PROBE.
        """
        solution = None
        with suppress(InvalidRequestError):  # The parameter is at the end of its range.
            changed = replace(
                self.instance.changed(changes),
                dry_mass_factors={lighter: 1 - PROBE} if lighter else {},
            )
            solution = None if self.deadline.has_passed else self._fit(changed.program, self.plan)
        return self._beyond_rounding(solution.objective - self._base) if solution else None

    def headroom_kg(self, path: str, one_more: Sequence[tuple[str, float]]) -> float | None:
        """Returns how many more kg of a demand the plan's schedule can deliver each time.

        `one_more` has the demand's amount, and any supply's that goes with it, each raised by 1 kg.
        It returns infinity if the schedule sets no limit, and None if no answer is found.
        """
        far_kg = _FAR * max(self.instance.campaign.largest_load_kg, self.plan.imleo_kg, 1)
        far_kg = min(far_kg, MAX_MASS_KG - max(kg for _, kg in one_more))
        more = self.instance.changed((field, kg - 1 + far_kg) for field, kg in one_more)
        program = replace(more, elastic=True).program
        milp, builder = program.milp, Builder(program.milp.mass_unit_kg, program.milp)
        worst = builder.columns(Kind.MASS, Label("worst"), ONCE)
        for trade in program.parts[0].unmet:
            if program.problem.campaign.demands[trade.number].path == path:
                builder.rows(Label("worst"), trade.columns, [(trade.columns, 1), (worst, -1)])
            elif trade.price is None:
                builder.rows(Label("met"), trade.columns, [(trade.columns, 1)])
        milp = builder.finish(np.append(np.zeros(milp.width), 1.0))
        if not (solution := self._fit(replace(program, milp=milp), self.plan)):
            return None
        spare_kg = math.inf if solution.objective < far_kg / 2 else far_kg - solution.objective
        return spare_kg if spare_kg > 1e-11 * far_kg else 0.0

    def solved_again(
        self, changed: Instance, deadline: Deadline, gap: float | None = None
    ) -> Resolved:
        """Solves a changed scenario, and returns the new plan and the change in the objective.

        The original plan is used as a warm start.
        """
        found, change = solve(changed, deadline, [self.plan], gap=gap), None
        result = changed.with_options(gap=gap or changed.options.gap).blank_plan()
        if best := found.best:
            result = write_plan(result, found.program.parts[0], best.designs, best.values)
            # The plan was best only within its gap, and the new schedule may suit it better too.
            back = self._fit(self.instance.program, result)
            base = min(self._base, back.objective if back else math.inf)
            change = self._beyond_rounding(best.objective - base)
        return Resolved(found.conclude(result), change)

    def _fit(self, program: Program, plan: pb.Plan) -> Solution | None:
        return fit_plans(program, [plan], self.deadline, starts_may_move=False, settled=_SETTLED)

    def _beyond_rounding(self, change: float) -> float:
        """Returns a change in the objective, or 0 if it is small enough to be rounding error.

        The tolerance is wider with kept flights, which may move slightly to allow for the rounding
        in their file.
        """
        rounding = 1e-7 if self.plan.keep.flights else 1e-12
        return change if abs(change) > rounding * self._base else 0.0
