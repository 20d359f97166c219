"""A plan's launches, vehicles and starts, flown again under a changed scenario with free loads."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spacelane._common.claims import blank_plan
from spacelane._common.overrides import assign
from spacelane.v1.plan_pb2 import Plan
from spacelane.v1.scenario_pb2 import Scenario
from spacelane_service.backends.highs import solve_highs
from spacelane_service.backends.interface import Controls, Ending
from spacelane_service.campaign.convert import to_campaign
from spacelane_service.campaign.criteria import Criteria
from spacelane_service.checks.faults import InvalidRequestError
from spacelane_service.deadline import Deadline
from spacelane_service.margins.figures import as_built
from spacelane_service.network.foldings import fold
from spacelane_service.network.graph import Arc
from spacelane_service.plan.decisions import holding, pins_of, taken_in
from spacelane_service.program.build import Program, build
from spacelane_service.program.builder import ONCE, Builder, Entries, Kind
from spacelane_service.program.decisions import Choice
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Floats, Milp
from spacelane_service.program.parameters import ALWAYS
from spacelane_service.program.problem import Problem
from spacelane_service.solving.relaxation import place_in_words, relax

_NODES, _TRACE, _ROUNDING, _EXACT_GAP = 2000, 1e-9, 1e-13, 1e-8


class Trial(NamedTuple):
    value: float
    flies: bool | None  # None if that could not be told
    milp: Milp | None
    loads: Floats | None


class Reflight:
    def __init__(self, plan: Plan, deadline: Deadline) -> None:
        self.plan, self.scenario, self._deadline = plan, as_built(plan), deadline
        self._pins = pins_of(to_campaign(self.scenario), plan.flights)

    def fly(self, path: str, value: float) -> Trial:
        try:
            milp = self._program(path, value).milp
        except InvalidRequestError:  # A process would multiply a load past all bounds.
            return Trial(value, False, None, None)
        flies, loads = self._solve(replace(milp, objective=np.zeros(milp.width)))
        return Trial(value, flies, milp, loads)

    def predict(
        self, last: Trial, other: Trial, loads: Floats, near: float, far: float
    ) -> tuple[float, Floats] | None:
        """The furthest value that would fly, and its loads, if each row moved in a straight line.

        The slope is that between two trials, at some loads. For a mass or a capacity it is exact.
        """
        milp, before = last.milp, other.milp
        if not (
            milp
            and before
            and milp.matrix.shape == before.matrix.shape
            and len(loads) == milp.width
        ):
            return None
        moved = (milp.matrix - before.matrix) @ loads - (milp.rhs - before.rhs)
        moved[np.abs(moved) <= _ROUNDING * (abs(milp.matrix) @ loads)] = 0
        slope, builder = moved / (last.value - other.value), Builder(milp.mass_unit_kg, milp)
        back = builder.columns(Kind.SHARE, Label("back"), ONCE, 1)  # from far, towards near
        whole, gains = builder.finish(np.append(np.zeros(milp.width), 1)), Entries()
        gains.put(np.arange(len(slope)), back, slope * (near - far))
        matrix = whole.matrix + gains.matrix(*whole.matrix.shape)
        rhs = whole.rhs - slope * (far - last.value)
        values = self._solve(replace(whole, matrix=matrix, rhs=rhs), _EXACT_GAP)[1]
        return None if values is None else (far + (near - far) * float(values[-1]), values[:-1])

    def what_breaks(self, path: str, value: float) -> str:
        """The limit that would have to give the least, or else the demand that goes unmet."""
        program = self._program(path, value)
        terms = [t for t in program.terms() if t.column == ALWAYS or program.milp.upper[t.column]]
        blank = blank_plan(self.scenario, self.plan.options)
        found = relax(program, blank, terms, self._deadline, suspect=path)
        if not (found and found.breaks):
            return self._unmet(path, value)
        _, place, parameter, _, _ = max(
            found.breaks, key=lambda b: found.fractions[b.term.parameter]
        ).term
        if not isinstance(place, Arc):
            return f"too little {parameter.words}"
        where = place_in_words(self.plan, place, parameter)
        return f"too little {parameter.words.removesuffix(' ' + where.partition(',')[0])} {where}"

    def _unmet(self, path: str, value: float) -> str:
        program = self._program(path, value, elastic=True)
        part, values = program.parts[0], self._solve(program.milp)[1]
        trades = [trade for trade in part.unmet if trade.price is None]
        if values is None or not trades:
            return ""
        worst = max(
            trades, key=lambda t: float(program.milp.objective[t.columns] @ values[t.columns])
        )
        if values[worst.columns].max() <= _TRACE:
            return ""
        return f"too little {worst.item} can be brought to {worst.occurrences[0].vertex.node}"

    def _solve(self, milp: Milp, gap: float = 0.01) -> tuple[bool | None, Floats | None]:
        found = solve_highs(
            milp, Controls(gap=gap, nodes=_NODES, deadline=self._deadline, careful=True)
        )
        if found.values is not None:
            return True, found.values
        return False if found.ending is Ending.SOLVED else None, None

    def _changed(self, path: str, value: float) -> Scenario:
        assign(scenario := copy(self.scenario), path, value)
        return scenario

    def _program(self, path: str, value: float, elastic: bool = False) -> Program:
        network = fold(to_campaign(self._changed(path, value)), self.plan.options.model)
        network = replace(network, arcs=tuple(filter(self._may_be_used, network.arcs)))
        criteria = Criteria(allows_shortfalls=bool(self.plan.shortfalls))
        program = build([Problem(network, criteria, elastic, pins=self._pins)])
        return replace(program, milp=self._on_schedule(program))

    def _may_be_used(self, arc: Arc) -> bool:
        """Leaving out the flights that would need a launch or a vehicle makes a trial quick."""
        if not arc.route or any(key in self._pins for key in arc.keys):
            return True
        return not arc.route.launchers and (arc.route.launch or not arc.burns)

    def _on_schedule(self, program: Program) -> Milp:
        taken, (decisions,) = taken_in(self.plan, program.parts[0]).amounts, program.decisions
        fixed = (each for each in decisions if each.choice in Choice.CARRIER | Choice.START)
        # What the plan leaves undelivered may not grow, or no demand would have a limit.
        short = (each for each in decisions if each.choice is Choice.SHORTFALL)
        return holding(holding(program.milp, fixed, taken), short, taken, at_most=True)
