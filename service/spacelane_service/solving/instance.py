"""Defines `Instance`, which gathers all the inputs of a solve and builds its program."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from spacelane._common.claims import blank_plan
from spacelane._common.overrides import assign
from spacelane.v1.options_pb2 import SolveOptions
from spacelane.v1.plan_pb2 import Keep, Plan
from spacelane.v1.scenario_pb2 import Scenario
from spacelane.v1.solver_pb2 import SolveRequest
from spacelane_service.campaign.criteria import Criteria
from spacelane_service.campaign.model import Campaign
from spacelane_service.campaign.recovery import campaign_of
from spacelane_service.checks.futures import check_keep
from spacelane_service.checks.request import check_request
from spacelane_service.network.foldings import fold
from spacelane_service.network.graph import Arc
from spacelane_service.physics.sizing import Size, SizingTable
from spacelane_service.plan.decisions import holding, kept_flights, pins_of, recorded, taken_in
from spacelane_service.program.build import Program, build
from spacelane_service.program.decisions import Choice, Decision, Key
from spacelane_service.program.problem import Problem

Changes = Iterable[tuple[str, object]]
"""Changes to a scenario, as pairs of a field's path and its new value, as `--set` takes them."""

_PAST = ~(Choice.AGE | Choice.SKIP | Choice.DEVELOPMENT)  # Those three follow from the others.
# A recovery's starts are not held, as the ways that are open to each repeat follow from its past.
_PAST_OF_A_RECOVERY = (_PAST | Choice.AGE) & ~Choice.START


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem to solve: a scenario, its options, and any decisions fixed by an earlier plan.

    A question about a plan is answered by solving a changed copy of the plan's instance.
    """

    scenario: Scenario
    options: SolveOptions
    keep: Keep = field(default_factory=Keep)
    kept_choices: Choice = _PAST  # the kinds of decision that are kept before keep.until_day
    fixed: Mapping[Key, float] = field(default_factory=dict)  # further decisions that are taken
    schedule: Plan | None = None  # Its launches, vehicles and starts are kept, with free loads.
    waived: frozenset[str] = frozenset()  # the names of rules that are left out
    dry_mass_factors: Mapping[str, float] = field(default_factory=dict)  # by vehicle type
    elastic: bool = False  # as in a Problem
    relaxed: bool = False

    @classmethod
    def of(cls, source: SolveRequest | Plan) -> "Instance":
        """Returns the instance that a checked request asks to solve, or that a plan solved."""
        developed = source.shared_development if isinstance(source, Plan) else ()
        fixed: dict[Key, float] = {(Choice.DEVELOPMENT, name): 1 for name in developed}
        if not (keep := source.keep).HasField("upset"):
            return cls(source.scenario, source.options, keep, fixed=fixed)
        for each in source.scenario.vehicles if keep.until_day else ():
            if each.development_cost:  # It is too late to develop any more.
                fixed[Choice.DEVELOPMENT, each.name] = each.name in keep.developed
        return cls(source.scenario, source.options, keep, _PAST_OF_A_RECOVERY, fixed)

    def changed(self, changes: Changes) -> "Instance":
        """Returns a copy of the instance with some fields of its scenario changed.

        It raises InvalidRequestError if a solve would refuse the changed scenario.
        """
        scenario = copy(self.scenario)
        for path, value in changes:
            assign(scenario, path, value)
        check_request(scenario, self.options, self.keep.HasField("upset"))
        check_keep(self.keep, scenario, self.options.model)
        return replace(self, scenario=scenario)

    def with_options(self, **fields: Any) -> "Instance":
        """Returns a copy of the instance with some of its solve options replaced."""
        given = {each.name: value for each, value in self.options.ListFields()}
        return replace(self, options=SolveOptions(**(given | fields)))

    def without_limit(self, measure: str) -> "Instance":
        """Returns a copy of the instance whose options set no limit on a measure."""
        return self.with_options(limits=[x for x in self.options.limits if x.measure != measure])

    def waiving(self, *rules: str) -> "Instance":
        """Returns a copy of the instance whose program also leaves out the named rules."""
        return replace(self, waived=self.waived.union(rules))

    def blank_plan(self) -> Plan:
        """Returns a plan that records this instance's inputs, and has no results yet."""
        blank = blank_plan(self.scenario, self.options, self.keep)
        paid = (key for key, amount in self.fixed.items() if amount)
        blank.shared_development.extend(str(k[1]) for k in paid if k[0] is Choice.DEVELOPMENT)
        return blank

    @cached_property
    def campaign(self) -> Campaign:
        """Returns the scenario as a `Campaign`, with any vehicle designs of an earlier plan fixed.

        Any `dry_mass_factors` are applied too.
        """
        campaign = campaign_of(self.scenario, self.keep)
        vehicles = dict(campaign.vehicles)
        for each in (each for each in self.keep.designs if each.vehicle in vehicles):
            size = Size(each.propellant_kg, each.payload_kg, each.dry_mass_kg)
            built = {each.propulsion: SizingTable.through([size])}
            vehicles[each.vehicle] = replace(vehicles[each.vehicle], sizings=built, size_fields={})
        for name, factor in self.dry_mass_factors.items():
            scaled = {
                system: each.scaled(factor) for system, each in vehicles[name].sizings.items()
            }
            vehicles[name] = replace(vehicles[name], sizings=scaled)
        return replace(campaign, vehicles=vehicles)

    @cached_property
    def problem(self) -> Problem:
        """Returns the network, objectives and settings from which the program is built."""
        network, pins = fold(self.campaign, self.options.model), None
        if self.schedule or self.keep.until_day:
            pins = pins_of(
                self.campaign,
                self.schedule.flights if self.schedule else kept_flights(self.keep, network),
            )
        if self.schedule and pins is not None:  # Leaving out what cannot fly makes it far smaller.
            arcs = (a for a in network.arcs if _needs_no_carrier(a) or pins.keys() & a.keys)
            network = replace(network, arcs=tuple(arcs))
        criteria = Criteria.of(self.scenario, self.options)
        return Problem(network, criteria, self.elastic, self.relaxed, pins, self.waived)

    @cached_property
    def program(self) -> Program:
        """Returns the program to solve for this instance, with any earlier decisions fixed."""
        program, until_day = build([self.problem]), self.keep.until_day
        if not (until_day or self.schedule or self.fixed):
            return program
        (part,), (decisions,) = program.parts, program.decisions
        milp = holding(program.milp, (d for d in decisions if d.key in self.fixed), self.fixed)
        if until_day:
            past = recorded((each for each in decisions if self._is_past(each)), self.keep)
            taken = taken_in(self.keep, part)
            milp = holding(milp, past, taken.amounts) if taken.fits else milp.capping_cost(-1)
        if self.schedule:
            ahead, taken = (
                [d for d in decisions if d.day >= until_day],
                taken_in(self.schedule, part),
            )
            flown = (d for d in ahead if d.choice in Choice.CARRIER | Choice.START)
            # What the plan leaves undelivered may not grow, or no demand would have a limit.
            short = (d for d in ahead if d.choice is Choice.SHORTFALL)
            milp = holding(holding(milp, flown, taken.amounts), short, taken.amounts, at_most=True)
        return replace(program, milp=milp)

    def _is_past(self, decision: Decision) -> bool:
        """Returns whether a decision must stay as the earlier plan took it."""
        if decision.choice not in self.kept_choices or decision.day >= self.keep.until_day:
            return False
        if decision.choice is Choice.SHORTFALL and self.keep.HasField("upset"):
            return decision.day < self.keep.upset.day
        flight = decision.key[0]
        return not (isinstance(flight, tuple) and flight[:3] in self.problem.network.fresh)


def _needs_no_carrier(arc: Arc) -> bool:
    return not arc.route or (not arc.route.launchers and (arc.route.launch or not arc.burns))
