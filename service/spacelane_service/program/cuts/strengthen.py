"""Adds to a program's MILP the cuts that can be written before it is solved."""

from spacelane_service.program.build import Program
from spacelane_service.program.builder import Builder
from spacelane_service.program.cuts.connectivity import add_connectivity
from spacelane_service.program.cuts.launch_order import add_launch_order
from spacelane_service.program.cuts.totals import add_totals
from spacelane_service.program.milp import Milp


def strengthened(program: Program) -> Milp:
    """Returns a program's MILP with extra rows and variables that make it quicker to solve.

    They are flight totals to branch on, an order among interchangeable launches, and cuts that make
    tiny demands use whole vehicles.
    """
    builder = Builder(program.milp.mass_unit_kg, program.milp)
    for part in program.parts:
        add_totals(builder, part)
        add_launch_order(builder, part)
        add_connectivity(builder, part)
    return builder.finish().as_relaxation_of(program.milp)
