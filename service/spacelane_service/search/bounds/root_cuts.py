"""Tightens a program before its search, by adding the cuts that its LP solution violates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from spacelane_service.backends.growing_lp import GrowingLp
from spacelane_service.backends.interface import Stop
from spacelane_service.deadline import Deadline
from spacelane_service.program.build import Program
from spacelane_service.program.cuts.cutsets import Cut, Cutsets
from spacelane_service.program.milp import Floats, Milp

_MOST_ROUNDS = 30
_STALLED_ROUNDS, _STALLED = 3, 1e-3  # It ends when so many rounds gain no more than this.
_SLACK = 0.1
_SHARE_OF_TIME = 0.15


class Root(NamedTuple):
    """A MILP with cuts added at its root node, and the relative rise in its bound from them."""

    milp: Milp
    gain: float  # the fraction of the bound that the cuts added


def cut_root(
    program: Program,
    deadline: Deadline,
    stop: Stop,
    on_bound: Callable[[float], None],
) -> Root:
    """Adds violated cuts to a program's LP in rounds, and returns the tightened MILP.

    Only the cuts that are nearly tight at the end are kept. The first LP may take all the time, as
    it gives the first bound. The later rounds have only a share of the time.
    """
    milp = program.milp
    lp, cuts, bounds, values = GrowingLp(milp), list[Cut](), list[float](), None
    separators: list[Cutsets] = []
    while len(bounds) < _MOST_ROUNDS and not stop.is_requested:
        if (outcome := lp.solve(deadline)).values is None:
            break
        values, deadline = outcome.values, deadline if bounds else deadline.share(_SHARE_OF_TIME)
        on_bound(outcome.bound)
        bounds.append(outcome.bound)
        if bounds[_STALLED_ROUNDS:] and bounds[-1] <= bounds[-1 - _STALLED_ROUNDS] * (1 + _STALLED):
            break
        if deadline.has_passed:
            break
        separators = separators or [Cutsets(part, milp.width) for part in program.parts]
        violated = (cut for each in separators for cut in each.violated(values))
        found = {
            (c.coefficients.indices.tobytes(), c.coefficients.data.tobytes()): c for c in violated
        }
        if not found:
            break
        cuts += found.values()
        lp.add_rows(*_stacked(list(found.values())))
    if values is None or bounds[-1] <= bounds[0] * (1 + _STALLED):
        return Root(milp, 0.0)
    near = [cut for cut in cuts if (cut.coefficients @ values)[0] >= cut.limit - _SLACK]
    tighter = milp.with_rows(*_stacked(near or cuts)).as_relaxation_of(milp)
    return Root(tighter, 1 - bounds[0] / bounds[-1])


def _stacked(cuts: list[Cut]) -> tuple[object, Floats]:
    return sparse.vstack([cut.coefficients for cut in cuts], "csr"), np.array(
        [c.limit for c in cuts]
    )
