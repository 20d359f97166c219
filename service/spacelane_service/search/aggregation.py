"""A relaxation in which single flights may be fractions, but their running totals are whole.

Branching on one flight only moves its fraction to another day. Here there are few whole numbers
left, and each branch decides something: how many launches by a day, or how many vehicles to buy.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spacelane_service.program.build import NO_DAY, NO_FLIGHT, Program
from spacelane_service.program.builder import ONCE, Builder, Kind
from spacelane_service.program.fleet import joined
from spacelane_service.program.labels import Label
from spacelane_service.program.milp import Milp, Numbers


def aggregated(program: Program, milp: Milp, spans: int) -> Milp:
    """The totals run to the end of each of so many spans. With one, they are of launches alone.

    milp is the program's, with any cuts. What has no day, such as a start, stays whole.
    """
    builder, days = Builder(milp.mass_unit_kg, milp), program.flight_days
    every_day = np.unique(days[days != NO_FLIGHT])
    ends = [span[-1] for span in np.array_split(every_day, spans) if len(span)]
    for columns in _counts(program, launches_only=spans == 1):
        by_day = columns[np.argsort(days[columns], kind="stable")]
        for size in sorted({*np.searchsorted(days[by_day], ends, "right").tolist()} - {0}):
            total = builder.columns(Kind.COUNT, Label("total"), ONCE)
            builder.rows(Label("total"), ONCE, [(total, -1), (by_day[:size], 1)], equal=True)
    whole = builder.finish()
    is_dated = np.append(program.days != NO_DAY, np.zeros(whole.width - milp.width, bool))
    return replace(whole, integer=whole.integer & ~is_dated).as_relaxation_of(milp)


def _counts(program: Program, launches_only: bool) -> Iterator[Numbers]:
    """The whole columns of each vehicle type and each launcher, on each way between two nodes."""
    for part in program.parts:
        blocks: dict[tuple[str, ...], list[Numbers]] = defaultdict(list)
        for stack in part.stacks:
            if (route := stack.sample.route) and (route.launch or not launches_only):
                way = route.origin.name, route.destination.name
                for name, aboard in stack.vehicles.items():
                    blocks[*way, "vehicle", name].append(aboard.count.block + stack.positions)
                if launcher := stack.launcher:
                    own = stack.launches.block + stack.positions
                    blocks[*way, "launcher", launcher.name].append(own)
        for columns in map(joined, blocks.values()):
            yield columns[program.milp.integer[columns]]
