"""Prices a change to a plan's scenario, with its schedule kept or solved again."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacelane._common.claims import blank_plan
from spacelane._common.measure_words import measure_in_words
from spacelane._common.measures import COST, LAUNCH_MASS, LAUNCHES, objectives_of, unit_of
from spacelane._common.overrides import assign
from spacelane._common.words import figure
from spacelane.v1 import options_pb2
from spacelane.v1 import plan_pb2 as pb
from spacelane_service.campaign.model import Campaign
from spacelane_service.deadline import Deadline
from spacelane_service.plan.start import fit_plans
from spacelane_service.plan.write import write_plan
from spacelane_service.program.build import Program
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.labels import Label
from spacelane_service.solving.programs import program_for
from spacelane_service.solving.solve import solve, warm_start

Changes = Sequence[tuple[str, object]]
"""Values by path, as `--set` takes them."""

_SETTLED = 1e-12  # A kg shows only in the seventh figure of a campaign's mass.
_FAR = 100


class Resolved(NamedTuple):
    """What a solve of a changed scenario found, and what it says of the unchanged one."""

    result: pb.Plan
    change: float | None  # in the objective

    @property
    def is_proven(self) -> bool:
        return self.result.termination == pb.TERMINATION_PROVEN

    @property
    def saving(self) -> float | None:
        """None if it is not known whether there is any."""
        saving = max(-(self.change or 0.0), 0.0) + 0.0
        return saving if saving or self.result.status == pb.STATUS_OPTIMAL else None


class WhatIf:
    def __init__(self, plan: pb.Plan, threads: int, deadline: Deadline) -> None:
        self.deadline = deadline
        self.plan, self._options = plan, copy(plan.options)
        self._options.formulation, self._options.threads = options_pb2.FORMULATION_AUTO, threads
        self.program = self.changed(())
        self.solution = fit_plans(self.program, [plan], self.deadline, settled=_SETTLED)
        self._base = self.solution.objective if self.solution else plan.objective
        self.unit = unit_of(measure := objectives_of(plan.options)[0], plan.scenario)
        # Its unit alone would pass for that of the cost.
        self._of = f" ({measure_in_words(measure)})" * (
            measure not in (COST, LAUNCH_MASS, LAUNCHES)
        )

    def words(self, amount: float) -> str:
        number = figure(amount) if abs(amount) >= 100 else f"{amount:.4g}"
        return f"{number} {self.unit}".rstrip() + self._of

    def on_schedule(
        self, changes: Changes, adjust: Callable[[Campaign], Campaign] = lambda campaign: campaign
    ) -> float | None:
        """The change in the objective, with the sizes free to follow. None if it does not fit."""
        solution = fit_plans(
            self.changed(changes, adjust), [self.plan], self.deadline, settled=_SETTLED
        )
        return self._beyond_rounding(solution.objective - self._base) if solution else None

    def headroom_kg(self, demand: int) -> float:
        """How much more of a demand the schedule can deliver each time."""
        far_kg = _FAR * max(self.program.problem.campaign.largest_load_kg, self.plan.imleo_kg, 1)
        amount_kg = self.plan.scenario.demands[demand].amount + far_kg
        program = self.changed([(f"demands.{demand}.amount", amount_kg)], elastic=True)
        milp, builder = program.milp, Builder(program.milp.mass_unit_kg, program.milp)
        worst = builder.columns(Kind.MASS, Label("worst"), ONCE)
        for trade in program.parts[0].unmet:
            if trade.number == demand:
                builder.rows(Label("worst"), trade.columns, [(trade.columns, 1), (worst, -1)])
            elif trade.price is None:
                builder.rows(Label("met"), trade.columns, [(trade.columns, 1)])
        milp = builder.finish(np.append(np.zeros(milp.width), 1.0))
        solution = fit_plans(
            replace(program, milp=milp), [self.plan], self.deadline, settled=_SETTLED
        )
        if solution and solution.objective < far_kg / 2:
            return math.inf
        spare_kg = far_kg - solution.objective if solution else 0.0
        return spare_kg if spare_kg > 1e-11 * far_kg else 0.0

    def solved_again(self, program: Program, deadline: Deadline, gap: float) -> Resolved:
        options = copy(self._options)
        options.gap = gap
        found = solve(program, options, deadline, [warm_start(program, self.plan)])
        result, change = blank_plan(self.plan.scenario, options), None
        if best := found.best:
            result = write_plan(result, program.parts[0], best.designs, best.values)
            # The plan was best only within its gap, and the new schedule may suit it better too.
            back = fit_plans(self.program, [result], self.deadline, settled=_SETTLED)
            base = min(self._base, back.objective if back else math.inf)
            change = self._beyond_rounding(best.objective - base)
        return Resolved(found.conclude(result), change)

    def _beyond_rounding(self, change: float) -> float:
        """What is kept may move by a hair, to allow for the rounding in its file."""
        return (
            change
            if abs(change) > (1e-7 if self.plan.keep.flights else 1e-12) * self._base
            else 0.0
        )

    def changed(
        self,
        changes: Changes,
        adjust: Callable[[Campaign], Campaign] = lambda campaign: campaign,
        elastic: bool = False,
    ) -> Program:
        scenario = copy(self.plan.scenario)
        for path, value in changes:
            assign(scenario, path, value)
        return program_for(scenario, self._options, self.plan.keep, adjust=adjust, elastic=elastic)
