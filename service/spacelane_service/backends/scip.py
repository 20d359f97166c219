"""Solves MILPs with SCIP, the quickest of the three MILP back ends on short solves."""

import math
from collections.abc import Sequence
from typing import Any

from ortools.math_opt import parameters_pb2
from ortools.math_opt.solvers.gscip import gscip_pb2

from spacelane_service.backends import mathopt
from spacelane_service.backends.interface import Controls, Listener, Outcome
from spacelane_service.backends.scaling import scale, without_solving
from spacelane_service.program.milp import Floats, Milp

_SMALL_PROGRAM = 1500
_BOUND_COLUMN = "dualbound"


def solve_scip(milp: Milp, controls: Controls, listener: Listener | None = None) -> Outcome:
    """Solves a MILP with SCIP, and returns how it ended, its bound and its best values."""
    model = scale(milp, controls.unit_factor)
    if known := without_solving(model, controls.cutoff):
        return known
    params = mathopt.parameters(controls)
    if controls.nodes:
        params.node_limit = controls.nodes
    if math.isfinite(controls.cutoff):
        params.cutoff_limit = controls.cutoff / model.cost_unit
    _set_strategy(params.gscip, controls, len(model.lower))

    header: list[str] = []

    def on_log(lines: Sequence[str]) -> None:
        """Reads bounds from lines of SCIP's log, and passes them to the listener.

        SCIP gives its bound only in its log, in a table whose header it repeats.
        """
        for line in lines:
            cells = [cell.strip() for cell in line.split("|")]
            if _BOUND_COLUMN in cells:
                header[:] = cells
            elif listener and len(cells) == len(header):
                text = cells[header.index(_BOUND_COLUMN)]
                listener.on_bound(min(mathopt.logged_bound(model, text), controls.cutoff))

    def on_solution(values: Floats) -> None:
        if listener:
            listener.on_values(model.real_values(values))

    result = mathopt.solve(
        mathopt.to_proto(model),
        parameters_pb2.SOLVER_TYPE_GSCIP,
        params,
        stop=controls.stop,
        on_log=on_log if listener else None,
        on_solution=on_solution if listener else None,
    )
    return mathopt.outcome(model, result, controls.cutoff)


def _set_strategy(scip: Any, controls: Controls, columns: int) -> None:
    """Sets SCIP's parameters for the kind of solve that the controls ask for.

    In a brief solve with a plan in hand, cuts and heuristics cost more than they save.
    """
    setting = gscip_pb2.GScipParameters
    scip.bool_params["misc/catchctrlc"] = False
    scip.int_params["randomization/randomseedshift"] = controls.variant
    scip.int_params["presolving/maxrestarts"] = 0
    scip.int_params["misc/usesymmetry"] = 0
    # It removes the totals that are there to be branched on, but makes some programs trivial.
    scip.bool_params["presolving/donotmultaggr"] = controls.careful or controls.variant % 4 != 1
    if controls.careful:
        scip.real_params["numerics/feastol"] = 1e-9
    elif not controls.is_brief:
        return
    elif controls.variant % 2:
        scip.heuristics = scip.separating = setting.FAST
    else:
        is_lost = columns > _SMALL_PROGRAM and math.isinf(controls.cutoff)
        scip.heuristics = setting.FAST if is_lost else setting.OFF
        scip.separating = setting.OFF
        scip.bool_params["conflict/enable"] = False
        scip.int_params["presolving/maxrounds"] = 6
        scip.int_params["propagating/probing/maxprerounds"] = 0
        scip.real_params["branching/relpscost/maxreliable"] = 1
        scip.int_params["branching/relpscost/inititer"] = 30
        scip.int_params["branching/relpscost/maxproprounds"] = 0
        scip.int_params["branching/relpscost/maxlookahead"] = 3
        scip.int_params["lp/scaling"] = 0  # `scale` has done it.
        scip.char_params["lp/pricing"] = "d"
