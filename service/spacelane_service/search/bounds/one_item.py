"""Proves quickly that there is no plan when a single item cannot meet all its demands.

The relaxation keeps only the rows that balance that item or require it to stay at a node, and the
rows that choose the missions' start days.
"""

from dataclasses import replace

import numpy as np

from spacelane_service.backends.interface import Backend, Controls
from spacelane_service.campaign.serving import Serving
from spacelane_service.program.build import Program
from spacelane_service.program.builder import chosen
from spacelane_service.program.milp import Milp
from spacelane_service.search.incumbent import Incumbent

_NODES, _SHARE_OF_TIME = 200, 0.2


def refute_by_items(program: Program, backend: Backend, incumbent: Incumbent) -> None:
    """Tries to prove that there is no plan, by solving the flow of each suspect item alone.

    An item is suspect if no flight seems able to bring it to a required demand. A proof makes the
    incumbent's bound infinite.
    """
    suspects = (each.item for part in program.parts for each in Serving(part.campaign).hopeless())
    controls = Controls(nodes=_NODES, deadline=incumbent.deadline.share(_SHARE_OF_TIME))
    for item in dict.fromkeys(suspects):
        if incumbent.is_open:
            relaxation = one_item(program.milp, item)
            incumbent.bound.raise_to(backend.solve(relaxation, controls, None).bound, relaxation)


def one_item(milp: Milp, item: str) -> Milp:
    """Returns a feasibility relaxation with only the rows about one item or mission start days."""
    columns, rows = milp.names()
    kept = np.array(
        [
            word in ("start", "order") or (word in ("balance", "stay") and subject == item)
            for word, _, _, subject, _ in rows
        ],
        bool,
    )
    return replace(
        milp,
        matrix=milp.matrix[kept],
        rhs=milp.rhs[kept],
        equal=milp.equal[kept],
        objective=np.zeros(milp.width),
        names=lambda: (columns, chosen(rows, kept)),
    ).as_relaxation_of(milp)
