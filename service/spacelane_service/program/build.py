"""Puts the model's rules together into one program, for one scenario or several futures."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacelane._common.measures import COST, LAUNCH_MASS
from spacelane_service.campaign.items import Vehicle
from spacelane_service.program import trades
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.decisions import Decision, decisions_of
from spacelane_service.program.fleet import Fleet, Sized, joined
from spacelane_service.program.grouping import group_arcs
from spacelane_service.program.labels import Label
from spacelane_service.program.ledger import Ledger
from spacelane_service.program.milp import Floats, Milp, Numbers
from spacelane_service.program.overdue import add_overdue
from spacelane_service.program.parameters import Term
from spacelane_service.program.part import Part
from spacelane_service.program.problem import Problem
from spacelane_service.program.pruning import mass_can_help
from spacelane_service.program.rules import RULES
from spacelane_service.program.schedule import add_schedule
from spacelane_service.program.stack import Stack, add_stacks

NO_FLIGHT = -2


@dataclass(frozen=True, eq=False)
class Program:
    """The MILP of one or more scenarios, with what its columns stand for.

    The MILP is complete only once a formulation has defined the products of count and size that are
    listed in `sized`.
    """

    milp: Milp
    parts: Sequence[Part]
    sized: Mapping[str, Sized]
    developed: Mapping[str, int]  # the column of each type that has a development cost
    weights: Sequence[float]  # of the parts
    terms: Callable[[], Iterable[Term]]  # lists the rows that each scenario parameter loosens

    def measure(self, name: str) -> Floats:
        """Returns each column's coefficient in a measure such as cost, weighted over scenarios."""
        return _weighted(self.parts, self.weights, name, self.milp.width)

    @property
    def problem(self) -> Problem:
        """Returns the problem of the program's first scenario.

        All the scenarios have the same items, vehicles and model.
        """
        return self.parts[0].problem

    @property
    def vehicles(self) -> Mapping[str, Vehicle]:
        """Returns the vehicle types by name, which all the program's scenarios share."""
        return self.problem.campaign.vehicles

    @cached_property
    def stacks(self) -> list[Stack]:
        """Returns the stacks (vehicles and loads that go together) of all the scenarios."""
        return [stack for part in self.parts for stack in part.stacks]

    @cached_property
    def decisions(self) -> list[list[Decision]]:
        """Returns a list of the decisions in each part (scenario) of the program."""
        return [list(decisions_of(part)) for part in self.parts]

    @cached_property
    def second_objective(self) -> Floats:
        """Returns each column's coefficient in the objective that breaks ties between plans.

        This is the cost or, where cost is already an objective, the launch mass. It is all zeros if
        it would equal the first objective.
        """
        second = self.measure(LAUNCH_MASS if COST in self.problem.criteria.objectives else COST)
        return np.zeros_like(second) if np.array_equal(second, self.milp.objective) else second

    @cached_property
    def mass_can_help(self) -> bool:
        """Returns whether a heavier stack could ever be better than a lighter one."""
        return any(mass_can_help(part.problem, RULES) for part in self.parts)

    @cached_property
    def vehicle_counts(self) -> Numbers:
        """Returns the columns that count vehicles, in flight or parked."""
        blocks = [a.count.block + s.positions for s in self.stacks for a in s.vehicles.values()]
        for stack in self.stacks:
            batches = (ages[-1] for batch, ages in stack.ages.items() if batch.ordinal is not None)
            blocks += (count.block + stack.positions for count in batches)
        return joined(blocks)

    @cached_property
    def carrier_counts(self) -> Mapping[tuple[str, str], Numbers]:
        """Returns the columns that count each vehicle type's flights or launcher's launches.

        The keys are ("vehicle", name) and ("launcher", name).
        """
        blocks: dict[tuple[str, str], list[Numbers]] = defaultdict(list)
        for stack in (stack for stack in self.stacks if stack.sample.route):
            for name, aboard in stack.vehicles.items():
                blocks["vehicle", name].append(aboard.count.block + stack.positions)
            if stack.launcher:
                blocks["launcher", stack.launcher.name].append(
                    stack.launches.block + stack.positions
                )
        return {key: joined(own) for key, own in blocks.items()}

    @cached_property
    def flight_days(self) -> Numbers:
        """Returns the departure day of each column that counts something on a flight.

        Every other column has NO_FLIGHT.
        """
        days = np.full(self.milp.width, NO_FLIGHT)
        for stack in self.stacks:
            for amount in (*stack.amounts.values(), stack.launches):
                if stack.sample.route and amount and self.milp.integer[amount.block]:
                    days[amount.block + stack.positions] = stack.group.days
        return days


def build(problems: Sequence[Problem], weights: Sequence[float] = (1.0,)) -> Program:
    """Returns one program for some problems, which share their vehicle designs.

    Its objective is the weighted sum of the problems' objectives.
    """
    first = problems[0]
    builder = Builder(max(problem.mass_unit_kg for problem in problems))
    fleet = Fleet(builder, first.campaign.vehicles)
    developed = {
        name: int(builder.columns(Kind.COUNT, Label("developed", name), ONCE, 1)[0])
        for name in dict.fromkeys(name for each in problems for name in _to_develop(each))
    }
    parts = [_add_part(builder, problem, fleet, developed) for problem in problems]
    if first.elastic:
        # Missing the whole of a required demand costs 1.
        objective = np.zeros(builder.width)
        for trade in (trade for part in parts for trade in part.unmet if trade.price is None):
            objective[trade.columns] = [1 / each.amount for each in trade.occurrences]
    else:
        objective = _weighted(parts, weights, first.criteria.objectives[0], builder.width)
    milp = builder.finish(objective)
    return Program(milp, parts, fleet.sized, developed, weights, builder.terms(milp))


def _weighted(parts: Sequence[Part], weights: Sequence[float], name: str, width: int) -> Floats:
    own = (weight * part.measure(name, width) for part, weight in zip(parts, weights, strict=True))
    return sum(own, np.zeros(width))


def _to_develop(problem: Problem) -> list[str]:
    if problem.network.span.start:  # The fully periodic model leaves out the setup.
        return []
    return [name for name, each in problem.campaign.vehicles.items() if each.development_cost]


def _add_part(
    builder: Builder, problem: Problem, fleet: Fleet, developed: Mapping[str, int]
) -> Part:
    groups, wanted = group_arcs(problem)
    departures = [add_stacks(builder, problem, fleet, group) for group in groups]
    part = Part(
        problem,
        [departure for departure in departures if departure],
        trades.add_purchases(builder, problem, fleet, wanted),
        trades.add_shortfalls(builder, problem, fleet),
        trades.add_stay_shortfalls(builder, problem, fleet),
        developed,
        schedule := add_schedule(builder, problem.network),
        ledger := Ledger(problem.network),
        builder.columns(
            Kind.SHARE, Label("peak_spending"), ONCE if problem.criteria.peak_days else ()
        ),
        add_overdue(builder, problem, [stack for each in departures for stack in each], schedule),
    )
    for stack in part.stacks:
        ledger.post_stack(stack)
    ledger.post_trades(part.purchases, part.shortfalls)
    ledger.post_development(_to_develop(problem), developed)
    ledger.post_missions(schedule)
    ledger.post_deliveries(part.shortfalls, schedule)
    for rule in (rule for rule in RULES if rule.name not in problem.waived):
        rule.add_rows(builder, part)
    return part
