"""Adds cuts that cap a vehicle's or launch's capacity for an item at the item's total supply."""

import math
from collections import defaultdict
from dataclasses import replace

from spacelane_service.program.build import Program
from spacelane_service.program.builder import Builder
from spacelane_service.program.cuts.carriers import gates
from spacelane_service.program.labels import Label
from spacelane_service.program.linear import total


def with_scarcity(program: Program) -> Program:
    """Returns the program with rows that cap each carrier's capacity at an item's total supply.

    A small load of a scarce item then needs a large fraction of its carrier in the LP relaxation.
    """
    builder = Builder(program.milp.mass_unit_kg, program.milp)
    for part in (
        part for part in program.parts if part.network.is_flyable and not part.problem.relaxed
    ):
        campaign, supplied = part.campaign, defaultdict[str, float](float)
        for _, item, amount in part.network.all_supplies(alternatives_too=False):
            supplied[item] += amount
        made = {name for process in campaign.processes for name in process.made_kg_per_day}
        for departure in (each for each in part.departures if each[0].sample.route):
            for item in (name for name in campaign.commodities if name not in made):
                load = total(stack.load[item] for stack in departure if item in stack.load)
                if load and 0 < (most := supplied[item]) < math.inf:
                    for number, gate in enumerate(gates(campaign, departure, item, most)):
                        if max(gate.values(), default=0) >= 1:
                            builder.at_most(
                                Label("scarcity", item, number),
                                departure[0].arcs,
                                load,
                                gate.times(most),
                            )
    return replace(program, milp=builder.finish().as_relaxation_of(program.milp))
